package verify

import (
	"math"
	"math/big"
)

// Whether an input meets a budget is decided in exact arithmetic, because it may meet it exactly.
// This many bits hold any sum of products of two differences of float64s.
const exactBits = 1 << 13

func newExact() *big.Float { return new(big.Float).SetPrec(exactBits) }

// excess is c[x] − B.
func (c Constraint) excess(x int) *big.Float {
	return newExact().Sub(big.NewFloat(c.Cost[x]), big.NewFloat(c.Budget))
}

// spending returns the input's mean cost less the budget for each constraint, and the first that it breaks, or −1.
func (c *constraints) spending(input Support) (excess []float64, broken int) {
	broken = -1
	for j := range c.list {
		over, met := c.meets(j, input)
		excess = append(excess, over)
		if !met && broken < 0 {
			broken = j
		}
	}
	return excess, broken
}

func (c *constraints) meets(j int, input Support) (excess float64, met bool) {
	constraint := c.list[j]
	if constraint.isVacuous() {
		return math.Inf(-1), true
	}
	total, sum, size := newExact(), newExact(), newExact()
	for i, x := range input.Rows {
		weight := big.NewFloat(input.Weights[i])
		if weight.Sign() == 0 {
			continue
		}
		if math.IsInf(constraint.Cost[x], 1) {
			return math.Inf(1), false
		}
		term := newExact().Mul(weight, constraint.excess(x))
		total.Add(total, weight)
		sum.Add(sum, term)
		size.Add(size, term.Abs(term))
	}
	excess, _ = newExact().Quo(sum, total).Float64()
	if sum.Sign() <= 0 && !constraint.Equal {
		return excess, true
	}
	least, greatest := c.costRange(constraint)
	scale, tolerance := min(constraint.Budget-least, greatest-constraint.Budget), EqualityTolerance
	if c.tied[j] {
		scale, tolerance = constraint.magnitude(), tiedTolerance
	}
	if leastSize := newExact().Mul(total, big.NewFloat(scale)); size.Cmp(leastSize) < 0 {
		size = leastSize
	}
	withinRounding := sum.Abs(sum).Cmp(size.Mul(size, big.NewFloat(tolerance))) <= 0
	return excess, withinRounding && (c.tied[j] || c.isEquality(j))
}

// isEquality reports whether constraint j is one, or is forced to be one by another.
func (c *constraints) isEquality(j int) bool {
	for _, other := range c.list {
		if other.isVacuous() {
			continue
		}
		if sign := c.ratioSign(c.list[j], other); sign < 0 || sign > 0 && other.Equal {
			return true
		}
	}
	return c.list[j].Equal
}

// ratioSign is the sign of k if a's excess is k times b's on all allowed inputs, and 0 if there is no such k.
func (c *constraints) ratioSign(a, b Constraint) int {
	firstA, firstB := newExact(), newExact() // at the first input where either is not 0
	for x := range a.Cost {
		switch {
		case !c.allows(x):
		case firstA.Sign() == 0 && firstB.Sign() == 0:
			firstA, firstB = a.excess(x), b.excess(x)
		case newExact().Mul(a.excess(x), firstB).Cmp(newExact().Mul(b.excess(x), firstA)) != 0:
			return 0
		}
	}
	return firstA.Sign() * firstB.Sign()
}
