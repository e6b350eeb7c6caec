package format

import (
	"cmp"
	"context"
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/mapped"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/kernel"
)

// openByRows is for an array of which no more than some rows are ever in memory.
func (o MatrixOptions) openByRows(ctx context.Context, file *os.File, info os.FileInfo, header *npy.Header, budget float64, s *share) (*Matrix, error) {
	g := &grid.Grid{Rows: header.Rows, Cols: header.Cols, Format: npy.Format}
	if o.Transpose {
		g.Transpose()
		header.Transpose()
	}
	if err := memory.Check("the sums of the rows", 8*float64(g.Rows)); err != nil {
		return nil, err
	}
	// Scattered reads would only map pages to release them again.
	data := mapped.New(file, info, !header.ByColumn)
	a := &rowArray{options: o, grid: g, name: file.Name(), fileSize: info.Size(), budget: budget, read: header.RowReader(data, budget/2)}
	channel, err := a.channel(ctx, s)
	if err != nil || !a.staysInFile {
		data.Close()
	}
	if err != nil {
		return nil, err
	}
	if header.ByColumn && a.staysInFile {
		g.Warnings.Add("the array is beyond the memory budget and each input's entries lie scattered in the file, which is slow; save it with one row per input, in C order")
	}
	o.warnOfRowSums(g, channel)
	m := &Matrix{Channel: channel, InputLabels: g.RowLabels, Reading: describe(g), Warnings: g.Warnings}
	if a.staysInFile {
		m.file = data
	}
	if s.cluster == nil {
		m.RowSums = a.sums
	}
	if s.cluster == nil && o.KeepWeights {
		m.Weights = verify.Computed(g.Rows, g.Cols, a.read)
	}
	return m, nil
}

// A rowArray makes a channel of an array that is read row by row.
type rowArray struct {
	options  MatrixOptions
	grid     *grid.Grid
	name     string
	fileSize int64
	budget   float64
	read     rowReader

	staysInFile bool
	sums        []float64 // of the rows that stay there
}

func (a *rowArray) channel(ctx context.Context, s *share) (_ *capacity.Channel, err error) {
	if a.options.DropEmptyRows {
		if a.read, err = a.options.skipEmptyRows(ctx, a.grid, a.read); err != nil {
			return nil, err
		}
	}
	channel, err := s.ownRows(ctx, a.grid.Rows, func(from, to int) (*capacity.Channel, error) {
		a.staysInFile = s.cluster == nil || 8*float64(to-from)*float64(a.grid.Cols) > a.budget
		if a.staysInFile {
			return a.leave(ctx, from, to)
		}
		return a.load(ctx, from, to)
	})
	if errors.Is(err, capacity.ErrEntry) || errors.Is(err, capacity.ErrRowSum) {
		_, diagnosis := a.options.judgeFile(ctx, a.grid, a.read)
		err = cmp.Or(diagnosis, err)
	} else if named, ok := errors.AsType[*Error](err); ok {
		err = named.Err
	}
	return channel, err
}

func (a *rowArray) leave(ctx context.Context, from, to int) (*capacity.Channel, error) {
	var opened atomic.Bool
	defer opened.Store(true)
	report := a.options.rowProgress(a.fileSize, a.grid.Rows)
	a.sums = make([]float64, to-from)
	return capacity.NewComputed(ctx, to-from, a.grid.Cols, func(x int, row []float64) error {
		if err := a.read(from+x, row); err != nil {
			return inFile(a.name, err)
		}
		if !opened.Load() {
			a.sums[x] = kernel.Sum(row)
			report()
		}
		return nil
	}, a.options.Rows.channelOptions()...)
}

func (a *rowArray) load(ctx context.Context, from, to int) (*capacity.Channel, error) {
	rows, cols := to-from, a.grid.Cols
	if err := memory.Check("this rank's rows", 8*float64(rows)*float64(cols)); err != nil {
		return nil, err
	}
	values, report := memory.Make[float64](rows*cols), a.options.rowProgress(a.fileSize, a.grid.Rows)
	for x := range rows {
		if err := cmp.Or(ctx.Err(), a.read(from+x, values[x*cols:][:cols])); err != nil {
			return nil, err
		}
		report()
	}
	return capacity.NewDense(rows, cols, values, append(a.options.Rows.channelOptions(), capacity.NoCopy)...)
}

type rowReader = func(x int, row []float64) error

// skipEmptyRows reads the array once, and returns a reader of its other rows.
func (o MatrixOptions) skipEmptyRows(ctx context.Context, g *grid.Grid, readRow rowReader) (rowReader, error) {
	sums, err := o.judgeFile(ctx, g, readRow)
	if err != nil {
		return nil, err
	}
	kept, _ := o.dropEmptyRows(g, sums.rows)
	return func(x int, row []float64) error { return readRow(kept[x], row) }, nil
}

// rowProgress returns a function to call, from any goroutine, for each row read.
func (o MatrixOptions) rowProgress(fileSize int64, rows int) func() {
	if o.Progress == nil {
		return func() {}
	}
	var mutex sync.Mutex
	done := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done = min(done+1, rows)
		o.Progress(int64(float64(done) / float64(rows) * float64(fileSize)))
	}
}

// judgeFile reads an array row by row, to give the refusal that it would have
// got in memory.
func (o MatrixOptions) judgeFile(ctx context.Context, g *grid.Grid, readRow rowReader) (margins, error) {
	var failure error
	sums, err := sumEntries(g, func(yield func(grid.Entry) bool) {
		row := make([]float64, g.Cols)
		for x := range g.Rows {
			if failure = cmp.Or(ctx.Err(), readRow(x, row)); failure != nil {
				return
			}
			for y, value := range row {
				if !yield(grid.Entry{Row: x, Col: y, Value: value}) {
					return
				}
			}
		}
	})
	if err = cmp.Or(failure, err); err != nil {
		return margins{}, err
	}
	return sums, o.judge(g, sums)
}
