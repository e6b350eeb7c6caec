package kronecker

import (
	"iter"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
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
func (s *split) find(r *reader) bool {
	w := r.source
	if w.Fill != nil && memory.Check("a few rows", 8*probedRows*float64(w.Cols)) != nil {
		return false
	}
	var probes [probedRows]probe
	for i := range probes {
		// The shift keeps them from all lying alike within their blocks.
		probes[i] = newProbe(r.read((team.Cut(w.Rows, 2*probedRows, 2*i+1)+i)%w.Rows, i))
	}
	for short := int(math.Sqrt(float64(w.Cols))); short > 1 && !r.failed; short-- {
		if w.Cols%short != 0 {
			continue
		}
		long := w.Cols / short
		if s.fits(probes[:], short, long) || short != long && s.fits(probes[:], long, short) {
			return true
		}
	}
	return false
}

// fits reports whether the split explains every probe, and some for more than their being certain.
func (s *split) fits(probes []probe, first, second int) (telling bool) {
	s.widths = [2]int{first, second}
	for _, p := range probes {
		if !p.fitsAtPeak(second) {
			return false
		}
		if p.massOfPeakBlock(second) >= certain {
			continue
		}
		memory.Resize(&s.marginals[0], first)
		memory.Resize(&s.marginals[1], second)
		s.addUp(p.Line)
		independent, uncertain := s.explains(p.Line)
		s.forget(p.Line)
		if !independent {
			return false
		}
		telling = telling || uncertain
	}
	return telling
}

// A reader has room for the probed rows of a computed channel.
type reader struct {
	source    *stored.Source
	failed    bool
	rooms     [probedRows][]float64
	subnormal []probability.Subnormal
}

// read returns a row that stays until the next one is read into that room.
func (r *reader) read(x, room int) stored.Line {
	if r.source.Fill != nil {
		memory.Resize(&r.rooms[room], r.source.Cols)
	}
	row, err := r.source.Read(x, r.rooms[room], &r.subnormal)
	r.failed = r.failed || err != nil
	return row
}

// pairs yields the two parts of each entry's output.
func (s *split) pairs(row stored.Line) iter.Seq2[[2]int, float64] {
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

func (s *split) addUp(row stored.Line) {
	for pair, value := range s.pairs(row) {
		s.marginals[0][pair[0]] += value
		s.marginals[1][pair[1]] += value
	}
}

// forget takes no longer than the row, however wide the marginals are.
func (s *split) forget(row stored.Line) {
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
func (s *split) explains(row stored.Line) (independent, uncertain bool) {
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
