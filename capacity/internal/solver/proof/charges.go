package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// Charges turn bounds on the rows' divergences into a bound on the capacity under constraints, for rows that
// are priced apart. Any multipliers will do, as long as those of inequalities are not negative.
type Charges struct {
	// Multipliers are in the scale of the constraints, and relative to the information Value.
	Multipliers []float64
	Value       float64

	order objective.Order
	set   *constraints.Set
	reach float64 // bounds (α−1) times the difference of two informations
}

// NoCharges has multipliers of 0, for constraints that may be nil.
func NoCharges(alpha float64, outputs int, set *constraints.Set) Charges {
	// Beyond this the gain of a row overflows, and the bound is infinite.
	const greatestExponent = 710
	order := objective.NewOrder(objective.WorkingOrder(alpha))
	reach := min(math.Abs(order.E)*UniformBound(outputs), greatestExponent)
	return Charges{Multipliers: make([]float64, set.Count()), order: order, set: set, reach: reach}
}

// MultipliersAt returns those that prove the same relative to another information.
func (c *Charges) MultipliersAt(value float64) []float64 {
	moved := make([]float64, len(c.Multipliers))
	kernel.Affine(moved, c.Multipliers, min(math.Exp(c.order.E*(c.Value-value)), math.MaxFloat64), 0)
	return moved
}

// Above is above I + log1p(e·[expm1(e·(D − I))/e − Σ_j λ_j·cost_j])/e for a row whose divergence D is at most
// that, with e = α−1. The greatest of these over all rows is above the capacity.
func (c *Charges) Above(row int32, divergence float64) float64 {
	if c.set == nil {
		return divergence
	}
	gain, exponent := divergence-c.Value, 0.0
	if e := c.order.E; e != 0 {
		exponent = e * gain
		gain = math.Expm1(exponent) / e
	}
	reducedCost, size := gain, math.Abs(gain)
	for j, costs := range c.set.Costs {
		charge := c.Multipliers[j] * costs[row]
		reducedCost -= charge
		size += math.Abs(charge)
	}
	// An exponential magnifies the rounding of its argument, in the gain and in MultipliersAt.
	units := penaltyUnits(c.set.Count()) + logarithmUnits*(1+max(exponent, 0)+c.reach)
	folding := c.set.FoldingShare()*size + c.set.FoldingLoss(c.Multipliers)
	excess := c.order.Excess(reducedCost + unit*units*size + folding)
	if math.IsNaN(excess) {
		return math.Inf(1)
	}
	if math.IsInf(excess, 0) {
		return excess
	}
	return c.Value + excess + logarithmUnits*unit*(math.Abs(c.Value)+math.Abs(excess))
}

// RowBound is above the divergence of the point's row i from the output last scored.
func (p *Proof) RowBound(f *objective.Function, at *objective.Point, i int) float64 {
	return p.divergenceAbove(f, at, at.Scores[i])
}
