package capacity

import (
	"time"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// settle checks an order and the options, and writes those to an empty settled with their defaults.
func (options *Options) settle(alpha float64, settled *pipeline.Options) error {
	if err := checkOrder(alpha); err != nil {
		return err
	}
	o := options
	if o == nil {
		o = &noOptions
	}
	settled.Algorithm, settled.Literal, settled.StopOnStep = pipeline.Algorithm(o.Algorithm), o.Literal, o.Stop == StopStep
	settled.Tolerance, settled.RelativeTolerance = o.Tolerance, o.RelativeTolerance
	settled.MaxIterations, settled.MemoryBudget = orDefault(o.MaxIterations, DefaultMaxIterations), orDefault(o.MemoryBudget, DefaultMemoryBudget)
	settled.Augustin = o.Information == InformationAugustin
	settled.Initial, settled.Workers, settled.NoShortPath = o.Initial, o.Workers, o.noShortPath
	settled.Checkpoint, settled.CheckpointEvery, settled.Warn = o.Checkpoint, orDefault(o.CheckpointEvery, DefaultCheckpointEvery), o.Warn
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
		settled.Resume = pipeline.NewResume(r.Alpha, r.Input, pipeline.Support(r.Support), r.Output, r.Multipliers)
	}
	if o.Observer != nil {
		settled.Observer = observer(o.Observer)
	}
	if o.Meter != nil {
		settled.Meter = meter(o.Meter)
	}
	return checkOptions(o)
}

var noOptions Options

// orDefault is cmp.Or for two, which the compiler can inline.
func orDefault[T ~int | ~int64](value, usual T) T {
	if value == 0 {
		return usual
	}
	return value
}

func checkOptions(o *Options) error {
	switch {
	case !named(pipeline.AlgorithmNames, o.Algorithm):
		return fault.Invalid("unknown algorithm %d", int(o.Algorithm))
	case !named(informationNames, o.Information):
		return fault.Invalid("unknown information %d", int(o.Information))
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

// forMany is settle for options that serve several solves. Where those differ in their order, any will do.
func (options *Options) forMany(alpha float64) (o pipeline.Options, err error) {
	err = options.settle(alpha, &o)
	if err == nil && o.Checkpoint != "" {
		err = fault.Invalid("a checkpoint is for a single solve")
	}
	return o, err
}

// forBatch is forMany for solves at one order that run at once.
func (options *Options) forBatch(alpha float64) (pipeline.Options, error) {
	o, err := options.forMany(alpha)
	if err == nil && (o.Observer != nil || o.Meter != nil) {
		err = fault.Invalid("a batch takes no observer or meter")
	}
	return o, err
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
