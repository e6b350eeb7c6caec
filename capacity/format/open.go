package format

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/mapped"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/kernel"
)

// OpenMatrix is [ReadMatrix] for a path, with one difference: an uncompressed
// .npy array beyond the memory budget is not loaded. Its channel reads rows
// from the file until [Matrix.Close], and gives an error if the file is
// truncated meanwhile.
func OpenMatrix(ctx context.Context, path string, options *MatrixOptions) (*Matrix, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	m, err := orZero(options).open(ctx, file)
	if err != nil || !m.FileBacked() {
		file.Close() // it was only read, so nothing can be lost
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	return m, nil
}

func (o MatrixOptions) open(ctx context.Context, file *os.File) (*Matrix, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("this is a directory, not a file")
	}
	if !info.Mode().IsRegular() || !startsAsNpy(file) || o.Variable != "" {
		return o.read(ctx, file)
	}
	if _, err := o.check(); err != nil {
		return nil, err
	}
	source, err := text.Open(ctx, file, o.Progress)
	if err != nil {
		return nil, err
	}
	header, err := npy.ReadHeader(source)
	if err != nil {
		return nil, err
	}
	if err := header.CheckSize(info.Size()); err != nil {
		return nil, err
	}
	budget := float64(o.MemoryBudget)
	if budget == 0 {
		budget = memory.Available() / 4
	}
	if header.Loaded() > budget {
		return o.leaveInFile(ctx, file, info, header, budget)
	}
	g, err := header.Load(source, true)
	if err != nil {
		return nil, err
	}
	return o.toMatrix(g)
}

func startsAsNpy(file io.ReaderAt) bool {
	head := make([]byte, 8)
	n, _ := file.ReadAt(head, 0) // a failure will recur when the file is read
	return npy.Is(head[:n])
}

func (o MatrixOptions) leaveInFile(ctx context.Context, file *os.File, info os.FileInfo, header *npy.Header, budget float64) (*Matrix, error) {
	g := &grid.Grid{Rows: header.Rows, Cols: header.Cols, Format: npy.Format}
	if o.Transpose {
		g.Transpose()
		header.Transpose()
	}
	if err := memory.Check("the sums of the rows", 8*float64(g.Rows)); err != nil {
		return nil, err
	}
	if header.ByColumn {
		g.Warnings.Add("the array is beyond the memory budget and each input's entries lie scattered in the file, which is slow; save it with one row per input, in C order")
	}
	// Scattered reads would only map pages to release them again.
	data := mapped.New(file, info, !header.ByColumn)
	readRow := header.RowReader(data, budget/2)

	if o.DropEmptyRows {
		var err error
		readRow, err = o.skipEmptyRows(ctx, g, readRow)
		if err != nil {
			data.Close()
			return nil, err
		}
	}
	var opened atomic.Bool
	report := o.rowProgress(info.Size(), g.Rows)
	sums := make([]float64, g.Rows)
	channel, err := capacity.NewComputed(ctx, g.Rows, g.Cols, func(x int, row []float64) error {
		if err := readRow(x, row); err != nil {
			return inFile(file.Name(), err)
		}
		if !opened.Load() {
			sums[x] = kernel.Sum(row)
			report()
		}
		return nil
	}, o.Rows.channelOptions()...)
	opened.Store(true)
	if errors.Is(err, capacity.ErrEntry) || errors.Is(err, capacity.ErrRowSum) {
		_, diagnosis := o.judgeFile(ctx, g, readRow)
		err = cmp.Or(diagnosis, err)
	} else if named, ok := errors.AsType[*Error](err); ok {
		err = named.Err
	}
	if err != nil {
		data.Close()
		return nil, err
	}
	o.warnOfRowSums(g, channel)
	return &Matrix{Channel: channel, InputLabels: g.RowLabels, Reading: describe(g), RowSums: sums, Warnings: g.Warnings, file: data}, nil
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
