package constraints

import (
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/kernel"
)

// A Constraint is the caller's own: Σ_x p_x·Cost[x] ≤ Budget, or with Equal, = Budget.
type Constraint struct {
	Cost   []float64
	Budget float64
	Equal  bool
}

// AlwaysHolds reports whether every input meets it.
func (c Constraint) AlwaysHolds() bool {
	low, high := kernel.Range(c.Cost)
	return high <= c.Budget && (low == c.Budget || !c.Equal)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Check refuses costs and budgets that mean nothing for n inputs.
func Check(constraints []Constraint, n int) error {
	for j, c := range constraints {
		if len(c.Cost) != n {
			return fault.Invalid("%s has %d costs, but the channel has %d inputs", constraintName(constraints, j), len(c.Cost), n)
		}
		slack := math.IsInf(c.Budget, 1) && !c.Equal
		if !finite(c.Budget) && !slack {
			return fault.Invalid("the budget of %s is %v; it must be finite, or +Inf for no limit", constraintName(constraints, j), c.Budget)
		}
		for x, cost := range c.Cost {
			excess := cost
			if !slack {
				excess -= c.Budget
			}
			if !finite(excess) && !math.IsInf(cost, 1) {
				return fault.Invalid("%s has the cost %v at index %d; a cost must be +Inf, or finite even less the budget", constraintName(constraints, j), cost, x)
			}
		}
	}
	return nil
}

func constraintName(constraints []Constraint, j int) string {
	if len(constraints) == 1 {
		return "the constraint"
	}
	return fmt.Sprintf("constraint %d of %d", j+1, len(constraints))
}
