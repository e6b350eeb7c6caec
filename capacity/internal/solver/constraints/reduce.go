package constraints

import (
	"errors"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// A Reduction is what remains of the inputs and constraints once the plain cases are settled.
type Reduction struct {
	// Rows are the inputs that may have weight, or nil if all may.
	Rows []int32
	// Set is the constraints that remain on those rows, or nil if none does.
	Set *Set

	constraints []Constraint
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

// Reduce drops the inputs that are forbidden, or that a budget with nothing to spare rules
// out, and the constraints that every input meets.
func Reduce(constraints []Constraint, n int) (*Reduction, error) {
	if err := Check(constraints, n); err != nil {
		return nil, err
	}
	r := &Reduction{constraints: constraints, multipliers: make([]float64, len(constraints))}
	for x := range n {
		forbids := func(c Constraint) bool { return math.IsInf(c.Cost[x], 1) && !math.IsInf(c.Budget, 1) }
		if !slices.ContainsFunc(constraints, forbids) {
			r.Rows = append(r.Rows, int32(x))
		}
	}
	if len(r.Rows) == 0 {
		return nil, fault.Marked(fault.ErrInfeasible, "every input is forbidden by an infinite cost")
	}
	for before := 0; before != len(r.Rows); {
		before, r.active = len(r.Rows), nil
		for j := range constraints {
			if err := r.settle(j); err != nil {
				return nil, err
			}
		}
	}
	r.joinRepeats()
	if len(r.Rows) == n {
		r.Rows = nil
	}
	if len(r.active) == 0 {
		return r, nil
	}
	var err error
	r.Set, err = r.set()
	return r, err
}

// settle makes constraint j active, or rules out rows for it, or finds it always met.
func (r *Reduction) settle(j int) error {
	c := r.constraints[j]
	if math.IsInf(c.Budget, 1) {
		return nil
	}
	excess := make([]float64, len(r.Rows))
	for i, x := range r.Rows {
		excess[i] = c.Cost[x] - c.Budget
	}
	cannotBeMet := func(side string, nearest float64) error {
		cost := c.Cost[r.Rows[slices.Index(excess, nearest)]]
		return fault.Marked(fault.ErrInfeasible, "%s cannot be met: its budget is %v, but every usable input costs at %s %v", constraintName(r.constraints, j), c.Budget, side, cost)
	}
	switch low, high := kernel.Range(excess); {
	case low > 0:
		return cannotBeMet("least", low)
	case high < 0 && c.Equal:
		return cannotBeMet("most", high)
	case high <= 0 && (low == 0 || !c.Equal):
	case low == 0 || high == 0:
		r.Rows = slices.DeleteFunc(r.Rows, func(x int32) bool { return c.Cost[x] != c.Budget })
		r.multipliers[j] = math.Copysign(math.Inf(1), low+high)
	default:
		r.active = append(r.active, activeConstraint{j, excess, c.Equal, -1})
	}
	return nil
}

// joinRepeats makes an equality of two opposite inequalities, and drops what an equality repeats.
func (r *Reduction) joinRepeats() {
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
func (r *Reduction) repeats(i, j int, sign float64) bool {
	excess := func(c Constraint, x int32) (rounded, lost float64) {
		var sum probability.Sum
		sum.Add(c.Cost[x])
		sum.Add(-c.Budget)
		return sum.Parts()
	}
	for _, x := range r.Rows {
		a, restOfA := excess(r.constraints[i], x)
		b, restOfB := excess(r.constraints[j], x)
		if a != sign*b || restOfA != sign*restOfB {
			return false
		}
	}
	return true
}

func (r *Reduction) set() (*Set, error) {
	var inequalities, equalities [][]float64
	for _, limit := range r.active {
		if limit.equal {
			equalities = append(equalities, limit.excess)
		} else {
			inequalities = append(inequalities, limit.excess)
		}
	}
	if len(equalities) > MostEqualities {
		return nil, fault.Invalid("there are %d equalities, and the limit is %d", len(equalities), MostEqualities)
	}
	l, err := New(inequalities, equalities)
	switch {
	case errors.Is(err, ErrInfeasible):
		return nil, fault.Marked(fault.ErrInfeasible, "no input distribution meets all %d constraints at once", len(r.constraints))
	case errors.Is(err, ErrNoRoom):
		return nil, fault.Marked(fault.ErrInfeasible, "the budgets can be met only exactly, if at all; state the ones that must hold exactly as equalities, and leave out any that follow from the others")
	case err != nil:
		return nil, fault.Invalid("%v; give the inputs that are out of the question an infinite cost", err)
	}
	return l, nil
}

// ToSet turns a guess at the multiplier of each constraint into one for those of the set. It is nil if there are too few or too many.
func (r *Reduction) ToSet(all []float64) []float64 {
	if len(all) != len(r.constraints) {
		return nil
	}
	guess := make([]float64, len(r.active))
	for i, limit := range r.active {
		multiplier := all[limit.index]
		if limit.opposite >= 0 {
			multiplier -= all[limit.opposite]
		}
		if finite(multiplier) && (multiplier >= 0 || limit.equal) {
			guess[i] = multiplier
		}
	}
	return guess
}

// FromSet takes the multipliers of the set, and returns one for every constraint.
func (r *Reduction) FromSet(multipliers []float64) []float64 {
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
