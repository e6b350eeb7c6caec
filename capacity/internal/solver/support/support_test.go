package support_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/support"
	"github.com/alphacap/alphacap/kernel"
)

func sums(w [][]float64, p []float64) []float64 {
	q := make([]float64, len(w[0]))
	for x, row := range w {
		kernel.AddScaled(q, q, p[x], row)
	}
	return q
}

// inputOn has random weights, Shannon's curvature, and no reduced costs, as at an optimum.
func inputOn(t *testing.T, w [][]float64) (support.Matrix, support.Input) {
	weights := fixture.Weights(rand.New(rand.NewPCG(1, 1)), len(w))
	f, at := fixture.Function(t, w, 1, weights)
	in := support.Input{Rows: at.Rows, Weights: weights, ReducedCosts: make([]float64, len(w)), Curvature: sums(w, weights)}
	for y, mass := range in.Curvature {
		in.Curvature[y] = 1 / mass
	}
	return f.Channel.(support.Matrix), in
}

// lossOf is the quadratic that Input describes, in plain loops.
func lossOf(w [][]float64, in support.Input, weights []float64) (loss float64) {
	change := slices.Clone(weights)
	kernel.AddScaled(change, change, -1, in.Weights)
	for y, sum := range sums(w, change) {
		loss += in.Curvature[y] * sum * sum / 2
	}
	return loss - kernel.Dot(in.ReducedCosts, change)
}

func TestFewRowsStandForManyWithinEachLoss(t *testing.T) {
	w := fixture.Bells(400, 60, 5)
	v, in := inputOn(t, w)
	for _, candidates := range []int{len(w), 150} {
		var s support.Shortener
		s.Begin(v, in, candidates, math.Inf(1))
		weights, before := make([]float64, len(w)), 0
		for _, loss := range []float64{1e-4, 1e-7, 1e-10} {
			count := s.Shorten(weights, loss)
			got := lossOf(w, in, weights)
			if count <= before || count > 30 || !(got <= 1.001*loss) || slices.Min(weights) < 0 {
				t.Errorf("of %d candidates, %d lose %v, want at most %v", candidates, count, got, loss)
			}
			before = count
		}
	}
}

func TestRowsThatFallShortAreLeftOut(t *testing.T) {
	w := slices.Repeat(fixture.Bells(5, 30, 2), 4)
	v, in := inputOn(t, w)
	for x := range w {
		if x/5 != 2 {
			in.ReducedCosts[x] = -1e-6
		}
	}
	var s support.Shortener
	s.Begin(v, in, len(w), math.Inf(1))
	weights := make([]float64, len(w))
	if count := s.Shorten(weights, 0); count != 5 || slices.Min(weights[10:15]) <= 0 {
		t.Errorf("the weights are %v, want the third copy of each row", weights)
	}
}

func TestCostsStayAsTheyWere(t *testing.T) {
	w := fixture.Bells(200, 60, 5)
	v, in := inputOn(t, w)
	// A rough cost is no combination of the outputs, so only its own penalty can hold it.
	in.Costs = [][]float64{fixture.Weights(rand.New(rand.NewPCG(2, 2)), len(w))}
	var s support.Shortener
	s.Begin(v, in, len(w), math.Inf(1))
	weights := make([]float64, len(w))
	if s.Shorten(weights, 1e-10) == 0 {
		t.Fatal("no shorter input")
	}
	mean, deviation := in.Spending(0)
	fixture.Near(t, "the mean cost", kernel.Dot(weights, in.Costs[0]), mean, 1e-5*deviation)
}

func TestSearchEndsWithItsBudget(t *testing.T) {
	w := fixture.Bells(200, 60, 2)
	v, in := inputOn(t, w)
	var s support.Shortener
	s.Begin(v, in, len(w), v.GramCost(len(w))+1e4)
	if count := s.Shorten(make([]float64, len(w)), 1e-10); count != 0 {
		t.Errorf("ten microseconds found %d rows", count)
	}
	for _, distinct := range []float64{10, 1e-9, math.NaN(), math.Inf(1)} {
		if count := support.Candidates(v, len(w), distinct, 100); count != 0 {
			t.Errorf("100 ns allow %d candidates for %v distinct rows", count, distinct)
		}
	}
}

func TestOnlyRowsWithTwinsAreFlat(t *testing.T) {
	faint := fixture.Random(rand.New(rand.NewPCG(3, 3)), 40, 100)
	for _, row := range faint {
		kernel.Affine(row, row, 0.01, 0.99/100)
	}
	for name, c := range map[string]struct {
		w    [][]float64
		flat bool
	}{
		"close bells": {fixture.Bells(90, 100, 12), true}, "distant bells": {fixture.Bells(10, 100, 3), false},
		"more rows than outputs": {fixture.Random(rand.New(rand.NewPCG(3, 3)), 40, 20), true}, "rows that are all near their mean": {faint, false},
	} {
		v, in := inputOn(t, c.w)
		if flat := new(support.Shortener).IsFlat(v, in); flat != c.flat {
			t.Errorf("%s: flat is %v", name, flat)
		}
	}
}

func TestACapacityBelowZeroCountsAsOneDistinctRow(t *testing.T) {
	v, _ := inputOn(t, fixture.Bells(40, 10, 5))
	for _, distinct := range []float64{0, 1e-20} {
		if none, all := support.Candidates(v, 40, distinct, -1), support.Candidates(v, 40, distinct, math.Inf(1)); none != 0 || all != 40 {
			t.Errorf("%v distinct rows: %d candidates without a budget, and %d with an endless one; want 0 and 40", distinct, none, all)
		}
	}
}
