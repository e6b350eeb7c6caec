package numpy

import (
	"io"
	"runtime"
	"slices"
	"sync"
)

// Transpose exchanges the array's rows and columns.
func (h *Header) Transpose() { h.Rows, h.Cols, h.ByColumn = h.Cols, h.Rows, !h.ByColumn }

// RowReader returns a function that reads one row from the whole file. It
// may be called concurrently. If the array is stored by column, it caches
// rows in at most budget bytes, or in one row for each thread if that is more.
func (h *Header) RowReader(file io.ReaderAt, budget float64) func(x int, row []float64) error {
	if !h.ByColumn {
		return func(x int, row []float64) error { return h.readAt(file, row, int64(x)*int64(h.Cols)) }
	}
	// 512 float64s make each read a whole page.
	const tallest = 512
	c := &bandCache{Header: h, file: file, most: runtime.GOMAXPROCS(0) + 1}
	c.height = int(max(1, min(budget/float64(c.most)/(8*float64(h.Cols)), tallest)))
	return c.readRow
}

// readAt fills dst with the values that are stored from index on.
func (h *Header) readAt(file io.ReaderAt, dst []float64, index int64) error {
	raw := h.space(dst)
	if n, err := file.ReadAt(raw, h.Offset+index*int64(h.size)); n < len(raw) {
		return err
	}
	h.widen(dst)
	return nil
}

// bandCache reads rows of a column-major array in bands of neighbours,
// because one row alone costs as many reads as a whole band.
type bandCache struct {
	*Header
	file         io.ReaderAt
	height, most int

	mutex sync.Mutex
	bands []*band // the one used last comes last
}

type band struct {
	wanted int // the first row that it is meant for; guarded by the cache's mutex

	mutex  sync.Mutex
	first  int // the first row that it holds, or -1
	values []float64
}

func (c *bandCache) readRow(x int, row []float64) error {
	first := x - x%c.height
	height := min(c.height, c.Rows-first)
	b := c.bandFor(first)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.first != first {
		b.first, b.values = -1, slices.Grow(b.values[:0], height*c.Cols)[:height*c.Cols]
		column := make([]float64, height)
		for y := range c.Cols {
			if err := c.readAt(c.file, column, int64(y)*int64(c.Rows)+int64(first)); err != nil {
				return err
			}
			for i, value := range column {
				b.values[i*c.Cols+y] = value
			}
		}
		b.first = first
	}
	copy(row, b.values[(x-first)*c.Cols:])
	return nil
}

// bandFor returns the band meant for a first row, or else the least recently used.
func (c *bandCache) bandFor(first int) *band {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	i := slices.IndexFunc(c.bands, func(b *band) bool { return b.wanted == first })
	if i < 0 && len(c.bands) < c.most {
		c.bands = slices.Insert(c.bands, 0, &band{first: -1})
	}
	i = max(i, 0)
	b := c.bands[i]
	b.wanted, c.bands = first, append(slices.Delete(c.bands, i, i+1), b)
	return b
}
