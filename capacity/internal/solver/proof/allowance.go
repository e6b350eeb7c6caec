package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// unit is the unit roundoff. The counts below are worst cases in such units, rounded up.
const unit = 0x1p-53

const (
	// In a general score: the power in V, that in the response, its column scale, and the Lagrangian's slope.
	generalUnits = probability.PowerRounding + 3 + 1 + 4
	// In a score with an offset: the power in V, and a logarithm and expm1 in the offset or the
	// response, where an argument of up to 11 magnifies the error.
	offsetUnits = 64
	// In a mean of scores, beyond its two sums: the division, and normalising the input.
	meanUnits = 8
	// Dividing a column by its maximum.
	scalingUnits = 2
	// Around a divergence: Z's own terms, and the root, scale and normalising of the output.
	// It also covers the floor on the sums, at the orders where RaisedShare leaves that out.
	outputUnits = 24
	// For each unit of size in a logarithm that is computed and added.
	logarithmUnits = 4
	// In a column sum, beyond one for each row: its stripes, the background and the scaling.
	sumUnits = channel.MaxStripes + 8
	// In a term of a mean cost: the cost less its budget, the product, and writing out the weight.
	spendingUnits = 8
)

// scoreError bounds the rounding error in a score, or in a mean of scores that
// took extra roundings.
func (p *Proof) scoreError(f *objective.Function, score, extra float64) float64 {
	if f.Form == objective.General {
		return unit * (f.Raised.Depth + generalUnits + extra) * math.Abs(score)
	}
	// Offsets and dot products each add terms of one sign, so this bounds their magnitudes.
	size := 2*f.Raised.LargestOffset + math.Abs(score) + 1
	scoreError := unit * (f.Raised.Depth + p.facts.Rounding + offsetUnits + extra) * size
	if u := p.facts.Unscaled; u != nil && f.Form == objective.NearOne {
		scoreError += u.Error / math.Abs(f.E)
	}
	return scoreError
}

// reducedCostError is the relative error in each term of a reduced cost. It includes the errors that shift
// a divergence, because a huge gain may meet a huge charge, and their difference is not shifted alike.
func (p *Proof) reducedCostError(f *objective.Function, at *objective.Point) float64 {
	ofScore := p.scoreError(f, 1, 0) - p.scoreError(f, 0, 0)
	ofShift := math.Expm1(math.Abs(f.E) * p.outputSlack(f, at, at.Value-at.LogZ))
	return ofScore + ofShift + unit*float64(spendingUnits+2*p.constraints.Count())
}

// outputSlack bounds the error that a divergence d takes from anything but its score.
func (p *Proof) outputSlack(f *objective.Function, at *objective.Point, d float64) float64 {
	units := max(f.Raised.Depth, channel.SumDepth(p.facts.Outputs)) + outputUnits + logarithmUnits*(math.Abs(d)+math.Abs(at.LogZ))
	if f.Form == objective.General {
		// The power magnifies the error of an entry by α.
		units += (p.facts.Rounding + scalingUnits) * f.Alpha / math.Abs(f.E)
	}
	if f.Form != objective.Shannon {
		// The exponents of the response and of the output are rounded, which shifts a power in
		// proportion to its logarithm: at worst in a score, and on average in a total.
		const greatestEntropy = 22 // of 2^31 outputs
		worst := -math.Log(min(f.LeastSum(), 1)) / f.Alpha
		units += 3*worst + (2*math.Abs(f.E)+1)*min(worst, greatestEntropy+math.Abs(at.LogZ))
	}
	return unit * units
}

// widen returns the divergence of a score, moved by its error to the side given by sign.
func (p *Proof) widen(f *objective.Function, at *objective.Point, score, scoreError, sign float64) float64 {
	rising := 1.0
	if f.Form == objective.General && f.E < 0 {
		rising = -1
	}
	d := f.Divergence(score + sign*rising*scoreError)
	return d + at.LogZ + sign*p.outputSlack(f, at, d)
}

// divergenceAbove is above the divergence that has that score.
func (p *Proof) divergenceAbove(f *objective.Function, at *objective.Point, score float64) float64 {
	return p.widen(f, at, score, p.scoreError(f, score, 0), 1) + p.unscaledOrderSlack()
}

// valueBelow is below I_α at a point, and rounding is the part of the distance that no point
// avoids. The mean score gives the exact value at the computed Q, and that exceeds
// I_α(p) by D_α(Q_p‖Q).
func (p *Proof) valueBelow(f *objective.Function, at *objective.Point) (lower, rounding float64) {
	lower = p.widen(f, at, at.Mean, p.scoreError(f, at.Mean, 2*at.MeanDepth+meanUnits), -1)
	lower -= p.sumSlack(f)
	rounding = at.Value - lower
	if share := f.RaisedShare(at); share > 0 {
		// Where the floor raised Q, D_α(Q_p‖Q) ≤ D_∞ = −log(1 − share).
		lower += math.Log1p(-min(spare*share, 1))
	}
	return lower - p.orderSlack(at.Value) - p.unscaledOrderSlack(), rounding
}

