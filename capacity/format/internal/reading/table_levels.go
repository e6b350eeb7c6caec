package reading

import (
	"cmp"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/capacity/format/internal/summary"
)

const mostLevels = 3

// labelLevels lists how many columns the labels could take up. Numbers after
// the first may be labels too if it repeats its own, or only numbers the rows.
func (t *sheet) labelLevels(header int) []int {
	const enoughRows = 1000
	r := reading{header: header, bottom: min(t.height(), enoughRows), right: t.width}
	var sorted, sure, possible bool
	r.labels, sorted = t.levelsThatDiffer(r)
	side := t.column(r, 0)
	switch {
	case r.labels > 1 && t.shortHeader(): // it names every column but one
	case r.labels > 1:
		inner := t.column(r, r.labels-1)
		recurs := sequence.Of(inner) == sequence.Repeating
		grouped := hasText(side) || slices.IsSorted(side) || slices.IsSorted(inner)
		named := t.neededOfLevel(r) == sequence.Distinct
		orderly := sorted && (recurs || sequence.Of(inner) == sequence.Counting)
		sure = grouped && (named || orderly)
		possible = hasText(side) && (sorted || recurs)
	case t.width > 3 && t.isMarked(r) && sequence.Of(side) == sequence.Counting:
		r.labels = 2
		inner, needed := t.column(r, 1), t.neededOfLevel(r)
		sure = needed == sequence.Distinct && sequence.Of(inner) == sequence.Counting
		possible = needed < sequence.Regular && t.mayBeNames(r, inner, sequence.Regular, false)
	}
	marked, blank := t.levelsInHeader()
	if marked > 1 && !sure {
		r.labels, sure, possible = marked, blank, true
	}
	mayBeOverruled := t.givenLabels == Present && !blank
	switch {
	case sure && mayBeOverruled && !t.sumsPass(r, t.Transpose, grid.NearOne):
		t.overruled = r.labels
	case sure:
		return []int{r.labels}
	case possible && t.Labels == Detect:
		return []int{1, r.labels}
	}
	return []int{1}
}

// levelsInHeader counts the cells that pandas puts before the names of the
// columns, if they stand out: by being blank, or by being words before numbers.
func (t *sheet) levelsInHeader() (levels int, blank bool) {
	if t.header == nil || t.shortHeader() {
		return 0, false
	}
	names := t.header.Filled()
	if summary.IsTotal(names[len(names)-1]) {
		names = names[:len(names)-1]
	}
	levels = slices.IndexFunc(names, func(name string) bool { return name != "" })
	blank = levels > 1
	if !blank {
		levels = slices.IndexFunc(names, number.Is)
	}
	fits := levels >= 0 && levels <= min(mostLevels, len(names)-2)
	if !fits || !blank && !grid.All(names[levels:], number.Is) {
		return 0, false
	}
	return levels, blank
}

// neededOfLevel is neededGrade for a reading's last column of labels.
func (t *sheet) neededOfLevel(r reading) sequence.Grade {
	_, names := t.cornerAbove(r)
	if len(names) < r.labels {
		return sequence.Regular
	}
	return neededGrade(names[r.labels-2], names[r.labels-1:])
}

// levelsThatDiffer counts the columns that it takes to tell the rows apart, or
// returns 1. They are sorted if each rises among the rows that agree before it.
func (t *sheet) levelsThatDiffer(r reading) (levels int, sorted bool) {
	keys := slices.Clone(t.side[r.header:r.bottom])
	for i := 1; i < len(keys); i++ {
		keys[i] = cmp.Or(keys[i], keys[i-1]) // a spreadsheet names only the first row of a group
	}
	for levels, sorted = 1, true; !distinct(keys); levels++ {
		if levels >= min(mostLevels, t.width-2) {
			return 1, false
		}
		latest := map[string]float64{}
		for i, value := range t.column(r, levels) {
			before, seen := latest[keys[i]]
			sorted = sorted && (!seen || value >= before)
			latest[keys[i]], keys[i] = value, keys[i]+" "+nameOf(value)
		}
	}
	return levels, sorted
}
