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
	var o pipeline.Options
	if err := options.settle(alpha, &o, nil); err != nil {
		return nil, err
	}
	var result pipeline.Result
	err := pipeline.Compute(ctx, &result, ch.internal(), alpha, &o)
	return new(Result).set(&result), err
}

// A Solver keeps its memory from one solve to the next. With one worker, further solves of the
// same size, form and options allocate nothing, unless they are literal or constrained, or have
// over 300 inputs and need a larger Newton system, or larger factors, than any before. A W^α or its compact
// copy of over 16 MiB is freed when the solve ends. The zero value is ready.
// It must not be copied, or used by two goroutines at once.
type Solver struct {
	inner  pipeline.Solver
	resume pipeline.Resume
	result Result
}

// Solve is like [Compute], but the result and its slices belong to the solver. The next solve
// that has a result overwrites them, and they may be that solve's Resume or Initial.
func (s *Solver) Solve(ctx context.Context, ch *Channel, alpha float64, options *Options) (*Result, error) {
	var o pipeline.Options
	if err := options.settle(alpha, &o, &s.resume); err != nil {
		return nil, err
	}
	result, err := s.inner.Solve(ctx, ch.internal(), alpha, &o)
	if o.Resume != nil {
		s.resume = pipeline.Resume{}
	}
	return s.result.set(result), err
}
