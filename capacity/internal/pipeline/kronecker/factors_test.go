package kronecker_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/kronecker"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/kernel"
)

// The shapes have no other split, so the factors are known.
var (
	first  = [][]float64{{0.5, 0.5, 0}, {0.25, 0.5, 0.25}, {0, 0.125, 0.875}}
	second = [][]float64{{0.5, 0.25, 0.25, 0, 0}, {0, 0.125, 0.125, 0.25, 0.5}}
)

func source(rows, cols int, sparse bool, entry func(x, y int) float64) *stored.Source {
	w := make([][]float64, rows)
	for x := range w {
		for y := range cols {
			w[x] = append(w[x], entry(x, y))
		}
		kernel.Normalize(w[x], w[x])
	}
	if sparse {
		return fixture.Sparse(w)
	}
	return fixture.Channel(w).Source
}

func sideBySide(pairs []int, sparse bool) *stored.Source {
	return source(len(pairs), 15, sparse, func(x, y int) float64 { return first[pairs[x]/2][y/5] * second[pairs[x]%2][y%5] })
}

func TestFactorsAreFoundInAnyOrderOfRows(t *testing.T) {
	var f kronecker.Factors
	for seed := range uint64(20) {
		pairs := rand.New(rand.NewPCG(seed, 1)).Perm(6)
		w := sideBySide(pairs, seed%2 == 0)
		var factors [2]stored.Source
		if seed%3 == 0 {
			w = new(operator.Stored(w).Computed())
		}
		if !f.Find(t.Context(), 2, w, &factors) || f.Inputs != [2]int{3, 2} {
			t.Fatalf("the rows %v give %v inputs", pairs, f.Inputs)
		}
		sum := kronecker.DirectSum(t.Context(), operator.Stored(&factors[0]), operator.Stored(&factors[1]))
		for place := range pairs {
			pair, upper, lower := pairs[f.Row(place/2, place%2)], make([]float64, 8), make([]float64, 8)
			_, _ = sum.Expand(upper, place/2), sum.Expand(lower, 3+place%2)
			if !slices.Equal(upper, slices.Concat(first[pair/2], make([]float64, 5))) || !slices.Equal(lower, slices.Concat(make([]float64, 3), second[pair%2])) {
				t.Fatalf("pair %d has the factors %v and %v", pair, upper, lower)
			}
		}
	}
}

func TestOtherChannelsAreNoProducts(t *testing.T) {
	within := func(inside bool) float64 { return map[bool]float64{true: 1}[inside] }
	for name, w := range map[string]*stored.Source{
		"a band": source(60, 64, true, func(x, y int) float64 { return within(y >= x && y < x+4) }),
		"a bell": source(64, 64, false, func(x, y int) float64 { return math.Exp(-float64((x-y)*(x-y)) / 50) }),
		"a disc": source(64, 144, true, func(x, y int) float64 {
			return within(math.Hypot(float64(y/12-x/8-2), float64(y%12-x%8-2)) <= 2)
		}),
		"a pair is missing":        sideBySide([]int{0, 1, 2, 3, 4}, false),
		"a pair stands in for one": sideBySide([]int{0, 1, 2, 3, 4, 4}, false),
	} {
		if new(kronecker.Factors).Find(t.Context(), 2, w, new([2]stored.Source)) {
			t.Errorf("%s was taken for a product", name)
		}
	}
}

func TestOnlySumsOfCostsAreSplit(t *testing.T) {
	var f kronecker.Factors
	f.Find(t.Context(), 2, sideBySide([]int{0, 1, 2, 3, 4, 5}, true), new([2]stored.Source))
	inf := math.Inf(1)
	for _, c := range []struct{ cost, parts []float64 }{
		{[]float64{3, 2, 13, 12, 7, 6}, []float64{1, 11, 5, 2, 1}},
		{[]float64{0, 1, inf, inf, 4, 5}, []float64{0, inf, 4, 0, 1}},
		{[]float64{0, 1, 10, 11, 4, 6}, nil},
		{[]float64{0, 1, 1e15, 1e15, 4, 6}, nil},
		{[]float64{0, 1, 10, inf, 4, 5}, nil},
	} {
		if got := f.SplitCost(c.cost); !slices.Equal(got, c.parts) {
			t.Errorf("%v is split into %v, want %v", c.cost, got, c.parts)
		}
	}
}
