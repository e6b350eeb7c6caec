package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// unit is the unit roundoff. The counts below are worst cases in such units, rounded up. The tests hold each
// function of this file against a worst case that they find by perturbing the computation, step by step.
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
	// The power multiplies an entry's error by α.
	entryError := max(f.Alpha, 1) * p.facts.Rounding
	bound := unit*(f.Raised.Depth+entryError+offsetUnits+extra)*termsSize(f, score) + f.Raised.OffsetError
	if p.facts.Unscaled != nil {
		bound += p.excessError(f)
	}
	return bound
}

// termsSize bounds the sum of the magnitudes of a score's terms.
func termsSize(f *objective.Function, score float64) float64 {
	if f.Form == objective.General {
		return math.Abs(score)
	}
	// The offset and the dot product each add terms of one sign, and the latter is the score less the
	// former. The 1 is for an entry's error within its own logarithm.
	return 2*f.Raised.LargestOffset + math.Abs(score) + 1
}

// excessError bounds what a score with an offset takes from the error in the sum of an unscaled row.
// That sum is multiplied by log Z at α = 1, and otherwise divided by α − 1.
func (p *Proof) excessError(f *objective.Function) float64 {
	if f.Form == objective.Shannon {
		return p.facts.Unscaled.Error * p.logExcess()
	}
	return p.facts.Unscaled.Error / math.Abs(f.E)
}

// meanDepth is the roundings that a mean of scores takes beyond a score: the weighted sum, the total
// of the weights, and the rest.
func meanDepth(at *objective.Point) float64 { return 2*at.MeanDepth + meanUnits }

// reducedCostError is the relative error in each term of a reduced cost. It includes the errors that shift
// a divergence, because a huge score may cancel against a huge penalty, which is not shifted alike.
func (p *Proof) reducedCostError(f *objective.Function, at *objective.Point) float64 {
	ofScore := p.scoreError(f, 1, 0) - p.scoreError(f, 0, 0)
	ofRoughness, _ := f.ScoreRoughness()
	ofShift := math.Expm1(math.Abs(f.E) * p.outputSlack(f, at, at.Value-at.LogZ))
	return ofScore + ofRoughness + ofShift + unit*penaltyUnits(p.constraints.Count()) + p.constraints.FoldingShare()
}

// penaltyUnits bounds the relative error in each term of Σ_j multiplier_j·cost_j.
func penaltyUnits(constraints int) float64 { return float64(spendingUnits + 2*constraints) }

// outputSlack bounds the error that a divergence d takes from anything but its score.
func (p *Proof) outputSlack(f *objective.Function, at *objective.Point, d float64) float64 {
	// Z is a sum over the outputs, which a wide pass adds up as it does a row's product.
	units := max(f.Raised.Depth, channel.SumDepth(p.facts.Outputs)) + outputUnits
	units += logarithmsUnits(d, at.LogZ)
	if f.Form == objective.General {
		units += p.entryUnits(f)
	}
	if f.Form != objective.Shannon {
		inScore, inTotals := exponentUnits(f, at)
		units += inScore + inTotals
	}
	return unit * units
}

// logarithmsUnits bounds the error of computing d and log Z, and of adding them up.
func logarithmsUnits(d, logZ float64) float64 { return logarithmUnits * (math.Abs(d) + math.Abs(logZ)) }

// entryUnits bounds what the errors of the entries do to a divergence of the general form. The power
// multiplies them by α, and the logarithm of the score is divided by α − 1.
func (p *Proof) entryUnits(f *objective.Function) float64 {
	return (p.facts.Rounding + scalingUnits) * f.Alpha / math.Abs(f.E)
}

// exponentUnits bounds what the rounded exponents of the response and of the output do to a divergence.
// Each shifts a power in proportion to its logarithm. A score may meet the greatest of those, but the
// totals of the powers take their mean under Q, which is at most Q's entropy plus |log Z|. A lift offsets that mean,
// or else costs the totals its own logarithm, which at the orders that have one is less than the entropy's term.
func exponentUnits(f *objective.Function, at *objective.Point) (inScore, inTotals float64) {
	const greatestEntropy = 22 // of 2^31 outputs
	greatestLog := (minusLogAbove(min(f.LeastSum(), 1)) + f.LogLift) / f.Alpha
	meanLog := min(greatestLog, greatestEntropy+math.Abs(at.LogZ))
	return 3 * greatestLog, (2*math.Abs(f.E) + 1) * meanLog
}

