package capacity

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// NewDense builds a channel from its entries, row after row. A large channel
// that is mostly zeros is stored sparsely.
func NewDense(rows, cols int, data []float64, options ...ChannelOption) (*Channel, error) {
	settings, err := settleDense(rows, cols, len(data), options)
	switch {
	case err != nil:
		return nil, err
	case settings.Borrow:
		return fromMatrix(stored.Borrowed(settings, rows, cols, data))
	case settings.NoCopy:
		return fromMatrix(stored.Dense(settings, rows, cols, data, nil))
	}
	return fromMatrix(stored.Dense(settings, rows, cols, nil, func(x int, row []float64) { copy(row, data[x*cols:]) }))
}

// NewDense32 is [NewDense] for entries in float32. A large channel keeps them at that size. Each is taken
// exactly, so the bounds concern these very weights, with each row scaled to sum to 1.
func NewDense32(rows, cols int, data []float32, options ...ChannelOption) (*Channel, error) {
	settings, err := settleDense(rows, cols, len(data), options)
	if err != nil {
		return nil, err
	}
	if settings.Borrow || settings.NoCopy {
		return fromMatrix(stored.Borrowed32(settings, rows, cols, data))
	}
	own, err := stored.Allocate[float32](rows, cols)
	if err != nil {
		return nil, err
	}
	copy(own, data)
	return fromMatrix(stored.Borrowed32(settings, rows, cols, own))
}

// settleDense is settle for a matrix that is given as that many entries.
func settleDense(rows, cols, entries int, options []ChannelOption) (stored.Rules, error) {
	settings, err := settle(rows, cols, options)
	if err == nil && (entries%cols != 0 || entries/cols != rows) {
		err = fault.Invalid("a %d×%d channel needs %d entries, not %d", rows, cols, int64(rows)*int64(cols), entries)
	}
	return settings, err
}

// FromRows builds a channel from one slice for each input. It always copies.
func FromRows(rows [][]float64, options ...ChannelOption) (*Channel, error) {
	cols := 0
	for x, row := range rows {
		cols = len(rows[0])
		if len(row) != cols {
			return nil, &RowError{Row: x, Col: -1, Err: fault.Invalid("it has %d entries, but row 0 has %d", len(row), cols)}
		}
	}
	settings, err := settle(len(rows), cols, options)
	if err != nil {
		return nil, err
	}
	return fromMatrix(stored.Dense(settings, len(rows), cols, nil, func(x int, row []float64) { copy(row, rows[x]) }))
}

// Matrix is the part of gonum's mat.Matrix that [FromMatrix] needs.
type Matrix interface {
	Dims() (rows, cols int)
	At(i, j int) float64
}

// FromMatrix builds a channel from a matrix with one row for each input. It always copies.
func FromMatrix(m Matrix, options ...ChannelOption) (*Channel, error) {
	if m == nil {
		return nil, fault.Invalid("the matrix is nil")
	}
	rows, cols := m.Dims()
	settings, err := settle(rows, cols, options)
	if err != nil {
		return nil, err
	}
	data, err := stored.Allocate[float64](rows, cols)
	if err != nil {
		return nil, err
	}
	for x := range rows {
		for y := range cols {
			data[x*cols+y] = m.At(x, y)
		}
	}
	return fromMatrix(stored.Dense(settings, rows, cols, data, nil))
}

// NewSparse builds a channel from compressed sparse rows: row x has the values
// values[rowStart[x]:rowStart[x+1]], in the columns that the same range of
// colIndex lists. Columns may come in any order, and repeats add up.
func NewSparse(rows, cols int, rowStart []int, colIndex []int32, values []float64, options ...ChannelOption) (*Channel, error) {
	settings, err := settle(rows, cols, options)
	if err != nil {
		return nil, err
	}
	return fromMatrix(stored.Sparse(settings, rows, cols, rowStart, colIndex, values))
}

// NewComputed builds a channel whose rows are made on demand, so that it needs
// memory only for [Options.MemoryBudget] and a few vectors.
//
// fill writes the entries of row x into row, which arrives full of zeros, and
// must not keep it. It is called once for every row now, to check the channel,
// and again during each solve. It is called from several goroutines at once, and
// must give the same row every time. An error that it returns, or a panic in it,
// comes back as a [RowError].
func NewComputed(ctx context.Context, rows, cols int, fill func(x int, row []float64) error, options ...ChannelOption) (*Channel, error) {
	settings, err := settle(rows, cols, options)
	if err != nil {
		return nil, err
	}
	if fill == nil {
		return nil, fault.Invalid("the row function is nil")
	}
	return fromMatrix(stored.Computed(ctx, settings, rows, cols, fill))
}

func fromMatrix(source stored.Source, err error) (*Channel, error) {
	if err != nil {
		return nil, err
	}
	return &Channel{pipeline.Channel{Matrix: source}}, nil
}
