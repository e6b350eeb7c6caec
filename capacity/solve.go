package capacity

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// Compute finds the capacity of order alpha, which may be any positive number
// or +Inf. options may be nil.
//
// If the solve ends early, Compute returns the result so far together with
// [ErrMaxIterations], [ErrStalled] or the context's error. It does so too if only the last
// saving of a checkpoint fails. With any other error the result is nil.
func Compute(ctx context.Context, ch *Channel, alpha float64, options *Options) (*Result, error) {
	loan := pipeline.Borrow(ch.internal())
	var solved pipeline.Result
	result, err := options.solve(ctx, loan.Solver, &solved, ch, alpha)
	loan.Return()
	return new(Result).set(result), err
}

// solve leaves the solver no reference to the options.
func (options *Options) solve(ctx context.Context, s *pipeline.Solver, dst *pipeline.Result, ch *Channel, alpha float64) (*pipeline.Result, error) {
	defer func() { s.Options = pipeline.Options{} }()
	if err := options.settle(alpha, &s.Options); err != nil {
		return nil, err
	}
	return s.Solve(ctx, dst, ch.internal(), alpha)
}

// A Solver keeps its memory from one solve to the next. With one worker, further solves of the
// same size, form and options allocate nothing, unless they are literal or constrained, or have
// over 300 inputs and need a larger Newton system, or larger factors, than any before. A W^α or its compact
// copy of over 16 MiB is freed when the solve ends. The zero value is ready.
// It must not be copied, or used by two goroutines at once.
type Solver struct {
	inner  pipeline.Solver
	solved pipeline.Result
	result Result
}

// Solve is like [Compute], but the result and its slices belong to the solver. The next solve
// that has a result overwrites them, and they may be that solve's Resume or Initial.
func (s *Solver) Solve(ctx context.Context, ch *Channel, alpha float64, options *Options) (*Result, error) {
	s.inner.Reserve = true
	result, err := options.solve(ctx, &s.inner, &s.solved, ch, alpha)
	return s.result.set(result), err
}
