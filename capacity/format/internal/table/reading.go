package table

import (
	"regexp"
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
	m := margin.Table{Rows: r.rows(), Cols: r.cols(), At: func(row, col int) float64 { return t.row(r.header + row)[r.labels+col] }}
	m.RowNamed, m.ColNamed = t.namesMargins()
	row, col := margin.Find(m)
	if row {
		r.bottom--
	}
	if col {
		r.right--
	}
	return r
}

var marginName = regexp.MustCompile(`(?i)^\(?(?:(?:grand|row|col|column)[ _.]?)?(?:totals?|sums?|all|means?|average)[):]?$`)

func (t *sheet) namesMargins() (row, column bool) {
	return marginName.MatchString(string(t.sideCell(t.height() - 1))), t.header != nil && marginName.MatchString(t.header.Cell(t.header.Width()-1))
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

func (t *sheet) anySideCell(r reading, test func(string) bool) bool {
	for row := r.header; row < r.bottom; row++ {
		if test(string(t.sideCell(row))) {
			return true
		}
	}
	return false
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
	if min(r.rows(), r.cols()) == 0 || !t.hasWeightsAtEdges(r) {
		return false
	}
	if byColumn {
		return all(t.totals(r, true), passes)
	}
	for row := r.header; row < r.bottom; row++ {
		if !passes(kernel.Sum(t.row(row)[r.labels:r.right])) {
			return false
		}
	}
	return true
}

// hasWeightsAtEdges looks only where readings differ.
func (t *sheet) hasWeightsAtEdges(r reading) bool {
	return r.rows() == 0 || all(t.row(r.header)[r.labels:r.right], isNotNegative) && (r.labels > 0 || all(t.column(r, 0), isNotNegative))
}

func isNotNegative(value float64) bool { return value >= 0 }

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

// filter may return items itself.
func filter[T any](items []T, test func(T) bool) []T {
	if all(items, test) {
		return items
	}
	var kept []T
	for _, item := range items {
		if test(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// prefer keeps the readings that pass a test, unless none does.
func prefer(readings []reading, test func(reading) bool) []reading {
	if len(readings) < 2 || !slices.ContainsFunc(readings, test) {
		return readings
	}
	return filter(readings, test)
}
