package kronecker

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// This many rows stand for all.
	probedRows = 8
	// A row's greatest entry may miss the product of its marginals by this share.
	peakTolerance = 1e-9
	// A marginal whose greatest entry is above this is certain, and then any row is a product.
	certain = 1 - 1e-6
)

// A split takes output y for the pair (y / widths[1], y % widths[1]). The rows of a product are then
// tables of rank 1, whose marginals are in proportion to the two lines through any entry.
type split struct {
	widths [2]int

	source *stored.Source
	failed bool // to read a row
	rooms  [probedRows]stored.Room
	line   stored.Line
}

// A probe is a row with its likeliest output.
type probe struct {
	stored.Line
	peak int
	top  float64
}

// read returns a row that stays until the next one is read into that room.
func (s *split) read(x, room int) probe {
	row, err := s.source.Read(x, &s.rooms[room])
	s.failed = s.failed || err != nil
	_, top := kernel.Range(row.Values)
	return probe{row, int(row.Column(max(slices.Index(row.Values, top), 0))), top}
}

// find looks for the most even split under which the two parts of the output seem independent.
func (s *split) find() bool {
	w := s.source
	if w.Fill != nil && memory.Check("a few rows", 8*probedRows*float64(w.Cols)) != nil {
		return false
	}
	var probes [probedRows]probe
	for i := range probes {
		// The shift keeps them from all lying alike within their blocks.
		probes[i] = s.read((team.Cut(w.Rows, 2*probedRows, 2*i+1)+i)%w.Rows, i)
	}
	for short := int(math.Sqrt(float64(w.Cols))); short > 1 && !s.failed; short-- {
		long := w.Cols / short
		if short*long == w.Cols && (s.fits(probes[:], short, long) || s.fits(probes[:], long, short)) {
			return true
		}
	}
	return false
}

// fits reports whether the split explains the peak of every probe, and of some for more than their being certain.
func (s *split) fits(probes []probe, first, second int) (telling bool) {
	s.widths = [2]int{first, second}
	for i := range probes {
		p := &probes[i]
		inBlock := kernel.Sum(s.lineThrough(p, 1).Values)
		if inBlock >= certain {
			continue
		}
		acrossBlocks := kernel.Sum(s.lineThrough(p, 0).Values)
		if !(math.Abs(inBlock*acrossBlocks-p.top) <= peakTolerance*p.top) {
			return false
		}
		telling = telling || acrossBlocks < certain
	}
	return telling
}

// lineThrough returns the positive entries that differ from the peak in part k of their output alone, with that part as their column.
func (s *split) lineThrough(p *probe, k int) *stored.Line {
	width, line := s.widths[1], &s.line
	first, step := p.peak%width, width
	if k == 1 {
		first, step = p.peak-first, 1
	}
	line.Values, line.Columns = line.Values[:0], line.Columns[:0]
	add := func(part int, value float64) {
		if value > 0 {
			line.Values, line.Columns = append(line.Values, value), append(line.Columns, int32(part))
		}
	}
	for part := 0; part < s.widths[k] && p.Columns == nil; part++ {
		add(part, p.Values[first+part*step])
	}
	from, _ := slices.BinarySearch(p.Columns, int32(first))
	for i := from; i < len(p.Columns) && int(p.Columns[i]) < first+s.widths[k]*step; i++ {
		if distance := int(p.Columns[i]) - first; distance%step == 0 {
			add(distance/step, p.Values[i])
		}
	}
	return line
}
