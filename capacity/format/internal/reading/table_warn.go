package reading

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// warnOfHeaderChoice tells of a first row that was read one way on weak evidence.
func (t *sheet) warnOfHeaderChoice(r reading) {
	names := t.firstRow(r)
	isCornered := r.labels > 0 && hasText(t.row(0)) && !hasFraction(t.column(r, 0))
	isBorneOut := r.marginRow.Exact || r.marginCol.Exact || t.surelyCounts(r, names)
	switch {
	case t.Header != Detect || t.header != nil:
	case r.header == 0 && r.rows() > 2 && t.risesLikeNames(r, names):
		t.warnings.Add("line %d rises like a header but was read as data; --header yes or --header no settles it", t.lines[0])
	case r.header == 0 || isBorneOut:
	case !isCornered:
		t.warnOfHeader(t.lines[0])
	case t.mayLackFirstEntry(r):
		t.warnings.Add("line %d and the first column were read as names, because their corner is empty; --header yes confirms that, and if they are data, fill the corner in", t.lines[0])
	}
}

// mayLackFirstEntry reports whether a table with an empty corner could well be entries alone.
func (t *sheet) mayLackFirstEntry(r reading) bool {
	names, side := t.firstRow(r), t.column(r, 0)
	if t.top[0] != "" || t.Labels == Present || hasText(side) {
		return false
	}
	areOrderly := sequence.Of(side) == sequence.Counting || min(sequence.Of(names), sequence.Of(side)) >= sequence.Regular
	standOut := r.channel || sequence.Same(names, side) || t.areUnlikeEntries(r, names) || t.areUnlikeEntries(r, side)
	return !areOrderly && !standOut
}

// warnOfLabelChoice does the same for the first column.
func (t *sheet) warnOfLabelChoice(r reading) {
	side := t.column(r, 0)
	mixed := hasText(side) && !grid.All(side, math.IsNaN) && !t.isMarked(r)
	bare := !t.hasHeader(r) && !hasText(side) && !t.surelyCounts(r, side)
	columns := t.columnSide(0, nil)
	switch {
	case r.labels > 1 && !r.channel:
		t.warnings.Add("columns %d to %d were read as labels; if only the first is, use --labels yes", columns.number(0), columns.number(r.labels-1))
	case t.overruled > 0:
		t.warnings.Add("%s looks like more labels but was read as data; if it is labels, use %s", columns.place(t.overruled-1), columns.dropFlag(t.overruled-1))
	case t.last > 0 && r.labels > 0 && t.givenLabels == Present:
		t.warnings.Add("the last column holds labels, and the first was read as labels too; if that is data, use --labels no")
	case t.Labels != Detect:
	case r.labels == 1 && (mixed || bare):
		t.warnings.Add("column %d was read as labels although it has numbers; --labels yes confirms that, and --labels no reads it as data", columns.number(0))
	case r.labels == 0 && r.cols() > 2 && t.risesLikeNames(r, side):
		t.warnings.Add("column %d rises like labels but was read as data; --labels yes or --labels no settles it", columns.number(0))
	}
}

// surelyCounts is false among nothing but zeros and ones, which count up by chance.
func (t *sheet) surelyCounts(r reading, names []float64) bool {
	return sequence.Of(names) == sequence.Counting && !(r.channel && t.allEntries(r, grid.IsWhole))
}

func (t *sheet) risesLikeNames(r reading, values []float64) bool {
	notable := len(values) > 2 || len(values) == 2 && sequence.AreRound(values)
	if !notable || sequence.Of(values) < sequence.Rising {
		return false
	}
	areDistances := t.isBareDistortions(r) && t.lastRowMirrorsFirst()
	return !areDistances && !t.isBalanced(r)
}

// lastRowMirrorsFirst holds for the distances on an even grid, whose first row and column rise by nature.
func (t *sheet) lastRowMirrorsFirst() bool {
	const rounding = 1e-5
	last := slices.Clone(t.row(len(t.values)/t.width - 1))
	slices.Reverse(last)
	return slices.EqualFunc(t.row(0), last, func(a, b float64) bool { return math.Abs(a-b) <= rounding*math.Abs(a) })
}

func (t *sheet) warnOfHeader(line int) {
	t.warnings.Add("line %d was read as a header although it has numbers; --header yes confirms that, and --header no reads it as data", line)
}

// warnOfInnerHeader tells of a row that seems to finish the names above it, as when pandas
// writes two levels of them: both rows repeat their values, but never the same pair.
func (t *sheet) warnOfInnerHeader(r reading) {
	const mostColumns = 1 << 12 // that levels of names would have
	if r.channel || r.cols() > mostColumns {
		return
	}
	row, outer := r.header, t.columnLabels(r)
	areNumbers := outer == nil && t.Header == Detect
	if areNumbers {
		row, outer = 1, t.columnLabels(reading{header: 1, labels: r.labels, right: r.right})
	}
	isSettled := t.namesLabels || t.pasted != nil && t.pasted.RowTitle != ""
	if isSettled || r.bottom-row < 3 || distinct(outer) {
		return
	}
	inner, pairs := t.row(row)[r.labels:r.right], slices.Clone(outer)
	for i, value := range inner {
		pairs[i] += " " + nameOf(value)
	}
	levels := number.Values(outer)
	areAllPairs := len(grid.Unique(outer))*len(grid.Unique(inner)) == len(pairs) && len(grid.Unique(outer)) > 1
	areOrderly := r.labels > 0 && areLevels(inner) && (!areNumbers || areLevels(levels))
	isGrouped := !areNumbers || slices.IsSorted(levels)
	tellsApart := distinct(pairs) && !distinct(inner) && isGrouped
	if tellsApart && (areAllPairs || areOrderly) {
		t.warnings.Add("line %d and the one above look like two rows of column names, but were not both read so; if they are, use --header yes %s", t.lines[row], t.rowSide(row, nil).dropFlag(0))
	}
}

// areLevels reports whether numbers that repeat are orderly enough to be the levels of a factor.
func areLevels(values []float64) bool {
	levels := grid.Unique(values)
	return len(levels) > 1 && (sequence.Of(levels) >= sequence.Regular || sequence.AreRound(levels))
}

// warnOfNames tells of what was taken for a header, for titles or for comments, and could be a row.
func (t *sheet) warnOfNames(r reading) {
	if r.labels > 0 {
		t.warnOfComments(&t.warnings, t.indent+t.width)
	}
	switch {
	case t.header == nil:
	case t.shortHeader() && r.labels == 0:
		t.titles = append(t.titles, *t.header)
	case t.shortHeader() || t.namesLabels: // which no row could be
	case t.Header != Detect || !t.header.HasNumber():
	case !t.isMarked(r) && !r.marginCol.Found && !isIndex(t.header.Filled()[1:]):
		t.warnOfHeader(t.header.Line)
	}
	t.warnOfTitles(&t.warnings, r.labels > 0)
}

// warnOfNumbersAsNames tells when a number that has dropped one row or column is the name of another.
func (t *sheet) warnOfNumbersAsNames(g *grid.Grid) {
	named := func(labels []string) func(string) bool {
		return func(choice string) bool { return !isName(choice) && slices.Contains(labels, choice) }
	}
	if slices.ContainsFunc(t.DropRows, named(g.RowLabels)) || slices.ContainsFunc(t.DropColumns, named(g.ColLabels)) {
		g.Warnings.Add("a number drops the row or column in that place, counting the header and the labels; the one with that number for a name was kept")
	}
}
