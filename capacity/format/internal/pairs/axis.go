package pairs

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/symptom"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

// axis is the final rows or columns.
type axis struct {
	of []int32 // for each spelling
	symptom.Side
}

func (a axis) numbering() numbering { return numbering{a.of, len(a.Names)} }

// axis arranges or cuts each column by itself, and then joins them.
func (l *labels) axis(rule bins.Rule, parser number.Parser, warnings *fault.Warnings) (all axis, err error) {
	for k, column := range l.columns {
		part, a := *l, axis{Side: symptom.Side{Numeric: true, Binned: true}}
		part.texts, part.columns = columns.Part(l.texts, k), l.columns[k:k+1]
		if rule.Count == 0 {
			a = part.arrange(parser, warnings)
		} else {
			cells := bins.Column{Role: l.role, Number: column + 1, Cells: part.texts, Lines: l.lines, Weights: l.weights}
			if a.of, a.Names, err = rule.Cut(cells, parser, warnings); err != nil {
				return axis{}, err
			}
		}
		if k > 0 {
			a.of, a.Names = columns.Cross(all.of, all.Names, a.of, a.Names)
			a.Values, a.Numeric = nil, a.Numeric && all.Numeric
		}
		all = a
	}
	return all, nil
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
	doubt := parser.Doubt()
	merges := (padded || doubt != nil) && len(a.Names) < len(slices.Compact(slices.Sorted(slices.Values(l.texts))))
	switch {
	case merges && padded: // bit strings such as 01 and 001
		warnings.Add("some %ss have leading zeros, so all were read as text: 1, 01 and 1.0 are different %[1]ss", l.role)
		return l.asText()
	case merges:
		warnings.Add("the %ss were read as text, because %v", l.role, doubt)
		return l.asText()
	}
	return a
}

func (l *labels) asText() axis {
	a := axis{of: make([]int32, len(l.texts))}
	a.Names = []string{table.Label(l.texts[l.front])}
	seen := map[string]int32{a.Names[0]: 0}
	for i, text := range l.texts {
		name := table.Label(text)
		id, ok := seen[name]
		if !ok {
			id = int32(len(a.Names))
			seen[name], a.Names = id, append(a.Names, name)
		}
		a.of[i] = id
	}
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
	a := axis{of: make([]int32, len(values)), Side: symptom.Side{Numeric: true}}
	for k, i := range order {
		if k == 0 || compare(order[k-1], i) != 0 {
			a.Names, a.Values = append(a.Names, l.texts[i]), append(a.Values, values[i])
		}
		a.of[i] = int32(len(a.Names) - 1)
	}
	return a
}
