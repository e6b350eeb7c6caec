// Package proof turns evaluated points into bounds on the capacity. It is the only
// place with an allowance for rounding, and knows nothing of how a point was found.
package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Proof is the best bounds so far and what proves them. It keeps its buffers from one
// channel to the next.
type Proof struct {
	Value, Lower, Upper float64
	// Allowance is how far apart rounding alone held the bounds of the last point.
	Allowance float64
	// Input proves Lower, if HasInput is set.
	Input    objective.Point
	HasInput bool
	// Rate is for a rate–distortion problem. Input then proves both bounds, and HasInput says that it meets the limit.
	Rate RateBounds

	alpha       float64 // as asked for, unlike the function's working order
	facts       channel.Facts
	constraints *constraints.Set

	// What proves Upper: the sums of a point, and multipliers relative to its value.
	sums, multipliers []float64
	valueAtOutput     float64
	multiplierRate    float64 // at which they grow as that value falls: α−1, or 0 for Augustin's
	hasOutput         bool

	rows         []int32 // the input's
	reducedCosts []float64
	fine         fineScratch
	augustin     *augustinRoom // nil until it is needed
}

// Begin starts from 0 ≤ C_α ≤ C_∞, which Q ∝ max_x W proves.
func (p *Proof) Begin(facts channel.Facts, alpha float64, l *constraints.Set) {
	p.facts, p.alpha, p.constraints, p.Rate = facts, alpha, l, RateBounds{}
	value, slack := p.leakage()
	p.Value, p.Lower, p.Upper = 0, p.leastCapacity(), value+slack+p.unscaledSlack()
	p.HasInput, p.hasOutput, p.Allowance, p.rows = false, false, 0, p.rows[:0]
	clear(memory.Resize(&p.multipliers, l.Count()))
}

// Reserve allocates now what a channel of that size may need.
func (p *Proof) Reserve(inputs, outputs int) {
	p.rows = memory.Resize(&p.rows, inputs)[:0]
	memory.ResizeAll(inputs, &p.Input.Weights, &p.Input.Scores)
	memory.Resize(&p.sums, outputs)
}

// Release drops the references to the channel and keeps the buffers.
func (p *Proof) Release() { p.facts, p.constraints = channel.Facts{}, nil }

// Gap is Upper − Lower.
func (p *Proof) Gap() float64 { return p.Upper - p.Lower }

// LowerBound is below I_α at the point last scored, and below the capacity. It is −Inf if
// the point may break a constraint. A point with a background must have been priced.
func (p *Proof) LowerBound(f *objective.Function, at *objective.Point) float64 {
	if f.Stopped() {
		return math.Inf(-1)
	}
	if f.Augustin != nil {
		return p.augustinLowerBound(f, at)
	}
	lower, rounding := p.valueBelow(f, at)
	if lower != lower {
		return math.Inf(-1)
	}
	p.Allowance = 2*rounding + p.orderSlack(at.Value)
	return lower - p.constraintSlack(at.Rows, at.Weights, at.Background, at.Value)
}

// OfferInput keeps the point last scored if it raises the lower bound, and reports whether
// it meets the constraints.
func (p *Proof) OfferInput(f *objective.Function, at *objective.Point) (feasible bool) {
	lower := p.LowerBound(f, at)
	feasible = !math.IsInf(lower, -1)
	if feasible && (lower >= p.Lower || !p.HasInput) {
		p.TakeInput(at, lower)
	}
	return feasible
}

// A value is not trusted if it lies more than this many allowances above its bound.
const trustedAllowances = 100

// TakeInput keeps a point with its LowerBound, even if another was better.
func (p *Proof) TakeInput(at *objective.Point, lower float64) {
	if p.adopt(at, lower) {
		copy(memory.Grow(&p.Input.Weights, len(at.Rows)), at.Weights)
		copy(memory.Grow(&p.Input.Scores, len(at.Rows)), at.Scores)
	}
}

// SwapInput is TakeInput without the copies. It leaves the point arbitrary weights, and keeps no scores.
func (p *Proof) SwapInput(at *objective.Point, lower float64) {
	if p.adopt(at, lower) {
		p.Input.Weights, at.Weights = at.Weights, memory.Resize(&p.Input.Weights, len(at.Rows))
	}
}

// adopt takes all of a point but its weights and scores, unless it proves nothing.
func (p *Proof) adopt(at *objective.Point, lower float64) bool {
	if math.IsInf(lower, -1) {
		return false
	}
	p.Value, p.Lower, p.HasInput = at.Value, max(lower, p.leastCapacity()), true
	if p.Value-p.Lower > trustedAllowances*p.Allowance && !at.Rough {
		// The floor on the sums has raised the value, so all that is known is the bound.
		p.Value = p.Lower
	}
	kept := *at
	kept.Weights, kept.Scores = p.Input.Weights, p.Input.Scores
	if len(at.Rows) < p.facts.Inputs || len(p.rows) != len(at.Rows) { // or both list every row
		copy(memory.Grow(&p.rows, len(at.Rows)), at.Rows)
	}
	kept.Rows = p.rows
	p.Input = kept
	return true
}

