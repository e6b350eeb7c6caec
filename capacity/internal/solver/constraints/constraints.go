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

// MostEqualities is a limit because each one doubles the work of New.
const MostEqualities = 12

const (
	// Costs are scaled so that the room below the budget is about 1. Steps and Lagrangians see
	// none above dearest, which times any multiplier is finite and yet exceeds any gradient.
	greatestCost = 1e200
	// Beyond this cost a row can have so little weight that no step gives it any.
	unaffordable = 1e80
	// Beyond this one its weight would underflow, so it has none even in the base distribution.
	priceless = 1e303
	// Rows up to this cost are treated alike. A costlier one has its weight measured in a smaller unit.
	ordinaryCost = 64
	// Within this of zero, rounding hides the margin that several constraints leave.
	unclear = 1e-13
)

// A Set is constraints Σ_x p_x·Costs[j][x] ≤ 0 for j < Inequalities, and = 0 for the
// others. A nil *Set has none.
type Set struct {
	// Costs are each constraint's costs less its budget, times Scales[j], and at most dearest.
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

	exact     [][]float64 // Costs without the cap
	price     []float64   // each row's greatest cost, and at least 1
	anchored  []bool      // the rows that prove Margin and Reach
	baseSpend []Spending
	projector projector
}

// New takes the costs less the budget of some inequalities and equalities, and rescales
// them in place. Each must have a negative and a positive element.
func New(inequalities, equalities [][]float64) (*Set, error) {
	l := &Set{exact: slices.Concat(inequalities, equalities), Inequalities: len(inequalities), Margin: 1}
	n := len(l.exact[0])
	l.price, l.anchored = slices.Repeat([]float64{1}, n), make([]bool, n)
	for j := range l.exact {
		if err := l.scale(j); err != nil {
			return nil, err
		}
	}
	l.Base = make([]float64, n)
	for x, price := range l.price {
		if price < priceless {
			l.Base[x] = l.Unit(int32(x))
		}
	}
	kernel.Normalize(l.Base, l.Base)
	for j := range l.exact {
		l.baseSpend = append(l.baseSpend, l.spendAll(j, l.Base))
	}
	l.Reach = slices.Repeat([]float64{math.Inf(1)}, len(equalities))
	var err error
	l.Inside, err = l.findInside(nil)
	return l, err
}

// scale multiplies a constraint by a power of two, which is exact but for underflow.
func (l *Set) scale(j int) error {
	costs := l.exact[j]
	low, high := kernel.Range(costs)
	room := -low
	if j >= l.Inequalities {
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
		l.price[x] = max(l.price[x], math.Abs(cost))
	}
	if high*scale > greatestCost {
		costs = make([]float64, len(costs))
		kernel.Clamp(costs, l.exact[j], -greatestCost, greatestCost)
	}
	l.Costliest = append(l.Costliest, min(max(-low, high)*scale, priceless))
	l.Costs, l.Scales = append(l.Costs, costs), append(l.Scales, scale)
	return nil
}

// Count is the number of constraints.
func (l *Set) Count() int {
	if l == nil {
		return 0
	}
	return len(l.Costs)
}

// Slacks is the number of inequalities.
func (l *Set) Slacks() int {
	if l == nil {
		return 0
	}
	return l.Inequalities
}

// CostRows is Costs, or nil if there are none.
func (l *Set) CostRows() [][]float64 {
	if l == nil {
		return nil
	}
	return l.Costs
}

// Needs reports whether a set of rows must hold row x to be sure of meeting the constraints.
func (l *Set) Needs(x int32) bool { return l != nil && l.anchored[x] }

// Affordable reports whether steps may give weight to row x.
func (l *Set) Affordable(x int32) bool { return l == nil || l.price[x] < unaffordable }

// LeastMultiplier is for inequality j. Rows that no step can afford must be charged for even
// if it is slack, or they would spoil the upper bound. The other rows hardly feel that.
func (l *Set) LeastMultiplier(j int) float64 {
	const unfelt = 1e-20
	if l.Costliest[j] < unaffordable {
		return 0
	}
	return unfelt
}

// Unit is 1 for an ordinary row, and for a costly one somewhat more weight than it can have.
func (l *Set) Unit(x int32) float64 {
	if l == nil {
		return 1
	}
	return min(1, ordinaryCost/l.price[x])
}

// BackgroundRoom is about the most weight that the base distribution can have.
func (l *Set) BackgroundRoom() float64 {
	if l == nil {
		return 1
	}
	room := 1.0
	for j, spend := range l.baseSpend {
		room = min(room, l.room(j)/max(spend.Size, 1))
	}
	return room
}

func (l *Set) room(j int) float64 {
	if j < l.Inequalities {
		return l.Margin
	}
	return l.Reach[j-l.Inequalities]
}

// A Spending is Σ p·cost for one constraint, and Σ p·|cost|. The sum of the terms is
// a probability.Sum.
type Spending struct{ Mean, Size float64 }

// Clearance is how far inside an inequality a step should aim, so that rounding cannot cast
// doubt on the point that it reaches.
func (s Spending) Clearance() float64 {
	const units = 32
	return units * 0x1p-53 * s.Size
}

// Spend is what weights on the listed rows, with a background, spend on constraint j.
func (l *Set) Spend(j int, rows []int32, weights []float64, background float64) Spending {
	var sum probability.Sum
	sum.Add(background * l.baseSpend[j].Mean)
	size := background * l.baseSpend[j].Size
	for i, weight := range weights {
		if weight > 0 {
			term := weight * l.exact[j][rows[i]]
			sum.Add(term)
			size += math.Abs(term)
		}
	}
	return Spending{sum.Value(), size}
}

func (l *Set) spendAll(j int, p []float64) Spending {
	var sum probability.Sum
	size := 0.0
	for x, weight := range p {
		if weight > 0 {
			sum.Add(weight * l.exact[j][x])
			size += math.Abs(weight * l.exact[j][x])
		}
	}
	return Spending{sum.Value(), size}
}

// Gather writes constraint j's costs of the listed rows.
func (l *Set) Gather(dst []float64, j int, rows []int32) {
	for i, x := range rows {
		dst[i] = l.Costs[j][x]
	}
}
