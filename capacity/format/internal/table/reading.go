package table

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/margin"
	"github.com/alphacap/alphacap/kernel"
)

// A reading is one way to take a sheet. Its entries lie in the rows from header
// up to bottom and the columns from labels up to right. Beyond them are margins.
type reading struct {
	header, bottom int
	labels, right  int
	channel        bool // the entries are distributions
	// A margin elsewhere than at the end stays among the entries until they are cut out.
	marginRow, marginCol edge
}

// An edge is the row or column that could be a margin.
type edge struct {
	at           int // in the sheet
	named, found bool
	sumsOthers   bool // exactly, which is evidence for the reading
}

func (r reading) rows() int { return r.bottom - r.header }
func (r reading) cols() int { return r.right - r.labels }

// readings lists what the flags allow, beginning with the one that sets least aside.
func (t *sheet) readings() (allowed []reading) {
	headers := map[Presence][]int{Detect: {0, 1}, Present: {1}, Absent: {0}}[t.dialect.Header]
	if t.header != nil {
		headers = []int{0}
	}
	for _, header := range headers {
		var levels []int
		if t.dialect.Labels != Present {
			levels = append(levels, 0)
		}
		if t.dialect.Labels != Absent {
			levels = append(levels, t.labelLevels(header)...)
		}
		for _, labels := range levels {
			r := reading{header: header, bottom: t.height(), labels: labels, right: t.width}
			if len(allowed) == 0 || min(r.rows(), r.cols()) > 0 {
				allowed = append(allowed, t.withoutMargins(r))
			}
		}
	}
	return allowed
}

func (t *sheet) withoutMargins(r reading) reading {
	row, col := &r.marginRow, &r.marginCol
	row.at, row.named = margin.Place(r.rows(), func(i int) string { return string(t.sideCell(r.header + i)) })
	col.at, col.named = margin.Place(r.cols(), func(j int) string { return t.columnName(r, r.labels+j) })
	// Rotating the rows and columns puts those two last.
	m := margin.Table{Rows: r.rows(), Cols: r.cols(), RowNamed: row.named, ColNamed: col.named, At: func(i, j int) float64 {
		return t.row(r.header + (row.at+1+i)%r.rows())[r.labels+(col.at+1+j)%r.cols()]
	}}
	row.found, col.found = margin.Find(m)
	row.sumsOthers, col.sumsOthers = row.found && m.EndsInSum(), col.found && m.Transposed().EndsInSum()
	row.at, col.at = r.header+row.at, r.labels+col.at
	if row.found && row.at == r.bottom-1 {
		r.bottom--
	}
	if col.found && col.at == r.right-1 {
		r.right--
	}
	return r
}

func (t *sheet) columnName(r reading, col int) string {
	switch {
	case r.header == 1:
		return Record{Cells: t.top}.Cell(col)
	case t.header == nil || t.shortHeader() && col == 0:
		return ""
	case t.shortHeader():
		return t.header.Cell(col - 1)
	}
	return t.header.Cell(col)
}

func (t *sheet) firstRow(r reading) []float64 { return t.row(0)[r.labels:r.right] }

// column returns one column of the sheet, in the rows of a reading's entries.
func (t *sheet) column(r reading, col int) []float64 {
	if col == 0 {
		return t.sideValues[r.header:r.bottom]
	}
	values := make([]float64, 0, r.rows())
	for row := r.header; row < r.bottom; row++ {
		values = append(values, t.row(row)[col])
	}
	return values
}

// totals adds up each row, or each column, of a reading's entries.
func (t *sheet) totals(r reading, byColumn bool) []float64 {
	sums := make([]float64, 0, r.rows())
	if byColumn {
		sums = make([]float64, r.cols())
	}
	for row := r.header; row < r.bottom; row++ {
		entries := t.row(row)[r.labels:r.right]
		if !byColumn {
			sums = append(sums, kernel.Sum(entries))
			continue
		}
		for i, value := range entries {
			sums[i] += value
		}
	}
	return sums
}

// sumsPass reports whether each row, or each column, has a sum that passes a test.
func (t *sheet) sumsPass(r reading, byColumn bool, test func(float64) bool) bool {
	passes := func(sum float64) bool { return test(sum) || sum == 0 && t.goal.EmptyRows }
	return min(r.rows(), r.cols()) > 0 && t.hasWeightsAtEdges(r) && all(t.totals(r, byColumn), passes)
}

// hasWeightsAtEdges looks only where readings differ.
func (t *sheet) hasWeightsAtEdges(r reading) bool {
	isWeight := func(value float64) bool { return value >= 0 }
	return r.rows() == 0 || all(t.row(r.header)[r.labels:r.right], isWeight) && (r.labels > 0 || all(t.column(r, 0), isWeight))
}

func (t *sheet) allEntries(r reading, test func(float64) bool) bool {
	for row := r.header; row < r.bottom; row++ {
		if !all(t.row(row)[r.labels:r.right], test) {
			return false
		}
	}
	return true
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

func filter[T any](items []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) })
}

// prefer keeps the readings that pass a test, unless none does.
func prefer(readings []reading, test func(reading) bool) []reading {
	if len(readings) < 2 || !slices.ContainsFunc(readings, test) {
		return readings
	}
	return filter(readings, test)
}
