package format

import (
	"slices"
	"unsafe"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/mapped"
	"github.com/alphacap/alphacap/capacity/format/internal/numpy"
	"github.com/alphacap/alphacap/capacity/format/internal/reading"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/internal/pagefault"
	"github.com/alphacap/alphacap/kernel"
)

// A smaller file is read in about a millisecond.
const leastMapped = 4 << 20

// mayMap reports whether the array's rows lie in the file just as a channel takes them, and fit in memory.
func (o MatrixOptions) mayMap(header *numpy.Header, size int64) bool {
	liesReady := header.ByColumn == o.Transpose && header.NativeFloat() > 0
	if !o.Map || size < leastMapped || !liesReady {
		return false
	}
	if o.MemoryBudget > 0 {
		return size <= o.MemoryBudget
	}
	// The rest is for the solve.
	const shareOfFree = 0.5
	return float64(size) <= shareOfFree*memory.Available()
}

// openMapped returns nil unless the array is a channel just as it stands. Whatever must be refused,
// set aside or counted is left to the reading that loads it.
func (o MatrixOptions) openMapped(how reading.Options, file *mapped.File, header *numpy.Header) (m *Matrix, err error) {
	data := file.Bytes()
	if data == nil {
		return nil, nil
	}
	g := header.With(nil)
	if o.Transpose {
		g.Transpose()
	}
	first := unsafe.Pointer(&data[header.Offset])
	err = pagefault.Catch(func() {
		if header.NativeFloat() == 8 {
			m = borrow(o, how, g, unsafe.Slice((*float64)(first), g.Rows*g.Cols), capacity.NewDense)
		} else {
			m = borrow(o, how, g, unsafe.Slice((*float32)(first), g.Rows*g.Cols), capacity.NewDense32)
		}
	})
	if m == nil {
		file.Unmap()
		return nil, err
	}
	if o.Progress != nil {
		o.Progress(int64(len(data)))
	}
	m.file = file
	return m, nil
}

type denseConstructor[T any] func(rows, cols int, data []T, options ...capacity.ChannelOption) (*capacity.Channel, error)

func borrow[T float32 | float64](o MatrixOptions, how reading.Options, g *grid.Grid, values []T, build denseConstructor[T]) *Matrix {
	readRow := func(x int, row []float64) {
		for y, value := range values[x*g.Cols:][:g.Cols] {
			row[y] = float64(value)
		}
	}
	mayBeCounts := o.Rows == NormalizeRows && !slices.ContainsFunc(values, func(value T) bool { return !grid.IsWhole(float64(value)) })
	if mayBeCounts {
		return nil
	}
	channel, err := build(g.Rows, g.Cols, values, append(channelOptions[o.Rows], capacity.Borrow)...)
	if err != nil {
		return nil
	}
	m := &Matrix{Channel: channel}
	if o.Rows == NormalizeRows {
		row := make([]float64, g.Cols)
		for x := range g.Rows {
			readRow(x, row)
			m.RowSums = append(m.RowSums, kernel.Sum(row))
		}
		if how.DoubtsWeights(g, m.RowSums, func(x, y int) float64 { return float64(values[x*g.Cols+y]) }) {
			return nil
		}
	}
	if o.KeepWeights {
		m.Weights = verify.Computed(g.Rows, g.Cols, func(x int, row []float64) error {
			return pagefault.Catch(func() { readRow(x, row) })
		})
	}
	return m.describe(how, g)
}
