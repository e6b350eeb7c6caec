package reading

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// isPadded reports whether a label has a leading zero, as a bit string may.
func isPadded(label string) bool { return len(label) > 1 && label[0] == '0' && label[1]-'0' <= 9 }

// keyOf is the same for the spellings of one value, such as 5 and 5.0. Numbers
// that could be codes, dates or long identifiers are compared as text.
func keyOf(cell string) string {
	value, ok := number.Value(cell)
	mayBeText := isPadded(cell) || strings.Contains(cell, "/") || math.Abs(value) >= 1<<53
	if !ok || mayBeText {
		return text.Label(cell)
	}
	return tally.Joint + strconv.FormatFloat(value+0, 'g', -1, 64)
}

// A valueSet numbers values, each of which a cell may spell in any way.
type valueSet struct {
	names []string
	index map[string]int // by key, and by spelling to save working that out again
}

func newValueSet(texts ...string) *valueSet {
	v := &valueSet{index: map[string]int{}}
	for _, text := range texts {
		v.add(strings.TrimSpace(text))
	}
	return v
}

// find returns the number of a cell's value, or -1.
func (v *valueSet) find(cell string) int {
	const mostSpellings = 1 << 12 // a continuous column must not fill the memory
	i, known := v.index[cell]
	if known {
		return i
	}
	i, known = v.index[keyOf(cell)]
	if !known {
		i = -1
	}
	if len(v.index) < 2*len(v.names)+mostSpellings {
		v.index[strings.Clone(cell)] = i
	}
	return i
}

// add is find, but gives a new value a number.
func (v *valueSet) add(cell string) int {
	i := v.find(cell)
	if i < 0 {
		i, v.names = len(v.names), append(v.names, text.Label(cell))
		v.index[keyOf(cell)], v.index[strings.Clone(cell)] = i, i
	}
	return i
}

// order lists the values: numbers in rising order, and text as it came.
func (v *valueSet) order() []int32 {
	if values := number.Values(v.names); !hasText(values) {
		return tally.RisingOrder(values)
	}
	return tally.Identity(len(v.names)).Of
}

// A rowFilter keeps a row if each of its columns has one of the values given for it.
type rowFilter []columnTest

type columnTest struct {
	column int
	values *valueSet
	seen   []bool
}

func (s *side) newFilter(conditions []Condition) (f rowFilter) {
	for _, c := range conditions {
		column := s.find("--where", c.Column)
		if f.on(column) < 0 {
			f = append(f, columnTest{column, newValueSet(), make([]bool, len(conditions))})
		}
		f[f.on(column)].values.add(strings.TrimSpace(c.Value))
	}
	return f
}

// on finds the test of a column, or returns -1.
func (f rowFilter) on(column int) int {
	return slices.IndexFunc(f, func(t columnTest) bool { return t.column == column })
}

func (f rowFilter) keeps(row *record) bool {
	keeps := true
	for _, t := range f {
		if index := t.values.find(row.Cell(t.column)); index >= 0 {
			t.seen[index] = true
		} else {
			keeps = false
		}
	}
	return keeps
}

// checkWhere refuses a value that no row has had, as it is probably mistyped.
func (s *selection) checkWhere() error {
	for _, t := range s.Where {
		if unseen := slices.Index(t.seen[:len(t.values.names)], false); unseen >= 0 {
			return fmt.Errorf("--where asks for %s in %s, but no row has that value", fault.Quote(t.values.names[unseen]), s.describe(t.column))
		}
	}
	return nil
}
