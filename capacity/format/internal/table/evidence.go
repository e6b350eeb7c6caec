package table

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/look"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/kernel"
)

// isPossible reports whether a reading takes no text for an entry, and nothing
// for names that cannot be names. What a flag calls names are names.
func (t *sheet) isPossible(r reading) bool {
	header := r.header == 0 || t.dialect.Header == Present || t.mayBeHeader(r)
	if r.labels == 0 {
		return header && !hasText(t.column(r, 0))
	}
	return header && (r.labels > 1 || t.dialect.Labels == Present || t.mayBeLabels(r))
}

func (t *sheet) mayBeHeader(r reading) bool {
	names, side := t.firstRow(r), t.column(r, 0)
	switch {
	case hasText(names): // as in e,0,1
		return (r.channel || r.marginCol.sumsOthers) && IsWord(t.top[0]) && Distinct(t.top) && !hasFraction(names)
	case r.marginRow.sumsOthers && look.Of(names) >= look.Distinct:
		return true
	case t.isMarked(r):
		// An empty corner may be a lost entry, so something must bear it out.
		orderly := look.IsScale(names) || look.Same(names, side) || look.Of(side) >= look.Regular
		return look.Of(names) >= look.Distinct && (t.top[0] != "" || r.channel || orderly || hasText(side))
	case r.labels == 1 && t.loneCorner && t.dialect.Labels == Detect:
		// So may a corner of text be a mistyped one.
		proven := r.channel && look.Of(names) >= look.Rising && !grid.NearOne(kernel.Sum(names))
		return proven || look.Same(names, side) && !hasFraction(names) || min(look.Of(names), look.Of(side)) >= look.Regular
	case r.labels == 0:
		return t.mayBeNames(r, names, look.Regular, !t.goal.ByColumn)
	}
	return t.mayBeNames(r, names, look.Needed(t.top[0], t.sideCells(1, min(r.bottom, 3))), !t.goal.ByColumn)
}

func (t *sheet) mayBeLabels(r reading) bool {
	side := t.column(r, 0)
	numbers := filter(side, func(value float64) bool { return !math.IsNaN(value) })
	addsUp := r.marginRow.found && r.marginRow.named || r.marginCol.sumsOthers && look.Of(side) >= look.Distinct
	needed := look.Needed(t.cornerAbove(r))
	if t.shortHeader() && t.width > 2 && !t.rows[0].AfterGap {
		needed = look.Distinct // it could be a title, but fits the other columns
	}
	switch {
	case len(numbers) == 0:
		return slices.ContainsFunc(t.sideCells(r.header, r.bottom), IsWord)
	case t.isMarked(r) && (t.header != nil || look.Of(numbers) >= look.Distinct), addsUp:
		return true
	case hasText(side): // as in 0, 1, erasure
		damaged := hasFraction(numbers) || slices.ContainsFunc(t.sideCells(r.header, r.bottom), number.IsBroken)
		return !damaged && (r.channel || look.Of(numbers) >= look.Rising && !t.loneCorner)
	}
	return r.cols() > 1 && t.mayBeNames(r, side, needed, t.goal.ByColumn)
}

// mayBeNames judges a line of numbers at an edge. Beside a channel, it either
// spoils every sum and is surely names, or may be one more, mistyped, distribution.
func (t *sheet) mayBeNames(r reading, names []float64, needed look.Look, mayBeDistribution bool) bool {
	looks := look.Of(names)
	switch {
	case r.channel && mayBeDistribution:
		return looks == look.Counting || look.IsScale(names) && min(r.rows(), r.cols()) > 1
	case r.channel:
		return looks == look.Counting || looks >= look.Distinct && len(names) > 1
	}
	return looks >= needed || looks >= look.Distinct && len(names) > 1 && t.areUnlikeEntries(r, names)
}

// areUnlikeEntries reports whether numbers are of another kind than a reading's entries.
func (t *sheet) areUnlikeEntries(r reading, names []float64) bool {
	counts := t.allEntries(r, grid.IsWhole)
	switch {
	case !look.AreWhole(names) || slices.Min(names) < 0:
		return counts
	case all(names, look.IsYear):
		return t.allEntries(r, func(entry float64) bool { return !look.IsYear(entry) })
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
		return "unnamed", t.header.Cells[:t.header.Width()]
	}
	return t.header.Cells[0], t.header.Cells[1:t.header.Width()]
}

// isMarked reports whether a reading has a header and labels, and the corner says that it must.
func (t *sheet) isMarked(r reading) bool {
	if r.labels == 0 || r.header == 0 && t.header == nil {
		return false
	}
	if t.shortHeader() {
		numbered := r.rows() > 1 && look.Of(t.column(r, 0)) == look.Counting
		return numbered || t.dialect.Header == Present || t.header.IsNumeric()
	}
	corner, _ := t.cornerAbove(r)
	return corner == "" || IsHeading(corner)
}

func hasText(values []float64) bool { return slices.ContainsFunc(values, math.IsNaN) }

func hasFraction(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return value > 0 && value < 1 })
}
