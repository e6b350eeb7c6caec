package table

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// Goal is what makes a matrix a valid channel.
type Goal struct {
	ByColumn   bool // the columns are the distributions
	AnyWeights bool // they need not sum to 1
	EmptyRows  bool // they may be all zeros
}

// ReadMatrix reads the rest of a table as a matrix, as it stands in the file.
// It lists the possible readings, and refuses the table unless one is left.
func ReadMatrix(s *Scanner, dialect Dialect, goal Goal) (*grid.Grid, error) {
	t, err := readSheet(s, dialect, grid.Matrix)
	if err != nil {
		return nil, err
	}
	t.goal = goal
	allowed := t.readings()
	for i, r := range allowed {
		// Counts of 0 and 1 sum to 1 by chance.
		byChance := goal.AnyWeights && t.allEntries(r, grid.IsWhole)
		allowed[i].channel = !byChance && t.sumsPass(r, goal.ByColumn, grid.NearOne)
	}
	left := t.narrow(filter(allowed, t.isPossible))
	isChannel := len(left) > 0 && left[0].channel
	switch {
	case !isChannel && t.listsCounts != nil && dialect.Labels == Detect:
		return nil, t.listsCounts
	case len(left) == 0:
		return t.cut(allowed[0]) // which reports the text among its entries
	case !isChannel && !goal.AnyWeights:
		return t.cutForDiagnosis(left, allowed)
	case !isChannel:
		left = append(left, filter(allowed, func(r reading) bool { return r.channel && t.setsAsideWholes(r, left[0]) })...)
	}
	if err := t.ask(left); err != nil {
		return nil, err
	}
	t.warnOfWeakEvidence(left[0])
	return t.cut(left[0])
}

// narrow strikes out the possible readings that another explains better.
func (t *sheet) narrow(left []reading) []reading {
	left = prefer(left, func(r reading) bool { return r.channel })
	left = prefer(left, func(r reading) bool { return t.isMarked(r) || r.header == 1 && r.labels > 0 && t.hasLoneCorner() })
	left = prefer(left, func(r reading) bool { return r.bottom < t.height() })
	left = prefer(left, func(r reading) bool { return r.right < t.width })
	left = prefer(left, t.canCarryInformation)
	if len(left) > 1 && t.isBalanced(left[0]) {
		return filter(left, func(r reading) bool { return r == left[0] || t.rivals(r, left[0]) })
	}
	return left
}

// canCarryInformation reports whether a reading leaves two rows, and two columns that are in use.
func (t *sheet) canCarryInformation(r reading) bool {
	return r.rows() > 1 && len(filter(t.totals(r, true), func(sum float64) bool { return sum != 0 })) > 1
}

// isBalanced reports whether the sums show that the first row and column of
// the entries belong with the others.
func (t *sheet) isBalanced(r reading) bool {
	sums := t.totals(r, t.goal.ByColumn)
	isEqual := func(sum float64) bool { return math.Abs(sum-sums[0]) <= 1e-9*sum }
	return r.channel || len(sums) > 1 && all(sums, isEqual) || grid.IsOne(total(sums))
}

// rivals reports whether r stays possible although a reading that sets less aside is balanced.
func (t *sheet) rivals(r, balanced reading) bool {
	// The names 0 and 1 are a distribution too, but entries would be written as the others are.
	isZeroOne := func(names []float64) bool { return slices.Equal(names, []float64{0, 1}) }
	header := r.header > balanced.header && r.labels == balanced.labels && isZeroOne(t.row(0)[r.labels:r.right])
	labels := r.labels > balanced.labels && r.header == balanced.header
	if header || labels && isZeroOne(t.column(r, 0)) {
		return !r.channel || t.writesNamesApart(r, balanced)
	}
	// Small labels can hide in the 1% by which a row may miss.
	return labels && hasEqualSteps(t.column(r, 0)) && t.sumsPass(r, t.goal.ByColumn, grid.IsOne) && !t.sumsPass(balanced, t.goal.ByColumn, grid.IsOne)
}

// writesNamesApart reports whether what r sets aside beyond other is written as
// single digits, and none of r's first entries is.
func (t *sheet) writesNamesApart(r, other reading) bool {
	for i, record := range t.rows[other.header:] {
		for j, cell := range record.Cells[min(other.labels, record.Width()):record.Width()] {
			isName := other.header+i < r.header || other.labels+j < r.labels
			if isName != (len(cell) == 1) {
				return false
			}
		}
	}
	return true
}

