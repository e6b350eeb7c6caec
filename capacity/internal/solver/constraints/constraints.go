// Package constraints is the geometry of cost constraints: whether they can be met,
// a point that meets them, and the nearest such point to another.
package constraints

import (
	"errors"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// The reasons why New fails.
var (
	ErrInfeasible = errors.New("no input distribution meets them all")
	ErrNoRoom     = errors.New("they can be met only exactly, if at all")
	ErrRange      = errors.New("an equality's costs span too wide a range")
)

// unit is the unit roundoff.
const unit = 0x1p-53

const (
	// Costs are scaled so that the room below the budget is about 1. Steps and Lagrangians see
	// none above greatestCost, which times any multiplier is finite and yet exceeds any gradient.
	greatestCost = 1e200
	// Beyond this cost a row can have so little weight that no step gives it any.
	unaffordableCost = 1e80
	// Beyond this one its weight would underflow, so it has none even in the base distribution.
	weightlessCost = 1e303
	// Rows up to this cost are treated alike. A costlier one has its weight measured in a smaller unit.
	ordinaryCost = 64
)

// A Set is constraints Σ_x p_x·Costs[j][x] ≤ 0 for j < Inequalities, and = 0 for the
// others. A nil *Set has none.
type Set struct {
	// Costs are each constraint's costs less its budget, times Scales[j], and at most greatestCost.
	Costs        [][]float64
	Scales       []float64
	Inequalities int
	// Costliest is each constraint's greatest magnitude on a row that Base has weight on.
	Costliest []float64
	// Base has some weight on every row that can have any, and little on the costly ones.
	Base []float64
	// Inside meets every constraint, and has some weight wherever Base has.
	Inside []float64
	// Margin is by how much some input meets every inequality.
	Margin float64
	// Reach says for each equality how far from 0 inputs can move its mean either way, whatever
	// they do within the reach of the others, and still meet the inequalities.
	Reach []float64

	exact     [][]float64 // Costs without the cap, and then those of the implied constraints
	rowScale  []float64   // each row's greatest |cost|, and at least 1
	anchored  []bool      // the rows of the anchors, which prove Margin and Reach
	baseSpend []Spending
	implied   []implied
	folded    []folded
	projector projector
}

// New takes the costs less the budget of some inequalities and equalities, and rescales
// them in place. Each must have a negative and a positive element. Unlike Reduce, it needs them to leave room.
func New(inequalities, equalities [][]float64) (*Set, error) {
	s, err := newSet(slices.Concat(inequalities, equalities), len(inequalities))
	if err != nil {
		return nil, err
	}
	tightest, hasRoom := s.findRoom()
	switch {
	case hasRoom:
		return s, nil
	case tightest.value < -tieRoom:
		return nil, ErrInfeasible
	}
	return nil, ErrNoRoom
}

// newSet leaves the rest to findRoom. The inequalities come first.
func newSet(excesses [][]float64, inequalities int) (*Set, error) {
	n := len(excesses[0])
	s := &Set{Inequalities: inequalities, rowScale: slices.Repeat([]float64{1}, n), anchored: make([]bool, n), Base: make([]float64, n)}
	for _, excess := range excesses {
		err := s.addScaled(excess)
		if err != nil {
			return nil, err
		}
	}
	for x, scale := range s.rowScale {
		if scale < weightlessCost {
			s.Base[x] = s.Unit(int32(x))
		}
	}
	kernel.Normalize(s.Base, s.Base)
	for _, excess := range excesses {
		s.addExact(excess)
	}
	return s, nil
}

func (s *Set) addExact(excess []float64) {
	s.exact = append(s.exact, excess)
	s.baseSpend = append(s.baseSpend, s.Spend(len(s.exact)-1, nil, s.Base, 0))
}

// addScaled multiplies a constraint in place by a power of two, which is exact but for underflow.
func (s *Set) addScaled(excess []float64) error {
	costs := excess
	low, high := kernel.Range(costs)
	room := -low
	if s.Count() >= s.Inequalities {
		room = min(room, high)
		if max(-low, high)/greatestCost > room/2 {
			return ErrRange
		}
	}
	_, exponent := math.Frexp(room)
	const leastExponent = -1023 // or the scale would overflow
	scale := math.Ldexp(1, -max(exponent, leastExponent))
	kernel.Affine(costs, costs, scale, 0)
	for x, cost := range costs {
		s.rowScale[x] = max(s.rowScale[x], math.Abs(cost))
	}
	if high*scale > greatestCost {
		costs = make([]float64, len(costs))
		kernel.Clamp(costs, excess, -greatestCost, greatestCost)
	}
	s.Costliest = append(s.Costliest, min(max(-low, high)*scale, weightlessCost))
	s.Costs, s.Scales = append(s.Costs, costs), append(s.Scales, scale)
	return nil
}

// Count is the number of constraints.
func (s *Set) Count() int {
	if s == nil {
		return 0
	}
	return len(s.Costs)
}

// Slacks is the number of inequalities.
func (s *Set) Slacks() int {
	if s == nil {
		return 0
	}
	return s.Inequalities
}

// CostRows is Costs, or nil if there are none.
func (s *Set) CostRows() [][]float64 {
	if s == nil {
		return nil
	}
	return s.Costs
}

// Needs reports whether a set of rows must hold row x to be sure of meeting the constraints.
func (s *Set) Needs(x int32) bool { return s != nil && s.anchored[x] }

// Affordable reports whether steps may give weight to row x.
func (s *Set) Affordable(x int32) bool { return s == nil || s.rowScale[x] < unaffordableCost }

// LeastMultiplier is for inequality j. Even if it is slack, rows too costly for any step need
// a positive one, or they would spoil the upper bound. It is too small to affect the other rows.
func (s *Set) LeastMultiplier(j int) float64 {
	const negligible = 1e-20
	if s.Costliest[j] < unaffordableCost {
		return 0
	}
	return negligible
}

// Unit is 1 for an ordinary row, and for a costly one somewhat more weight than it can have.
func (s *Set) Unit(x int32) float64 {
	if s == nil {
		return 1
	}
	return min(1, ordinaryCost/s.rowScale[x])
}

// BackgroundRoom is about the most weight that the base distribution can have.
func (s *Set) BackgroundRoom() float64 {
	if s == nil {
		return 1
	}
	room := 1.0
	for j, spend := range s.baseSpend[:s.Count()] {
		own := s.Margin
		if j >= s.Inequalities {
			own = s.Reach[j-s.Inequalities]
		}
		room = min(room, own/max(spend.Size, 1))
	}
	return room
}

// A Spending is Σ p·cost for one constraint, and Σ p·|cost|. The sum of the terms is
// a probability.Sum.
type Spending struct{ Mean, Size float64 }

// Clearance is how far inside an inequality a step should aim, so that the point that it
// reaches meets it despite rounding.
func (s Spending) Clearance() float64 {
	const units = 32 // a few times what the proof allows for
	return units * unit * s.Size
}

// Spend is what weights on the listed rows, with a background, spend on constraint j. Nil lists every row.
func (s *Set) Spend(j int, rows []int32, weights []float64, background float64) Spending {
	var sum probability.Sum
	costs, size := s.exact[j], 0.0
	if background > 0 {
		sum.Add(background * s.baseSpend[j].Mean)
		size = background * s.baseSpend[j].Size
	}
	for x, weight := range weights {
		if rows != nil {
			x = int(rows[x])
		}
		if weight > 0 {
			sum.Add(weight * costs[x])
			size += math.Abs(weight * costs[x])
		}
	}
	return Spending{sum.Value(), size}
}

// Gather writes constraint j's costs of the listed rows.
func (s *Set) Gather(dst []float64, j int, rows []int32) {
	for i, x := range rows {
		dst[i] = s.Costs[j][x]
	}
}
