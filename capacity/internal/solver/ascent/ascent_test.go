package ascent_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/ascent"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

func TestPaperStepFollowsItsFormula(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, alpha := range fixture.Orders {
		w, p := fixture.Random(r, 5, 4), fixture.Weights(r, 5)
		q, want, total := make([]float64, 4), make([]float64, 5), 0.0
		for y := range q {
			for x := range w {
				q[y] += p[x] * math.Pow(w[x][y], alpha)
			}
			q[y] = math.Pow(q[y], 1/alpha)
		}
		for x, row := range w {
			mean, moment := 0.0, 0.0
			for y, v := range row {
				mean += v * math.Log(v/q[y])
				moment += v * math.Pow(v/q[y], alpha-1)
			}
			if alpha != 1 {
				mean = math.Log(moment) / (alpha - 1)
			}
			want[x] = p[x] * math.Exp(alpha*mean)
			total += want[x]
		}
		f, at := fixture.Function(t, w, alpha, p)
		var step ascent.Paper
		step.Begin(f, at)
		step.Evaluate()
		step.Move()
		for x := range want {
			fixture.Near(t, "a weight", at.Weights[x]/at.Total, want[x]/total, 1e-12)
		}
	}
}

func TestMomentumOutrunsPlainSteps(t *testing.T) {
	w, even := fixture.Bells(60, 40, 4), slices.Repeat([]float64{1}, 60)
	for _, alpha := range fixture.Orders {
		var fast ascent.Momentum
		f, start := fixture.Function(t, w, alpha, even)
		fast.Begin(f, nil, start, nil)
		fast.Accelerate = true
		for range 100 {
			fast.Evaluate()
			fast.Move()
		}
		var plain ascent.Paper
		f, at := fixture.Function(t, w, alpha, even)
		plain.Begin(f, at)
		for range 400 {
			plain.Evaluate()
			plain.Move()
		}
		if !(fast.BestValue > at.Value) {
			t.Errorf("α = %v: the value is %v with momentum, and %v after four times the plain steps", alpha, fast.BestValue, at.Value)
		}
	}
}

// On a noiseless channel the optimum under a mean cost is Gibbs's distribution, here ∝ 2^−x.
func TestMomentumFindsTheMultiplier(t *testing.T) {
	const budget = 4.0 / 7
	l, err := constraints.New([][]float64{{-budget, 1 - budget, 2 - budget}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	f, start := fixture.Function(t, [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1, l.Inside)
	var m ascent.Momentum
	m.Begin(f, l, start, []float64{0})
	for range 5 {
		m.Evaluate()
		m.Move()
	}
	fixture.Near(t, "the last weight", m.Point.Weights[2], 1.0/7, 1e-12)
	fixture.Near(t, "the multiplier", m.Multipliers[0]*l.Scales[0], math.Ln2, 1e-12)
}

// Z channels side by side move in one direction only, along which a step just short of
// diverging would swing for hundreds of passes without a fall.
func TestMomentumDoesNotKeepSwinging(t *testing.T) {
	const uses, alpha, passes = 8, 0.1, 60
	for _, flip := range []float64{0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5} {
		w := [][]float64{{1}}
		for range uses {
			w = timesZ(w, flip)
		}
		var m ascent.Momentum
		f, start := fixture.Function(t, w, alpha, slices.Repeat([]float64{1}, len(w)))
		m.Begin(f, nil, start, nil)
		m.Accelerate = true
		for range passes {
			m.Evaluate()
			m.Move()
		}
		if m.LeastGap > 1e-9 {
			t.Errorf("with flips of %v the gap is %v", flip, m.LeastGap)
		}
	}
}

func timesZ(w [][]float64, flip float64) (product [][]float64) {
	for _, row := range w {
		for _, z := range [][2]float64{{1, 0}, {flip, 1 - flip}} {
			var longer []float64
			for _, v := range row {
				longer = append(longer, v*z[0], v*z[1])
			}
			product = append(product, longer)
		}
	}
	return product
}
