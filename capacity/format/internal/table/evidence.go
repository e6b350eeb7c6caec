package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/look"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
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
		return r.channel && IsWord(t.top[0]) && Distinct(t.top) && !hasFraction(names)
	case t.isMarked(r):
		// An empty corner may be a lost entry, so something must bear it out.
		orderly := look.IsScale(names) || look.Same(names, side) || look.Of(side) >= look.Regular
		return look.Of(names) >= look.Distinct && (t.top[0] != "" || r.channel || orderly || hasText(side))
	case r.labels == 1 && t.loneCorner && t.dialect.Labels == Detect:
		// So may a corner of text be a mistyped one.
		proven := r.channel && look.Of(names) >= look.Rising && !grid.NearOne(total(names))
		return proven || look.Same(names, side) && !hasFraction(names) || min(look.Of(names), look.Of(side)) >= look.Regular
	case r.labels == 0:
		return t.mayBeNames(r, names, look.Regular, !t.goal.ByColumn)
	}
	return t.mayBeNames(r, names, look.Needed(t.top[0], t.sideCells(1, min(r.bottom, 3))), !t.goal.ByColumn)
}

func (t *sheet) mayBeLabels(r reading) bool {
	side := t.column(r, 0)
	numbers := slices.DeleteFunc(slices.Clone(side), math.IsNaN)
	hasNamedMargin := r.bottom < t.height() && hasText(t.row(r.bottom))
	switch {
	case len(numbers) == 0:
		return t.anySideCell(r, IsWord)
	case t.isMarked(r) && (t.header != nil || look.Of(numbers) >= look.Distinct), hasNamedMargin:
		return true
	case hasText(side): // as in 0, 1, erasure
		damaged := hasFraction(numbers) || t.anySideCell(r, number.IsBroken)
		return !damaged && (r.channel || look.Of(numbers) >= look.Rising && !t.loneCorner)
	}
	return r.cols() > 1 && t.mayBeNames(r, side, look.Needed(t.cornerAbove(r)), t.goal.ByColumn)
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
	return looks >= needed || looks >= look.Rising && look.AreWhole(names) != t.allEntries(r, grid.IsWhole)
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

// labelLevels lists how many columns the labels could take up. It may be more
// than one if the first repeats its labels, or only numbers the rows.
func (t *sheet) labelLevels(header int) []int {
	const enoughRows = 1000
	r := reading{header: header, bottom: min(t.height(), enoughRows), labels: 1, right: t.width}
	side, levels := t.column(r, 0), t.levelsThatDiffer(r)
	numbered := levels == 1 && t.width > 3 && t.isMarked(r) && look.Of(side) == look.Counting
	if numbered {
		levels = 2
	}
	if levels == 1 {
		return []int{1}
	}
	inner, needed := t.column(r, levels-1), look.Regular
	if _, names := t.cornerAbove(r); len(names) >= levels {
		needed = look.Needed(names[levels-2], names[levels-1:])
	}
	looks, named := look.Of(inner), needed == look.Distinct
	sure, possible := named || looks == look.Repeating || looks == look.Counting, hasText(side)
	if numbered {
		r.labels = 2
		sure, possible = named && looks == look.Counting, needed < look.Regular && t.mayBeNames(r, inner, needed+1, false)
	}
	switch {
	case sure && (hasText(side) || slices.IsSorted(side) || slices.IsSorted(inner)):
		return []int{levels}
	case possible && t.dialect.Labels == Detect:
		return []int{1, levels}
	}
	return []int{1}
}

// levelsThatDiffer counts the sorted columns that tell the rows apart, or returns 1.
func (t *sheet) levelsThatDiffer(r reading) int {
	const mostLevels = 3
	keys := t.sideCells(r.header, r.bottom)
	for i := 1; i < len(keys); i++ {
		keys[i] = cmp.Or(keys[i], keys[i-1]) // a spreadsheet names only the first row of a group
	}
	levels := 1
	for ; !Distinct(keys); levels++ {
		if levels >= min(mostLevels, t.width-2) {
			return 1
		}
		latest := map[string]float64{}
		for i, value := range t.column(r, levels) {
			if before, seen := latest[keys[i]]; seen && value < before {
				return 1
			}
			latest[keys[i]], keys[i] = value, keys[i]+" "+nameOf(value)
		}
	}
	return levels
}

func hasText(values []float64) bool { return slices.ContainsFunc(values, math.IsNaN) }

func hasFraction(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return value > 0 && value < 1 })
}
