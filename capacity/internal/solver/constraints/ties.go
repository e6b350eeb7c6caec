package constraints

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// The first four are shares of the size of a tie's terms. Package verify allows 1e-13 either way.
const (
	// If every input exceeds a tie's budget by this, it is not the rounding of the budgets.
	beyondRounding = 16 * unit
	// A tie may leave this much room, which is too little for steps that keep their clearance.
	tieRoom = 2e-14
	// An input that exceeds its budget by this gets no weight.
	clearExcess = 1.1e-13
	// A member with a smaller share came into the simplex's duals by rounding.
	leastMemberShare = 1e-13

	// Constraints with this much room, in the scale of a set, are solved as they stand, however large their budgets.
	ampleRoom = 1e-9
	// An input may miss an implied constraint by this share of its magnitude. Package verify allows twice as much.
	impliedWithin = 5e-13
	// An inequality is dropped in place of an equality, unless its share of the tie is this many times smaller.
	inequalityPreference = 16
	// In a folded charge: each cost less its budget, the amount of a tie, and its products with a weight and a cost.
	foldingUnits = 4
	// So many units of a multiplier's own charge cover the folding of a tie of two, however costly the row.
	ownFoldingUnits = 16
)

// A tie is a combination of constraints that leaves no room. With weights t that are not negative on
// inequalities, its excess Σ_j t_j·(Cost_j[x] − Budget_j) is at least 0 on every input, to rounding, whereas the
// constraints keep its mean at most 0. So inputs with a positive excess get no weight, every member holds
// exactly, and any one of them follows from the others.
type tie struct {
	weights     []float64
	unfolded    []float64 // before earlier ties took the negative weights off the inequalities that they made tight
	implied     int       // the member that was dropped
	droppedRows bool
}

// Ties returns the weights of each tie, in the order in which they apply, or nil if there are none.
func (r *Reduction) Ties() (weights [][]float64) {
	for _, t := range r.ties {
		weights = append(weights, slices.Clone(t.weights))
	}
	return weights
}

// magnitude is the scale of a constraint's rounding: its budget, or if that is more, the way to the nearer end of its costs.
func (c Constraint) magnitude() float64 {
	below, above := 0.0, 0.0
	for _, cost := range c.Cost {
		if finite(cost) {
			below, above = max(below, c.Budget-cost), max(above, cost-c.Budget)
		}
	}
	return max(math.Abs(c.Budget), min(below, above))
}

// tieWeights turns the duals of the set's constraints into weights for all.
func (r *Reduction) tieWeights(set *Set, duals []float64) []float64 {
	greatest, size := 0.0, 0.0
	for i, j := range r.active {
		greatest = max(greatest, math.Abs(duals[i]))
		size += math.Abs(duals[i]) * min(max(math.Abs(r.members[j].Budget)*set.Scales[i], 1), ampleRoom/leastMemberShare)
	}
	weights := make([]float64, len(r.members))
	for i, j := range r.active {
		hasWrongSign := duals[i] < 0 && !r.members[j].tight
		if math.Abs(duals[i]) > leastMemberShare*size && !hasWrongSign {
			weights[j] = duals[i] / greatest * set.Scales[i]
		}
	}
	return weights
}

// combine returns a combination's excess on input x, and the sum of its terms' magnitudes.
func (r *Reduction) combine(weights []float64, x int32) (excess, size float64) {
	var sum probability.Sum
	for j, weight := range weights {
		if weight != 0 {
			term := float64(weight * (r.members[j].Cost[x] - r.members[j].Budget))
			sum.Add(term)
			size += math.Abs(term)
		}
	}
	return sum.Value(), size
}

// applyTie reports whether weights on constraints that are not settled make a tie, and if so draws its consequences.
func (r *Reduction) applyTie(unfolded []float64) (tied bool, err error) {
	weights := slices.Clone(unfolded)
	r.fold(weights)
	t := tie{weights: weights, unfolded: unfolded, implied: r.chooseImplied(unfolded)}
	magnitude, mayBeNegated := 0.0, true
	for j, m := range r.members {
		if weights[j] != 0 {
			magnitude += math.Abs(weights[j]) * m.magnitude()
		}
		mayBeNegated = mayBeNegated && (m.tight || unfolded[j] == 0)
	}
	relativeExcess := func(x int32) float64 {
		excess, size := r.combine(weights, x)
		return excess / max(size+magnitude, math.SmallestNonzeroFloat64)
	}
	least, greatest := math.Inf(1), math.Inf(-1)
	for i := range r.rowCount() {
		excess := relativeExcess(r.row(i))
		least, greatest = min(least, excess), max(greatest, excess)
	}
	if least > beyondRounding || mayBeNegated && greatest < -beyondRounding {
		return false, r.infeasible()
	}
	if !(least >= -tieRoom) || t.implied < 0 {
		return false, nil
	}
	if greatest > clearExcess {
		r.dropRows(func(x int32) bool { return relativeExcess(x) > clearExcess })
		t.droppedRows = true
	}
	for j, weight := range weights {
		r.members[j].tight = r.members[j].tight || weight != 0
	}
	r.members[t.implied].settled, r.members[t.implied].implied = true, true
	r.ties = append(r.ties, t)
	return true, nil
}