// sumSlack bounds D_α(Q_p‖Q), which is of second order in the error of the sums.
func (p *Proof) sumSlack(f *objective.Function) float64 {
	sumError := unit * (float64(p.facts.Inputs) + f.Raised.SumDepth + sumUnits + probability.PowerRounding + p.facts.Rounding)
	return 2 * sumError * sumError / f.Alpha
}

// orderSlack covers an order below the smallest, a, which stands in for it. If no positive entry
// is below e^−L, then W^a ≥ 1 − L·a, and I_α ≥ I_0 ≥ (1−a)·I_a − (L+1)·a.
func (p *Proof) orderSlack(value float64) float64 {
	const leastLog, leastSubnormalLog = 745, 1477
	switch {
	case p.alpha >= objective.SmallestOrder:
		return 0
	case p.facts.Subnormal:
		return objective.SmallestOrder * (leastSubnormalLog + 1 + math.Abs(value))
	}
	return objective.SmallestOrder * (leastLog + 1 + math.Abs(value))
}

// spare covers the rounding in a bound on a small effect.
const spare = 1.01

// logExcess bounds the magnitude of the logarithm of a row's sum.
func (p *Proof) logExcess() float64 {
	u := p.facts.Unscaled
	if u == nil {
		return 0
	}
	return spare * (max(-math.Log1p(u.Least), math.Log1p(u.Greatest)) + u.Error)
}

// unscaledOrderSlack is what unscaled rows add to orderSlack, on both sides.
func (p *Proof) unscaledOrderSlack() float64 {
	if p.alpha >= objective.SmallestOrder {
		return 0
	}
	return 2 * objective.SmallestOrder * p.logExcess()
}

// unscaledSlack bounds how far unscaled rows can move any information.
func (p *Proof) unscaledSlack() float64 {
	switch {
	case p.facts.Unscaled == nil:
		return 0
	case p.alpha == 1:
		return p.logExcess() * (2 + math.Log(float64(p.facts.Outputs)))
	case p.alpha > objective.LargestOrder:
		return p.logExcess()
	}
	return p.logExcess() * max(p.alpha, 1) / math.Abs(p.alpha-1)
}

func (p *Proof) leastCapacity() float64 { return 0 - p.unscaledSlack() }

// underflow bounds the error of a mean cost from costs and weights that underflow.
func underflow(greatestCost float64, terms int) float64 {
	return (1 + greatestCost) * math.SmallestNonzeroFloat64 * 4 * float64(terms)
}

// An input counts as meeting an equality within this share of its spending or its reach.
const equalWithin = 1e-13

// constraintSlack is how far the capacity may lie below the value of some weights because of the
// limits: +Inf if they may break one, and 0 if they meet them all beyond doubt.
//
// No float64 input meets an equality exactly. But mixing in a share θ of an input from the
// other side does, and loses at most θ·I for α ≥ 1, where I_α is concave, and otherwise
// θ·expm1((1−α)·I)/(1−α), by Minkowski's inequality.
func (p *Proof) constraintSlack(list []int32, weights []float64, background, value float64) float64 {
	l, share := p.constraints, 0.0
	if l == nil {
		return 0
	}
	total := kernel.Sum(weights) + background
	for j := range l.Count() {
		spend := l.Spend(j, list, weights, background)
		errorBound := (spendingUnits*unit+probability.SumError(p.facts.Inputs))*spend.Size + underflow(l.Costliest[j], p.facts.Inputs)
		if j < l.Inequalities {
			if !(spend.Mean+errorBound <= 0) {
				return math.Inf(1)
			}
			continue
		}
		miss, reach := math.Abs(spend.Mean)+errorBound, total*l.Reach[j-l.Inequalities]
		if !(miss <= equalWithin*max(spend.Size, reach)) {
			return math.Inf(1)
		}
		share = max(share, miss/reach)
	}
	loss := max(value, 0) + p.unscaledSlack()
	if p.alpha < 1 {
		loss = math.Expm1((1-p.alpha)*loss) / (1 - p.alpha)
	}
	return spare * share * loss
}

// OutputBound is above the divergence of each of the point's rows from the output last scored.
func (p *Proof) OutputBound(f *objective.Function, at *objective.Point) float64 {
	return p.divergenceAbove(f, at, at.Best)
}

// SkimSlack bounds the error of a divergence at α = 1 that is computed as an offset, less a product with the
// logarithms of a distribution on that many outputs, none of them below least. The offset is exact or too large,
// and the product and the entries have that depth.
func SkimSlack(depth float64, outputs int, least float64) float64 {
	size := 1 + math.Log(float64(outputs)) - math.Log(least)
	return unit * (depth + channel.SumDepth(outputs) + offsetUnits + outputUnits) * size
}

// UniformBound is above the divergence of any distribution from the even one on that many outputs, at any order.
func UniformBound(outputs int) float64 {
	return math.Log(float64(outputs)) * (1 + logarithmUnits*unit)
}
