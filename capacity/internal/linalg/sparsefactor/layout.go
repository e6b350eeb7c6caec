package sparsefactor

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/kernel"
)

const (
	height = kernel.PanelRows
	tile   = height * height
	// A column beyond every other.
	noColumn = math.MaxInt32
)

// A run is neighbouring columns that a panel stores.
type run struct {
	first, end int32
	before     int32 // how many columns the panel stores ahead of it
}

// A layout says which columns each panel of a matrix stores. It serves for A,
// and with runs of whole tiles for the lower triangles of the Gram matrix and factor.
type layout struct {
	runs   []run
	start  []int // each panel's first run
	offset []int // and its first column among all those stored
}

func (l *layout) reset() {
	l.runs, l.start, l.offset = l.runs[:0], append(l.start[:0], 0), append(l.offset[:0], 0)
}

// add appends a panel that stores the listed groups of unit columns, and any
// holes of up to gap groups between them. It reorders the list.
func (l *layout) add(groups []int32, unit, gap int32) {
	var stored int32
	if len(groups) > 0 {
		low, high := slices.Min(groups), slices.Max(groups)
		last := run{first: low * unit, end: (high + 1) * unit}
		if holes := high + 1 - low - int32(len(groups)); holes > gap {
			slices.Sort(groups)
			for i, next := range groups[1:] {
				if next-groups[i]-1 > gap {
					l.runs = append(l.runs, run{last.first, (groups[i] + 1) * unit, last.before})
					last.first, last.before = next*unit, last.before+(groups[i]+1)*unit-last.first
				}
			}
		}
		l.runs = append(l.runs, last)
		stored = last.before + last.end - last.first
	}
	l.start = append(l.start, len(l.runs))
	l.offset = append(l.offset, l.columns()+int(stored))
}

func (l *layout) panels() int { return len(l.start) - 1 }

// columns is how many all the panels store.
func (l *layout) columns() int { return l.offset[len(l.offset)-1] }

// width is how many columns panel i stores.
func (l *layout) width(i int) int { return l.offset[i+1] - l.offset[i] }

func (l *layout) runsOf(i int) []run { return l.runs[l.start[i]:l.start[i+1]] }

// panel is panel i of a matrix with this layout.
func (l *layout) panel(i int, data []float64) panel {
	return panel{l.runsOf(i), data[height*l.offset[i] : height*l.offset[i+1]]}
}

// A panel is eight rows. Its leading runs may have been skipped.
type panel struct {
	runs []run
	data []float64
}

// place is where a column of the run begins in its panel's data.
func (r run) place(column int32) int { return height * int(r.before+column-r.first) }

// diagonal is the last tile of a panel of a lower triangle.
func (p *panel) diagonal() *[tile]float64 { return (*[tile]float64)(p.data[len(p.data)-tile:]) }

// skipTo drops the runs before a column, and returns the first stored column from there on.
func (p *panel) skipTo(column int32) int32 {
	if len(p.runs) > 0 && p.runs[0].end <= column {
		p.runs = runsFrom(p.runs, column)
	}
	if len(p.runs) == 0 {
		return noColumn
	}
	return max(column, p.runs[0].first)
}

// runWith returns the run of a column that is stored.
func (p panel) runWith(column int32) run {
	p.skipTo(column)
	return p.runs[0]
}

// runsFrom drops the runs that end at or before column, of which the first is one.
func runsFrom(runs []run, column int32) []run {
	// Galloping keeps both short and long skips cheap.
	step := 1
	for ; step < len(runs) && runs[step].end <= column; step *= 2 {
		runs = runs[step:]
	}
	for step /= 2; step > 0; step /= 2 {
		if step < len(runs) && runs[step].end <= column {
			runs = runs[step:]
		}
	}
	return runs[1:]
}