// minusLogAbove is a little above −log x, for a normal x of at most 1. On a tiny channel the logarithm itself
// would take a tenth of the solve. With x = m·2^k and m in [½, 1), −log m is at most (1 − m)/m.
func minusLogAbove(x float64) float64 {
	if x == 1 {
		return 0
	}
	m, k := math.Frexp(x)
	return min((1-m)/m, math.Ln2) - float64(k)*math.Ln2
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
	return p.widen(f, at, score, p.scoreError(f, score, 0)+roughScoreError(f, score), 1) + p.unscaledOrderSlack()
}

// valueBelow returns a bound below I_α at a point, and the part of its distance from the value that is due to
// rounding. The mean score gives the exact value at the computed Q, which exceeds I_α(p) by D_α(Q_p‖Q).
func (p *Proof) valueBelow(f *objective.Function, at *objective.Point) (lower, rounding float64) {
	meanError := p.scoreError(f, at.Mean, meanDepth(at))
	rounded := p.widen(f, at, at.Mean, meanError, -1)
	lower = rounded - p.sumSlack(f)
	rounding = at.Value - lower
	if f.Raised.Rough != nil {
		lower -= rounded - p.widen(f, at, at.Mean, meanError+roughScoreError(f, at.Mean), -1) + roughSumSlack(f, at)
	}
	return lower - floorSlack(f, at) - p.orderSlack(at.Value), rounding
}

// sumError bounds the relative error of a column sum.
func (p *Proof) sumError(f *objective.Function) float64 {
	return unit * (float64(p.facts.Inputs) + f.Raised.SumDepth + sumUnits + probability.PowerRounding + p.facts.Rounding)
}

// sumSlack bounds the part of D_α(Q_p‖Q) that is due to the error of the sums, in which it is of second order.
func (p *Proof) sumSlack(f *objective.Function) float64 {
	sumError := p.sumError(f)
	return 2 * sumError * sumError / f.Alpha
}

// floorSlack bounds the part that is due to the floor on the sums: D_α(Q_p‖Q) ≤ D_∞ = −log(1 − share),
// where the floor has raised that share of Q.
func floorSlack(f *objective.Function, at *objective.Point) float64 {
	share := f.RaisedShare(at)
	if share == 0 {
		return 0
	}
	return -math.Log1p(-min(spare*share, 1))
}

// orderSlack covers an order below the smallest, a, which stands in for it. If no positive entry
// is below e^−L, then W^a ≥ e^(−L·a), and I_α ≥ I_0 ≥ (1−a)·I_a − L·a.
func (p *Proof) orderSlack(value float64) float64 {
	// Each L is rounded up by more than a half. That covers unscaled rows, for which I_α may lie 0.011·a below I_0.
	const leastLog, leastSubnormalLog = 745, 1477
	if p.alpha >= objective.SmallestOrder {
		return 0
	}
	l := float64(leastLog)
	if p.facts.Subnormal {
		l = leastSubnormalLog
	}
	return objective.SmallestOrder * (l + math.Abs(value))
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

// unscaledOrderSlack is for the upper bound of an order below the smallest. A divergence grows with the order,
// but for the term α/(α−1)·log Σ_y W of an unscaled row.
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
// constraints: +Inf if they may break one, and 0 if they meet them all whatever the rounding.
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
	if !l.MeetsImplied(list, weights, background, total) {
		return math.Inf(1)
	}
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
// logarithms of a distribution on that many outputs, none of them below least. The offset is a sum over the
// outputs, or a bound above that sum. depth bounds the relative error of the product plus that of an entry.
func SkimSlack(depth float64, outputs int, least float64) float64 {
	size := 1 + math.Log(float64(outputs)) - math.Log(least)
	return unit * (depth + channel.SumDepth(outputs) + offsetUnits + outputUnits) * size
}

// UniformBound is above the divergence of any distribution from the even one on that many outputs, at any order.
func UniformBound(outputs int) float64 {
	return math.Log(float64(outputs)) * (1 + logarithmUnits*unit)
}
