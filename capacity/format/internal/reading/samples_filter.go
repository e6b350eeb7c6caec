package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// isPadded reports whether a label has a leading zero, as a bit string may.
func isPadded(label string) bool { return len(label) > 1 && label[0] == '0' && label[1]-'0' <= 9 }

// keyOf is the same for the spellings of one value, such as 5 and 5.0. Numbers
// that could be codes, dates or long identifiers are compared as text.
func keyOf(cell string) string {
	value, ok := number.Value(cell)
	if !ok || isPadded(cell) || strings.Contains(cell, "/") || math.Abs(value) >= 1<<53 {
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
		v.add([]byte(strings.TrimSpace(text)))
	}
	return v
}

// find returns the number of a cell's value, or -1.
func (v *valueSet) find(cell []byte) int {
	const mostSpellings = 1 << 12 // a continuous column must not fill the memory
	i, known := v.index[string(cell)]
	if known {
		return i
	}
	i, known = v.index[keyOf(string(cell))]
	if !known {
		i = -1
	}
	if len(v.index) < 2*len(v.names)+mostSpellings {
		v.index[string(cell)] = i
	}
	return i
}

// add is find, but gives a new value a number.
func (v *valueSet) add(cell []byte) int {
	i := v.find(cell)
	if i < 0 {
		i, v.names = len(v.names), append(v.names, text.Label(string(cell)))
		v.index[keyOf(string(cell))], v.index[string(cell)] = i, i
	}
	return i
}

// order lists the values: numbers in rising order, and text as it came.
func (v *valueSet) order() []int32 {
	order, values := tally.Identity(len(v.names)).Of, sequence.Values(v.names)
	if !hasText(values) {
		slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(values[i], values[j]) })
	}
	return order
}

// A rowFilter keeps a row if each of its columns has one of the values given for it.
type rowFilter []columnTest

type columnTest struct {
	column int
	values *valueSet
	seen   []bool
}

func (h header) newFilter(conditions []Condition) (f rowFilter, err error) {
	for _, c := range conditions {
		column, err := h.find("--where", c.Column)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(f, func(t columnTest) bool { return t.column == column })
		if at < 0 {
			at, f = len(f), append(f, columnTest{column, newValueSet(), make([]bool, len(conditions))})
		}
		f[at].values.add([]byte(strings.TrimSpace(c.Value)))
	}
	return f, nil
}

func (f rowFilter) keeps(cells [][]byte) bool {
	keeps := true
	for _, t := range f {
		if index := t.values.find(tally.Cell(cells, t.column)); index >= 0 {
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
