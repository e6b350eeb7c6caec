package verify

import (
	"fmt"
	"math"
	"math/big"
)

// The two tolerances of ties. See [Claim].
const (
	tieTolerance  = EqualityTolerance
	tiedTolerance = 1e-12
)

// magnitude is the larger of |Budget| and the distance from Budget to the nearer end of the finite costs.
func (c Constraint) magnitude() float64 {
	below, above := 0.0, 0.0
	for _, cost := range c.Cost {
		if isFinite(cost) {
			below, above = max(below, c.Budget-cost), max(above, cost-c.Budget)
		}
	}
	return max(math.Abs(c.Budget), min(below, above))
}

func validateTie(tie []float64, constraints []Constraint) error {
	if len(tie) != len(constraints) {
		return fmt.Errorf("has %d weights for %d constraints", len(tie), len(constraints))
	}
	for j, c := range constraints {
		hasWrongSign := tie[j] < 0 && !c.Equal || tie[j] != 0 && c.isVacuous()
		if !isFinite(tie[j]) || hasWrongSign {
			return fmt.Errorf("has the weight %v for constraint %d; it must be finite, negative only for an equality, and 0 for no limit", tie[j], j+1)
		}
	}
	return nil
}

// applyTie tests a tie in exact arithmetic, and draws its consequences only if it holds.
//
// The constraints keep the mean of g_x = Σ_j t_j·(c_j[x] − B_j) at most 0. So if no g_x is negative, then inputs
// with g_x > 0 have no weight, and every constraint with t_j ≠ 0 holds exactly.
func (c *constraints) applyTie(tie []float64) {
	magnitudes := newExact()
	for j, t := range tie {
		if t != 0 {
			magnitudes.Add(magnitudes, newExact().Mul(big.NewFloat(math.Abs(t)), big.NewFloat(c.list[j].magnitude())))
		}
	}
	var positive []int
	for x := range c.excluded {
		g, size := newExact(), newExact().Set(magnitudes)
		for j, t := range tie {
			if t != 0 && c.allows(x) {
				term := newExact().Mul(big.NewFloat(t), c.list[j].excess(x))
				g.Add(g, term)
				size.Add(size, term.Abs(term))
			}
		}
		switch {
		case newExact().Abs(g).Cmp(size.Mul(size, big.NewFloat(tieTolerance))) <= 0: // it counts as 0
		case g.Sign() < 0:
			return
		default:
			positive = append(positive, x)
		}
	}
	for _, x := range positive {
		c.excluded[x] = true
	}
	for j, t := range tie {
		c.tied[j] = c.tied[j] || t != 0
	}
}
