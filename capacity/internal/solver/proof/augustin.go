package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// Both bounds on an Augustin capacity rest on one output Q. With D_x = D_α(W_x‖Q), each row's tilted
// distribution T_x ∝ W_x^α·Q^(1−α), M = Σ p_x·T_x and γ = max(1, 1/α),
//
//	Σ p_x·D_x − D_γ(M‖Q) ≤ I(p) ≤ C ≤ max_x [D_x − Σ_j λ_j·cost_jx]
//
// An augustinOutput is what the lower bound needs of Q.
type augustinOutput struct {
	divergences, errors []float64 // for each row
	gains               []float64 // Z^(1−α)·exp((α−1)·D_x)
	masses              []float64 // Q
	z, leastTrustedGain float64
}

type augustinRoom struct {
	output, nextOutput augustinOutput
	weights, ratios    []float64
}

// Entries of V that underflow cost a gain less than 1e-297 over the least sum, which is lost beside this over that sum.
const trustedGainTimesSum = 1e-278

// offerAugustinOutput takes the output of the point last scored, against which every row has been scored.
// An input proves nothing without its output, so a new output takes the lower bound back to 0.
func (p *Proof) offerAugustinOutput(f *objective.Function, at *objective.Point, multipliers []float64) {
	if p.augustin == nil {
		p.augustin = new(augustinRoom)
	}
	a, next := f.Augustin, &p.augustin.nextOutput
	p.measureRows(a, next)
	upper := p.chargedMaximum(next, f.Channel.Inputs(), multipliers)
	// An output that is a little worse for the upper bound may be far better for the lower.
	isBetter := !p.hasOutput || upper < p.Upper || upper-at.Value < p.Gap()/2
	if !isBetter || !(upper < math.Inf(1)) || f.Stopped() {
		return
	}
	a.Sibson.Masses(memory.Resize(&next.masses, p.facts.Outputs), &a.Tilted)
	next.z = a.Tilted.Z
	p.augustin.output, p.augustin.nextOutput = p.augustin.nextOutput, p.augustin.output
	p.Upper, p.hasOutput, p.Value, p.Lower, p.HasInput = upper, true, 0, 0, false
	memory.Copy(&p.sums, a.Sibson.Sums())
	copy(p.multipliers, multipliers)
	p.valueAtOutput, p.multiplierRate = 0, 0
}

// measureRows finds each row's divergence and a bound on its error.
func (p *Proof) measureRows(a *objective.Augustin, o *augustinOutput) {
	// Up to this relative error, spare covers the curvature of the logarithm.
	const greatestError = 0.005
	f, at := &a.Sibson, &a.Tilted
	memory.ResizeAll(len(a.AllScores), &o.divergences, &o.errors, &o.gains)
	f.Excesses(o.divergences, a.AllScores, 1, -at.LogZ)
	perScore := math.Abs(f.Gains(o.gains, a.AllScores) / f.E)
	o.leastTrustedGain = trustedGainTimesSum / min(f.LeastSum(), 1)
	common := p.outputSlack(f, at, 0)
	for x, score := range a.AllScores {
		ofScore := p.scoreError(f, score, 0) * perScore / o.gains[x]
		// The vector logarithm, its factor and the shift round twice as often as the scalar steps that outputSlack counts.
		o.errors[x] = spare*ofScore + common + 2*unit*logarithmsUnits(o.divergences[x], 2*at.LogZ)
		if o.gains[x] < o.leastTrustedGain && f.E > 0 {
			o.divergences[x], o.errors[x] = f.Divergence(2*o.leastTrustedGain)+at.LogZ, common
		} else if !(ofScore*math.Abs(f.E) < greatestError) {
			o.errors[x] = math.Inf(1)
		}
	}
}

// chargeError is the relative error in each term of a charge.
func chargeError(set *constraints.Set) float64 {
	return unit*penaltyUnits(set.Count()) + set.FoldingShare()
}

// chargedMaximum is above the upper bound's maximum.
func (p *Proof) chargedMaximum(o *augustinOutput, rows []int32, multipliers []float64) float64 {
	above := memory.Resize(&p.reducedCosts, len(o.divergences))
	kernel.AddScaled(above, o.divergences, 1, o.errors)
	set := p.constraints
	lagrangian := channel.Lagrangian{Slope: 1, Costs: set.Costs, Multipliers: multipliers, RelativeError: chargeError(set)}
	return lagrangian.Rate(above, above, rows).Ceiling + set.FoldingLoss(multipliers)
}

func (p *Proof) augustinLowerBound(f *objective.Function, at *objective.Point) float64 {
	lower := p.augustinBelow(f, at)
	if f.Stopped() {
		return math.Inf(-1)
	}
	return lower - p.constraintSlack(at.Rows, at.Weights, 0, lower)
}

// augustinBelow is below the Augustin information of a point, by the output that has been kept.
func (p *Proof) augustinBelow(f *objective.Function, at *objective.Point) float64 {
	if !p.hasOutput {
		return 0
	}
	o, sibson := &p.augustin.output, &f.Augustin.Sibson
	k := len(at.Rows)
	terms, weights := memory.Resize(&p.reducedCosts, k), memory.Grow(&p.augustin.weights, k)
	worstError := 0.0
	for i, x := range at.Rows {
		if o.gains[x] < o.leastTrustedGain {
			return 0
		}
		terms[i], weights[i] = o.divergences[x], at.Weights[i]/at.Total*o.z/o.gains[x]
		worstError = max(worstError, o.errors[x])
	}
	mean := kernel.Dot(at.Weights, terms) / at.Total
	for i, x := range at.Rows {
		terms[i] = o.errors[x] + unit*(2*channel.SumDepth(k)+meanUnits)*math.Abs(terms[i])
	}
	rounding := spare * kernel.Dot(at.Weights, terms) / at.Total
	p.Allowance = 2 * rounding
	// M/Q is these sums over those of Q.
	ratios := memory.Resize(&p.augustin.ratios, p.facts.Outputs)
	sibson.Channel.Run(channel.Pass{Rows: at.Rows, Weights: weights, Sum: ratios})
	for y, u := range p.sums {
		ratios[y] /= u
	}
	// A gain errs by α−1 times its divergence's error, and Q^α by α times Q's, which any divergence's error covers.
	ratioError := p.sumError(sibson) + 2*max(sibson.Alpha, 1)*worstError
	lower := mean - rounding - mismatch(ratios, o.masses, max(1, 1/sibson.Alpha), ratioError)
	if !(lower > 0) {
		return 0
	}
	return lower
}

// mismatch is above D_γ(M‖Q), given ratios R = M/Q with that relative error. That is at most Σ Q·φ(R), with
// φ(R) = (R^γ − 1 − γ·(R − 1))/(γ − 1). It vanishes with its slope at 1, is 1 at 0, and has the curvature γ·R^(γ−2).
func mismatch(ratios, masses []float64, gamma, ratioError float64) float64 {
	sum := 0.0
	for y, ratio := range ratios {
		below, above := max(1-ratio*(1-ratioError), 0), max(ratio*(1+ratioError)-1, 0)
		ifBelow, ifAbove := min(max(gamma/2, 1)*below*below, 1), gamma/2*above*above
		if gamma > 2 && above > 0 {
			ifAbove *= math.Exp((gamma - 2) * math.Log1p(above))
		}
		sum += masses[y] * max(ifBelow, ifAbove)
	}
	return spare * sum
}
