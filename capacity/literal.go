package capacity

import (
	"cmp"
	"context"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/solver/literal"
)

// Literal runs one of the paper's algorithms a step at a time, with its input p,
// reverse channel q and objective open to view. One iteration is UpdateInput
// and then UpdateReverse. It proves no bounds; [Options.Literal] does.
type Literal struct {
	state      *literal.State
	rows, cols int
}

// NewLiteral does iteration 0 of S1, S2, A1 or A2: it computes q from initial,
// which is the algorithm's own p and may be nil for uniform. An order beyond
// 10^±12 is replaced by the nearest one within.
func NewLiteral(ch *Channel, alpha float64, algorithm Algorithm, initial []float64) (*Literal, error) {
	if err := cmp.Or(ch.internal().Check(), checkOrder(alpha)); err != nil {
		return nil, err
	}
	if algorithm < S1 || algorithm > A2 {
		return nil, fault.Invalid("the literal form is for s1, s2, a1 and a2, not %v", algorithm)
	}
	source, err := ch.inner.Plain(context.Background(), alpha)
	if err != nil {
		return nil, err
	}
	state, err := pipeline.NewLiteral(context.Background(), source, alpha, pipeline.Algorithm(algorithm), initial)
	if err != nil {
		return nil, err
	}
	return &Literal{state, source.Rows, source.Cols}, nil
}

// UpdateInput sets p to the best input for the current q.
func (l *Literal) UpdateInput() { l.state.UpdateInput() }

// UpdateReverse sets q to the best reverse channel for the current p.
func (l *Literal) UpdateReverse() { l.state.UpdateReverse() }

// Objective returns the algorithm's objective at the current p and q. Neither
// update lowers it.
func (l *Literal) Objective() float64 { return l.state.Objective() }

// Input returns a copy of p: a Sibson input for S1 and S2, an Arimoto input for A1 and A2.
func (l *Literal) Input() []float64 {
	p := make([]float64, l.rows)
	l.state.Input(p)
	return p
}

// Reverse returns a copy of q, with q(x|y) at [x][y]. Each column sums to 1.
func (l *Literal) Reverse() [][]float64 {
	q := make([][]float64, l.rows)
	for x := range q {
		q[x] = make([]float64, l.cols)
		l.state.Reverse(q[x], x)
	}
	return q
}
