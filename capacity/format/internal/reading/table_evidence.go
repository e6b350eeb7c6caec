package reading

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/kernel"
)

// isPossible reports whether a reading takes no text for an entry, and nothing
// for names that cannot be names. What a flag calls names are names.
func (t *sheet) isPossible(r reading) bool {
	header := r.header == 0 || t.Header == Present || t.mayBeHeader(r)
	switch {
	case r.labels == 0:
		return header && !hasText(t.column(r, 0))
	case r.labels == 1 && t.Labels != Present:
		return header && t.mayBeLabels(r)
	}
	return header
}

func (t *sheet) mayBeHeader(r reading) bool {
	names, side := t.firstRow(r), t.column(r, 0)
	looks, sideLooks := sequence.Of(names), sequence.Of(side)
	switch {
	case hasText(names): // as in e,0,1
		areNames := number.IsWord(t.top[0]) && distinct(t.top) && !hasFraction(names)
		return areNames && (r.channel || r.marginCol.Exact)
	case r.marginRow.Exact && looks >= sequence.Distinct:
		return true
	case t.isMarked(r):
		// An empty corner may be a lost entry, so something must bear it out.
		areOrderly := sequence.IsScale(names) || sequence.Same(names, side) || sideLooks >= sequence.Regular
		isBorneOut := t.top[0] != "" || r.channel || areOrderly || hasText(side)
		return looks >= sequence.Distinct && isBorneOut
	case r.labels == 1 && t.loneCorner && t.Labels == Detect:
		// So may a corner of text be a mistyped one.
		isProven := r.channel && looks >= sequence.Rising && !grid.NearOne(kernel.Sum(names))
		areSame := sequence.Same(names, side) && !hasFraction(names)
		return isProven || areSame || min(looks, sideLooks) >= sequence.Regular
	}
	return t.mayBeNames(r, names, neededGrade(t.top[0], t.side[1:r.bottom]), !t.Transpose)
}

func (t *sheet) mayBeLabels(r reading) bool {
	side := t.column(r, 0)
	numbers := filter(side, func(value float64) bool { return !math.IsNaN(value) })
	addsUp := r.marginRow.Found && r.marginRow.Named || r.marginCol.Exact && sequence.Of(side) >= sequence.Distinct
	needed := neededGrade(t.cornerAbove(r))
	if t.shortHeader() && t.width > 2 && !t.rows[0].AfterGap {
		needed = sequence.Distinct // it could be a title, but fits the other columns
	}
	switch {
	case len(numbers) == 0:
		return slices.ContainsFunc(t.side[r.header:r.bottom], number.IsWord)
	case t.isMarked(r) && (t.header != nil || sequence.Of(numbers) >= sequence.Distinct), addsUp:
		return true
	case hasText(side): // as in 0, 1, erasure
		damaged := hasFraction(numbers) || slices.ContainsFunc(t.side[r.header:r.bottom], number.IsBroken)
		rise := sequence.Of(numbers) >= sequence.Rising && !t.loneCorner
		return !damaged && (r.channel || rise)
	}
	return r.cols() > 1 && t.mayBeNames(r, side, needed, t.Transpose)
}

// mayBeNames judges a line of numbers at an edge. Beside a channel, it either
// spoils every sum and is surely names, or may be one more, mistyped, distribution.
func (t *sheet) mayBeNames(r reading, names []float64, needed sequence.Grade, mayBeDistribution bool) bool {
	looks := sequence.Of(names)
	differ := looks >= sequence.Distinct && len(names) > 1
	switch {
	case r.channel && mayBeDistribution:
		return looks == sequence.Counting || sequence.IsScale(names) && min(r.rows(), r.cols()) > 1
	case r.channel:
		return looks == sequence.Counting || differ
	}
	return looks >= needed || differ && t.areUnlikeEntries(r, names)
}

// areUnlikeEntries reports whether numbers are of another kind than a reading's entries.
func (t *sheet) areUnlikeEntries(r reading, names []float64) bool {
	counts := t.allEntries(r, grid.IsWhole)
	switch {
	case !grid.AreWhole(names) || slices.Min(names) < 0:
		return counts
	case grid.All(names, sequence.IsYear):
		return t.allEntries(r, func(entry float64) bool { return !sequence.IsYear(entry) })
	}
	return !counts && slices.IsSorted(names)
}

// cornerAbove returns the cell above the first column, and the names after it.
func (t *sheet) cornerAbove(r reading) (corner string, others []string) {
	switch {
	case r.header == 1:
		return t.top[0], t.top[1:]
	case t.header == nil:
		return "", nil
	case t.shortHeader():
		return "unnamed", t.header.Filled()
	}
	return t.header.Cells[0], t.header.Filled()[1:]
}

// isMarked reports whether a reading has a header and labels, and the corner says that it must.
func (t *sheet) isMarked(r reading) bool {
	if r.labels == 0 || !t.hasHeader(r) {
		return false
	}
	if t.shortHeader() {
		numbered := r.rows() > 1 && sequence.Of(t.column(r, 0)) == sequence.Counting
		return numbered || t.Header == Present || t.header.IsNumeric()
	}
	corner, _ := t.cornerAbove(r)
	return corner == "" || isHeading(corner)
}

func (t *sheet) hasHeader(r reading) bool { return r.header == 1 || t.header != nil }

func hasText(values []float64) bool { return slices.ContainsFunc(values, math.IsNaN) }

func hasFraction(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return value > 0 && value < 1 })
}
