package pipeline

import (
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

// A Loan is a solver for one solve.
type Loan struct {
	*Solver
	pool  *solverPool // nil for a channel that is too large for all
	start time.Time
}

// Borrow takes a channel that may be nil.
func Borrow(ch *Channel) (l Loan) {
	for i := range solverPools {
		if p := &solverPools[i]; ch != nil && ch.Matrix.Entries() <= p.entries && max(ch.Matrix.Rows, ch.Matrix.Cols) <= p.side {
			l.pool = p
			l.Solver, _ = p.idle.Get().(*Solver)
			break
		}
	}
	if l.Solver == nil {
		l.Solver = new(Solver)
	}
	if l.pool != nil && l.pool.mayGrow {
		l.start = time.Now()
	}
	return l
}

// Return ends the loan.
func (l *Loan) Return() {
	if l.pool != nil && (!l.pool.mayGrow || time.Since(l.start) < briefSolve) {
		l.pool.idle.Put(l.Solver)
	}
}
