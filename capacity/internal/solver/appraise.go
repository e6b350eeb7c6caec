package solver

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// An Appraiser finds how far rows lie from an output distribution that is given. Channels that are
// appraised in parts must have the same ColumnMax, or their bounds are for different outputs.
type Appraiser struct {
	f     objective.Function
	proof proof.Proof
	point objective.Point
}

// Appraise returns D_α(W_x‖q) for each row, valid until the next call, and a proven bound on them all.
// If the team stops they mean nothing.
func (a *Appraiser) Appraise(t *team.Team, channel channel.Channel, alpha, budget float64, q []float64) (divergences []float64, upper float64, err error) {
	facts, p := channel.Facts(), &a.point
	a.proof.Begin(facts, alpha, nil)
	memory.Fill(memory.Resize(&p.Weights, facts.Inputs), 1/float64(facts.Inputs))
	if err := a.f.Prepare(t, channel, objective.WorkingOrder(alpha), cacheShare*budget, p); err != nil || t.Stopped() {
		return nil, 0, err
	}
	a.f.ScoreOutput(p, q)
	a.f.Excesses(p.Scores, p.Scores, 1, -p.LogZ)
	return p.Scores, a.proof.OutputBound(&a.f, p), t.Failure()
}

// Output is the distribution that the last bound is for: q, but for a floor.
func (a *Appraiser) Output() []float64 {
	q := append([]float64(nil), a.f.Sums()...)
	a.f.ToOutput(q)
	kernel.Normalize(q, q)
	return q
}
