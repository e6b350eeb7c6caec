package reading

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/kernel"
)

// chooseMatrix lists the possible readings, and refuses the table unless one is left.
func (t *sheet) chooseMatrix() (*grid.Grid, error) {
	allowed := t.readings()
	for i, r := range allowed {
		// Counts of 0 and 1 sum to 1 by chance.
		byChance := t.Normalize && t.allEntries(r, grid.IsWhole)
		allowed[i].channel = !byChance && t.kind != grid.Table && t.sumsPass(r, t.Transpose, grid.NearOne)
	}
	left := t.narrow(filter(allowed, t.isPossible))
	isChannel := len(left) > 0 && left[0].channel
	mayBeList := t.listsCounts != nil && t.givenLabels == Detect && !slices.ContainsFunc(left, t.isBareDistortions)
	switch {
	case mayBeList && (len(left) == 0 || !t.isBalanced(left[0])):
		return nil, t.listsCounts
	case len(left) == 0:
		return t.cut(allowed[0]) // which reports the text among its entries
	case !isChannel && !t.Normalize:
		return t.cutForDiagnosis(left, allowed)
	case !isChannel:
		// Whole numbers in any order may name the rows or columns of a channel.
		left = slices.Concat(left, filter(allowed, func(r reading) bool {
			names := t.namesBeyond(r, left[0])
			areNames := grid.AreWhole(names) && sequence.Of(names) >= sequence.Distinct
			return r.channel && min(r.rows(), r.cols()) > 1 && areNames
		}))
	}
	if err := t.ask(left); err != nil {
		return nil, err
	}
	t.warnOfHeaderChoice(left[0])
	t.warnOfLabelChoice(left[0])
	t.warnOfInnerHeader(left[0])
	return t.cut(left[0])
}

// narrow strikes out the possible readings that another explains better.
func (t *sheet) narrow(left []reading) []reading {
	left = prefer(left, func(r reading) bool { return r.channel })
	left = prefer(left, func(r reading) bool { return r.marginCol.Named && r.marginCol.Exact })
	left = prefer(left, func(r reading) bool { return t.isMarked(r) || min(r.header, r.labels) > 0 && t.loneCorner })
	left = prefer(left, func(r reading) bool { return r.marginRow.Found })
	left = prefer(left, func(r reading) bool { return r.marginCol.Found })
	left = prefer(left, func(r reading) bool { return r.marginRow.Exact })
	left = prefer(left, t.isBareDistortions)
	left = prefer(left, t.canCarryInformation)
	if len(left) > 1 && t.isBalanced(left[0]) {
		return filter(left, func(r reading) bool { return r == left[0] || t.rivals(r, left[0]) })
	}
	return left
}

// isBareDistortions reports whether a reading of distortions takes every cell of a table that is square or has zeros
// on its diagonal. The first row and column of |x − y| count up as names would, but a header or labels would spoil both.
func (t *sheet) isBareDistortions(r reading) bool {
	isBare := t.kind == grid.Table && r.header+r.labels == 0
	for i := 0; i < min(r.rows(), r.cols()) && isBare; i++ {
		isBare = r.rows() == r.cols() || t.row(i)[i] == 0
	}
	return isBare
}

// canCarryInformation reports whether a reading leaves two rows, and two columns that are in use.
func (t *sheet) canCarryInformation(r reading) bool {
	return r.rows() > 1 && len(filter(t.totals(r, true), func(sum float64) bool { return sum != 0 })) > 1
}

// isBalanced reports whether the sums show that the first row and column of
// the entries belong with the others.
func (t *sheet) isBalanced(r reading) bool {
	const rounding = 1e-9
	if r.channel {
		return true
	}
	sums := t.totals(r, t.Transpose)
	isEqual := func(sum float64) bool { return math.Abs(sum-sums[0]) <= rounding*sum }
	return len(sums) > 1 && grid.All(sums, isEqual) || grid.IsOne(kernel.Sum(sums))
}

// rivals reports whether r stays possible although a reading that sets less aside is balanced.
func (t *sheet) rivals(r, balanced reading) bool {
	names := t.namesBeyond(r, balanced)
	if slices.Equal(names, []float64{0, 1}) { // a distribution too, but entries would be written as the others are
		return !r.channel || t.writesNamesApart(r, balanced)
	}
	// Small labels can hide in the 1% by which a row may miss.
	isExact := func(r reading) bool { return t.sumsPass(r, t.Transpose, grid.IsOne) }
	mayBeLabels := r.labels > balanced.labels && sequence.Of(names) >= sequence.Regular
	return mayBeLabels && !isExact(balanced) && isExact(r)
}

// namesBeyond returns the first row or column, if that is all that r sets aside beyond other.
func (t *sheet) namesBeyond(r, other reading) []float64 {
	switch {
	case r.header > other.header && r.labels == other.labels:
		return t.firstRow(r)
	case r.header == other.header && r.labels > other.labels:
		return t.column(r, r.labels-1)
	}
	return nil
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

// ask returns an error that names the flags, unless just one reading is left.
func (t *sheet) ask(left []reading) error {
	const (
		header = "this row could be a header or data; use --header yes or --header no"
		labels = "this column could be labels or data; use --labels yes or --labels no"
		levels = "this column could be more labels or data; if it is labels, use %s --labels yes, or, if this one is data, use --labels yes"
	)
	inner := t.columnSide(0, nil).dropFlag(max(left[len(left)-1].labels-1, 0))
	headerOpen := slices.ContainsFunc(left, func(r reading) bool { return r.header != left[0].header })
	labelsOpen := slices.ContainsFunc(left, func(r reading) bool { return (r.labels == 0) != (left[0].labels == 0) })
	levelsOpen := slices.ContainsFunc(left, func(r reading) bool { return r.labels > 1 && r.labels != left[0].labels })
	switch {
	case levelsOpen && labelsOpen && !headerOpen:
		return fault.At(t.lines[0], t.indent+2, levels+", or --labels no if the first is data too", inner)
	case headerOpen && labelsOpen:
		return fault.At(t.lines[0], t.indent+1, "%s; and %s", header, labels)
	case headerOpen:
		return fault.At(t.lines[0], 0, header)
	case labelsOpen:
		return fault.At(t.lines[0], t.indent+1, labels)
	case len(left) > 1:
		return fault.At(t.lines[0], t.indent+2, levels, inner)
	}
	return nil
}

// cutForDiagnosis serves a table that is no channel. It takes the reading whose
// faults are most worth reporting, and advises the flags of any that is one.
func (t *sheet) cutForDiagnosis(left, allowed []reading) (*grid.Grid, error) {
	left = prefer(left, t.hasWeightsAtEdges)
	left = prefer(left, func(r reading) bool { return t.sumsPass(r, !t.Transpose, grid.NearOne) })
	r := left[len(left)-1]
	if t.allEntries(left[0], grid.IsWhole) || t.sumsPass(left[0], !t.Transpose, grid.NearOne) {
		r = left[0]
	}
	advice, unlabelled := "", r
	unlabelled.labels = 0
	if channels := filter(allowed, func(c reading) bool { return c.channel && c.cols() > 1 }); len(channels) > 0 {
		advice = adviseNames(channels[0].header > left[0].header, channels[0].labels > left[0].labels)
	} else if t.Labels == Present && t.sumsPass(unlabelled, t.Transpose, grid.NearOne) {
		advice = "with the first column the sums are 1, so it holds no labels"
	}
	g, err := t.cut(r)
	if err == nil {
		g.Advice = advice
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