// setsAsideWholes reports whether r differs from other by a row or column of whole numbers that all differ.
func (t *sheet) setsAsideWholes(r, other reading) bool {
	names := t.column(r, 0)
	if r.header > other.header {
		names = t.row(0)[r.labels:r.right]
	}
	return min(r.rows(), r.cols()) > 1 && all(names, grid.IsWhole) && lookOf(names) >= distinct
}

// ask returns an error that names the flags, unless just one reading is left.
func (t *sheet) ask(left []reading) error {
	const (
		header = "this row could be a header or data; use --header yes or --header no"
		labels = "this column could be labels or data; use --labels yes or --labels no"
	)
	headerOpen := slices.ContainsFunc(left, func(r reading) bool { return r.header != left[0].header })
	labelsOpen := slices.ContainsFunc(left, func(r reading) bool { return (r.labels == 0) != (left[0].labels == 0) })
	switch {
	case headerOpen && labelsOpen:
		return fault.At(t.lines[0], t.indent+1, "%s; and %s", header, labels)
	case headerOpen:
		return fault.At(t.lines[0], 0, header)
	case labelsOpen:
		return fault.At(t.lines[0], t.indent+1, labels)
	case len(left) > 1:
		return fault.At(t.lines[0], t.indent+2, "this column could be more labels or data; if it is labels, save the table with one column of them; --labels yes says that only the first column is")
	}
	return nil
}

// cutForDiagnosis serves a table that is no channel. It takes the reading whose
// faults are most worth reporting, and advises the flags of any that is one.
func (t *sheet) cutForDiagnosis(left, allowed []reading) (*grid.Grid, error) {
	r := left[len(left)-1]
	if transposed := filter(left, func(r reading) bool { return t.sumsPass(r, !t.goal.ByColumn, grid.NearOne) }); len(transposed) > 0 {
		r = transposed[0]
	} else if t.allEntries(left[0], grid.IsWhole) {
		r = left[0]
	}
	g, err := t.cut(r)
	if channels := filter(allowed, func(c reading) bool { return c.channel && c.cols() > 1 }); len(channels) > 0 && err == nil {
		g.Advice = adviseNames(channels[0].header > left[0].header, channels[0].labels > left[0].labels)
	}
	return g, err
}

func adviseNames(header, labels bool) string {
	switch {
	case header && labels:
		return "if the first row names the columns and the first column the rows, use --header yes --labels yes"
	case header:
		return "if the first row names the columns, use --header yes"
	}
	return "if the first column holds labels, use --labels yes"
}

// warnOfWeakEvidence tells of numbers that were taken for names without
// counting up, and of entries that rise as names do.
func (t *sheet) warnOfWeakEvidence(r reading) {
	top, side := t.row(0)[r.labels:r.right], t.column(r, 0)
	bare, zerosAndOnes := t.header == nil && !math.IsNaN(t.values[0]), r.channel && t.allEntries(r, grid.IsWhole)
	cornered := r.labels > 0 && !bare && !slices.ContainsFunc(side, isFraction)
	mayBeNames := func(values []float64, across int) bool {
		return !r.channel && across > 2 && len(values) > 1 && isRising(values) && (len(values) > 2 || all(values, isRound)) && !t.isBalanced(r)
	}
	switch {
	case t.dialect.Header != Detect || t.header != nil:
	case r.header == 1 && !cornered && (!isIndex(top) || zerosAndOnes):
		t.warnOfHeader(t.lines[0])
	case r.header == 0 && mayBeNames(top, r.rows()):
		t.warnings.Add("line %d rises like a header but was read as data; --header yes or --header no settles it", t.lines[0])
	}
	switch {
	case r.labels > 1 && !r.channel:
		t.warnings.Add("columns %d to %d were read as labels, because the first repeats; if it alone names the rows, make its labels differ", t.indent+1, t.indent+r.labels)
	case t.dialect.Labels != Detect || r.labels > 1:
	case r.labels == 1 && !t.isMarked(r) && !all(side, math.IsNaN) && (slices.ContainsFunc(side, math.IsNaN) || bare && r.header == 0 && (!isIndex(side) || zerosAndOnes)):
		t.warnings.Add("column %d was read as labels although it has numbers; --labels yes confirms that, and --labels no reads it as data", t.indent+1)
	case r.labels == 0 && mayBeNames(side, r.cols()):
		t.warnings.Add("column %d rises like labels but was read as data; --labels yes or --labels no settles it", t.indent+1)
	}
}

func (t *sheet) warnOfHeader(line int) {
	t.warnings.Add("line %d was read as a header although it has numbers; --header yes confirms that, and --header no reads it as data", line)
}
