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
	tolerance := exact
	if row.Named || col.Named {
		tolerance = rounded
	}
	rowFits, colFits := t.sumsUp(row.At, tolerance, row.Named), columns.sumsUp(col.At, tolerance, col.Named)
	t.settle(&row, rowFits && (row.Named || colFits))
	columns.settle(&col, colFits && (col.Named || rowFits))
	// Among distributions, only a last row could be a total.
	rowMisnamed, colMisnamed := row.Named && !row.Found && t.Rows > 2, col.Named && !col.Found && t.Cols > 2
	if rowMisnamed || colMisnamed {
		isChannel := t.isChannel()
		row.Unsure = row.Unsure || rowMisnamed && (!isChannel || row.At == t.Rows-1)
		col.Unsure = col.Unsure || colMisnamed && !isChannel
	}
	return row, col
}

// isChannel reports whether the rows or the columns are distributions.
func (t Table) isChannel() bool {
	return grid.All(t.totals(t.Cols), grid.NearOne) || grid.All(t.Transposed().totals(t.Rows), grid.NearOne)
}

// candidate is a row that is named like a margin, or else the last or the first.
// Between others, as in "low, average, high", a mean is none.
func (t Table) candidate() Margin {
	const mostSearched = 1000
	last := t.Rows - 1
	m := Margin{At: last, Named: last >= 0 && (IsTotal(t.RowName(last)) || meanName.MatchString(t.RowName(last)))}
	for i := 0; i < min(t.Rows, mostSearched) && !m.Named; i++ {
		if IsTotal(t.RowName(i)) || i == 0 && meanName.MatchString(t.RowName(i)) {
			m.At, m.Named = i, true
		}
	}
	if !m.Named && !t.sumsUp(last, exact, false) && t.sumsUp(0, exact, false) {
		m.At = 0
	}
	m.Exact = t.sumsUp(m.At, exact, false)
	return m
}

// settle judges an exact sum that neither its name nor another margin bears out.
func (t Table) settle(m *Margin, borneOut bool) {
	const leastOdds = 30
	m.Found = borneOut
	if borneOut || !m.Exact {
		return
	}
	sums, copies := t.row(m.At), t.Rows == 3
	for col, sum := range sums {
		copies = copies && (t.At(1, col) == 0 || t.At(1, col) == sum)
	}
	// With an erasure of one half, a channel is complete as it stands.
	halves := !slices.ContainsFunc(sums, func(sum float64) bool { return !grid.NearOne(2 * sum) })
	isTelling := oddsAgainstChance(sums) >= leastOdds || !grid.AreWhole(t.row(1))
	if !halves && t.Cols > 1 && isTelling {
		m.Unsure = copies && !numberName.MatchString(t.RowName(m.At))
		m.Found = !m.Unsure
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

// sumsUp reports whether a row is the sum of the two or more others. If it may
// be their mean, it may also be a weighted mean of rows that have the same total.
func (t Table) sumsUp(at int, tolerance float64, mayBeMean bool) bool {
	if t.Rows < 3 || t.Cols < 1 {
		return false
	}
	near := func(a, b float64) bool { return a == b || math.Abs(a-b)/math.Abs(a) <= tolerance }
	isSum, isMean, isMixture := true, mayBeMean, mayBeMean
	for col := 0; col < t.Cols && (isSum || isMean || isMixture); col++ {
		stated, sum, least, most := t.At(at, col), 0.0, math.Inf(1), math.Inf(-1)
		for row := range t.Rows {
			if value := t.At(row, col); row != at {
				sum, least, most = sum+value, min(least, value), max(most, value)
			}
		}
		isSum = isSum && near(stated, sum)
		isMean = isMean && near(stated, sum/float64(t.Rows-1))
		isMixture = isMixture && least <= stated && stated <= most
	}
	if isSum || isMean || !isMixture {
		return isSum || isMean
	}
	totals := t.totals(t.Cols)
	return near(slices.Min(totals), slices.Max(totals))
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
		if named || row == t.Rows-1 && t.Rows <= t.Cols+mostScores && t.endsInScore(t.row(row)) {
			return row
		}
	}
	return -1
}

// endsInScore judges the last row by its values alone. They may be fractions among
// counts, spoil sums of 1 or 100, or be the share of the diagonal or of what lies off it.
func (t Table) endsInScore(values []float64) bool {
	const leastOdds = 300
	others := t.Transposed().totals(t.Rows - 1)
	isFraction := slices.Min(values) >= 0 && slices.Max(values) <= 1 && !grid.AreWhole(values)
	if isFraction && t.Cols <= t.Rows+1 && grid.AreWhole(others) && slices.Max(others) > 1 {
		return true
	}
	for _, whole := range []float64{1, 100} {
		complete, spoilt := true, false
		for col, sum := range others {
			complete = complete && grid.NearOne(sum/whole) && (sum == whole || !grid.IsWhole(sum))
			spoilt = spoilt || !grid.NearOne((sum+values[col])/whole)
		}
		if spoilt && oddsAgainstChance(values[:min(t.Rows-1, t.Cols)]) >= leastOdds && (complete || t.hasShares(values, whole)) {
			return true
		}
	}
	return false
}

// hasShares reports whether values are the recall, the precision or the error of each
// class of the square table at the top left, in hundredths.
func (t Table) hasShares(values []float64, whole float64) bool {
	const rounding = 0.0051
	if t.Cols > t.Rows+1 {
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