// Lagrangian is the one whose maximum over all inputs OfferMaximum takes. Any multipliers give
// a true bound, as long as those of inequalities are not negative.
func (p *Proof) Lagrangian(f *objective.Function, at *objective.Point, multipliers []float64) channel.Lagrangian {
	lagrangian := f.Lagrangian(at, p.constraints.CostRows(), multipliers)
	switch {
	case f.Augustin != nil:
		lagrangian.RelativeError = chargeError(p.constraints)
	case p.constraints != nil:
		lagrangian.RelativeError = p.reducedCostError(f, at)
	}
	return lagrangian
}

// OfferOutput keeps the output of the point last scored, which has every row, if it lowers the upper bound.
func (p *Proof) OfferOutput(f *objective.Function, at *objective.Point, multipliers []float64) {
	if f.Augustin != nil {
		p.offerAugustinOutput(f, at, multipliers)
		return
	}
	lagrangian := p.Lagrangian(f, at, multipliers)
	maximum := channel.Maximum{Ceiling: lagrangian.Slope * at.Best}
	if p.constraints != nil {
		maximum = lagrangian.Rate(memory.Resize(&p.reducedCosts, len(at.Rows)), at.Scores, at.Rows)
	}
	p.OfferMaximum(f, at, &lagrangian, maximum)
}

// OfferMaximum is OfferOutput for any point last scored, with the maximum of all inputs under its Lagrangian.
func (p *Proof) OfferMaximum(f *objective.Function, at *objective.Point, lagrangian *channel.Lagrangian, maximum channel.Maximum) {
	if f.Augustin != nil {
		p.offerAugustinOutput(f, at, lagrangian.Multipliers)
		return
	}
	ceiling := maximum.Ceiling + p.constraints.FoldingLoss(lagrangian.Multipliers)
	upper := p.divergenceAbove(f, at, ceiling/lagrangian.Slope)
	if !(upper < p.Upper) || math.IsInf(maximum.Ceiling, 0) || f.Stopped() {
		return
	}
	p.Upper, p.hasOutput, p.multiplierRate = upper, true, f.E
	p.valueAtOutput = f.Divergence(lagrangian.Centre) + at.LogZ
	memory.Copy(&p.sums, f.Sums())
	copy(p.multipliers, lagrangian.Multipliers)
}

// Multipliers are those that go with the upper bound, in the scale of the constraints.
func (p *Proof) Multipliers() []float64 { return p.multipliers }

// Consistent reports whether the bounds are in order. Only a channel that has changed
// since it was checked can make them cross.
func (p *Proof) Consistent() bool { return p.Lower <= p.Upper }

// WriteInput writes the distribution that proves the lower bound.
func (p *Proof) WriteInput(dst []float64) {
	if p.constraints != nil {
		kernel.Affine(dst, p.constraints.Base, p.Input.Background, 0)
	} else {
		memory.Fill(dst, p.Input.Background/float64(len(dst)))
	}
	for i, x := range p.Input.Rows {
		dst[x] += p.Input.Weights[i]
	}
	kernel.Normalize(dst, dst)
}

// An output that underflowed is raised to this, which can only lower a divergence.
const leastOutput = 1e-300

// WriteOutput writes the distribution that proves the upper bound.
func (p *Proof) WriteOutput(f *objective.Function, dst []float64) {
	if p.hasOutput {
		copy(dst, p.sums)
		f.ToOutput(dst)
	} else {
		copy(dst, p.facts.ColumnMax)
	}
	kernel.Normalize(dst, dst)
	for y, top := range p.facts.ColumnMax {
		dst[y] = max(dst[y], leastOutput)
		if top == 0 {
			dst[y] = 0
		}
	}
}

// Estimate is the value of the input, kept within the bounds.
func (p *Proof) Estimate() float64 { return min(max(p.Value, p.Lower), p.Upper) }

// WriteMultipliers writes them in nats per unit of cost, relative to the Estimate.
func (p *Proof) WriteMultipliers(dst []float64) {
	clear(dst)
	if p.constraints == nil || !p.hasOutput {
		return
	}
	kernel.Affine(dst, p.multipliers, math.Exp(p.multiplierRate*(p.valueAtOutput-p.Estimate())), 0)
	kernel.Mul(dst, dst, p.constraints.Scales)
}
