package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Claim is two bounds on a capacity, in nats, with what is meant to prove them. Its fields are named as in
// capacity.Result. Each distribution is given by weights, which are scaled to sum to 1 exactly.
type Claim struct {
	Alpha float64 // above 0, or +Inf
	// KeepRows applies the formulas to the weights as they are. Otherwise each row is scaled to sum to 1 exactly.
	KeepRows    bool
	Constraints []Constraint
	// Augustin says that the bounds are on the greatest Augustin information, not Sibson's. With D_x = D_α(W_x‖Q) for the
	// output Q, T_x ∝ W_x^α·Q^(1−α), M = Σ p_x·T_x for the input p, and γ = max(1, 1/α), the test is then
	//
	//	Lower ≤ max(0, Σ p_x·D_x − D_γ(M‖Q))        max_x [D_x − Σ_j λ_j·(Cost_j[x] − Budget_j)] ≤ Upper
	//
	// At α = 1, or if each allowed input meets all constraints by itself, the two capacities are the same, and so is the test.
	Augustin bool

	Lower, Upper float64

	Input   []float64 // proves Lower
	Support Support   // stands for Input if that is empty
	Output  []float64 // proves Upper

	// These two matter only under constraints. The multipliers, one for each, are relative to Capacity.
	Multipliers []float64
	Capacity    float64

	// Ties show where the constraints leave no room. Each has a weight t_j for every constraint, not negative for an
	// inequality. They are tested in turn, on the inputs that are left: g_x = Σ_j t_j·(Cost_j[x] − Budget_j) must be
	// nowhere negative. A tie that fails is ignored. One that holds has two effects:
	//
	//   - Inputs with g_x > 0 can have no weight, so the upper bound leaves them out.
	//   - Constraints with t_j ≠ 0 can hold only exactly. Input may miss one by 1e-12 of the larger of its mean |Cost − Budget|
	//     and m_j, and the lower bound is confirmed for the budget that it does spend.
	//
	// Here m_j is the larger of |Budget_j| and the distance from it to the nearer end of the finite costs. Budgets such as 0.3
	// and 0.7 agree only to rounding, so g_x counts as 0 within [EqualityTolerance] of Σ_j |t_j|·(|Cost_j[x] − Budget_j| + m_j).
	// The upper bound is then for the distributions that meet the constraints and give no weight to the inputs left out.
	Ties [][]float64
}

// A Support lists the inputs that have weight.
type Support struct {
	Rows    []int // increasing, from 0
	Weights []float64
}

func (c *Claim) support() (s Support) {
	if len(c.Input) == 0 {
		return c.Support
	}
	for x, weight := range c.Input {
		if weight > 0 {
			s.Rows, s.Weights = append(s.Rows, x), append(s.Weights, weight)
		}
	}
	return s
}

// A distribution is weights on some inputs, scaled to sum to 1.
type distribution struct {
	Support
	scale interval
}

func newDistribution(s Support) distribution { return distribution{s, total(s.Weights).inverse()} }

func (d *distribution) at(x int) interval {
	i, found := slices.BinarySearch(d.Rows, x)
	if !found {
		return interval{}
	}
	return exact(d.Weights[i]).mul(d.scale)
}

func total(weights []float64) (sum interval) {
	for _, weight := range weights {
		sum = sum.add(exact(weight))
	}
	return sum
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
func isWeight(x float64) bool { return x >= 0 && isFinite(x) }

func badClaim(format string, a ...any) error {
	return fmt.Errorf("%w: %s", ErrClaim, fmt.Sprintf(format, a...))
}

func (c *Claim) validate(rows, cols int) error {
	switch {
	case !(c.Alpha > 0):
		return badClaim("the order α is %v; it must be positive, or +Inf", c.Alpha)
	case math.IsNaN(c.Lower) || math.IsNaN(c.Upper):
		return badClaim("the bounds are %v and %v; they must be numbers", c.Lower, c.Upper)
	case len(c.Multipliers) != len(c.Constraints):
		return badClaim("the number of multipliers is %d, but that of constraints is %d", len(c.Multipliers), len(c.Constraints))
	case len(c.Constraints) > 0 && !isFinite(c.Capacity):
		return badClaim("the capacity is %v; it must be finite", c.Capacity)
	}
	for j, constraint := range c.Constraints {
		if err := constraint.validate(c.Multipliers[j], rows); err != nil {
			return badClaim("constraint %d of %d %v", j+1, len(c.Constraints), err)
		}
	}
	for k, tie := range c.Ties {
		if err := validateTie(tie, c.Constraints); err != nil {
			return badClaim("tie %d of %d %v", k+1, len(c.Ties), err)
		}
	}
	return cmp.Or(c.validateInput(rows), validateWeights("the output", c.Output, cols))
}

func (c *Claim) validateInput(rows int) error {
	if len(c.Input) > 0 || len(c.Support.Rows) == 0 {
		return validateWeights("the input", c.Input, rows)
	}
	previous := -1
	for i, x := range c.Support.Rows {
		if x <= previous || x >= rows {
			return badClaim("the support has row %d at index %d; its rows must increase, from 0 to at most %d", x, i, rows-1)
		}
		previous = x
	}
	return validateWeights("the support", c.Support.Weights, len(c.Support.Rows))
}

func validateWeights(name string, weights []float64, n int) error {
	if len(weights) != n {
		return badClaim("%s has %d weights, but needs %d", name, len(weights), n)
	}
	for i, weight := range weights {
		if !isWeight(weight) {
			return badClaim("%s has %v at index %d; weights must be finite and not negative", name, weight, i)
		}
	}
	if slices.Max(weights) == 0 {
		return badClaim("%s has no positive weight", name)
	}
	return nil
}

func (c Constraint) validate(multiplier float64, rows int) error {
	switch {
	case len(c.Cost) != rows:
		return fmt.Errorf("has %d costs, but the channel has %d inputs", len(c.Cost), rows)
	case !isFinite(c.Budget) && (c.Equal || !c.isVacuous()):
		return fmt.Errorf("has the budget %v; it must be finite, or +Inf for no limit", c.Budget)
	case math.IsNaN(multiplier) || multiplier < 0 && !c.Equal:
		return fmt.Errorf("has the multiplier %v; it must be a number, and negative only for an equality", multiplier)
	}
	for x, cost := range c.Cost {
		if !isFinite(cost) && !math.IsInf(cost, 1) {
			return fmt.Errorf("has the cost %v at index %d; it must be finite, or +Inf", cost, x)
		}
	}
	return nil
}
