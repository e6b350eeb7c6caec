package channel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

func TestCeilingIsAboveEveryRowWithEachTermAtItsWorst(t *testing.T) {
	const share = 1e-6
	r := rand.New(rand.NewPCG(1, 1))
	numbers := func(n int) (list []float64) {
		for range n {
			list = append(list, r.NormFloat64()*math.Pow(10, 3*r.Float64()))
		}
		return list
	}
	for trial := range 600 {
		n, rows := 1+trial%5, []int32{1, 2, 4, 6, 7}
		l := channel.Lagrangian{Slope: r.NormFloat64(), Centre: r.NormFloat64(), Multipliers: numbers(trial % 3), RelativeError: share}
		for range l.Multipliers {
			l.Costs = append(l.Costs, numbers(8))
		}
		scores, reducedCosts := numbers(n), make([]float64, n)
		maximum := l.Rate(reducedCosts, scores, rows[:n])

		worst := math.Inf(-1)
		for i, x := range rows[:n] {
			terms := []float64{l.Slope * scores[i]}
			for j, multiplier := range l.Multipliers {
				terms = append(terms, -multiplier*l.Costs[j][x])
			}
			exact, greatest := 0.0, 0.0
			for _, term := range terms {
				exact, greatest = exact+term, greatest+max(term*(1-share), term*(1+share))
			}
			fixture.Near(t, "a reduced cost", reducedCosts[i], exact-l.Slope*l.Centre, 1e-8)
			worst = max(worst, greatest)
		}
		fixture.Near(t, "the ceiling", maximum.Ceiling, worst, 1e-8)
		fixture.Near(t, "the best reduced cost", maximum.ReducedCost, slices.Max(reducedCosts), 0)
	}
}

func TestCeilingDoesNotPassOverARowThatIsNotANumber(t *testing.T) {
	l := channel.Lagrangian{Slope: 1, Costs: [][]float64{{0, 0, 0}}, Multipliers: []float64{1}}
	if got := l.Rate(make([]float64, 3), []float64{1, math.NaN(), 2}, []int32{0, 1, 2}).Ceiling; !math.IsNaN(got) {
		t.Errorf("the ceiling is %v", got)
	}
}

// A countedMatrix counts its passes.
type countedMatrix struct {
	channel.Matrix
	passes int
}

func (v *countedMatrix) Run(pass channel.Pass) int {
	v.passes++
	return v.Matrix.Run(pass)
}

func TestAPricingTakesAPassUnlessEveryRowIsScored(t *testing.T) {
	w := [][]float64{{1, 0}, {0.5, 0.5}, {0, 1}}
	for _, c := range []struct {
		own       []int32
		ownScores []float64
		scored    bool
		passes    int
	}{
		{[]int32{0, 1, 2}, []float64{2, 3, 4}, true, 0},
		{[]int32{0, 1, 2}, []float64{0, 0, 0}, false, 1},
		{[]int32{0, 1}, []float64{2, 3}, true, 1},
	} {
		f, _ := fixture.Function(t, w, 1, []float64{0.25, 0.5, 0.25})
		v := &countedMatrix{Matrix: f.Channel}
		pricing := channel.Pricing{
			X: []float64{2, 4}, Lagrangian: channel.Lagrangian{Slope: 1},
			Own: c.own, OwnScores: c.ownScores, Scored: c.scored,
		}
		new(channel.ListPricer).Price(v, &pricing)
		if v.passes != c.passes || pricing.Maximum.ReducedCost != 4 || pricing.BaseScore != 3 {
			t.Errorf("%+v: %d passes, best %v, mean %v", c, v.passes, pricing.Maximum.ReducedCost, pricing.BaseScore)
		}
	}
}
