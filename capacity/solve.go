package capacity

import (
	"cmp"
	"context"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/literal"
	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/tilt"
)

// Compute finds the capacity of order alpha, which may be any positive number
// or +Inf. options may be nil.
//
// If the solve ends early, Compute returns the result so far together with
// [ErrMaxIterations], [ErrStalled] or the context's error. With any other error
// the result is nil.
func Compute(ctx context.Context, ch *Channel, alpha float64, options *Options) (*Result, error) {
	if ch != nil && ch.source.Entries() <= pooledEntries && max(ch.source.Rows, ch.source.Cols) <= pooledSide {
		s := smallSolvers.Get().(*Solver)
		defer smallSolvers.Put(s)
		result, err := s.Solve(ctx, ch, alpha, options)
		if result == nil {
			return nil, err
		}
		return result.clone(), err
	}
	result, err := (&Solver{passing: true}).Solve(ctx, ch, alpha, options)
	if result == nil {
		return nil, err
	}
	// The slices can stay, but a pointer into the solver would keep all its memory alive.
	detached := *result
	return &detached, err
}

// For a channel this small, allocating a solver would cost as much as the solve, and
// a solver in the pool holds a few megabytes at most.
const pooledEntries, pooledSide = 1 << 16, 512

var smallSolvers = sync.Pool{New: func() any { return &Solver{passing: true} }}

// A Solver keeps its memory from one solve to the next. With one worker, further solves of the
// same size, form and options allocate nothing, unless they are literal or constrained, or have
// over 300 inputs and need a larger Newton system than any before. The zero value is ready.
// It must not be copied, or used by two goroutines at once.
type Solver struct {
	core     solver.Solver
	small    smallPath
	powered  matrix.Powered
	observer observer
	passing  bool // it serves calls that promise nothing of later allocations

	start, startOutput []float64
	result             Result
}

type observer struct {
	alpha  float64
	notify func(Progress)
}

var works = [...]Work{
	solver.Pass:               WorkPass,
	solver.Pricing:            WorkPricing,
	solver.DenseFactor:        WorkDenseFactor,
	solver.SparseFactor:       WorkSparseFactor,
	solver.ConjugateGradients: WorkConjugateGradients,
}

func (o *observer) Observe(i solver.Iteration) {
	o.notify(Progress{o.alpha, i.Number, i.Objective, i.Lower, i.Upper, works[i.Work], i.Rows})
}

// Solve is like [Compute], but the result and its slices belong to the solver. The next solve
// that has a result overwrites them, and they may be that solve's Resume or Initial.
func (s *Solver) Solve(ctx context.Context, ch *Channel, alpha float64, options *Options) (*Result, error) {
	o, err := options.completed()
	if err = cmp.Or(ch.check(), checkOrder(alpha), err); err != nil {
		return nil, err
	}
	if s.solveSmall(ctx, ch, alpha, &o) {
		return &s.result, nil
	}
	defer s.release()
	settings, err := s.settings(ctx, &ch.source, alpha, &o)
	if err != nil {
		return nil, err
	}
	s.powered.Source = &ch.source
	var reduced *reduction
	if len(o.Constraints) > 0 {
		if reduced, err = reduce(o.Constraints, ch.source.Rows); err != nil {
			return nil, err
		}
		if s.powered.Source, err = reduced.apply(&ch.source, &settings, o.Resume); err != nil {
			return nil, err
		}
	}
	bounds, err := s.core.Solve(ctx, &s.powered, settings)
	if err != nil {
		return nil, err
	}
	// Nothing can fail from here on, so the last result may go.
	r := &s.result
	r.Alpha, r.Algorithm, r.Status, r.Iterations = alpha, o.Algorithm, statuses[bounds.Outcome], bounds.Iterations
	r.Capacity, r.Lower, r.Upper = bounds.Value, bounds.Lower, bounds.Upper
	s.core.WriteOutput(memory.Resize(&r.Output, ch.source.Cols))
	memory.Resize(&r.Input, ch.source.Rows)
	if reduced == nil {
		s.core.WriteInput(r.Input)
		r.Multipliers = nil
	} else {
		r.Multipliers = reduced.restore(&s.core, r.Input)
	}
	s.describeInput(settings.Stepper)
	return r, r.Status.err(ctx)
}

func (s *Solver) release() {
	s.core.Release()
	s.powered.Release()
	s.observer = observer{}
}

