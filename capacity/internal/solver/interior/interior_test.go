package interior_test

import (
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/interior"
	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
)

// run starts from even weights, which need not meet the constraints, and takes a fixed number of steps.
func run(t *testing.T, w [][]float64, alpha float64, set *constraints.Set) *interior.Method {
	even := slices.Repeat([]float64{1}, len(w))
	f, start := fixture.Function(t, w, alpha, even)
	m, system := new(interior.Method), new(linear.System)
	system.Begin(fixture.Team(t), f.Channel, len(w[0]), 1e9, 1e-12)
	m.Begin(f, system, set, 0)
	m.Target = 1e-12
	m.Start(start.Rows, even, make([]float64, set.Count()), 1)
	converge(t, m)
	return m
}

func converge(t *testing.T, m *interior.Method) {
	for range 15 {
		if !m.Step() {
			t.Fatal("a step failed")
		}
	}
	if !(m.Gap < 1e-12 && m.Feasible) {
		t.Errorf("the gap is %v, and feasible is %v", m.Gap, m.Feasible)
	}
}

// The last row is a mixture of the others.
var zWithMixture = [][]float64{{1, 0}, {0.5, 0.5}, {0.75, 0.25}}

func TestStepsReachTheOptimumAndForecastItsSupport(t *testing.T) {
	for alpha, want := range map[float64]float64{1: math.Log(1.25), 0.5: -math.Log((1 + math.Sqrt(0.5)) / 2)} {
		m := run(t, zWithMixture, alpha, nil)
		fixture.Near(t, "the value", m.Point.Value, want, 1e-12)
		weights := make([]float64, 3)
		if !m.AffineStep(weights) || weights[2] != 0 || slices.Min(weights[:2]) < 0.3 {
			t.Errorf("the forecast is %v", weights)
		}
	}
}

func TestRevisedRowsCarryOn(t *testing.T) {
	m := run(t, zWithMixture, 1, nil)
	m.Revise([]int32{0, 2}, []int32{0, 2}, 1, true)
	converge(t, m)
	fixture.Near(t, "the value without the second row", m.Point.Value, math.Log1p(0.25*math.Pow(0.75, 3)), 1e-12)
	m.Revise([]int32{0, 1, 2}, []int32{0, -1, 1}, 0.1, false)
	converge(t, m)
	fixture.Near(t, "the value with it", m.Point.Value, math.Log(1.25), 1e-12)
}

// On a noiseless channel the optimum under a mean cost is Gibbs's distribution, here ∝ 2^−x.
func TestLimitsOfEachKind(t *testing.T) {
	const budget, width = 4.0 / 7, 1e-11
	below := func(b float64) []float64 { return []float64{-b, 1 - b, 2 - b} }
	above := func(b float64) []float64 { return []float64{b, b - 1, b - 2} }
	for name, c := range map[string]struct{ inequalities, equalities [][]float64 }{
		"an inequality": {[][]float64{below(budget)}, nil},
		"an equality":   {nil, [][]float64{below(budget)}},
		"a sliver":      {[][]float64{below(budget), above(budget - width)}, nil},
	} {
		set, err := constraints.New(c.inequalities, c.equalities)
		if err != nil {
			t.Fatal(err)
		}
		m := run(t, [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1, set)
		fixture.Near(t, "the value under "+name, m.Point.Value, math.Log(1.75)+budget*math.Ln2, 1e-12)
	}
}
