package capacity

import (
	"errors"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/kernel"
)

// A reduction is what remains of the inputs and constraints once the plain cases are settled.
type reduction struct {
	constraints []Constraint
	rows        []int32
	active      []activeConstraint // the inequalities first
	multipliers []float64          // of the constraints that are settled
}

// An activeConstraint is a constraint that some of the remaining inputs meet and some break.
type activeConstraint struct {
	index  int
	excess []float64 // the remaining inputs' costs less the budget
	equal  bool
	// opposite is the inequality that makes an equality of this one, or −1.
	opposite int
}

// reduce drops the inputs that are forbidden, or that a budget with nothing to spare rules
// out, and the constraints that every input meets.
func reduce(constraints []Constraint, n int) (*reduction, error) {
	if err := checkConstraints(constraints, n); err != nil {
		return nil, err
	}
	r := &reduction{constraints: constraints, multipliers: make([]float64, len(constraints))}
	for x := range n {
		forbids := func(c Constraint) bool { return math.IsInf(c.Cost[x], 1) && !math.IsInf(c.Budget, 1) }
		if !slices.ContainsFunc(constraints, forbids) {
			r.rows = append(r.rows, int32(x))
		}
	}
	if len(r.rows) == 0 {
		return nil, infeasible("every input is forbidden by an infinite cost")
	}
	for before := 0; before != len(r.rows); {
		before, r.active = len(r.rows), nil
		for j := range constraints {
			if err := r.settle(j); err != nil {
				return nil, err
			}
		}
	}
	r.joinRepeats()
	return r, nil
}

// settle makes constraint j active, or rules out rows for it, or finds it always met.
func (r *reduction) settle(j int) error {
	c := r.constraints[j]
	if math.IsInf(c.Budget, 1) {
		return nil
	}
	excess := make([]float64, len(r.rows))
	for i, x := range r.rows {
		excess[i] = c.Cost[x] - c.Budget
	}
	cannotBeMet := func(side string, nearest float64) error {
		cost := c.Cost[r.rows[slices.Index(excess, nearest)]]
		return infeasible("%s cannot be met: its budget is %v, but every usable input costs at %s %v", constraintName(r.constraints, j), c.Budget, side, cost)
	}
	switch low, high := kernel.Range(excess); {
	case low > 0:
		return cannotBeMet("least", low)
	case high < 0 && c.Equal:
		return cannotBeMet("most", high)
	case high <= 0 && (low == 0 || !c.Equal):
	case low == 0 || high == 0:
		r.rows = slices.DeleteFunc(r.rows, func(x int32) bool { return c.Cost[x] != c.Budget })
		r.multipliers[j] = math.Copysign(math.Inf(1), low+high)
	default:
		r.active = append(r.active, activeConstraint{j, excess, c.Equal, -1})
	}
	return nil
}

// joinRepeats makes an equality of two opposite inequalities, and drops what an equality repeats.
func (r *reduction) joinRepeats() {
	slices.SortStableFunc(r.active, equalitiesFirst)
	var kept []activeConstraint
	for _, later := range r.active {
		i := slices.IndexFunc(kept, func(earlier activeConstraint) bool {
			return r.repeats(earlier.index, later.index, -1) || r.repeats(earlier.index, later.index, 1)
		})
		switch {
		case i < 0:
			kept = append(kept, later)
		case !kept[i].equal && r.repeats(kept[i].index, later.index, -1):
			kept[i].equal, kept[i].opposite = true, later.index
		}
	}
	slices.SortStableFunc(kept, func(a, b activeConstraint) int { return equalitiesFirst(b, a) })
	r.active = kept
}

func equalitiesFirst(a, b activeConstraint) int {
	switch {
	case a.equal == b.equal:
		return 0
	case a.equal:
		return -1
	}
	return 1
}

// repeats reports whether the costs less the budget of one constraint are exactly sign times those of another.
func (r *reduction) repeats(i, j int, sign float64) bool {
	excess := func(c Constraint, x int32) (rounded, lost float64) {
		var sum probability.Sum
		sum.Add(c.Cost[x])
		sum.Add(-c.Budget)
		return sum.Parts()
	}
	for _, x := range r.rows {
		a, restOfA := excess(r.constraints[i], x)
		b, restOfB := excess(r.constraints[j], x)
		if a != sign*b || restOfA != sign*restOfB {
			return false
		}
	}
	return true
}

// apply puts the constraints in the settings. It returns the remaining inputs, or nil if all n remain.
func (r *reduction) apply(n int, settings *solver.Settings, resume *Result) (kept []int32, err error) {
	if len(r.active) > 0 {
		if settings.Constraints, err = r.set(); err != nil {
			return nil, err
		}
		settings.StartMultipliers = r.guessMultipliers(resume)
	}
	if len(r.rows) == n {
		return nil, nil
	}
	if start := settings.Start; start != nil {
		for i, x := range r.rows {
			start[i] = start[x]
		}
		settings.Start = start[:len(r.rows)]
		if sum := kernel.Normalize(settings.Start, settings.Start); !(sum > 0) {
			settings.Start = nil
		}
	}
	// The output may have mass that only the other inputs reach.
	settings.StartOutput = nil
	return r.rows, nil
}

func (r *reduction) set() (*constraints.Set, error) {
	var inequalities, equalities [][]float64
	for _, limit := range r.active {
		if limit.equal {
			equalities = append(equalities, limit.excess)
		} else {
			inequalities = append(inequalities, limit.excess)
		}
	}
	if len(equalities) > constraints.MostEqualities {
		return nil, invalid("there are %d equalities, and the limit is %d", len(equalities), constraints.MostEqualities)
	}
	l, err := constraints.New(inequalities, equalities)
	switch {
	case errors.Is(err, constraints.ErrInfeasible):
		return nil, infeasible("no input distribution meets all %d constraints at once", len(r.constraints))
	case errors.Is(err, constraints.ErrNoRoom):
		return nil, infeasible("the budgets can be met only exactly, if at all; state the ones that must hold exactly as equalities, and leave out any that follow from the others")
	case err != nil:
		return nil, invalid("%v; give the inputs that are out of the question an infinite cost", err)
	}
	return l, nil
}

// guessMultipliers takes those of an earlier result that can serve.
func (r *reduction) guessMultipliers(resume *Result) []float64 {
	if resume == nil || len(resume.Multipliers) != len(r.constraints) {
		return nil
	}
	guess := make([]float64, len(r.active))
	for i, limit := range r.active {
		multiplier := resume.Multipliers[limit.index]
		if limit.opposite >= 0 {
			multiplier -= resume.Multipliers[limit.opposite]
		}
		if validEntry(multiplier) || limit.equal && validEntry(-multiplier) {
			guess[i] = multiplier
		}
	}
	return guess
}

// restore writes the solver's input over all inputs, and returns a multiplier for every constraint.
func (r *reduction) restore(core *solver.Solver, input []float64) []float64 {
	weights, multipliers := make([]float64, len(r.rows)), make([]float64, len(r.active))
	core.WriteInput(weights)
	clear(input)
	for i, x := range r.rows {
		input[x] = weights[i]
	}
	core.WriteMultipliers(multipliers)
	all := slices.Clone(r.multipliers)
	for i, limit := range r.active {
		if limit.opposite >= 0 && multipliers[i] < 0 {
			all[limit.opposite] = -multipliers[i]
		} else {
			all[limit.index] = multipliers[i]
		}
	}
	return all
}
