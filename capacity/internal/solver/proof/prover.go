package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
)

// A Prover gives the bounds, with the allowances of a Proof, for points that were evaluated without
// an objective.Function. The channel must have rescaled rows and no subnormal entry, and there are no constraints.
//
// The evaluation must follow the order's form, on weights that sum to about 1, with its floor on the
// sums and no scaling of them or of the columns. Its sums may be added in any order.
type Prover struct {
	proof Proof
	f     objective.Function
	at    objective.Point
}

// A Summary is what the bounds need of a channel, and of a point on all its rows.
type Summary struct {
	Rounding, LargestOffset float64 // as in channel.Facts and channel.Raised
	Mean, Best, LogZ        float64 // as in objective.Point
	LeastSum                float64
}

// Begin prepares for channels of one size.
func (p *Prover) Begin(order objective.Order, inputs, outputs int) {
	p.proof.alpha, p.f.Order = order.Alpha, order
	p.proof.facts.Inputs, p.proof.facts.Outputs = inputs, outputs
	// In whatever order n products are added, none goes through more than n roundings.
	p.f.Raised.Depth, p.at.MeanDepth = float64(outputs), float64(inputs)
}

func (p *Prover) take(s *Summary) {
	p.proof.facts.Rounding, p.f.Raised.LargestOffset = s.Rounding, s.LargestOffset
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
	// In the general form the mean score is Z itself, which spares a logarithm.
	p.at.Value = s.LogZ * p.f.Alpha / p.f.E
	if p.f.Form != objective.General {
		p.at.Value = p.f.Divergence(s.Mean) + s.LogZ
	}
	lower, _ = p.proof.valueBelow(&p.f, &p.at)
	return p.at.Value, max(lower, 0)
}