// describeInput completes the result with what follows from its input.
func (s *Solver) describeInput(stepper solver.Stepper) {
	r := &s.result
	tilt.Apply(memory.Resize(&r.ArimotoInput, len(r.Input)), r.Input, 1/r.Alpha)
	state, isLiteral := stepper.(*literal.State)
	if isLiteral && state.TiltInput && r.Status != StatusCanceled && r.Alpha == objective.WorkingOrder(r.Alpha) {
		state.Input(r.ArimotoInput)
	}
	room := len(r.Input)
	if s.passing {
		room = countPositive(r.Input)
	}
	rows, weights := memory.Resize(&r.Support.Rows, room)[:0], memory.Resize(&r.Support.Weights, room)[:0]
	// Weight below the first number is lost in rounding anyway. Below the second, a tilt is inexact.
	const unnoticed, leastNormal = 1e-15, 0x1p-1022
	lost := 0.0
	for x, weight := range r.Input {
		if weight > 0 {
			rows, weights = append(rows, x), append(weights, weight)
		}
		if r.ArimotoInput[x] < leastNormal {
			lost += weight
		}
	}
	r.Support, r.ArimotoUnderflow = Support{rows, weights}, lost > unnoticed
}

func countPositive(weights []float64) (count int) {
	for _, weight := range weights {
		if weight > 0 {
			count++
		}
	}
	return count
}

func (s Status) err(ctx context.Context) error {
	switch s {
	case StatusMaxIterations:
		return ErrMaxIterations
	case StatusStalled:
		return ErrStalled
	case StatusCanceled:
		return ctx.Err()
	}
	return nil
}

var statuses = [...]Status{
	solver.Converged:       StatusConverged,
	solver.OutOfIterations: StatusMaxIterations,
	solver.Stalled:         StatusStalled,
	solver.Canceled:        StatusCanceled,
}

func (s *Solver) settings(ctx context.Context, source *matrix.Source, alpha float64, o *Options) (settings solver.Settings, err error) {
	settings = solver.Settings{Alpha: alpha, Workers: o.Workers, Reserve: o.Workers == 1 && !s.passing, MemoryBudget: float64(o.MemoryBudget)}
	settings.Stop = solver.StopRule{
		Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, OnStep: o.Stop == StopStep, MaxIterations: o.MaxIterations,
	}
	if o.Observer != nil {
		s.observer = observer{alpha, o.Observer}
		settings.Stop.Observer = &s.observer
	}
	if settings.Start, err = s.sibsonStart(source.Rows, alpha, o); err != nil {
		return settings, err
	}
	if r := o.Resume; r != nil && r.Alpha == alpha && r.Output != nil {
		if settings.StartOutput, err = s.resumedOutput(source.Cols, o); err != nil {
			return settings, err
		}
	}
	switch {
	case o.Literal:
		start := o.Initial
		if o.Resume != nil {
			start = ownStart(settings.Start, alpha, o.Algorithm)
		}
		settings.Method = solver.Stepped
		settings.Stepper, err = newLiteral(source, alpha, o.Algorithm, start, func() bool { return ctx.Err() != nil })
	case o.Algorithm != Auto:
		settings.Method = solver.Factored
	}
	return settings, err
}

// resumedOutput is nil if constraints make the output no more than a hint, and it is of no use.
func (s *Solver) resumedOutput(outputs int, o *Options) ([]float64, error) {
	if err := checkWeights("the output of the result to resume", o.Resume.Output, outputs); err != nil {
		if len(o.Constraints) > 0 {
			return nil, nil
		}
		return nil, err
	}
	tilt.Apply(memory.Resize(&s.startOutput, outputs), o.Resume.Output, 1)
	return s.startOutput, nil
}

// sibsonStart is nil for the uniform distribution.
func (s *Solver) sibsonStart(n int, alpha float64, o *Options) ([]float64, error) {
	start, power := o.Initial, 1.0
	var err error
	switch {
	case o.Resume != nil:
		start, err = o.Resume.Input, checkWeights("the input of the result to resume", o.Resume.Input, n)
	case start != nil:
		power, err = o.Algorithm.sibsonPower(alpha), checkInitial(o.Algorithm, start, n)
	}
	if start == nil || err != nil {
		return nil, err
	}
	tilt.Apply(memory.Resize(&s.start, n), start, power)
	return s.start, nil
}
