package channel_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

// Added to 1, this is lost in full. A sum that meets many such terms after a large one errs by all its depth.
const lost = 0.99 * fixture.Unit

// An absorbing sequence has some ones, and then terms of that size.
type absorbing struct {
	ones int
	rest float64
}

func (a absorbing) term(k int) float64 {
	if k < a.ones {
		return 1
	}
	return a.rest
}

// These suit a sum that takes its terms one by one, four at a time, and in many lanes.
var absorbings = []absorbing{{1, lost}, {1, lost / 4}, {32, lost}}

// randomVector is the place of the last of the awkward vectors.
const randomVector = 3

// randomNumbers come in runs if they are many, which spares most of the work in high precision.
func randomNumbers(n int) []float64 {
	const runs = 37
	values, numbers := random(1, runs)[0], make([]float64, n)
	for i := range numbers {
		numbers[i] = values[i*runs/n]
	}
	return numbers
}

// awkwardVectors have products with the row whose terms are absorbing, and one is random.
func awkwardVectors(row exactRow, columns int) (vectors [][]float64) {
	for _, a := range absorbings {
		x := make([]float64, columns)
		for k, e := range row {
			x[e.column] = a.term(k) / max(e.near, 1e-100)
		}
		vectors = append(vectors, x)
	}
	return append(vectors, randomNumbers(columns))
}

// awkwardWeights are as many as the vectors. The third are lost only once they are shared among 128 terms.
func awkwardWeights(rows int) (weightings [][]float64) {
	for _, a := range []absorbing{{1, lost}, {1, lost / 4}, {1, 128 * lost}} {
		weights := make([]float64, rows)
		for k := range weights {
			weights[k] = a.term(k)
		}
		weightings = append(weightings, weights)
	}
	return append(weightings, randomNumbers(rows))
}

// random rows take their weights from a short list, so that few powers are needed in high precision.
func random(n, m int) (w [][]float64) {
	r := rand.New(rand.NewPCG(uint64(n), uint64(m)))
	for range n {
		row := make([]float64, m)
		for y := range row {
			row[y] = math.Sqrt(float64(2 + r.IntN(7)))
		}
		w = append(w, row)
	}
	return w
}

func stochastic(w [][]float64) [][]float64 {
	for x, row := range w {
		w[x] = probability.New(row).Values
	}
	return w
}

func even(n, m int) [][]float64 {
	return slices.Repeat([][]float64{slices.Repeat([]float64{1 / float64(m)}, m)}, n)
}

// lopsided rows sum to 1 but for the terms that their sums lose. The last loses terms of its entropy instead.
func lopsided(m int) (w [][]float64) {
	for _, a := range append(slices.Clone(absorbings), absorbing{1, lost / 8}, absorbing{2, lost / 80}) {
		row := make([]float64, m)
		for y := range row {
			row[y] = a.term(y) / float64(a.ones)
		}
		w = append(w, row)
	}
	return w
}

// spaced puts the entries that many columns apart.
func spaced(w [][]float64, step int) (wider [][]float64) {
	for _, row := range w {
		longer := make([]float64, len(row)*step)
		for y, weight := range row {
			longer[y*step] = weight
		}
		wider = append(wider, longer)
	}
	return wider
}

func banded(n, width int) (w [][]float64) {
	for x, weights := range random(n, width) {
		w = append(w, make([]float64, 2*n))
		copy(w[x][x:], weights)
	}
	return w
}

// circulant rotates a row, and lets each copy grow by a share.
func circulant(row []float64, growth float64) (w [][]float64) {
	for x := range row {
		turned := slices.Concat(row[len(row)-x:], row[:len(row)-x])
		for y := range turned {
			turned[y] *= 1 + growth*float64(min(x, len(row)-x))
		}
		w = append(w, turned)
	}
	return w
}

// slope is one row that rises by a share with each step towards its middle.
func slope(m int, growth float64) [][]float64 {
	row := make([]float64, m)
	for y := range row {
		row[y] = (1 + growth*float64(min(y, m-y))) / float64(m)
	}
	return [][]float64{row}
}

// overweight rows sum to more than 1 by the terms that their sums lose, and by nearly as much again that they show.
func overweight(n, m int) [][]float64 {
	row := lopsided(m)[2]
	row[0] += 0.99 * channel.SumDepth(m) * fixture.Unit
	return slices.Repeat([][]float64{row}, n)
}

// widened repeats each row's entries up to that many.
func widened(w [][]float64, m int) (wider [][]float64) {
	for _, row := range w {
		wider = append(wider, slices.Repeat(row, m)[:m])
	}
	return wider
}

var (
	// In each row of betweenCodes but the last, the first entry's share of its column's maximum lies just beside the middle of two codes.
	betweenCodes = [][]float64{{0.25 + 0.99*0x1p-13, 0.75 - 0.99*0x1p-13}, {0.25 + 1.01*0x1p-13, 0.75 - 1.01*0x1p-13}, {0.5, 0.5}}
	// extreme weights overflow their sum, or give entries far below the range of float64.
	extreme = [][]float64{{3, 5e-324, 0}, {math.MaxFloat64, math.MaxFloat64, 1e-10}, {1e-310, 1e300, 1e-9}, {5e-324, 0, 15e-324}}
	// unscaled rows have their extreme sums apart from each other.
	unscaled = [][]float64{{0.3, 0.691, 0}, {0.1, 0.2, 0.709}, {0.3, 0.3, 0.4}, {0, 0.001, 1}}
)
