package capacity

import (
	"cmp"
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/literal"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// Compute finds the capacity of order alpha, which may be any positive number
// or +Inf. options may be nil.
//
// If the solve ends early, Compute returns the result so far together with
// [ErrMaxIterations], [ErrStalled] or the context's error. It does so too if only the last
// saving of a checkpoint fails. With any other error the result is nil.
func Compute(ctx context.Context, ch *Channel, alpha float64, options *Options) (*Result, error) {
	if pool := poolFor(ch); pool != nil {
		return pool.compute(ctx, ch, alpha, options)
	}
	result, err := (&Solver{passing: true}).Solve(ctx, ch, alpha, options)
	if result == nil {
		return nil, err
	}
	// The slices can stay, but a pointer into the solver would keep all its memory alive.
	detached := *result
	return &detached, err
}

// A Solver keeps its memory from one solve to the next. With one worker, further solves of the
// same size, form and options allocate nothing, unless they are literal or constrained, or have
// over 300 inputs and need a larger Newton system, or larger factors, than any before. The zero value is ready.
// It must not be copied, or used by two goroutines at once.
type Solver struct {
	core     solver.Solver
	small    smallPath
	powered  stored.Powered
	product  productStart
	observer observer
	reduced  *constraints.Reduction // of the solve under way
	stepper  solver.Stepper
	passing  bool // it serves calls that promise nothing of later allocations
	// resumeIsHint says that Options.Resume is the last point of a curve, and not the caller's choice.
	resumeIsHint bool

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
	if ch.operator != nil || ch.cluster != nil || o.Checkpoint != "" {
		return s.solveLong(ctx, ch, alpha, o)
	}
	if s.solveSmall(ctx, ch, alpha, &o) {
		return &s.result, nil
	}
	defer s.release()
	bounds, err := s.solveStored(ctx, &ch.source, alpha, o)
	if err != nil {
		return nil, err
	}
	// Nothing can fail from here on, so the last result may go.
	r := &s.result
	r.setBounds(alpha, o.Algorithm, bounds)
	s.writePoint(r, &ch.source)
	s.describeInput()
	return r, r.Status.err(ctx)
}

// solveStored is solveListed for a matrix, which may turn out to be a product.
func (s *Solver) solveStored(ctx context.Context, source *stored.Source, alpha float64, o Options) (solver.Result, error) {
	if s.mayStartFromFactors(source, alpha, &o) {
		o.Resume = cmp.Or(s.product.find(ctx, source, alpha, &o), o.Resume)
	}
	return s.solveListed(ctx, form{source: source}, alpha, &o)
}

// A form is a channel whose inputs can be listed.
type form struct {
	source *stored.Source
	// build, if not nil, makes the channel of some inputs, or given nil of all. source then has only the size.
	build func(kept []int32) (channel.Channel, error)
	pause func() error
}

// solveListed leaves the vectors of its result for writePoint.
func (s *Solver) solveListed(ctx context.Context, f form, alpha float64, o *Options) (bounds solver.Result, err error) {
	settings, err := s.settings(ctx, f.source, alpha, o)
	if err != nil {
		return bounds, err
	}
	s.stepper, settings.Stop.Pause = settings.Stepper, f.pause
	var kept []int32
	if len(o.Constraints) > 0 {
		if s.reduced, err = constraints.Reduce(internalConstraints(o.Constraints), f.source.Rows); err != nil {
			return bounds, err
		}
		kept, settings.Constraints = s.reduced.Rows, s.reduced.Set
		if o.Resume != nil {
			settings.StartMultipliers = s.reduced.ToSet(o.Resume.Multipliers)
		}
	}
	if kept != nil {
		settings.Start, settings.StartOutput = matrixfree.Pick(settings.Start, kept), nil
		if sum := kernel.Normalize(settings.Start, settings.Start); !(sum > 0) {
			settings.Start = nil
		}
	}
	var channel channel.Channel = &s.powered
	if f.build == nil {
		s.powered.Source, err = selected(f.source, kept)
	} else if channel, err = f.build(kept); ctx.Err() != nil {
		// The columns' maxima may be missing, from which a huge order would take its lower bound.
		settings.Alpha = min(alpha, objective.LargestOrder)
	}
	if err != nil {
		return bounds, err
	}
	settings.Reserve = settings.Reserve && f.build == nil
	return s.core.Solve(ctx, channel, settings)
}

// selected is the source itself if kept is nil.
func selected(source *stored.Source, kept []int32) (*stored.Source, error) {
	if kept == nil {
		return source, nil
	}
	return source.Select(kept)
}

func (r *Result) setBounds(alpha float64, algorithm Algorithm, bounds solver.Result) {
	r.Alpha, r.Algorithm, r.Status, r.Iterations = alpha, algorithm, statuses[bounds.Outcome], bounds.Iterations
	r.Capacity, r.Lower, r.Upper = bounds.Value, bounds.Lower, bounds.Upper
}

// writePoint writes the best input, output and multipliers of the last solve, or of the one under way.
func (s *Solver) writePoint(r *Result, source *stored.Source) {
	s.core.WriteOutput(memory.Resize(&r.Output, source.Cols))
	memory.Resize(&r.Input, source.Rows)
	r.Multipliers = nil
	if s.reduced != nil {
		multipliers := make([]float64, s.reduced.Set.Count())
		s.core.WriteMultipliers(multipliers)
		r.Multipliers = s.reduced.FromSet(multipliers)
	}
	if s.reduced == nil || s.reduced.Rows == nil {
		s.core.WriteInput(r.Input)
		return
	}
	weights := make([]float64, len(s.reduced.Rows))
	s.core.WriteInput(weights)
	clear(r.Input)
	for i, x := range s.reduced.Rows {
		r.Input[x] = weights[i]
	}
}

func (s *Solver) release() {
	s.core.Release()
	s.powered.Release()
	s.observer, s.reduced, s.stepper = observer{}, nil, nil
}

// describeInput completes the result with what follows from its input.
func (s *Solver) describeInput() {
	r := &s.result
	probability.Tilt(memory.Resize(&r.ArimotoInput, len(r.Input)), r.Input, 1/r.Alpha)
	state, isLiteral := s.stepper.(*literal.State)
	if isLiteral && state.TiltInput && r.Status != StatusCanceled && r.Alpha == objective.WorkingOrder(r.Alpha) {
		state.Input(r.ArimotoInput)
	}
	room := len(r.Input)
	if s.passing {
		room = countPositive(r.Input)
	}
	listed, weights := memory.Resize(&r.Support.Rows, room)[:0], memory.Resize(&r.Support.Weights, room)[:0]
	// Weight below the first number is lost in rounding anyway. Below the second, a tilt is inexact.
	const unnoticed, leastNormal = 1e-15, 0x1p-1022
	lost := 0.0
	for x, weight := range r.Input {
		if weight > 0 {
			listed, weights = append(listed, x), append(weights, weight)
		}
		if r.ArimotoInput[x] < leastNormal {
			lost += weight
		}
	}
	r.Support, r.ArimotoUnderflow = Support{listed, weights}, lost > unnoticed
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
