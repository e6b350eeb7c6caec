package zoo

import "math"

// A Pair is a channel whose inputs and outputs are pairs, and which swapping both leaves unchanged.
type Pair struct {
	Name  string
	Alpha float64
	// Factor makes the channel that it uses twice. If that is nil, Whole makes it.
	Factor, Whole func() *Matrix
}

// Make returns the matrix.
func (p Pair) Make() *Matrix {
	if p.Factor == nil {
		return p.Whole()
	}
	return square(p.Factor())
}

// Pairs lists them.
var Pairs = []Pair{
	{Name: "blur-plane", Alpha: 1, Factor: func() *Matrix { return line(80, bell(2)) }},
	{Name: "constellation", Alpha: 2, Factor: func() *Matrix { return peakLimited(64, 40, 6) }},
	{Name: "z-product", Alpha: 0.5, Factor: func() *Matrix { return bitwise(7, [2][2]float64{{1, 0}, {0.3, 0.7}}) }},
	{Name: "round-blur", Alpha: 1, Whole: func() *Matrix { return onPlane(50, 6, func(r float64) float64 { return math.Exp(-r) }) }},
	{Name: "disc-plane", Alpha: 1, Whole: func() *Matrix { return onPlane(60, 3, func(float64) float64 { return 1 }) }},
}

// onPlane adds noise that depends on the distance within a disc, and so is no product.
func onPlane(side, radius int, density func(distance float64) float64) *Matrix {
	wide := side + 2*radius
	return build(side*side, wide*wide, func(x int, add func(int, float64)) {
		for i := range 2*radius + 1 {
			for j := range 2*radius + 1 {
				distance := math.Hypot(float64(i-radius), float64(j-radius))
				add((x/side+i)*wide+x%side+j, density(distance)*indicator(distance <= float64(radius)))
			}
		}
	})
}
