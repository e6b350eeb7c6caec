package capacity_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

// An implicitCase is a channel without a matrix, beside weights that were written out from its definition.
// Those are small whole numbers, so the oracle gets the true channel.
type implicitCase struct {
	ch *capacity.Channel
	w  [][]float64
}

// wholeRows have the same sum, which is no power of two.
func wholeRows(r *rand.Rand, n, m int) [][]float64 {
	const total = 57
	w := make([][]float64, n)
	for x := range w {
		w[x] = make([]float64, m)
		for left := total; left > 0; {
			part := 1 + r.IntN(left)
			w[x][r.IntN(m)] += float64(part)
			left -= part
		}
	}
	return w
}

func storedCase(r *rand.Rand, n, m int) implicitCase {
	w := wholeRows(r, n, m)
	if r.IntN(2) == 0 {
		return implicitCase{sparseForm(w), w}
	}
	return implicitCase{channel(w), w}
}

func kroneckerOf(a, b implicitCase) implicitCase {
	var w [][]float64
	for _, first := range a.w {
		for _, second := range b.w {
			var row []float64
			for _, u := range first {
				for _, v := range second {
					row = append(row, u*v)
				}
			}
			w = append(w, row)
		}
	}
	return implicitCase{must(capacity.Kronecker(a.ch, b.ch)), w}
}

func cascadeOf(a, b implicitCase) implicitCase {
	var w [][]float64
	for _, first := range a.w {
		row := make([]float64, len(b.w[0]))
		for middle, u := range first {
			for y, v := range b.w[middle] {
				row[y] += u * v
			}
		}
		w = append(w, row)
	}
	return implicitCase{must(capacity.Cascade(a.ch, b.ch)), w}
}

// deletionCase tries every choice of the bits that are kept.
func deletionCase(sent, kept int) implicitCase {
	w := make([][]float64, 1<<sent)
	for x := range w {
		w[x] = make([]float64, 1<<kept)
	}
	for choice := range uint(1 << sent) {
		if bits.OnesCount(choice) != kept {
			continue
		}
		for x := range w {
			y := 0
			for place := sent - 1; place >= 0; place-- {
				if choice>>place&1 == 1 {
					y = y<<1 | x>>place&1
				}
			}
			w[x][y]++
		}
	}
	return implicitCase{must(capacity.Deletion(sent, kept)), w}
}

// operatorOf is what a caller would write for a matrix.
func operatorOf(w [][]float64, block int) capacity.Operator {
	p := rowsOf(channel(w))
	return capacity.Operator{
		Rows: len(p), Cols: len(p[0]), Block: block,
		Row: func(x int, row []float64) error {
			copy(row, p[x])
			return nil
		},
		Average: func(dst, values []float64, from int) error {
			clear(dst)
			for i := range dst {
				for y, entry := range p[from+i] {
					dst[i] += entry * values[y]
				}
			}
			return nil
		},
		Spread: func(sum, weights []float64, from int) error {
			for i, weight := range weights {
				for y, entry := range p[from+i] {
					sum[y] += weight * entry
				}
			}
			return nil
		},
	}
}

func callerCase(t *testing.T, r *rand.Rand, n, m int) implicitCase {
	w := wholeRows(r, n, m)
	op := operatorOf(w, r.IntN(n+1))
	if r.IntN(3) == 0 {
		op.Average, op.Spread = nil, nil
	}
	return implicitCase{must(capacity.NewOperator(t.Context(), op)), w}
}

// rotation turns each of the first cycles of that length by one place, and leaves the rest.
func rotation(length, cycles int) func(int) int {
	return func(i int) int {
		if i >= length*cycles {
			return i
		}
		return i - i%length + (i+1)%length
	}
}

// symmetricCase has orbits of that length, and an input and an output that stay in place.
func symmetricCase(t *testing.T, r *rand.Rand, length, inputOrbits, outputOrbits int) implicitCase {
	turn := capacity.Permutation{Input: rotation(length, inputOrbits), Output: rotation(length, outputOrbits)}
	m := length*outputOrbits + 1
	var w [][]float64
	for _, row := range wholeRows(r, inputOrbits, m) {
		for range length {
			w = append(w, row)
			turned := make([]float64, m)
			for y, entry := range row {
				turned[turn.Output(y)] = entry
			}
			row = turned
		}
	}
	fixed := make([]float64, m)
	fixed[m-1] = 57
	w = append(w, fixed)
	plain := []*capacity.Channel{channel(w), sparseForm(w), computedForm(t, w), must(capacity.NewOperator(t.Context(), operatorOf(w, 3)))}
	return implicitCase{must(plain[r.IntN(len(plain))].WithSymmetry(t.Context(), turn)), w}
}

func anyImplicit(t *testing.T, r *rand.Rand) implicitCase {
	small := func() implicitCase { return storedCase(r, size(r, 5), size(r, 4)) }
	switch r.IntN(8) {
	case 0:
		return kroneckerOf(small(), small())
	case 1:
		return kroneckerOf(kroneckerOf(deletionCase(2, 1), small()), callerCase(t, r, 2, 3))
	case 2:
		middle := size(r, 12)
		return cascadeOf(storedCase(r, size(r, 30), middle), storedCase(r, middle, size(r, 12)))
	case 3:
		return cascadeOf(cascadeOf(storedCase(r, size(r, 20), 16), deletionCase(4, 3)), kroneckerOf(storedCase(r, 2, 2), storedCase(r, 4, 3)))
	case 4:
		sent := 1 + r.IntN(6)
		return deletionCase(sent, r.IntN(sent+1))
	case 5:
		return callerCase(t, r, size(r, 40), size(r, 12))
	}
	return symmetricCase(t, r, size(r, 5), size(r, 6), size(r, 3))
}

// tightBudget is too small for a list of the inputs of anyTall, which then take column generation.
const tightBudget = 100_000

func anyTall(t *testing.T, r *rand.Rand) implicitCase {
	switch r.IntN(4) {
	case 0:
		return deletionCase(12, 2)
	case 1:
		return kroneckerOf(storedCase(r, 70, 2), storedCase(r, 60, 2))
	case 2:
		// A matrix that is stored would have its closed form at α = ∞, and never need column generation.
		w := symmetricCase(t, r, 2, 1600, 1).w
		turn := capacity.Permutation{Input: rotation(2, 1600), Output: rotation(2, 1)}
		return implicitCase{must(must(capacity.NewOperator(t.Context(), operatorOf(w, r.IntN(500)))).WithSymmetry(t.Context(), turn)), w}
	}
	return callerCase(t, r, 3100, 3)
}

// randomCosts differ along most orbits.
func randomCosts(r *rand.Rand, n int) capacity.Constraint {
	cost := randomWeights(r, n)
	return capacity.Constraint{Cost: cost, Budget: slices.Min(cost) + 0.3*r.Float64()}
}
