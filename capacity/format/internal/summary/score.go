package summary

import (
	"math"
	"regexp"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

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
	isFraction := slices.Min(values) >= 0 && slices.Max(values) <= 1 && !sequence.AreWhole(values)
	if isFraction && t.Cols <= t.Rows+1 && sequence.AreWhole(others) && slices.Max(others) > 1 {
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
