package zoo

import "math"

// A point lies on a plane.
type point struct{ X, Y float64 }

func (p point) power() float64 { return p.X*p.X + p.Y*p.Y }

func (p point) distance(q point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

// grid is n×n points that reach from −half to half.
func grid(n int, half float64) (points []point) {
	at := func(i int) float64 { return half * (2*float64(i)/float64(n-1) - 1) }
	for i := range n * n {
		points = append(points, point{at(i / n), at(i % n)})
	}
	return points
}

// planar has a point for each input and output. An input's power is its squared distance from the origin.
func planar(inputs, outputs []point, weight func(x, y point) float64) *Matrix {
	m := table(len(inputs), len(outputs), func(x, y float64) float64 { return weight(inputs[int(x)], outputs[int(y)]) })
	for x, at := range inputs {
		m.Power[x] = at.power()
	}
	return m
}

// disc is complex Gaussian noise on the points of an n×n grid that lie within a peak amplitude, seen on an m×m grid.
func disc(n int, peak float64, m int) *Matrix {
	var inputs []point
	for _, x := range grid(n, peak) {
		if x.power() <= peak*peak {
			inputs = append(inputs, x)
		}
	}
	return planar(inputs, grid(m, peak+5), func(x, y point) float64 { return gauss(x.distance(y), 1) })
}

// The nine-point Gauss–Hermite rule for a standard normal variable, from the middle node outwards.
var hermite = [...]struct{ node, weight float64 }{
	{0, 0.4063492063492063},
	{1.0232556637891326, 0.24409750289493953},
	{2.07684797867783, 0.04991640676521787},
	{3.20542900285647, 0.0027891413212317692},
	{4.512745863399783, 2.2345844007746607e-05},
}

// phase is an n×n constellation under Gaussian noise and Gaussian phase noise of that deviation, seen on an m×m grid.
func phase(n, m int, jitter float64) *Matrix {
	type turn struct{ sin, cos, weight float64 }
	turns := []turn{{0, 1, hermite[0].weight}}
	for _, h := range hermite[1:] {
		sin, cos := math.Sincos(jitter * h.node)
		turns = append(turns, turn{sin, cos, h.weight}, turn{-sin, cos, h.weight})
	}
	return planar(grid(n, 7), grid(m, 12), func(x, y point) (density float64) {
		for _, t := range turns {
			noise := point{y.X - t.cos*x.X + t.sin*x.Y, y.Y - t.sin*x.X - t.cos*x.Y}
			density += t.weight * math.Exp(-noise.power()/2)
		}
		return density
	})
}

// planarLaplace is the planar Laplace mechanism of location privacy, on an n×n grid of unit cells.
func planarLaplace(n int, epsilon float64) *Matrix {
	cells := grid(n, float64(n-1)/2)
	return planar(cells, cells, func(x, y point) float64 { return math.Exp(-epsilon * x.distance(y)) })
}

// amplitude is real Gaussian noise on n levels up to a peak, seen in steps of a tenth.
func amplitude(n int, peak float64) *Matrix {
	return table(n, int(20*(peak+9)), func(x, y float64) float64 {
		return gauss(y/10-peak-9-peak*(2*x/float64(n-1)-1), 1)
	})
}

// successes counts those in that many trials, at n chances from 0 to 1.
func successes(n, trials int) *Matrix {
	return table(n, trials+1, func(x, y float64) float64 {
		chance := x / float64(n-1)
		if chance == 0 || chance == 1 {
			return indicator(y == chance*float64(trials))
		}
		return binomial(y, float64(trials), chance)
	})
}

// photons is the family poisson.
func photons(n, m int, peak float64) *Matrix {
	return table(n, m, func(x, y float64) float64 {
		rate := 1 + peak*x/float64(n-1)
		return math.Exp(y*math.Log(rate) - rate - logFactorial(y))
	})
}

// quarterOfUniform is that share of the uniform input's power.
func quarterOfUniform(m *Matrix) (budget float64) {
	for _, power := range m.Power {
		budget += power / float64(4*len(m.Power))
	}
	return budget
}

// ManyRowsInUse lists the finely sampled channels whose Newton systems have thousands of rows.
var ManyRowsInUse = []Problem{
	{Name: "disc", Alpha: 1, Capacity: 1.1744438017, Budget: quarterOfUniform, Make: func() *Matrix { return disc(80, 6, 56) }},
	{Name: "phase", Alpha: 1, Capacity: 1.5737836952, Budget: quarterOfUniform, Make: func() *Matrix { return phase(56, 64, 0.15) }},
	{Name: "laplace", Alpha: 1, Capacity: 2.5516246517, Make: func() *Matrix { return planarLaplace(64, 0.3) }},
}

// FlatOptima lists those on which many inputs are optimal to within the tolerance.
var FlatOptima = []Problem{
	{Name: "amplitude", Alpha: 1, Capacity: 1.7583480151, Make: func() *Matrix { return amplitude(4001, 10) }},
	{Name: "binomial", Alpha: 1, Capacity: 1.8523041140, Make: func() *Matrix { return successes(1001, 50) }},
	{Name: "gaussian", Alpha: 10, Capacity: 1.1282939673, Make: func() *Matrix { return peakLimited(500, 100, 3) }},
	{Name: "poisson", Alpha: 1, Capacity: 2.0982706678, Make: func() *Matrix { return photons(1024, 400, 250) }},
}
