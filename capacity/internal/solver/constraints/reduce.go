package constraints

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/kernel"
)

// A Reduction is the inputs and constraints that remain once those that leave no room are settled.
type Reduction struct {
	// Rows are the inputs that may have weight, or nil if all may.
	Rows []int32
	// Set is the constraints that remain on those rows, or nil if none does.
	Set *Set

	inputs  int
	members []member // one for each constraint
	active  []int    // the constraints of Set, in its order
	ties    []tie
}

// A member is a constraint, and what is known of it.
type member struct {
	Constraint
	settled    bool    // it needs no place in the set
	implied    bool    // it is settled because it follows from the others
	tight      bool    // it is an equality, or a tie makes it one
	multiplier float64 // ±Inf if its budget alone has ruled out inputs
}

// Reduce drops the inputs that can have no weight, and the constraints that every remaining input
// meets or that follow from the others. Inequalities that can hold only exactly become equalities.
func Reduce(constraints []Constraint, n int) (*Reduction, error) {
	if err := Check(constraints, n); err != nil {
		return nil, err
	}
	r := &Reduction{inputs: n}
	for _, c := range constraints {
		r.members = append(r.members, member{Constraint: c, settled: c.AlwaysHolds(), tight: c.Equal})
	}
	for _, m := range r.members {
		if !m.settled && slices.Contains(m.Cost, math.Inf(1)) {
			r.dropRows(func(x int32) bool { return math.IsInf(m.Cost[x], 1) })
		}
	}
	if r.rowCount() == 0 {
		return nil, fault.Marked(fault.ErrInfeasible, "every input is forbidden by an infinite cost")
	}
	if err := r.checkEachAlone(constraints); err != nil {
		return nil, err
	}
	for before := 0; before != r.rowCount(); {
		before = r.rowCount()
		for j := range r.members {
			r.settleAlone(j)
		}
	}
	for {
		settled, err := r.settleOrBuildSet()
		if !settled {
			return r, err
		}
	}
}

func (r *Reduction) rowCount() int {
	if r.Rows == nil {
		return r.inputs
	}
	return len(r.Rows)
}

// row is the input at position i among those that remain.
func (r *Reduction) row(i int) int32 {
	if r.Rows == nil {
		return int32(i)
	}
	return r.Rows[i]
}

func (r *Reduction) dropRows(ruledOut func(x int32) bool) {
	kept := []int32{}
	for i := range r.rowCount() {
		if x := r.row(i); !ruledOut(x) {
			kept = append(kept, x)
		}
	}
	if len(kept) < r.inputs {
		r.Rows = kept
	}
}

// costRange is over the inputs that remain.
func (r *Reduction) costRange(j int) (least, greatest float64) {
	costs := r.members[j].Cost
	if r.Rows == nil {
		return kernel.Range(costs)
	}
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, x := range r.Rows {
		least, greatest = min(least, costs[x]), max(greatest, costs[x])
	}
	return least, greatest
}

// excess is the remaining inputs' costs less the budget.
func (r *Reduction) excess(j int) []float64 {
	m, excess := &r.members[j], make([]float64, r.rowCount())
	for i := range excess {
		excess[i] = m.Cost[r.row(i)] - m.Budget
	}
	return excess
}

// checkEachAlone refuses a budget beyond its own costs, by however little.
func (r *Reduction) checkEachAlone(constraints []Constraint) error {
	const cannotBeMet = "%s cannot be met: its budget is %v, but every usable input costs at %s %v"
	for j, m := range r.members {
		if m.settled {
			continue
		}
		least, greatest := r.costRange(j)
		switch {
		case least > m.Budget:
			return fault.Marked(fault.ErrInfeasible, cannotBeMet, constraintName(constraints, j), m.Budget, "least", least)
		case greatest < m.Budget && m.Equal:
			return fault.Marked(fault.ErrInfeasible, cannotBeMet, constraintName(constraints, j), m.Budget, "most", greatest)
		}
	}
	return nil
}

