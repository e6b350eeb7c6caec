package capacity_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

// multiplied is the matrix of two channels side by side.
func multiplied(a, b [][]float64) [][]float64 {
	return kroneckerOf(implicitCase{channel(a), a}, implicitCase{channel(b), b}).w
}

// zUses is nine uses of a Z channel that loses half of its ones. Each has the capacity log(5/4).
func zUses() (w [][]float64, ones []float64) {
	w, ones = [][]float64{{1}}, []float64{0}
	for range 9 {
		w = multiplied([][]float64{{1, 0}, {0.5, 0.5}}, w)
		for _, count := range ones {
			ones = append(ones, count+1)
		}
	}
	return w, ones
}

func TestProductIsProvenInOnePass(t *testing.T) {
	w, ones := zUses()
	// A share p of ones achieves h(p/2) − p·log 2.
	const p = 0.1
	limited := -p/2*math.Log(p/2) - (1-p/2)*math.Log(1-p/2) - p*math.Ln2
	for _, ch := range []*capacity.Channel{channel(w), sparseForm(w)} {
		for want, constraints := range map[float64][]capacity.Constraint{
			9 * math.Log(1.25): nil,
			9 * limited:        {{Cost: ones, Budget: 9 * p}},
		} {
			r := converge(t, ch, 1, &capacity.Options{Constraints: constraints})
			encloses(t, "the capacity", r, want-1e-14, want+1e-14)
			if r.Iterations > 0 {
				t.Errorf("%d constraints took %d iterations", len(constraints), r.Iterations)
			}
		}
	}
}

// The factors are only a guess, so the proof must hold also where the product is flawed.
func TestProofsOfProducts(t *testing.T) {
	trials(t, 6, func(t *testing.T, r *rand.Rand) {
		n, width := 16+r.IntN(5), 3+r.IntN(3)
		w := multiplied(randomRows(r, n, 3+r.IntN(2)), randomRows(r, 20, width))
		first, second := randomWeights(r, n), randomWeights(r, 20)
		cost := make([]float64, len(w))
		for x := range cost {
			cost[x] = first[x/20] + second[x%20]
		}
		for range len(w) {
			x, other := r.IntN(len(w)), r.IntN(len(w))
			w[x], w[other], cost[x], cost[other] = w[other], w[x], cost[other], cost[x]
		}
		if flawed := r.IntN(2) == 0; flawed {
			// This changes neither marginal.
			row := w[0]
			shift := min(row[0], row[width+1])
			row[0], row[1], row[width], row[width+1] = row[0]-shift, row[1]+shift, row[width]+shift, row[width+1]-shift
		}
		checkProof(t, w, converge(t, channel(w), randomOrder(r), nil))
		constraints := []capacity.Constraint{{Cost: cost, Budget: slices.Min(cost) + 0.3*r.Float64(), Equal: r.IntN(3) == 0}}
		checkConstrainedProof(t, w, constraints, converge(t, sparseForm(w), 1, &capacity.Options{Constraints: constraints}))
	})
}

func TestProductKeepsThePromisesOfASolve(t *testing.T) {
	w, _ := zUses()
	ch := channel(w)
	if n := secondSolveAllocations(ch, ch, 0.5, &capacity.Options{Workers: 1}); n != 0 {
		t.Errorf("a reused solver allocates %d times", n)
	}
	if one, many := converge(t, ch, 2, &capacity.Options{Workers: 1}), converge(t, ch, 2, &capacity.Options{Workers: 3}); !reflect.DeepEqual(one, many) {
		t.Errorf("three workers give %v, and one %v", many.Capacity, one.Capacity)
	}
	var start []float64
	observe := func(p capacity.Progress) { start = append(start, p.Objective) }
	converge(t, ch, 1, &capacity.Options{Initial: slices.Repeat([]float64{1}, len(w)), Observer: observe})
	near(t, "the information of a given uniform start", start[0], 9*0.75*math.Log(4.0/3), 1e-12)
	for _, r := range must(capacity.Curve(t.Context(), ch, []float64{0.5, 0.6, 0.7, 3}, nil)) {
		if r.Iterations > 0 {
			t.Errorf("the curve's point at α = %v took %d iterations", r.Alpha, r.Iterations)
		}
	}
}
