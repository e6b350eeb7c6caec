package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// An Axis is the final inputs or outputs.
type Axis struct {
	Names  []string
	Totals []float64
	of     []int32   // for each spelling
	values []float64 // nil unless they are real numbers, in one column
	// numeric says that every column is numbers, and binned that they were cut.
	numeric, binned bool
}

func (a Axis) numbering() tally.Numbering { return tally.Numbering{Of: a.of, Size: len(a.Names)} }

// cross keeps the combinations of two axes that occur.
func (a Axis) cross(b Axis) Axis {
	if a.Names != nil {
		b.of, b.Names = tally.Cross(a.of, a.Names, b.of, b.Names)
		b.values, b.numeric = nil, a.numeric && b.numeric
	}
	return b
}

// labels are the spellings of the inputs or of the outputs.
type labels struct {
	tally.Labels
	role, flag string // such as "output" and "--bins"
	column     int    // from 1, or 0
	parser     number.Parser
	warnings   *fault.Warnings
}

// axis arranges or cuts each column by itself, and then joins them.
func (l labels) axis(columns []int, rule bins.Rule) (all Axis, err error) {
	for k, column := range columns {
		part := l
		part.Texts, part.column = tally.Part(l.Texts, k), column
		if rule.Count == 0 {
			all = all.cross(part.arrange())
			continue
		}
		parts, err := part.parse(rule)
		for i := 0; i < len(parts) && err == nil; i++ {
			var a Axis
			a, err = part.cut(parts[i], rule)
			all = all.cross(a)
		}
		if err != nil {
			return Axis{}, err
		}
	}
	return all, nil
}

// parse returns the values to cut. Complex ones are their real parts, and then their imaginary parts.
func (l *labels) parse(rule bins.Rule) ([][]float64, error) {
	reals, imaginaries := make([]float64, len(l.Texts)), make([]float64, len(l.Texts))
	for i, cell := range l.Texts {
		value, ok := l.parser.Parse(cell, l.Lines[i], l.column)
		if !ok {
			var both complex128
			both, ok = number.Complex(cell)
			value, imaginaries[i] = real(both), imag(both)
		}
		switch {
		case !ok:
			return nil, fault.At(l.Lines[i], l.column, "%v, and %s needs numeric %ss; check --columns, or if it stands for no value, list it in --missing", l.parser.Refuse(cell), l.flag, l.role)
		case rule.Method == bins.Log && (value <= 0 || imaginaries[i] != 0):
			return nil, fault.At(l.Lines[i], l.column, "%s is not positive, as --binning log needs; try --binning quantile", fault.Quote(cell))
		}
		reals[i] = value
	}
	if grid.All(imaginaries, func(value float64) bool { return value == 0 }) {
		return [][]float64{reals}, l.parser.Doubt()
	}
	return [][]float64{reals, imaginaries}, nil
}

func (l *labels) cut(values []float64, rule bins.Rule) (Axis, error) {
	of, names, err := rule.Cut(values, l.Weights)
	if err != nil {
		return Axis{}, fmt.Errorf("the %ss %w", l.role, err)
	}
	// A few outliers stretch the bins, and the rest then look all alike.
	const nearlyAll = 0.9
	if share := bins.Crowding(of, values, l.Weights); share >= nearlyAll && rule.Method != bins.Quantile && rule.Count > 1 {
		l.warnings.Add("one of the %v holds %.4g%% of the %ss, which can hide a leak; try --binning quantile", rule, 100*share, l.role)
	}
	return Axis{Names: names, of: of, numeric: true, binned: true}, nil
}

// arrange merges spellings that mean the same. Numbers are sorted; text stays
// in order of appearance.
func (l *labels) arrange() Axis {
	values := make([]float64, len(l.Texts))
	var words []int
	padded := false
	for i, text := range l.Texts {
		var ok bool
		// As labels, 1/2 and 2/4 are more likely dates than equal fractions.
		values[i], ok = l.parser.Parse(text, l.Lines[i], l.column)
		if !ok || strings.Contains(text, "/") {
			words = append(words, i)
		}
		padded = padded || isPadded(text)
	}
	if len(words) > 0 {
		a := l.asText()
		a.numeric = grid.All(l.Texts, func(text string) bool { _, ok := number.Complex(text); return ok })
		if numbers := len(l.Texts) - len(words); numbers >= 2*len(words) && !a.numeric {
			l.warnings.Add("the %ss are numbers except for %s, first %s on line %d, so all were read as text",
				l.role, fault.Count(len(words), "label"), fault.Quote(l.Texts[words[0]]), l.Lines[words[0]])
		}
		return a
	}
	a := l.asNumbers(values)
	doubt := l.parser.Doubt()
	merges := (padded || doubt != nil) && len(a.Names) < len(grid.Unique(l.Texts))
	switch {
	case merges && padded: // bit strings such as 01 and 001
		l.warnings.Add("some %ss have leading zeros, so all were read as text: 1, 01 and 1.0 are different %[1]ss", l.role)
		return l.asText()
	case merges:
		l.warnings.Add("the %ss were read as text, because %v", l.role, doubt)
		return l.asText()
	}
	return a
}

func (l *labels) asText() Axis {
	a := Axis{of: make([]int32, len(l.Texts))}
	a.Names = []string{text.Label(l.Texts[l.Front])}
	seen := map[string]int32{a.Names[0]: 0}
	for i, spelling := range l.Texts {
		name := text.Label(spelling)
		id, ok := seen[name]
		if !ok {
			id = int32(len(a.Names))
			seen[name], a.Names = id, append(a.Names, name)
		}
		a.of[i] = id
	}
	return a
}

func (l *labels) asNumbers(values []float64) Axis {
	// Long identifiers may differ in digits that a float64 does not keep.
	compare := func(i, j int32) int {
		if c := cmp.Compare(values[i], values[j]); c != 0 || math.Abs(values[i]) < 1<<53 {
			return c
		}
		return strings.Compare(l.Texts[i], l.Texts[j])
	}
	order := tally.Identity(len(values)).Of
	slices.SortFunc(order, func(i, j int32) int { return cmp.Or(compare(i, j), cmp.Compare(i, j)) })
	a := Axis{of: make([]int32, len(values)), numeric: true}
	for k, i := range order {
		if k == 0 || compare(order[k-1], i) != 0 {
			a.Names, a.values = append(a.Names, l.Texts[i]), append(a.values, values[i])
		}
		a.of[i] = int32(len(a.Names) - 1)
	}
	return a
}
