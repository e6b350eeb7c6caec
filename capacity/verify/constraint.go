package verify

import (
	"math"
	"slices"
)

// A Constraint limits a mean cost: Σ_x p_x·Cost[x] ≤ Budget, or with Equal = Budget. The capacity is then the greatest
// Sibson information of the inputs that meet all constraints.
//
// The upper bound is for the budgets exactly as given. With e = α−1, I = Claim.Capacity, the multipliers λ
// and D_x = D_α(W_x‖Output), it must be at least
//
//	max_x I + log(exp(e·(D_x − I)) − e·Σ_j λ_j·(Cost_j[x] − Budget_j))/e
//
// The lower bound needs an input that meets each inequality exactly. An equality can hold only to rounding, so there the
// bound is confirmed for the budget that the input does spend, which is Budget + Report.Excess. That excess may be at most
// [EqualityTolerance] of the larger of the input's mean |Cost − Budget| and the distance from Budget to the nearer
// end of the costs. An inequality counts as an equality if its Cost − Budget is a multiple of an equality's,
// or a negative multiple of another inequality's. For all other constraints that leave no room, see Claim.Ties.
type Constraint struct {
	Cost   []float64 // one for each input; +Inf forbids that input
	Budget float64   // +Inf allows anything
	Equal  bool
}

// EqualityTolerance is the share of its costs by which an input may miss an equality. See [Constraint].
const EqualityTolerance = 1e-13

type constraints struct {
	list        []Constraint
	multipliers []float64
	reference   interval // the I of the upper bound
	excluded    []bool   // the inputs on which no distribution that meets the constraints has weight
	tied        []bool   // the constraints that are in a tie
}

func newConstraints(claim *Claim, inputs int) *constraints {
	c := &constraints{list: claim.Constraints, multipliers: claim.Multipliers}
	if len(c.list) == 0 {
		return c
	}
	c.reference, c.excluded = exact(claim.Capacity), make([]bool, inputs)
	for _, constraint := range c.list {
		for x, cost := range constraint.Cost {
			c.excluded[x] = c.excluded[x] || math.IsInf(cost, 1) && !constraint.isVacuous()
		}
	}
	for changed := true; changed; {
		changed = slices.ContainsFunc(c.list, c.excludeByBudget)
	}
	c.tied = make([]bool, len(c.list))
	for _, tie := range claim.Ties {
		c.applyTie(tie)
	}
	return c
}

func (c Constraint) isVacuous() bool { return math.IsInf(c.Budget, 1) }

func (c *constraints) allows(x int) bool { return c.excluded == nil || !c.excluded[x] }

// costRange is over the inputs that are allowed.
func (c *constraints) costRange(constraint Constraint) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for x, cost := range constraint.Cost {
		if c.allows(x) {
			least, greatest = min(least, cost), max(greatest, cost)
		}
	}
	return least, greatest
}

// excludeByBudget reports whether it excluded any input. A mean can be at an end of the costs only if all weight is there.
// This is what an infinite multiplier stands for, and it is derived here, not taken on trust.
func (c *constraints) excludeByBudget(constraint Constraint) bool {
	least, greatest := c.costRange(constraint)
	atEnd := constraint.Budget == least || constraint.Equal && constraint.Budget == greatest
	if !atEnd || !(least < greatest) {
		return false
	}
	for x, cost := range constraint.Cost {
		c.excluded[x] = c.excluded[x] || cost != constraint.Budget
	}
	return true
}

// charge is Σ_j λ_j·(c_j[x] − B_j). Its mean is at most 0 under any input that meets the constraints, as long as no inequality
// has λ < 0. That stays true when an infinite λ is taken for 0.
func (c *constraints) charge(x int) (sum interval) {
	for j, constraint := range c.list {
		if !constraint.isVacuous() && !math.IsInf(c.multipliers[j], 0) {
			sum = sum.add(exact(c.multipliers[j]).mul(exact(constraint.Cost[x]).sub(exact(constraint.Budget))))
		}
	}
	return sum
}

// bound is row x's term in the upper bound, given its divergence d.
//
// For any Q, I_α(p) ≤ M_e(D; p). So with the rising function φ(v) = expm1(e·(v − I))/e, and p within the constraints,
//
//	φ(I_α(p)) ≤ Σ p_x·φ(D_x) ≤ Σ p_x·(φ(D_x) − charge_x) ≤ max_x (φ(D_x) − charge_x)
//
// and the term is φ⁻¹(φ(D_x) − charge_x) = I + log(e^u − e·charge_x)/e, where u = e·(D_x − I).
func (c *constraints) bound(e *rate, x int, d interval) interval {
	charge := c.charge(x)
	switch {
	case charge.isZero() || e.form == limited: // multipliers of 0 prove a bound too
		return d
	case d == infinity && !e.t.lo.negative:
		return d
	case e.form == plain:
		return d.sub(charge)
	}
	u := e.t.mul(d.sub(c.reference))
	var shift interval // keeps e^u in range
	if u.hi.isPositive() {
		shift = point(u.hi)
	}
	inner := u.sub(shift).exp().sub(e.t.mul(charge).mul(shift.neg().exp()))
	return c.reference.add(shift.add(logOrMinusInfinity(inner)).mul(e.inverse))
}

func logOrMinusInfinity(a interval) interval {
	switch {
	case a.lo.isPositive():
		return a.log()
	case a.hi.isPositive():
		return interval{infinity.neg().lo, point(a.hi).log().hi}
	}
	return infinity.neg()
}
