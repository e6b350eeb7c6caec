package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
)

// A Prover gives the bounds, with the allowances of a Proof, for points that were evaluated without
// an objective.Function. The channel must have rescaled rows and no faint entry, and there are no limits.
//
// The evaluation must follow the order's form, on weights that sum to about 1, with its floor on the
// sums and no scaling of them or of the columns. Its sums may be added in any order.
type Prover struct {
	proof Proof
	f     objective.Function
	at    objective.Point
}

// A Summary is what the bounds need of a point on all rows. The fields are those of objective.Point.
type Summary struct {
	Mean, Best, LogZ float64
	LeastSum         float64
}

// Begin takes the facts of a channel, as in rows.Facts and rows.Raised.
func (p *Prover) Begin(order objective.Order, inputs, outputs int, rounding, largestOffset float64) {
	facts := &p.proof.facts
	p.proof.alpha, facts.Inputs, facts.Outputs, facts.Rounding = order.Alpha, inputs, outputs, rounding
	// In whatever order n products are added, none goes through more than n roundings.
	p.f.Order, p.f.Raised.Depth, p.f.Raised.LargestOffset = order, float64(outputs), largestOffset
	p.at.MeanDepth = float64(inputs)
}

func (p *Prover) take(s *Summary) {
	p.at.Mean, p.at.LogZ = s.Mean, s.LogZ
	p.f.SetLeastSum(s.LeastSum)
}

// Upper is above the capacity, and above every divergence from the normalised roots of the sums.
func (p *Prover) Upper(s *Summary) float64 {
	if p.f.FloorMatters(s.LeastSum) {
		return math.Inf(1)
	}
	p.take(s)
	return p.proof.divergenceAbove(&p.f, &p.at, s.Best)
}

// Lower returns I_α at the point, and a bound below it.
func (p *Prover) Lower(s *Summary) (value, lower float64) {
	if p.f.FloorMatters(s.LeastSum) {
		return 0, 0
	}
	p.take(s)
	p.at.Value = p.f.Divergence(s.Mean) + s.LogZ
	lower, _ = p.proof.valueBelow(&p.f, &p.at)
	return p.at.Value, max(lower, 0)
}
