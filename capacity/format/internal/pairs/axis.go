package pairs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

// axis is the final rows or columns.
type axis struct {
	numbering
	names  []string
	values []float64 // nil unless the labels are numbers, in one column
	// numeric says that every column is numbers, and binned that they were cut.
	numeric, binned bool
}

// axis arranges or cuts each column by itself, and then joins them.
func (l *labels) axis(rule bins.Rule, parser number.Parser, warnings *fault.Warnings) (axis, error) {
	switch {
	case len(l.columns) > 1:
		return l.joinedAxis(rule, parser, warnings)
	case rule.Count > 0:
		return l.cut(rule, parser, warnings)
	}
	return l.arrange(parser, warnings), nil
}

// arrange merges spellings that mean the same. Numbers are sorted; text stays
// in order of appearance.
func (l *labels) arrange(parser number.Parser, warnings *fault.Warnings) axis {
	values := make([]float64, len(l.texts))
	var words []int
	padded := false
	for i, text := range l.texts {
		var ok bool
		// As labels, 1/2 and 2/4 are more likely dates than equal fractions.
		if values[i], ok = parser.Parse([]byte(text), l.lines[i], l.columns[0]+1); !ok || strings.Contains(text, "/") {
			words = append(words, i)
		}
		padded = padded || columns.IsPadded(text)
	}
	if len(words) > 0 {
		if numbers := len(l.texts) - len(words); numbers >= 2*len(words) {
			warnings.Add("the %ss are numbers except for %s, first %s on line %d, so all were read as text",
				l.role, fault.Count(len(words), "label"), fault.Quote(l.texts[words[0]]), l.lines[words[0]])
		}
		return l.asText()
	}
	a := l.asNumbers(values)
	if a.size < len(l.texts) {
		if padded { // bit strings such as 01 and 001
			warnings.Add("some %ss have leading zeros, so all were read as text: 1, 01 and 1.0 are different %[1]ss", l.role)
			return l.asText()
		}
		if err := parser.Doubt(); err != nil {
			warnings.Add("the %ss were read as text, because %v", l.role, err)
			return l.asText()
		}
	}
	return a
}

func (l *labels) asText() axis {
	a := axis{numbering: numbering{of: make([]int32, len(l.texts))}}
	a.names = []string{table.Label(l.texts[l.front])}
	seen := map[string]int32{a.names[0]: 0}
	for i, text := range l.texts {
		name := table.Label(text)
		id, ok := seen[name]
		if !ok {
			id = int32(len(a.names))
			seen[name], a.names = id, append(a.names, name)
		}
		a.of[i] = id
	}
	a.size = len(a.names)
	return a
}

func (l *labels) asNumbers(values []float64) axis {
	// Long identifiers may differ in digits that a float64 does not keep.
	compare := func(i, j int32) int {
		if c := cmp.Compare(values[i], values[j]); c != 0 || math.Abs(values[i]) < 1<<53 {
			return c
		}
		return strings.Compare(l.texts[i], l.texts[j])
	}
	order := identity(len(values)).of
	slices.SortFunc(order, func(i, j int32) int { return cmp.Or(compare(i, j), cmp.Compare(i, j)) })
	a := axis{numbering: numbering{of: make([]int32, len(values))}, numeric: true}
	for k, i := range order {
		if k == 0 || compare(order[k-1], i) != 0 {
			a.names, a.values = append(a.names, l.texts[i]), append(a.values, values[i])
		}
		a.of[i] = int32(len(a.names) - 1)
	}
	a.size = len(a.names)
	return a
}

func (l *labels) cut(rule bins.Rule, parser number.Parser, warnings *fault.Warnings) (axis, error) {
	flag := map[string]string{"input": "--input-bins", "output": "--bins"}[l.role]
	values := make([]float64, len(l.texts))
	for i, text := range l.texts {
		line, column := l.lines[i], l.columns[0]+1
		value, ok := parser.Parse([]byte(text), line, column)
		switch {
		case !ok:
			return axis{}, fault.At(line, column, "%v, and %s needs numeric %ss; --missing skips such rows", parser.Refuse([]byte(text), 0, 0), flag, l.role)
		case value <= 0 && rule.Method == bins.Log:
			return axis{}, fault.At(line, column, "%s is not positive, as --binning log needs; try --binning quantile", fault.Quote(text))
		}
		values[i] = value
	}
	if err := parser.Doubt(); err != nil {
		return axis{}, err
	}
	of, names, err := rule.Cut(values, l.weights)
	if err != nil {
		return axis{}, fmt.Errorf("the %ss %w", l.role, err)
	}
	a := axis{numbering: numbering{of, len(names)}, names: names, numeric: true, binned: true}
	if rule.Method != bins.Quantile && rule.Count > 1 {
		l.warnOfCrowdedBin(a, rule.String(), warnings)
	}
	return a, nil
}

// joinedAxis has the combinations that occur, in the order of their first column.
func (l *labels) joinedAxis(rule bins.Rule, parser number.Parser, warnings *fault.Warnings) (axis, error) {
	plus := ""
	a := axis{numbering: numbering{make([]int32, len(l.texts)), 1}, names: []string{""}, numeric: true, binned: rule.Count > 0}
	for k := range l.columns {
		part, ids, err := l.part(k)
		if err != nil {
			return axis{}, err
		}
		next, err := part.axis(rule, parser, warnings)
		if err != nil {
			return axis{}, err
		}
		size, codes := int64(next.size), make([]int64, len(ids))
		for i, id := range ids {
			codes[i] = int64(a.of[i])*size + int64(next.of[id])
		}
		used := slices.Compact(slices.Sorted(slices.Values(codes)))
		for i, code := range codes {
			rank, _ := slices.BinarySearch(used, code)
			a.of[i] = int32(rank)
		}
		names := make([]string, len(used))
		for i, code := range used {
			names[i] = a.names[code/size] + plus + next.names[code%size]
		}
		a.names, a.size, a.numeric = names, len(names), a.numeric && next.numeric
		plus = "+"
	}
	return a, nil
}

// part returns the labels of one of the joined columns, and which of them each joined label has.
func (l *labels) part(k int) (*labels, []int32, error) {
	part := &labels{role: l.role, columns: l.columns[k : k+1], compact: true, weights: make([]float64, len(l.texts))}
	ids := make([]int32, len(l.texts))
	for i, text := range l.texts {
		id, err := part.intern([]byte(strings.Split(text, columns.Joint)[k]), l.lines[i])
		if err != nil {
			return nil, nil, err
		}
		ids[i] = id
		if i < len(l.weights) {
			part.weights[id] += l.weights[i]
		}
	}
	part.front, part.weights = ids[l.front], part.weights[:len(part.texts)]
	return part, ids, nil
}
