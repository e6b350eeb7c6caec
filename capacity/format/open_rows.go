package format

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/mapped"
	"github.com/alphacap/alphacap/capacity/format/internal/numpy"
	"github.com/alphacap/alphacap/capacity/format/internal/reading"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/kernel"
)

// open is for an array of which no more than some rows are ever in memory.
// Its data is mapped unless it is scattered, which would only map pages to release them again.
func (a *rowArray) open(ctx context.Context, data *mapped.File, header *numpy.Header) (*Matrix, error) {
	o, g := a.options, &header.Grid
	if o.Transpose {
		g.Transpose()
	}
	a.grid, a.read = g, header.RowReader(data, a.budget/2)
	channel, err := a.channel(ctx)
	if err != nil || !a.staysInFile {
		data.Close()
	}
	if err != nil {
		return nil, err
	}
	if header.ByColumn && a.staysInFile {
		g.Warnings.Add("the array is beyond the memory budget and each input's entries lie scattered in the file, which is slow; save it with one row per input, in C order")
	}
	m := &Matrix{Channel: channel}
	if a.staysInFile {
		m.file = data
	}
	if a.join == nil {
		m.RowSums = a.sums
	}
	if a.join == nil && o.KeepWeights {
		m.Weights = verify.Computed(g.Rows, g.Cols, a.read)
	}
	return m.describe(a.how, g), nil
}

// A rowArray makes a channel of an array that is read row by row.
type rowArray struct {
	options  MatrixOptions
	how      reading.Options
	grid     *grid.Grid
	name     string
	fileSize int64
	budget   float64
	join     joiner
	read     func(x int, row []float64) error

	staysInFile bool
	sums        []float64 // of the rows that stay there
}

func (a *rowArray) channel(ctx context.Context) (channel *capacity.Channel, err error) {
	err = memory.Check("the sums of the rows", 8*float64(a.grid.Rows))
	if err == nil && a.options.DropEmptyRows {
		err = a.judge(ctx)
	}
	if err != nil {
		return nil, err
	}
	if a.join == nil {
		channel, err = a.leave(ctx, 0, a.grid.Rows)
	} else {
		channel, err = a.join(a.grid.Rows, func(from, to int) (*capacity.Channel, error) { return a.load(ctx, from, to) })
	}
	if errors.Is(err, capacity.ErrEntry) || errors.Is(err, capacity.ErrRowSum) {
		err = cmp.Or(a.judge(ctx), err)
	} else if named, ok := errors.AsType[*Error](err); ok {
		err = named.Err
	}
	return channel, err
}

func (a *rowArray) leave(ctx context.Context, from, to int) (*capacity.Channel, error) {
	var opened atomic.Bool
	defer opened.Store(true)
	report := a.rowProgress()
	a.staysInFile, a.sums = true, make([]float64, to-from)
	return capacity.NewComputed(ctx, to-from, a.grid.Cols, func(x int, row []float64) error {
		if err := a.read(from+x, row); err != nil {
			return inFile(a.name, err)
		}
		if !opened.Load() {
			a.sums[x] = kernel.Sum(row)
			report()
		}
		return nil
	}, channelOptions[a.options.Rows]...)
}

// load reads a rank's own rows, if they fit the budget.
func (a *rowArray) load(ctx context.Context, from, to int) (*capacity.Channel, error) {
	rows, cols := to-from, a.grid.Cols
	if 8*float64(rows)*float64(cols) > a.budget {
		return a.leave(ctx, from, to)
	}
	values, err := grid.Zeros("this rank's rows", float64(rows)*float64(cols))
	if err != nil {
		return nil, err
	}
	report := a.rowProgress()
	for x := range rows {
		if err := cmp.Or(ctx.Err(), a.read(from+x, values[x*cols:][:cols])); err != nil {
			return nil, err
		}
		report()
	}
	return capacity.NewDense(rows, cols, values, append(channelOptions[a.options.Rows], capacity.NoCopy)...)
}

// rowProgress returns a function to call, from any goroutine, for each row read.
func (a *rowArray) rowProgress() func() {
	if a.options.Progress == nil {
		return func() {}
	}
	var mutex sync.Mutex
	done := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done = min(done+1, a.grid.Rows)
		a.options.Progress(int64(float64(done) / float64(a.grid.Rows) * float64(a.fileSize)))
	}
}

// judge reads the array once, to refuse it or leave out its empty rows as if it were in memory.
func (a *rowArray) judge(ctx context.Context) error {
	var failure error
	read, rows := a.read, a.grid.Rows
	empty, err := a.how.PrepareByRows(a.grid, func(yield func(grid.Entry) bool) {
		row := make([]float64, a.grid.Cols)
		for x := 0; x < rows && failure == nil; x++ {
			failure = cmp.Or(ctx.Err(), read(x, row))
			for y, value := range row {
				if !yield(grid.Entry{Row: x, Col: y, Value: value}) {
					return
				}
			}
		}
	})
	kept := grid.Without(tally.Identity(rows).Of, empty)
	a.read = func(x int, row []float64) error { return read(int(kept[x]), row) }
	return cmp.Or(failure, err)
}
