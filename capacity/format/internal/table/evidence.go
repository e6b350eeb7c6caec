package table

import (
	"math"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// isPossible reports whether a reading takes no text for an entry, and nothing
// for names that cannot be names. What a flag calls names are names.
func (t *sheet) isPossible(r reading) bool {
	if r.labels == 0 && slices.ContainsFunc(t.column(r, 0), math.IsNaN) {
		return false
	}
	header := r.header == 0 || t.dialect.Header == Present || t.mayBeHeader(r)
	return header && (r.labels != 1 || t.dialect.Labels == Present || t.mayBeLabels(r))
}

func (t *sheet) mayBeHeader(r reading) bool {
	names, side := t.row(0)[r.labels:r.right], t.column(r, 0)
	look, corner := lookOf(names), t.top[0]
	same := look >= distinct && slices.Equal(sorted(names), sorted(side))
	switch {
	case math.IsNaN(names[0]): // as in e,0,1
		return r.channel && IsWord(corner) && Distinct(t.top) && !slices.ContainsFunc(names, isFraction)
	case r.labels > 0 && isMark(corner):
		// An empty corner may be a lost entry, so something must bear it out.
		borneOut := corner != "" || r.channel || same || look >= rising && all(names, grid.IsWhole) ||
			lookOf(side) >= regular || slices.ContainsFunc(side, math.IsNaN)
		return look >= distinct && borneOut
	case r.labels == 1 && t.hasLoneCorner() && t.dialect.Labels == Detect:
		return same && !slices.ContainsFunc(names, isFraction) || r.channel && look >= rising && (look == counting || !grid.NearOne(total(names))) || min(look, lookOf(side)) >= regular
	case r.channel:
		return mayNameChannel(names, !t.goal.ByColumn, r.rows())
	case r.labels == 0:
		return t.looksLikeNames(r, names, regular)
	}
	return t.looksLikeNames(r, names, neededLook(corner, t.sideCells(1, min(r.bottom, 3))))
}

func (t *sheet) mayBeLabels(r reading) bool {
	side := t.column(r, 0)
	numbers := slices.DeleteFunc(slices.Clone(side), math.IsNaN)
	corner, others := t.cornerAbove(r)
	switch {
	case len(numbers) == 0:
		return slices.ContainsFunc(t.sideCells(r.header, r.bottom), IsWord)
	case t.isMarked(r) && (t.header != nil || lookOf(numbers) >= distinct):
		return true
	case len(numbers) < len(side): // as in 0, 1, erasure
		damaged := slices.ContainsFunc(numbers, isFraction) || slices.ContainsFunc(t.sideCells(r.header, r.bottom), number.IsBroken)
		return !damaged && (r.channel || isRising(numbers) && !t.hasLoneCorner())
	case r.cols() < 2:
		return false
	case r.bottom < t.height() && math.IsNaN(t.row(r.bottom)[0]): // the margin has a name
		return true
	case r.channel:
		return mayNameChannel(side, t.goal.ByColumn, r.cols())
	}
	return t.looksLikeNames(r, side, neededLook(corner, others))
}

// mayNameChannel judges numbers beside entries that are a channel. If they would
// be one more distribution, the others' sums prove nothing: it may be mistyped.
func mayNameChannel(names []float64, wouldBeDistribution bool, distributions int) bool {
	look := lookOf(names)
	if look == counting || len(names) == 1 || !wouldBeDistribution {
		return look == counting || look >= distinct && len(names) > 1
	}
	outOfRange := names[0] < 0 || names[len(names)-1] > 1
	return distributions > 1 && look >= rising && outOfRange && (all(names, grid.IsWhole) || hasEqualSteps(names))
}

// looksLikeNames asks less of numbers that are whole beside entries that are not, or the reverse.
func (t *sheet) looksLikeNames(r reading, names []float64, needed look) bool {
	look := lookOf(names)
	return look >= needed || look >= rising && all(names, grid.IsWhole) != t.allEntries(r, grid.IsWhole)
}

// cornerAbove returns the cell above the first column, and the names after it.
func (t *sheet) cornerAbove(r reading) (corner string, others []string) {
	switch {
	case r.header == 1:
		return t.top[0], t.top[1:]
	case t.header == nil:
		return "", nil
	case t.shortHeader():
		return "unnamed", t.header.Cells[:1]
	}
	return t.header.Cells[0], t.header.Cells[1:t.header.Width()]
}

// isMarked reports whether a reading has a header and labels, and the corner says that it must.
func (t *sheet) isMarked(r reading) bool {
	if r.labels == 0 || r.header == 0 && t.header == nil {
		return false
	}
	if t.shortHeader() {
		return t.dialect.Header == Present || t.header.IsNumeric() || r.rows() > 1 && isIndex(t.column(r, 0))
	}
	corner, _ := t.cornerAbove(r)
	return isMark(corner)
}

// hasLoneCorner reports whether the first cell is the only text in the table.
func (t *sheet) hasLoneCorner() bool {
	below := t.column(reading{header: 1, bottom: t.height()}, 0)
	return t.header == nil && IsWord(t.top[0]) && len(below) > 0 && !slices.ContainsFunc(below, math.IsNaN)
}

// labelLevels lists how many columns the labels could take up, below so many
// rows of header. Further columns are needed if the first repeats its labels,
// and possible if it only numbers the rows.
func (t *sheet) labelLevels(header int) []int {
	const mostLevels, enoughRows = 3, 1000
	r := reading{header: header, labels: 1, bottom: min(t.height(), enoughRows), right: t.width}
	keys, side := t.sideCells(header, r.bottom), t.column(r, 0)
	for i := 1; i < len(keys); i++ {
		if keys[i] == "" { // a spreadsheet names only the first row of a group
			keys[i] = keys[i-1]
		}
	}
	levels := 1
	for ; !Distinct(keys); levels++ {
		if levels >= min(mostLevels, t.width-2) || !subdivide(keys, t.column(r, levels)) {
			return []int{1}
		}
	}
	_, names := t.cornerAbove(r)
	inner := t.column(r, levels-1)
	isText, recurs := slices.ContainsFunc(side, math.IsNaN), lookOf(inner) == repeating
	switch {
	case levels > 1 && recurs && (isText || slices.IsSorted(side) || slices.IsSorted(inner)):
		return []int{levels}
	case t.dialect.Labels == Present:
	case levels > 1 && isText:
		return []int{1, levels}
	case len(names) > 2 && t.isMarked(r) && isIndex(side) && neededLook(names[0], names[1:]) < regular && lookOf(t.column(r, 1)) >= regular:
		return []int{1, 2}
	}
	return []int{1}
}

// subdivide appends a value to each key, unless the values fall among equal keys.
func subdivide(keys []string, values []float64) bool {
	latest := map[string]float64{}
	for i, key := range keys {
		if before, seen := latest[key]; seen && values[i] < before {
			return false
		}
		latest[key], keys[i] = values[i], key+" "+nameOf(values[i])
	}
	return true
}

func nameOf(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
