package kernel

import (
	"math/bits"

	"github.com/alphacap/alphacap/internal/tier"
)

// Dense is a matrix whose row r starts at Data[r*Stride]. Its methods work on a
// list of rows, and on as many columns as their vector has elements.
type Dense struct {
	Data   []float64
	Stride int

	// Flush lets subnormal inputs and results count as zero. Some CPUs take a
	// hundred times longer over them otherwise.
	Flush bool
}

// DotRows sets dots[i] to the product of row rows[i] with x.
func (m *Dense) DotRows(dots []float64, rows []int32, x []float64) {
	checkRows(rows, m.Stride, len(x), len(m.Data))
	clear(dots)
	tiles(same(len(dots), len(rows)), len(x), func(i, j, from, to int) {
		dotRowsChunk(m.Data[from:], m.Stride, dots[i:j], rows[i:j], x[from:to], m.Flush)
	})
}

// AccumulateRows adds weights[i] times row rows[i] to sum, for every i.
func (m *Dense) AccumulateRows(sum []float64, rows []int32, weights []float64) {
	checkRows(rows, m.Stride, len(sum), len(m.Data))
	tiles(same(len(weights), len(rows)), len(sum), func(i, j, from, to int) {
		accumulateRowsChunk(m.Data[from:], m.Stride, sum[from:to], rows[i:j], weights[i:j], m.Flush)
	})
}

// No CPU's own prefetcher keeps up with rows of up to this many entries.
const shortRow = 64

// DotAccumulateRows does DotRows and AccumulateRows, in one loop on the CPUs where that is
// faster. If sumRows are still in cache from the call before, they are then added up
// while dotRows arrive from memory, at almost no cost.
func (m *Dense) DotAccumulateRows(dots []float64, dotRows []int32, x, sum []float64, sumRows []int32, weights []float64) {
	same(len(x), len(sum))
	// The order of the additions depends on the length of the list, which therefore is never split.
	if !tier.Interleave && len(x) > shortRow || len(dotRows) != len(sumRows) {
		m.AccumulateRows(sum, sumRows, weights)
		m.DotRows(dots, dotRows, x)
		return
	}
	checkRows(dotRows, m.Stride, len(x), len(m.Data))
	checkRows(sumRows, m.Stride, len(sum), len(m.Data))
	clear(dots)
	tiles(same(same(len(dots), len(weights)), len(dotRows)), len(x), func(i, j, from, to int) {
		dotAccumulateRowsChunk(m.Data[from:], m.Stride, dots[i:j], dotRows[i:j], x[from:to], sum[from:to], sumRows[i:j], weights[i:j], m.Flush)
	})
}

// tiles cuts rows × cols entries into chunks.
func tiles(rows, cols int, do func(i, j, from, to int)) {
	// A short row costs a cache line or two however short it is.
	height := chunkEntries >> bits.Len(uint(min(max(cols, 32), chunkLength)-1))
	for i := 0; i < rows; i += height {
		for from := 0; from < cols; from += chunkLength {
			do(i, min(i+height, rows), from, min(from+chunkLength, cols))
		}
	}
}