// dropSlack settles an inequality if a combination with equalities shows that it always has some room.
// Left in, a little room would limit the reach of those equalities, and so weaken the lower bound.
func (r *Reduction) dropSlack(weights []float64) bool {
	var loose []*member
	for j, weight := range weights {
		if weight != 0 && !r.members[j].tight {
			loose = append(loose, &r.members[j])
		}
	}
	if len(loose) != 1 {
		return false
	}
	for i := range r.rowCount() {
		if excess, size := r.combine(weights, r.row(i)); !(excess < -beyondRounding*size) {
			return false
		}
	}
	loose[0].settled, loose[0].implied = true, true
	return true
}

// chooseImplied returns the member of a tie that its rounding disturbs least, or −1 if it has none.
func (r *Reduction) chooseImplied(weights []float64) int {
	chosen, greatest := -1, 0.0
	for j, m := range r.members {
		if weights[j] == 0 {
			continue
		}
		share := math.Abs(weights[j]) * m.magnitude()
		if !m.tight {
			share *= inequalityPreference
		}
		if share >= greatest {
			chosen, greatest = j, share
		}
	}
	return chosen
}

// fold adds just enough of each tie that no inequality has a negative weight. On the inputs that
// remain, that changes the combination only by rounding.
func (r *Reduction) fold(weights []float64) {
	sums := make([]probability.Sum, len(weights))
	for j, weight := range weights {
		sums[j].Add(weight)
	}
	for _, t := range r.ties {
		amount := 0.0
		for j, m := range r.members {
			if !m.Equal && t.weights[j] > 0 {
				amount = max(amount, -sums[j].Value()/t.weights[j])
			}
		}
		for j, weight := range t.weights {
			sums[j].Add(float64(amount * weight))
		}
	}
	for j, m := range r.members {
		weights[j] = sums[j].Value()
		if !m.Equal {
			weights[j] = max(weights[j], 0)
		}
	}
}

// checkImplied is for when no constraint remains, so that every input must meet the implied ones.
func (r *Reduction) checkImplied() error {
	for j, m := range r.members {
		if !m.implied {
			continue
		}
		least, greatest := r.costRange(j)
		miss := greatest - m.Budget
		if m.Equal {
			miss = max(miss, m.Budget-least)
		}
		if miss > impliedWithin*m.magnitude() || miss > 0 && !m.tight {
			return r.infeasible()
		}
	}
	return nil
}

// describeTies tells the set of the implied and the folded constraints, which its proofs must allow for.
func (r *Reduction) describeTies() {
	s := r.Set
	for j, m := range r.members {
		if m.implied {
			s.addExact(r.excess(j))
			s.implied = append(s.implied, implied{m.magnitude(), m.Equal, m.tight})
		}
	}
	for i, j := range r.active {
		if m := r.members[j]; m.tight && !m.Equal {
			s.folded = append(s.folded, folded{i, r.foldingLoss(j) * s.Scales[i]})
		}
	}
}

// foldingLoss is the most by which an input's charge falls, beyond ownFoldingUnits of it, when a multiplier of −1 for inequality j is folded.
func (r *Reduction) foldingLoss(j int) (loss float64) {
	first := slices.IndexFunc(r.ties, func(t tie) bool { return t.weights[j] > 0 })
	weights, m := r.ties[first].weights, r.members[j]
	for i := range r.rowCount() {
		x := r.row(i)
		excess, size := r.combine(weights, x)
		// One of the own units is for rounding the folded multiplier.
		covered := (ownFoldingUnits - 1) * unit * math.Abs(m.Cost[x]-m.Budget)
		loss = max(loss, (foldingUnits*unit*size-excess)/weights[j]-covered)
	}
	return loss
}

// An implied constraint follows from those of a set, to rounding.
type implied struct {
	magnitude    float64
	equal, tight bool
}

// A folded constraint is an inequality that a set holds as its equality index.
type folded struct {
	index int
	loss  float64 // for each unit of a negative multiplier
}

// MeetsImplied reports whether weights with a background meet the implied constraints: the tight ones to rounding.
func (s *Set) MeetsImplied(rows []int32, weights []float64, background, total float64) bool {
	for i, c := range s.implied {
		spend := s.Spend(s.Count()+i, rows, weights, background)
		allowed := -spend.Clearance() / 2
		if c.tight {
			allowed = impliedWithin * max(spend.Size, total*c.magnitude)
		}
		if !(spend.Mean <= allowed) || c.equal && spend.Mean < -allowed {
			return false
		}
	}
	return true
}

// FoldingShare is the share of its terms by which a charge may fall when FromSet folds the multipliers.
func (s *Set) FoldingShare() float64 {
	if len(s.folded) == 0 {
		return 0
	}
	return ownFoldingUnits * unit
}

// FoldingLoss is how much further it may fall.
func (s *Set) FoldingLoss(multipliers []float64) (loss float64) {
	if s == nil {
		return 0
	}
	for _, c := range s.folded {
		loss += max(-multipliers[c.index], 0) * c.loss
	}
	return loss
}
