package capacity

import (
	"cmp"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// internal checks the options and fills in the defaults. A Resume goes into room, unless that is nil.
func (options *Options) internal(room *pipeline.Resume) (pipeline.Options, error) {
	o := options
	if o == nil {
		o = &Options{}
	}
	settled := pipeline.Options{
		Algorithm: pipeline.Algorithm(o.Algorithm), Literal: o.Literal, StopOnStep: o.Stop == StopStep,
		Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, MaxIterations: cmp.Or(o.MaxIterations, DefaultMaxIterations),
		Initial: o.Initial, Workers: o.Workers, MemoryBudget: cmp.Or(o.MemoryBudget, DefaultMemoryBudget),
		Checkpoint: o.Checkpoint, CheckpointEvery: cmp.Or(o.CheckpointEvery, DefaultCheckpointEvery), Warn: o.Warn, NoShortPath: o.noShortPath,
	}
	if o.Algorithm == Auto && (o.Literal || o.Stop == StopStep) {
		settled.Algorithm = pipeline.S1
	}
	if o.Tolerance == 0 && o.RelativeTolerance == 0 {
		settled.Tolerance = DefaultTolerance
	}
	for _, c := range o.Constraints {
		settled.Constraints = append(settled.Constraints, constraints.Constraint(c))
	}
	if r := o.Resume; r != nil {
		if room == nil {
			room = new(pipeline.Resume)
		}
		*room = pipeline.Resume{Alpha: r.Alpha, Input: r.Input, Output: r.Output, Multipliers: r.Multipliers, Support: pipeline.Support(r.Support)}
		settled.Resume = room
	}
	if o.Observer != nil {
		settled.Observer = observer(o.Observer)
	}
	if o.Meter != nil {
		settled.Meter = meter(o.Meter)
	}
	return settled, o.check()
}

func (o *Options) check() error {
	switch {
	case !named(pipeline.AlgorithmNames, o.Algorithm):
		return fault.Invalid("unknown algorithm %d", int(o.Algorithm))
	case !named(stopNames, o.Stop):
		return fault.Invalid("unknown stop rule %d", int(o.Stop))
	case !probability.Valid(o.Tolerance):
		return fault.Invalid("the tolerance is %v; it must be positive and finite", o.Tolerance)
	case !probability.Valid(o.RelativeTolerance):
		return fault.Invalid("the relative tolerance is %v; it must be positive and finite", o.RelativeTolerance)
	case o.MaxIterations < 0 || o.Workers < 0 || o.MemoryBudget < 0:
		return fault.Invalid("MaxIterations (%d), Workers (%d) and MemoryBudget (%d) must not be negative", o.MaxIterations, o.Workers, o.MemoryBudget)
	case o.CheckpointEvery < 0:
		return fault.Invalid("CheckpointEvery (%v) must not be negative", o.CheckpointEvery)
	case o.Initial != nil && o.Resume != nil:
		return fault.Invalid("Initial and Resume exclude each other")
	}
	return nil
}

// forMany is internal for options that serve several solves.
func (options *Options) forMany() (pipeline.Options, error) {
	o, err := options.internal(nil)
	if err == nil && o.Checkpoint != "" {
		err = fault.Invalid("a checkpoint is for a single solve")
	}
	return o, err
}

// forBatch is forMany for solves at one order that run at once.
func (options *Options) forBatch(alpha float64) (pipeline.Options, error) {
	o, err := options.forMany()
	if err == nil && (o.Observer != nil || o.Meter != nil) {
		err = fault.Invalid("a batch takes no observer or meter")
	}
	return o, cmp.Or(checkOrder(alpha), err)
}

func checkOrder(alpha float64) error {
	if !(alpha > 0) {
		return fault.Invalid("the order α is %v; it must be positive, or +Inf", alpha)
	}
	return nil
}

type observer func(Progress)

func (notify observer) Observe(alpha float64, i solver.Iteration) {
	notify(Progress{alpha, i.Number, i.Objective, i.Lower, i.Upper, solverWorks[i.Work], i.Rows})
}

var solverWorks = [...]Work{
	solver.Pass: WorkPass, solver.Pricing: WorkPricing, solver.DenseFactor: WorkDenseFactor,
	solver.SparseFactor: WorkSparseFactor, solver.ConjugateGradients: WorkConjugateGradients,
}

type meter func(Sweep)

func (notify meter) Measure(task sweep.Task, done float64, left time.Duration) {
	notify(Sweep{sweepWorks[task], done, left})
}

var sweepWorks = [...]Work{sweep.Surveying: WorkSurvey, sweep.Entropies: WorkEntropies, sweep.Pricing: WorkPricing}
