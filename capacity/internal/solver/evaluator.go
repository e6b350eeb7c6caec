package solver

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// An Evaluator finds how far rows lie from an output distribution that is given. Channels that are
// evaluated in parts must have the same ColumnMax, or their bounds are for different outputs.
type Evaluator struct {
	f           objective.Function
	proof       proof.Proof
	point       objective.Point
	divergences []float64
}

// Evaluate returns D_α(W_x‖q) for each row, valid until the next call, and a proven bound on them all.
// If the team stops they mean nothing.
func (e *Evaluator) Evaluate(t *team.Team, channel channel.Channel, alpha, budget float64, q []float64) (divergences []float64, upper float64, err error) {
	facts, p := channel.Facts(), &e.point
	e.proof.Begin(facts, alpha, nil)
	memory.Fill(memory.Resize(&p.Weights, facts.Inputs), 1/float64(facts.Inputs))
	if err := e.f.Prepare(t, channel, objective.WorkingOrder(alpha), cacheShare*budget, p); err != nil || t.Stopped() {
		return nil, 0, err
	}
	e.f.ScoreOutput(p, q)
	e.f.Excesses(memory.Resize(&e.divergences, facts.Inputs), p.Scores, 1, -p.LogZ)
	return e.divergences, e.proof.OutputBound(&e.f, p), t.Failure()
}

// RowBound is a proven bound on the divergence of row i alone.
func (e *Evaluator) RowBound(i int) float64 { return e.proof.RowBound(&e.f, &e.point, i) }

// Output is the distribution that the last bounds are for: q, but for the limits that ScoreOutput sets.
func (e *Evaluator) Output() []float64 {
	q := append([]float64(nil), e.f.Sums()...)
	e.f.ToOutput(q)
	kernel.Normalize(q, q)
	return q
}

// Allowance is how far apart rounding alone held the bounds of the last solve.
func (s *Solver) Allowance() float64 { return s.proof.Allowance }
