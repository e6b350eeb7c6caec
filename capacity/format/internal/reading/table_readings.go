package reading

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/summary"
	"github.com/alphacap/alphacap/kernel"
)

// A reading is one way to take a sheet. Its entries lie in the rows from header
// up to bottom and the columns from labels up to right. Beyond them are margins.
type reading struct {
	header, bottom int
	labels, right  int
	channel        bool // the entries are distributions
	// A margin elsewhere than at the end stays among the entries until they are cut out.
	marginRow, marginCol summary.Margin
}

func (r reading) rows() int { return r.bottom - r.header }
func (r reading) cols() int { return r.right - r.labels }

// readings lists what the flags allow, beginning with the one that sets least aside.
func (t *sheet) readings() (allowed []reading) {
	headers := map[Presence][]int{Detect: {0, 1}, Present: {1}, Absent: {0}}[t.Header]
	if t.header != nil {
		headers = []int{0}
	}
	for _, header := range headers {
		var levels []int
		if t.Labels != Present {
			levels = append(levels, 0)
		}
		if t.Labels != Absent {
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
	if t.KeepSummaries {
		return r
	}
	whole := r
	r.marginRow, r.marginCol = summary.Table{
		Rows: r.rows(), Cols: r.cols(), At: func(i, j int) float64 { return t.row(whole.header + i)[whole.labels+j] },
		RowName: func(i int) string { return t.rowName(whole, whole.header+i) },
		ColName: func(j int) string { return t.columnName(whole, whole.labels+j) },
	}.Margins()
	// Only a margin that is found is evidence for the reading.
	r.marginRow.Exact, r.marginCol.Exact = r.marginRow.Exact && r.marginRow.Found, r.marginCol.Exact && r.marginCol.Found
	if r.marginRow.Found && r.marginRow.At == r.rows()-1 {
		r.bottom--
	}
	if r.marginCol.Found && r.marginCol.At == r.cols()-1 {
		r.right--
	}
	return r
}

func (t *sheet) rowName(r reading, row int) string {
	if t.last > 0 && r.labels == 0 {
		return t.lastLabels[row]
	}
	return t.side[row]
}

func (t *sheet) columnName(r reading, col int) string {
	switch {
	case r.header == 1 && col >= len(t.top):
		return nameOf(t.row(0)[col])
	case r.header == 1:
		return t.top[col]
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
	passes := func(sum float64) bool { return test(sum) || sum == 0 && t.DropEmptyRows }
	return min(r.rows(), r.cols()) > 0 && t.hasWeightsAtEdges(r) && grid.All(t.totals(r, byColumn), passes)
}

// hasWeightsAtEdges looks only where readings differ.
func (t *sheet) hasWeightsAtEdges(r reading) bool {
	isWeight := func(value float64) bool { return value >= 0 }
	isSideFine := r.labels > 0 || grid.All(t.column(r, 0), isWeight)
	return r.rows() == 0 || isSideFine && grid.All(t.row(r.header)[r.labels:r.right], isWeight)
}

func (t *sheet) allEntries(r reading, test func(float64) bool) bool {
	for row := r.header; row < r.bottom; row++ {
		if !grid.All(t.row(row)[r.labels:r.right], test) {
			return false
		}
	}
	return true
}

// prefer keeps the readings that pass a test, unless none does.
func prefer(readings []reading, test func(reading) bool) []reading {
	if len(readings) < 2 || !slices.ContainsFunc(readings, test) {
		return readings
	}
	return filter(readings, test)
}
