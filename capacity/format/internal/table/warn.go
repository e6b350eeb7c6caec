package table

import (
	"math"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/look"
)

// warnOfHeaderChoice tells of a first row that was read one way on weak evidence.
func (t *sheet) warnOfHeaderChoice(r reading) {
	cornered := r.labels > 0 && hasText(t.row(0)) && !hasFraction(t.column(r, 0))
	switch {
	case t.dialect.Header != Detect || t.header != nil:
	case r.header == 1 && !cornered && !r.marginRow.sumsOthers && !r.marginCol.sumsOthers && !t.surelyCounts(r, t.firstRow(r)):
		t.warnOfHeader(t.lines[0])
	case r.header == 0 && r.rows() > 2 && t.risesLikeNames(r, t.firstRow(r)):
		t.warnings.Add("line %d rises like a header but was read as data; --header yes or --header no settles it", t.lines[0])
	}
}

// warnOfLabelChoice does the same for the first column.
func (t *sheet) warnOfLabelChoice(r reading) {
	side := t.column(r, 0)
	mixed := hasText(side) && !all(side, math.IsNaN) && !t.isMarked(r)
	bare := t.header == nil && r.header == 0 && !hasText(side)
	switch {
	case r.labels > 1 && !r.channel:
		t.warnings.Add("columns %d to %d were read as labels; if only the first is, give each row a name of its own there", t.indent+1, t.indent+r.labels)
	case t.dialect.Labels != Detect:
	case r.labels == 1 && (mixed || bare && !t.surelyCounts(r, side)):
		t.warnings.Add("column %d was read as labels although it has numbers; --labels yes confirms that, and --labels no reads it as data", t.indent+1)
	case r.labels == 0 && r.cols() > 2 && t.risesLikeNames(r, side):
		t.warnings.Add("column %d rises like labels but was read as data; --labels yes or --labels no settles it", t.indent+1)
	}
}

// surelyCounts is false among nothing but zeros and ones, which count up by chance.
func (t *sheet) surelyCounts(r reading, names []float64) bool {
	return look.Of(names) == look.Counting && !(r.channel && t.allEntries(r, grid.IsWhole))
}

func (t *sheet) risesLikeNames(r reading, values []float64) bool {
	notable := len(values) > 2 || len(values) == 2 && look.AreRound(values)
	return notable && !r.channel && look.Of(values) >= look.Rising && !t.isBalanced(r)
}

func (t *sheet) warnOfHeader(line int) {
	t.warnings.Add("line %d was read as a header although it has numbers; --header yes confirms that, and --header no reads it as data", line)
}

func (t *sheet) warnOfMargins(r reading) {
	warn := func(e edge, place string, number int, couldBe bool) {
		if e.found {
			t.warnings.Add("%s %d was left out: it is the total or mean of the others", place, number)
		} else if e.named && couldBe {
			t.warnings.Add("%s %d is named like a total but is not one, so it was read as data", place, number)
		}
	}
	warn(r.marginRow, "line", t.lines[r.marginRow.at], r.rows() > 2 && (!r.channel || r.marginRow.at == r.bottom-1))
	warn(r.marginCol, "column", t.indent+r.marginCol.at+1, r.cols() > 2 && !r.channel)
}
