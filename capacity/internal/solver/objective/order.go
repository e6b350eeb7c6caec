package objective

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// A Form is a way to get a row's divergence from one dot product. With V = W^α, the
// column sums u = Σ_x p_x·V_x, a function t of them called the response, Z = Σ_y u^(1/α) and e = α−1:
//
//	form      t                     score            D_α(W_x‖Q) − log Z
//	Shannon   log u                 offset − V_x·t   score
//	NearOne   expm1(−e/α·log u)     offset + V_x·t/e log1p(e·score)/e
//	General   u^(−e/α)              V_x·t            log(score)/e
//
// In each, the same map takes the mean score under p to I_α(p).
type Form int

// The forms, by the distance of the order from 1.
const (
	Shannon Form = iota
	NearOne
	General
)

const (
	// Orders beyond these are solved at the limit, and the bounds widened to match.
	SmallestOrder, LargestOrder = 5e-13, 1e12

	// Weights are kept in this range, relative to a total near 1. The floor on the
	// sums then only ever raises an output that has next to no mass.
	LeastWeight, GreatestWeight = 1e-100, 1e30
	leastSum                    = 1e-150
	// Below this order the floor on the sums is that on their roots u^(1/α), which is e^leastLogRoot.
	floorRootsBelow, leastLogRoot = 0.75, -460

	// Above this order columns are divided by their maxima, or W^α would underflow.
	scaleColumnsAbove = 4
	// The maxima are raised to this, so that their reciprocals are finite.
	leastColumnScale = 1e-290
	// Below this order sums are divided by their maximum, or u^(1/α) would underflow.
	scaleSumsBelow = 0.125

	// No true score of the general form is smaller, and this one has a logarithm.
	leastScore = 1e-300
)

// WorkingOrder is the order that stands in for alpha.
func WorkingOrder(alpha float64) float64 { return min(max(alpha, SmallestOrder), LargestOrder) }

// An Order is α with the formulas that depend on nothing else.
type Order struct {
	Alpha, E float64 // α and α−1
	Form     Form
	floor    float64 // of the sums
}

// NewOrder takes a working order.
func NewOrder(alpha float64) Order {
	o := Order{Alpha: alpha, E: alpha - 1, Form: General, floor: leastSum}
	if alpha == 1 {
		o.Form = Shannon
	} else if math.Abs(o.E) < probability.NearOne {
		o.Form = NearOne
	}
	if alpha < floorRootsBelow {
		o.floor = math.Exp(leastLogRoot * alpha)
	}
	return o
}

// Floor is what smaller sums are raised to.
func (o *Order) Floor() float64 { return o.floor }

// FloorMatters reports whether the floor may have given an output more than 1e-37 of the mass.
func (o *Order) FloorMatters(leastSum float64) bool {
	return ScalesColumns(o.Alpha) && leastSum <= o.floor
}

// Response writes the response t to the sums u.
func (o *Order) Response(t, u []float64) {
	switch o.Form {
	case Shannon:
		kernel.Log(t, u)
	case NearOne:
		kernel.Log(t, u)
		kernel.Affine(t, t, -o.E/o.Alpha, 0)
		kernel.Expm1(t, t)
	default:
		kernel.Pow(t, u, -o.E/o.Alpha)
	}
}

// respond writes the response to the sums u and returns their share of Z.
// top holds the column scales, if there are any.
func (o *Order) respond(t, u, top []float64) float64 {
	o.Response(t, u)
	switch o.Form {
	case Shannon:
		return kernel.Sum(u)
	case NearOne:
		return kernel.Sum(u) + kernel.Dot(u, t)
	}
	if top != nil {
		kernel.Mul(t, t, top)
	}
	return kernel.Dot(u, t)
}

// Z is that of sums u with the response t, from Σ u and Σ u·t.
func (o *Order) Z(mass, responding float64) float64 {
	switch o.Form {
	case Shannon:
		return mass
	case NearOne:
		return mass + responding
	}
	return responding
}

// ScoreFactor multiplies V_x·t in a score.
func (o *Order) ScoreFactor() float64 {
	switch o.Form {
	case Shannon:
		return -1
	case NearOne:
		return 1 / o.E
	}
	return 1
}

// Best picks, of the least and the greatest score, the one with the greater divergence.
func (o *Order) Best(low, high float64) float64 {
	if o.Form == General && o.E < 0 {
		return low
	}
	return high
}

// Divergence maps a score to D − log Z.
func (o *Order) Divergence(score float64) float64 {
	if o.Form == General {
		return math.Log(max(score, leastScore)) / o.E
	}
	return o.Excess(score)
}

// Excess maps a gradient expm1(e·d)/e back to d.
func (o *Order) Excess(gradient float64) float64 {
	if o.Form == Shannon {
		return gradient
	}
	return math.Log1p(max(o.E*gradient, -1)) / o.E
}

// Excesses sets dst to factor·(Divergence(score) − shift).
func (o *Order) Excesses(dst, scores []float64, factor, shift float64) {
	switch o.Form {
	case Shannon:
		kernel.Affine(dst, scores, factor, -factor*shift)
	case NearOne:
		// In two steps, since a fused one would round 1 + z otherwise than the loop does.
		kernel.Affine(dst, scores, o.E, 0)
		kernel.Affine(dst, dst, 1, 1)
		kernel.Log(dst, dst)
		for i, score := range scores {
			// What rounding took from 1 + z, log1p(z) gets back to first order.
			z := float64(o.E * score)
			dst[i] = factor * ((dst[i]+(z-((1+z)-1))/(1+z))/o.E - shift)
		}
	default:
		kernel.Clamp(dst, scores, leastScore, math.MaxFloat64)
		kernel.Log(dst, dst)
		kernel.Affine(dst, dst, factor/o.E, -factor*shift)
	}
}

// Slope is the factor that takes score − mean to the gradient of I_α, which is
// expm1(e·(D − I))/e.
func (o *Order) Slope(mean float64) float64 {
	if o.Form == General {
		return 1 / (o.E * mean)
	}
	return 1 / (1 + o.E*mean)
}

// ScalesColumns reports whether the order needs the columns' true maxima, rather than any bound on them.
func ScalesColumns(alpha float64) bool { return alpha > scaleColumnsAbove }
