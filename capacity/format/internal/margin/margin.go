// Package margin recognises a row or column that sums up the others.
package margin

import (
	"math"
	"regexp"
)

// A Table is the numbers of a table, and what their names say of the last row and column.
type Table struct {
	Rows, Cols         int
	At                 func(row, col int) float64
	RowNamed, ColNamed bool // it has a name such as Total
}

const rounded, exact = 0.02, 1e-9

// Find reports which margins a table has. Unless one is named as such, they must
// be exact sums that chance cannot explain.
func Find(t Table) (row, col bool) {
	tolerance := exact
	if t.RowNamed || t.ColNamed {
		tolerance = rounded
	}
	row = t.endsInMargin(tolerance)
	col = (row || t.ColNamed || t.hasTellingColumn()) && t.Transposed().endsInMargin(tolerance)
	return row && (t.RowNamed || col), col
}

// EndsInSum reports whether the last row is the exact sum of the others.
func (t Table) EndsInSum() bool {
	t.RowNamed = false
	return t.endsInMargin(exact)
}

var (
	totalName = regexp.MustCompile(`(?i)^\(?(?:(?:grand|row|col|column)[ _.]?)?(?:totals?|sums?|all)[):]?$`)
	meanName  = regexp.MustCompile(`(?i)^\(?(?:(?:grand|row|col|column)[ _.]?)?(?:means?|average)[):]?$`)
)

// IsTotal reports whether a label names a sum of the other rows or columns.
func IsTotal(label string) bool { return totalName.MatchString(label) }

// Place returns the one of n rows or columns that could be a margin: one that is
// named so, or else the last. Between others, as in "low, average, high", a mean is none.
func Place(n int, name func(int) string) (place int, named bool) {
	const mostSearched = 1000
	if n > 0 && (IsTotal(name(n-1)) || meanName.MatchString(name(n-1))) {
		return n - 1, true
	}
	for i := range min(n, mostSearched) {
		if IsTotal(name(i)) || i == 0 && meanName.MatchString(name(i)) {
			return i, true
		}
	}
	return n - 1, false
}

// hasTellingColumn reports whether the last column has too many large and
// different values to be the sum of the others by chance.
func (t Table) hasTellingColumn() bool {
	const fewestValues, large = 3, 10
	seen := map[float64]bool{}
	for row := 0; row < t.Rows && t.Cols > 0 && len(seen) < fewestValues; row++ {
		if value := t.At(row, t.Cols-1); value >= large {
			seen[value] = true
		}
	}
	return len(seen) == fewestValues
}

// Transposed exchanges rows and columns.
func (t Table) Transposed() Table {
	return Table{t.Cols, t.Rows, func(row, col int) float64 { return t.At(col, row) }, t.ColNamed, t.RowNamed}
}

// endsInMargin reports whether the last row is the sum of two or more others. A
// named one may be their mean, or a weighted mean if all rows have the same total.
func (t Table) endsInMargin(tolerance float64) bool {
	if t.Rows < 3 || t.Cols < 1 {
		return false
	}
	near := func(a, b float64) bool { return a == b || math.Abs(a-b)/math.Abs(a) <= tolerance }
	isSum, isMean, isMixture := true, t.RowNamed, t.RowNamed
	for col := 0; col < t.Cols && (isSum || isMean || isMixture); col++ {
		stated, sum, least, most := t.At(t.Rows-1, col), 0.0, math.Inf(1), math.Inf(-1)
		for row := range t.Rows - 1 {
			value := t.At(row, col)
			sum, least, most = sum+value, min(least, value), max(most, value)
		}
		isSum = isSum && near(stated, sum)
		isMean = isMean && near(stated, sum/float64(t.Rows-1))
		isMixture = isMixture && least <= stated && stated <= most
	}
	return isSum || isMean || isMixture && near(t.rangeOfTotals())
}

func (t Table) rangeOfTotals() (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for row := range t.Rows {
		total := 0.0
		for col := range t.Cols {
			total += t.At(row, col)
		}
		least, most = min(least, total), max(most, total)
	}
	return least, most
}
