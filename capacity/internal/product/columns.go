package product

import (
	"iter"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/team"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// This many rows stand for all.
	probedRows = 8
	// An entry may miss the product of its marginals by this share of it, or by the second number.
	entryTolerance, negligibleEntry = 1e-9, 1e-30
	// A marginal whose greatest entry is above this is certain, and then any row is a product.
	certain = 1 - 1e-6
)

// A split takes output y for the pair (y / widths[1], y % widths[1]).
type split struct {
	widths    [2]int
	marginals [2][]float64 // of the last row; zeros after forget
}

// find looks for the most even split under which the two parts of the output are independent.
func (s *split) find(w *matrix.Source) bool {
	row := probe(w, 0)
	_, top := kernel.Range(row.Values)
	peak := slices.Index(row.Values, top)
	if peak < 0 { // only if the data has changed
		return false
	}
	if row.Columns != nil {
		peak = int(row.Columns[peak])
	}
	fits := func(first, second int) bool {
		s.widths = [2]int{first, second}
		return s.fitsAround(row, peak) && s.fitsProbes(w)
	}
	for short := int(math.Sqrt(float64(w.Cols))); short > 1; short-- {
		if w.Cols%short != 0 {
			continue
		}
		long := w.Cols / short
		if fits(short, long) || short != long && fits(long, short) {
			return true
		}
	}
	return false
}

// fitsAround tests the square of four entries at output y, which turns down most splits for next to nothing.
func (s *split) fitsAround(row matrix.Line, y int) bool {
	down, across := s.widths[1], 1
	if y/s.widths[1] > 0 {
		down = -down
	}
	if y%s.widths[1] > 0 {
		across = -across
	}
	diagonal := entry(row, y) * entry(row, y+down+across)
	other := entry(row, y+down) * entry(row, y+across)
	return math.Abs(diagonal-other) <= 4*entryTolerance*diagonal+negligibleEntry
}

func entry(row matrix.Line, y int) float64 {
	if row.Columns == nil {
		return row.Values[y]
	}
	if at, stored := slices.BinarySearch(row.Columns, int32(y)); stored {
		return row.Values[at]
	}
	return 0
}

func (s *split) fitsProbes(w *matrix.Source) bool {
	memory.Resize(&s.marginals[0], s.widths[0])
	memory.Resize(&s.marginals[1], s.widths[1])
	telling := false
	for i := range probedRows {
		row := probe(w, i)
		s.addUp(row)
		independent, uncertain := s.explains(row)
		s.forget(row)
		if !independent {
			return false
		}
		telling = telling || uncertain
	}
	return telling
}

// probe shifts evenly spaced rows a little, or all might lie alike within their blocks.
func probe(w *matrix.Source, i int) matrix.Line {
	return storedRow(w, (team.Cut(w.Rows, 2*probedRows, 2*i+1)+i)%w.Rows)
}

func storedRow(w *matrix.Source, x int) matrix.Line {
	row, _ := w.Read(x, nil, nil) // only a computed row can fail
	return row
}

// pairs yields the two parts of each entry's output.
func (s *split) pairs(row matrix.Line) iter.Seq2[[2]int, float64] {
	return func(yield func([2]int, float64) bool) {
		block, edge := 0, 0
		for y, value := range row.Values {
			if row.Columns != nil {
				y = int(row.Columns[y])
			}
			if y-edge >= s.widths[1] {
				block = y / s.widths[1]
				edge = block * s.widths[1]
			}
			if !yield([2]int{block, y - edge}, value) {
				return
			}
		}
	}
}

func (s *split) addUp(row matrix.Line) {
	for pair, value := range s.pairs(row) {
		s.marginals[0][pair[0]] += value
		s.marginals[1][pair[1]] += value
	}
}

// forget takes no longer than the row, however wide the marginals are.
func (s *split) forget(row matrix.Line) {
	if len(row.Values) >= s.widths[0]+s.widths[1] {
		clear(s.marginals[0])
		clear(s.marginals[1])
		return
	}
	for pair := range s.pairs(row) {
		s.marginals[0][pair[0]], s.marginals[1][pair[1]] = 0, 0
	}
}

// explains reports whether the row is the product of its marginals, and whether neither is certain.
// Both sum to 1, so the entries that are not stored need no look.
func (s *split) explains(row matrix.Line) (independent, uncertain bool) {
	greatest := 0.0
	for pair, value := range s.pairs(row) {
		first, second := s.marginals[0][pair[0]], s.marginals[1][pair[1]]
		if !(math.Abs(value-first*second) <= entryTolerance*value+negligibleEntry) {
			return false, false
		}
		greatest = max(greatest, first, second)
	}
	return true, greatest < certain
}
