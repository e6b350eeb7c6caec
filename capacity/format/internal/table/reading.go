package table

import (
	"math"
	"slices"
	"strings"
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

// withoutMargins takes off a last row or column that sums up the others. One of
// the two must be named as such, unless both are exact sums.
func (t *sheet) withoutMargins(r reading) reading {
	const rounding, exact = 0.02, 1e-9
	rowNamed, columnNamed := t.namesMargins()
	named, tolerance := rowNamed || columnNamed, exact
	if named {
		tolerance = rounding
	}
	row := r.rows() > 2 && r.cols() > 0 && t.isMargin(r, false, rowNamed, tolerance)
	column := r.cols() > 2 && r.rows() > 0 && (row || columnNamed) && t.isMargin(r, true, columnNamed, tolerance)
	if row && (rowNamed || column) {
		r.bottom--
	}
	if column && (named || row) {
		r.right--
	}
	return r
}

func (t *sheet) namesMargins() (row, column bool) {
	isName := func(cell string) bool {
		return IsTotal(cell) || strings.EqualFold(cell, "mean") || strings.EqualFold(cell, "average")
	}
	return isName(string(t.sideCell(t.height() - 1))), t.header != nil && isName(t.header.Cell(t.header.Width()-1))
}

// isMargin reports whether the last row, or the last column, is the sum of the
// others. A named one may be their mean, or a weighted mean if their totals are equal.
func (t *sheet) isMargin(r reading, isColumn, named bool, tolerance float64) bool {
	lines, length := r.rows(), r.cols()
	at := func(line, i int) float64 { return t.row(r.header + line)[r.labels+i] }
	if isColumn {
		lines, length = length, lines
		at = func(line, i int) float64 { return t.row(r.header + i)[r.labels+line] }
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(a) }
	isSum, isMean, isMixture := true, named, false
	if named {
		totals := t.totals(r, isColumn)
		isMixture = all(totals, func(sum float64) bool { return near(sum, totals[0]) })
	}
	for i := 0; i < length && (isSum || isMean || isMixture); i++ {
		stated, sum, least, most := at(lines-1, i), 0.0, math.Inf(1), math.Inf(-1)
		for line := range lines - 1 {
			sum, least, most = sum+at(line, i), min(least, at(line, i)), max(most, at(line, i))
		}
		isSum = isSum && near(stated, sum)
		isMean = isMean && near(stated, sum/float64(lines-1))
		isMixture = isMixture && least <= stated && stated <= most
	}
	return isSum || isMean || isMixture
}

// column returns one column of the sheet, in the rows of a reading's entries.
func (t *sheet) column(r reading, col int) []float64 {
	values := make([]float64, 0, r.rows())
	for row := r.header; row < r.bottom; row++ {
		values = append(values, t.row(row)[col])
	}
	return values
}

// totals adds up each row, or each column, of a reading's entries.
func (t *sheet) totals(r reading, byColumn bool) []float64 {
	var sums []float64
	if byColumn {
		sums = make([]float64, r.cols())
	}
	for row := r.header; row < r.bottom; row++ {
		entries := t.row(row)[r.labels:r.right]
		if !byColumn {
			sums = append(sums, total(entries))
			continue
		}
		for i, value := range entries {
			sums[i] += value
		}
	}
	return sums
}

// sumsPass reports whether each row, or each column, is weights whose sum passes a test.
func (t *sheet) sumsPass(r reading, byColumn bool, test func(float64) bool) bool {
	sums := t.totals(r, byColumn)
	passes := func(sum float64) bool { return test(sum) || sum == 0 && t.goal.EmptyRows }
	return slices.ContainsFunc(sums, test) && all(sums, passes) && t.allEntries(r, func(value float64) bool { return value >= 0 })
}

func (t *sheet) allEntries(r reading, test func(float64) bool) bool {
	for row := r.header; row < r.bottom; row++ {
		if !all(t.row(row)[r.labels:r.right], test) {
			return false
		}
	}
	return true
}

func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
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
