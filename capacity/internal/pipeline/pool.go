package pipeline

import (
	"context"
	"sync"
	"time"
)

// A solverPool lends Compute the memory of earlier calls on channels up to a size. For a short
// solve, clearing new memory and faulting it in can cost as much as the work.
type solverPool struct {
	entries float64
	side    int
	// mayGrow says that the Newton systems of such channels can be far larger than the channels.
	mayGrow bool
	idle    sync.Pool
}

// A solver holds a few megabytes in the first, and some tens in the second. With two, small channels keep no large solver alive.
var solverPools = [...]solverPool{
	{entries: 1 << 16, side: 1 << 9},
	{entries: 1 << 21, side: 1 << 14, mayGrow: true},
}

// A longer solve gains little from old memory, and may have built a large factor, so its solver is let go.
const briefSolve = 100 * time.Millisecond

// poolFor is nil for a channel that is too large for all.
func poolFor(ch *Channel) *solverPool {
	for i := range solverPools {
		if p := &solverPools[i]; ch != nil && ch.Matrix.Entries() <= p.entries && max(ch.Matrix.Rows, ch.Matrix.Cols) <= p.side {
			return p
		}
	}
	return nil
}

// Compute is a solve whose result, if it has one, goes to dst for the caller to keep.
func Compute(ctx context.Context, dst *Result, ch *Channel, alpha float64, options *Options) error {
	var s *Solver
	var start time.Time
	pool := poolFor(ch)
	if pool != nil {
		s, _ = pool.idle.Get().(*Solver)
	}
	if s == nil {
		s = &Solver{OneOff: true}
	}
	if pool != nil && pool.mayGrow {
		start = time.Now()
	}
	result, err := s.Solve(ctx, ch, alpha, options)
	if result != nil {
		*dst = *result
	}
	if pool == nil {
		return err
	}
	dst.detach()
	if !pool.mayGrow || time.Since(start) < briefSolve {
		pool.idle.Put(s)
	}
	return err
}
