package columns

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

// Cell returns a row's cell, which is empty beyond the end of the row.
func Cell(cells [][]byte, column int) []byte {
	if column < len(cells) {
		return cells[column]
	}
	return nil
}

// IsPadded reports whether a label has a leading zero, as a bit string may.
func IsPadded(label string) bool { return len(label) > 1 && label[0] == '0' && label[1]-'0' <= 9 }

// Key is the same for the spellings of one value, such as 5 and 5.0. Numbers
// that could be codes, dates or long identifiers are compared as text.
func Key(cell string) string {
	value, ok := number.Value(cell)
	if !ok || IsPadded(cell) || strings.Contains(cell, "/") || math.Abs(value) >= 1<<53 {
		return table.Label(cell)
	}
	return Joint + strconv.FormatFloat(value+0, 'g', -1, 64)
}

// Values is a set of values that a cell may spell in any way.
type Values struct {
	keys []string
	// known saves working out the key of a spelling again.
	known map[string]int
}

// NewValues makes a set of the texts.
func NewValues(texts ...string) *Values {
	v := &Values{known: map[string]int{}}
	for _, text := range texts {
		v.keys = append(v.keys, Key(strings.TrimSpace(text)))
	}
	return v
}

// Index says which of the texts a cell spells, or is -1.
func (v *Values) Index(cell []byte) int {
	const mostKnown = 1 << 12 // a continuous column must not fill the memory
	index, ok := v.known[string(cell)]
	if !ok {
		index = slices.Index(v.keys, Key(string(cell)))
		if len(v.known) < mostKnown {
			v.known[string(cell)] = index
		}
	}
	return index
}

// Filter keeps a row if each of its columns has one of the values given for it.
type Filter []test

type test struct {
	column int
	texts  []string
	values *Values
	seen   []bool
}

func (h Header) newFilter(conditions []Condition) (f Filter, err error) {
	for _, c := range conditions {
		column, err := h.find("--where", c.Column)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(f, func(t test) bool { return t.column == column })
		if at < 0 {
			at, f = len(f), append(f, test{column: column})
		}
		t := &f[at]
		if t.values == nil || t.values.Index([]byte(c.Value)) < 0 {
			t.texts, t.seen = append(t.texts, c.Value), append(t.seen, false)
			t.values = NewValues(t.texts...)
		}
	}
	return f, nil
}

// Keeps reports whether a row passes.
func (f Filter) Keeps(cells [][]byte) bool {
	keeps := true
	for _, t := range f {
		if index := t.values.Index(Cell(cells, t.column)); index >= 0 {
			t.seen[index] = true
		} else {
			keeps = false
		}
	}
	return keeps
}

// CheckWhere refuses a value that no row has had, as it is probably mistyped.
func (s *Selection) CheckWhere() error {
	for _, t := range s.Where {
		if unseen := slices.Index(t.seen, false); unseen >= 0 {
			return fmt.Errorf("--where asks for %s in %s, but no row has that value", fault.Quote(t.texts[unseen]), s.Describe(t.column))
		}
	}
	return nil
}
