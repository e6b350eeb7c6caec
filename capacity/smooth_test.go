package capacity_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

// withinRadius keeps the rows of a square grid that lie that near its middle, and limits their power to a quarter of its mean.
func withinRadius(radius float64, square [][]float64) (w [][]float64, limit capacity.Constraint) {
	n := int(math.Sqrt(float64(len(square))))
	for x, row := range square {
		distance := math.Hypot(float64(x/n)/float64(n-1)-0.5, float64(x%n)/float64(n-1)-0.5)
		if distance <= radius {
			w, limit.Cost = append(w, row), append(limit.Cost, distance*distance)
		}
	}
	for _, cost := range limit.Cost {
		limit.Budget += cost / float64(4*len(w))
	}
	return w, limit
}

func TestSmoothPlanesGiveConfirmedBoundsAndTheSameBits(t *testing.T) {
	for name, c := range map[string]struct {
		square [][]float64
		radius float64
		// That of the last Newton step on many rows. Without the methods for smooth channels it is another.
		work capacity.Work
	}{
		"low rank": {fixture.Plane(44, 30, 0.625, func(d float64) float64 { return math.Exp(-32 * d * d) }), 0.5, capacity.WorkDenseFactor},
		"cusp":     {fixture.Plane(48, 48, 0, func(d float64) float64 { return math.Exp(-20 * d) }), 1, capacity.WorkConjugateGradients},
	} {
		t.Run(name, func(t *testing.T) {
			w, limit := withinRadius(c.radius, c.square)
			ch, options := channel(w), &capacity.Options{Constraints: []capacity.Constraint{limit}, Workers: 1}
			var last capacity.Work
			options.Observer = func(p capacity.Progress) {
				if p.Rows > 1000 && p.Work != capacity.WorkPass && p.Work != capacity.WorkPricing {
					last = p.Work
				}
			}
			one := converge(t, ch, 1, options)
			if last != c.work {
				t.Errorf("the last large step was by %v", last)
			}
			confirm(t, w, one, limit)
			options.Workers, options.Observer = 3, nil
			if !reflect.DeepEqual(one, converge(t, ch, 1, options)) {
				t.Error("three workers give other bits")
			}
		})
	}
}

// The counts are those of a plain greedy search by non-negative least squares in NumPy, and two more.
func TestFlatOptimaHaveShortSupports(t *testing.T) {
	for _, c := range []struct {
		spec  string
		alpha float64
		most  int
	}{{"gaussian:500,100,3", 10, 18}, {"poisson:1024,400,250", 1, 33}, {"gaussian:4001,380,10", 1, 21}} {
		ch := generated(t, c.spec)
		r := converge(t, ch, c.alpha, nil)
		checkSupport(t, r)
		confirm(t, rowsOf(ch), r)
		if len(r.Support.Rows) > c.most {
			t.Errorf("%s: %d points, want at most %d", c.spec, len(r.Support.Rows), c.most)
		}
		if n := secondSolveAllocations(ch, ch, c.alpha, &capacity.Options{Workers: 1}); n != 0 {
			t.Errorf("%s: a reused solver makes %d allocations", c.spec, n)
		}
	}
}

// Under a power limit far below the peak, a Gaussian input on every row is optimal, and gives log(1 + power)/2.
func TestShortSupportMeetsTheConstraints(t *testing.T) {
	const n, peak, power = 2001, 12.0, 2.0
	ch := generated(t, "gaussian:2001,200,12")
	level, square := make([]float64, n), make([]float64, n)
	for x := range level {
		level[x] = peak * (2*float64(x)/(n-1) - 1)
		square[x] = level[x] * level[x]
	}
	for name, constraints := range map[string][]capacity.Constraint{
		"an inequality":        {atMost(power, square...)},
		"equalities":           {exactly(power, square...), exactly(0, level...)},
		"one that never binds": {atMost(power, square...), atMost(5, level...)},
	} {
		r := converge(t, ch, 1, &capacity.Options{Constraints: constraints})
		confirm(t, rowsOf(ch), r, constraints...)
		near(t, name, r.Capacity, math.Log1p(power)/2, 2e-9)
		if len(r.Support.Rows) > 40 {
			t.Errorf("%s: %d points", name, len(r.Support.Rows))
		}
	}
}