// settleAlone settles a constraint that every remaining input meets, or whose budget is exactly at an end of its costs.
func (r *Reduction) settleAlone(j int) {
	m := &r.members[j]
	if m.settled {
		return
	}
	least, greatest := r.costRange(j)
	switch {
	case greatest <= m.Budget && (least == m.Budget || !m.Equal):
		m.settled = true
	case least == m.Budget || greatest == m.Budget:
		r.dropRows(func(x int32) bool { return m.Cost[x] != m.Budget })
		m.settled, m.multiplier = true, math.Inf(1)
		if greatest == m.Budget {
			m.multiplier = math.Inf(-1)
		}
	}
}

// settleOrBuildSet is one round of facial reduction. It settles one more constraint if it can, and otherwise makes the set.
func (r *Reduction) settleOrBuildSet() (settled bool, err error) {
	var inequalities, equalities []int
	for j := range r.members {
		settled, err = r.tieAlone(j)
		switch m := r.members[j]; {
		case settled || err != nil:
			return settled, err
		case m.settled:
		case m.tight:
			equalities = append(equalities, j)
		default:
			inequalities = append(inequalities, j)
		}
	}
	r.active = slices.Concat(inequalities, equalities)
	if len(r.active) == 0 {
		return false, r.checkImplied()
	}
	var excesses [][]float64
	for _, j := range r.active {
		excesses = append(excesses, r.excess(j))
	}
	set, err := newSet(excesses, len(inequalities))
	if err != nil {
		return false, fault.Invalid("%v; give the inputs that are out of the question an infinite cost", err)
	}
	tightest, hasRoom := set.findRoom()
	weights := r.tieWeights(set, tightest.duals)
	if !hasRoom || tightest.value < ampleRoom {
		settled, err = r.applyTie(weights)
		if settled || err != nil {
			return settled, err
		}
	}
	settled = r.dropSlack(weights)
	if settled {
		return true, nil
	}
	if !hasRoom {
		return false, r.infeasible()
	}
	r.Set = set
	r.describeTies()
	return false, nil
}

// tieAlone looks at one constraint on the inputs that the others have left, where its budget may be at an
// end of its costs, or beyond it by rounding.
func (r *Reduction) tieAlone(j int) (tied bool, err error) {
	m := &r.members[j]
	if m.settled || r.Rows == nil {
		return false, nil
	}
	least, greatest := r.costRange(j)
	if greatest <= m.Budget && !m.tight {
		m.settled = true
		return false, nil
	}
	weights := make([]float64, len(r.members))
	weights[j] = 1
	if m.tight && greatest-m.Budget < m.Budget-least {
		weights[j] = -1
	}
	hasRoom := least < m.Budget && m.Budget < greatest
	tiesDroppedRows := slices.ContainsFunc(r.ties, func(t tie) bool { return t.droppedRows })
	if hasRoom && !tiesDroppedRows {
		return false, nil
	}
	tied, err = r.applyTie(weights)
	if !tied && !hasRoom {
		err = cmp.Or(err, r.infeasible())
	}
	return tied, err
}

func (r *Reduction) infeasible() error {
	return fault.Marked(fault.ErrInfeasible, "no input distribution meets all %d constraints at once", len(r.members))
}

// ToSet turns a guess at the multiplier of each constraint into one for those of the set. It is nil if there are too few or too many.
func (r *Reduction) ToSet(all []float64) []float64 {
	if len(all) != len(r.members) {
		return nil
	}
	all = slices.Clone(all)
	for _, t := range r.ties {
		kernel.AddScaled(all, all, -all[t.implied]/t.unfolded[t.implied], t.unfolded)
	}
	guess := make([]float64, len(r.active))
	for i, j := range r.active {
		if finite(all[j]) && (all[j] >= 0 || r.members[j].tight) {
			guess[i] = all[j]
		}
	}
	return guess
}

// FromSet takes the multipliers of the set, and returns one for every constraint. No inequality's is negative.
func (r *Reduction) FromSet(multipliers []float64) []float64 {
	all := make([]float64, len(r.members))
	for i, j := range r.active {
		all[j] = multipliers[i]
	}
	r.fold(all)
	for j, m := range r.members {
		all[j] += m.multiplier
	}
	return all
}
