// Package summary recognises a row or column that is worked out from the others:
// a total, a mean, or a classifier's score.
package summary

import (
	"math"
	"regexp"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// A Table is the numbers of a table, and the names of its rows and columns.
type Table struct {
	Rows, Cols       int
	At               func(row, col int) float64
	RowName, ColName func(int) string
}

// Transposed exchanges rows and columns.
func (t Table) Transposed() Table {
	return Table{t.Cols, t.Rows, func(row, col int) float64 { return t.At(col, row) }, t.ColName, t.RowName}
}

// A Margin is the one row or column that could be a total or a mean.
type Margin struct {
	At int
	// Named says that it is called so, and Exact that it is the very sum of the others.
	Named, Exact bool
	// Found says that it is a margin. Unsure says that it has only the name, or could as well be an erasure.
	Found, Unsure bool
}

const rounded, exact = 0.02, 1e-9

var (
	totalName  = regexp.MustCompile(`(?i)^\(?(?:(?:grand|row|col|column)[ _.]?)?(?:totals?|sums?|all)[):]?$`)
	meanName   = regexp.MustCompile(`(?i)^\(?(?:(?:grand|row|col|column)[ _.]?)?(?:means?|average)[):]?$`)
	numberName = regexp.MustCompile(`(?i)^n\b|count|trials|support|samples|tot|Σ`)
)

// IsTotal reports whether a label names a sum of the other rows or columns.
func IsTotal(label string) bool { return totalName.MatchString(label) }

// Margins finds a row and a column of them. One name lets both be rounded. Without
// any, they must be exact sums that chance cannot explain.
func (t Table) Margins() (row, col Margin) {
	columns := t.Transposed()
	row, col = t.candidate(), columns.candidate()
	rowFits, colFits := row.Exact, col.Exact
	if row.Named || col.Named {
		rowFits, colFits = t.sumsUp(row, rounded), columns.sumsUp(col, rounded)
	}
	row.Found, col.Found = rowFits && (row.Named || colFits), colFits && (col.Named || rowFits)
	// Among distributions, only a last row could be a total.
	t.settle(&row, row.At == t.Rows-1)
	columns.settle(&col, false)
	return row, col
}

// isChannel reports whether the rows or the columns are distributions.
func (t Table) isChannel() bool {
	return grid.All(t.totals(t.Cols), grid.NearOne) || grid.All(t.Transposed().totals(t.Rows), grid.NearOne)
}

// candidate is a row that is named like a margin, or else the last exact sum of the others, or else the last.
// Between others, as in "low, average, high", a mean is none.
func (t Table) candidate() Margin {
	const mostSearched = 1000
	named := func(row int) Margin { return Margin{At: row, Named: true, Exact: t.sumsUp(Margin{At: row}, exact)} }
	if last := t.Rows - 1; last >= 0 && (IsTotal(t.RowName(last)) || meanName.MatchString(t.RowName(last))) {
		return named(last)
	}
	for row := range min(t.Rows, mostSearched) {
		if IsTotal(t.RowName(row)) || row == 0 && meanName.MatchString(t.RowName(row)) {
			return named(row)
		}
	}
	return t.lastSum()
}

// lastSum returns the last row that is the sum of the others, or else the last of all. Such a row
// has half of each column's total, and the first column that is in use rules out all but two.
func (t Table) lastSum() Margin {
	col, total := -1, 0.0
	for total == 0 && col+1 < t.Cols {
		col++
		for row := range t.Rows {
			total += t.At(row, col)
		}
	}
	for row := t.Rows - 1; row >= 0 && total != 0; row-- {
		if isNear(total, 2*t.At(row, col), exact) && t.sumsUp(Margin{At: row}, exact) {
			return Margin{At: row, Exact: true}
		}
	}
	return Margin{At: t.Rows - 1}
}

func isNear(a, b, tolerance float64) bool { return a == b || math.Abs(a-b)/math.Abs(a) <= tolerance }

// settle judges a candidate that neither its name nor another margin bears out.
func (t Table) settle(m *Margin, fitsChannel bool) {
	const leastOdds = 30
	if m.Found {
		return
	}
	if m.Exact {
		sums, other := t.row(m.At), t.row((m.At+1)%t.Rows)
		// With an erasure of one half, a channel is complete as it stands.
		areHalves := grid.All(sums, func(sum float64) bool { return grid.NearOne(2 * sum) })
		isTelling := t.Cols > 1 && (oddsAgainstChance(sums) >= leastOdds || !grid.AreWhole(other))
		// Counts of that erasure copy one output each, or stand between the others and are all alike.
		copies := t.Rows == 3 && slices.EqualFunc(other, sums, func(part, sum float64) bool { return part == 0 || part == sum })
		isEvenMiddle := m.At > 0 && m.At < t.Rows-1 && slices.Min(sums) == slices.Max(sums)
		mayBeErasure := (copies || isEvenMiddle) && !numberName.MatchString(t.RowName(m.At))
		m.Found, m.Unsure = isTelling && !areHalves && !mayBeErasure, isTelling && !areHalves && mayBeErasure
	}
	if m.Named && !m.Found && t.Rows > 2 {
		m.Unsure = m.Unsure || fitsChannel || !t.isChannel()
	}
}

// oddsAgainstChance is about how many lines of counts there are, up to these values.
func oddsAgainstChance(values []float64) float64 {
	odds := 1.0
	for _, value := range values {
		if !grid.IsWhole(value) {
			return math.Inf(1)
		}
		odds *= math.Abs(value) + 1
	}
	return odds
}

func (t Table) row(row int) []float64 {
	values := make([]float64, t.Cols)
	for col := range values {
		values[col] = t.At(row, col)
	}
	return values
}

// sumsUp reports whether a row is about the sum of the two or more others. If it is
// named, it may also be their mean, or a weighted mean of rows that have the same total.
func (t Table) sumsUp(m Margin, tolerance float64) bool {
	isSum := t.Rows > 2 && t.Cols > 0
	isMean, isMixture := isSum && m.Named, isSum && m.Named
	for col := range t.Cols {
		if !isSum && !isMean && !isMixture {
			return false
		}
		stated := t.At(m.At, col)
		sum, least, most := 0.0, math.Inf(1), math.Inf(-1)
		for row := range t.Rows {
			if value := t.At(row, col); row != m.At {
				sum, least, most = sum+value, min(least, value), max(most, value)
			}
		}
		isSum = isSum && isNear(stated, sum, tolerance)
		isMean = isMean && isNear(stated, sum/float64(t.Rows-1), tolerance)
		isMixture = isMixture && least <= stated && stated <= most
	}
	if isSum || isMean || !isMixture {
		return isSum || isMean
	}
	totals := t.totals(t.Cols)
	return isNear(slices.Min(totals), slices.Max(totals), tolerance)
}

// totals adds up the first entries of each row.
func (t Table) totals(cols int) []float64 {
	sums := make([]float64, t.Rows)
	for row := range sums {
		for col := range cols {
			sums[row] += t.At(row, col)
		}
	}
	return sums
}

// No one would call an outcome so. One may well be called "error" or "correct".
var scoreName = regexp.MustCompile(`(?i)(?:^|[^\pL])(?:recall|precision|accuracy|acc|sensitivity|specificity|f1|f.?(?:score|measure)|[tf][pn]r|[pn]pv|iou|` +
	`(?:err|error|hit|miss|success|[tf][pn]).?rate|class.error)(?:$|[^\pL])|% ?(?:correct|err)|(?:correct|error) ?\(?%`)

// IsScore reports whether a label names a score.
func IsScore(label string) bool { return scoreName.MatchString(label) }

// Scores returns a row and a column that seem to rate the others. Each is -1 if there is none.
func (t Table) Scores(marginRow, marginCol Margin) (row, col int) {
	const mostEntries = 1 << 20 // of a classifier's table
	if marginRow.Found && marginRow.At == t.Rows-1 {
		t.Rows--
	}
	if marginCol.Found && marginCol.At == t.Cols-1 {
		t.Cols--
	}
	if min(t.Rows, t.Cols) < 2 || t.Rows > mostEntries/t.Cols || t.isChannel() {
		return -1, -1
	}
	return t.scoreRow(), t.Transposed().scoreRow()
}

func (t Table) scoreRow() int {
	const mostScores = 4
	totals := t.Transposed().totals(t.Rows)
	for row := t.Rows - 1; row >= 0 && t.Rows > 2; row-- {
		// A part of equal totals is an outcome, whatever its name.
		named := IsScore(t.RowName(row)) && slices.Max(t.row(row)) <= 100 && slices.Min(totals) < slices.Max(totals)
		endsSquare := row == t.Rows-1 && t.Rows <= t.Cols+mostScores
		if named || endsSquare && t.endsInScore(t.row(row)) {
			return row
		}
	}
	// A first row must be the very shares of a square of counts.
	others := Table{t.Rows, t.Cols, func(row, col int) float64 { return t.At(row+1, col) }, nil, nil}
	areCounts := t.Rows > 2 && t.Rows == t.Cols+1 && grid.AreWhole(others.Transposed().totals(t.Cols))
	if areCounts && (others.hasShares(t.row(0), 1) || others.hasShares(t.row(0), 100)) {
		return 0
	}
	return -1
}

// endsInScore judges the last row by its values alone. They may be fractions among
// counts, spoil sums of 1 or 100, or be the share of the diagonal or of what lies off it.
func (t Table) endsInScore(values []float64) bool {
	others := t.Transposed().totals(t.Rows - 1)
	isFraction := slices.Min(values) >= 0 && slices.Max(values) <= 1 && !grid.AreWhole(values)
	areCounts := grid.AreWhole(others) && slices.Max(others) > 1
	if isFraction && areCounts && t.Cols <= t.Rows+1 {
		return true
	}
	for _, whole := range []float64{1, 100} {
		isComplete := func(sum float64) bool { return grid.NearOne(sum/whole) && (sum == whole || !grid.IsWhole(sum)) }
		belongs := slices.EqualFunc(others, values, func(sum, value float64) bool { return grid.NearOne((sum + value) / whole) })
		spoilsSums := grid.All(others, isComplete) && t.isTelling(values)
		if !belongs && (spoilsSums || t.hasShares(values, whole)) {
			return true
		}
	}
	return false
}

// isTelling reports whether scores with these values would seldom fit by chance.
func (t Table) isTelling(values []float64) bool {
	const leastOdds = 300
	return oddsAgainstChance(values[:min(t.Rows-1, t.Cols)]) >= leastOdds
}

// hasShares reports whether values are the recall, the precision or the error of each
// class of the square table at the top left, in hundredths.
func (t Table) hasShares(values []float64, whole float64) bool {
	const rounding = 0.0051
	if t.Cols > t.Rows+1 || !t.isTelling(values) {
		return false
	}
	t.Rows = min(t.Rows-1, t.Cols)
	t.Cols = t.Rows
	for _, sums := range [][]float64{t.Transposed().totals(t.Rows), t.totals(t.Cols)} {
		right, wrong := true, true
		for i, sum := range sums {
			right = right && math.Abs(t.At(i, i)/sum-values[i]/whole) <= rounding
			wrong = wrong && math.Abs(1-t.At(i, i)/sum-values[i]/whole) <= rounding
		}
		if right || wrong {
			return true
		}
	}
	return false
}
