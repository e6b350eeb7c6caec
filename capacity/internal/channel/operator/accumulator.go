package operator

import (
	"math"
	"math/bits"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
)

// An Accumulator adds up entries that come in any order, and gives them back by increasing column.
// That takes time for the entries alone, however many columns there are.
type Accumulator struct {
	sums []float64
	// A bit for each column in use, and one for each word of those that has any.
	used, usedWords []uint64
}

// NewAccumulator starts empty.
func NewAccumulator(columns int) *Accumulator {
	return &Accumulator{make([]float64, columns), make([]uint64, columns>>6+1), make([]uint64, columns>>12+1)}
}

// Add adds value to a column.
func (a *Accumulator) Add(column int32, value float64) {
	a.sums[column] += value
	a.used[column>>6] |= 1 << (column & 63)
	a.usedWords[column>>12] |= 1 << (column >> 6 & 63)
}

// AddLine adds a positive weight times the entries of a line. No product underflows to zero.
func (a *Accumulator) AddLine(weight float64, line *stored.Line) {
	for k, w := range line.Values {
		if w != 0 {
			a.Add(line.Column(k), max(weight*w, math.SmallestNonzeroFloat64))
		}
	}
}

// Drain appends the columns in use and their sums, and leaves the accumulator empty.
func (a *Accumulator) Drain(values []float64, columns []int32) ([]float64, []int32) {
	for i, words := range a.usedWords {
		for ; words != 0; words &= words - 1 {
			word := i<<6 + bits.TrailingZeros64(words)
			for used := a.used[word]; used != 0; used &= used - 1 {
				column := word<<6 + bits.TrailingZeros64(used)
				values, columns = append(values, a.sums[column]), append(columns, int32(column))
				a.sums[column] = 0
			}
			a.used[word] = 0
		}
	}
	clear(a.usedWords)
	return values, columns
}
