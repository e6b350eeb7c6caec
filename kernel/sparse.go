package kernel

import "fmt"

// Sparse is a matrix in compressed sparse row form. Row r has the values
// Values[Start[r]:Start[r+1]], in the columns that the same range of Index lists.
// Rows that are runs of neighbouring columns move at dense speed.
//
// Columns must increase within a row and lie within the vector. If they do not,
// a method panics or gives a meaningless result, but stays inside its slices.
type Sparse struct {
	Start  []int
	Index  []int32
	Values []float64

	// Flush is as for [Dense].
	Flush bool
}

// DotRows sets dots[i] to the product of row rows[i] with x.
func (m *Sparse) DotRows(dots []float64, rows []int32, x []float64) {
	clear(dots[:same(len(dots), len(rows))])
	for c := (sparseCursor{m: m, rows: rows, cols: len(x)}); c.next(); {
		dotSparseRowsChunk(c.starts(), m.Index, m.Values, dots[c.from:c.to], c.list(), x, m.Flush)
	}
}

// AccumulateRows adds weights[i] times row rows[i] to sum, for every i.
func (m *Sparse) AccumulateRows(sum []float64, rows []int32, weights []float64) {
	same(len(weights), len(rows))
	for c := (sparseCursor{m: m, rows: rows, cols: len(sum)}); c.next(); {
		accumulateSparseRowsChunk(c.starts(), m.Index, m.Values, sum, c.list(), weights[c.from:c.to], m.Flush)
	}
}

// A sparseCursor checks the listed rows and cuts them into chunks: either
// rows[from:to], or a piece of one long row, which poses as row 0.
type sparseCursor struct {
	m        *Sparse
	rows     []int32
	cols     int
	from, to int
	piece    [2]int
}

var firstRow = []int32{0}

func (c *sparseCursor) inPiece() bool { return c.piece[1] > 0 }

func (c *sparseCursor) starts() []int {
	if c.inPiece() {
		return c.piece[:]
	}
	return c.m.Start
}

func (c *sparseCursor) list() []int32 {
	if c.inPiece() {
		return firstRow
	}
	return c.rows[c.from:c.to]
}

func (c *sparseCursor) next() bool {
	start, stored := c.m.Start, min(len(c.m.Index), len(c.m.Values))
	if c.inPiece() {
		if end := start[c.rows[c.from]+1]; c.piece[1] < end {
			c.piece = [2]int{c.piece[1], min(c.piece[1]+chunkLength, end)}
			return true
		}
		c.piece[1] = 0
	}
	c.from = c.to
	entries, cols := 0, c.cols
	for i, row := range c.rows[c.from:] {
		r := int(row)
		begin, end := start[r], start[r+1]
		if begin < 0 || begin > end || end > stored || end-begin > cols {
			panic(sparseRowError{r, begin, end, stored, cols})
		}
		entries += end - begin + 1
		if entries > chunkLength+1 {
			c.to = c.from + max(i, 1)
			if i == 0 {
				c.piece = [2]int{begin, begin + chunkLength}
			}
			return true
		}
	}
	c.to = len(c.rows)
	return c.to > c.from
}

type sparseRowError struct{ row, begin, end, stored, cols int }

func (e sparseRowError) Error() string {
	return fmt.Sprintf("kernel: sparse row %d spans entries %d to %d of %d, in %d columns", e.row, e.begin, e.end, e.stored, e.cols)
}
