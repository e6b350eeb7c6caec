package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/kernel"
)

// finish gives the warnings about the whole file to the first result.
func (r *sampleReader) finish() (results []*Result, err error) {
	if err := cmp.Or(r.settleFirstRow(), r.source.parser.Doubt(), r.chosen.checkWhere()); err != nil {
		return nil, err
	}
	r.warnOfSkippedRows()
	for _, i := range r.values.order() {
		g, name := r.groups[i], r.values.names[i]
		if len(g.Inputs.Texts) == 0 {
			r.warnings.Add("left out the group %s, which has only missing values or counts of 0", fault.Quote(name))
			continue
		}
		result, err := r.result(g)
		if err != nil {
			return nil, err
		}
		if r.mayBeRowNames(g, result) {
			return nil, fmt.Errorf("%s never repeats, so it could name the rows or be the input; choose the columns with --columns IN,OUT[,COUNT], or try without --samples if this is a matrix%s", r.chosen.describe(r.chosen.Input...), r.otherLayout())
		}
		result.Group = name
		results = append(results, result)
	}
	switch {
	case results != nil:
		results[0].Warnings = append(r.warnings, results[0].Warnings...)
		return results, nil
	case len(r.groups) > 0 && r.groups[0].missing.rows > 0:
		return nil, fault.At(r.groups[0].missing.firstLine, 0, "no samples are left: this row and every other has a missing value or a count of 0; check --columns and --missing")
	case r.unwanted.rows > 0:
		return nil, errors.New("no sample meets every --where")
	}
	return nil, errors.New("the file holds no samples")
}

// mayBeRowNames reports whether an input that was chosen by default never
// repeats, while the next column does, and no heading vouches for it.
func (r *sampleReader) mayBeRowNames(g *group, result *Result) bool {
	vouched := !r.unread || r.InputBins.Count > 0 || r.header != nil && inputName.MatchString(r.chosen.name(r.chosen.Input[0]))
	return !vouched && slices.Max(result.Inputs.Totals) == 1 && len(g.Outputs.Texts) < result.Rows
}

// settleFirstRow decides about a row that could be names or a sample. Names do
// not recur, and a sample's cells do if all others in their columns do.
func (r *sampleReader) settleFirstRow() error {
	first := r.undecided
	if first == nil {
		return nil
	}
	input, output := r.labelsOf(first.Cells)
	inputRecurs := slices.ContainsFunc(r.groups, func(g *group) bool { return g.Inputs.Find(input) >= 0 || g.uncounted.Find(input) >= 0 })
	outputRecurs := r.hasOutput(output)
	harmless := !r.chosen.Where.keeps(first) || r.lacks(first.Cells, r.chosen.Input...) || r.lacks(first.Cells, r.chosen.Output...)
	twins := r.source.split == 0 && first.HasNumber() && !distinct(first.Cells) // no two columns have one number
	recurs := inputRecurs && (outputRecurs || !first.HasNumber())
	if harmless || twins || recurs {
		return r.addFirstRow()
	}
	var totals []float64 // of the column in which the row has something new
	for _, g := range r.groups {
		if err := g.Weigh(); err != nil {
			return err
		}
		if inputRecurs {
			totals = append(totals, g.Outputs.Weights...)
		} else {
			totals = append(totals, g.Inputs.Weights...)
		}
	}
	othersRecur := len(totals) > 0 && slices.Min(totals) >= 2
	stray := othersRecur && kernel.Sum(totals) >= fewSamples*float64(len(totals))
	newWords := !first.HasNumber() && !outputRecurs
	switch {
	case !newWords && !stray:
		return r.addFirstRow()
	case newWords && othersRecur:
		r.header = first
		r.warnings.Add("line %d was read as a header, because its cells do not occur again; --header yes confirms that, and --header no reads it as a sample", first.Line)
		return nil
	case len(r.rows) == 0:
		return fault.At(first.Line, 0, "the file holds no samples below this row, which looks like a header")
	}
	return fault.At(first.Line, 0, "this row could be a header or a sample; use --header yes or --header no")
}

func (r *sampleReader) hasOutput(label string) bool {
	return slices.ContainsFunc(r.groups, func(g *group) bool { return g.Outputs.Find(label) >= 0 })
}

func (r *sampleReader) addFirstRow() error {
	first := r.undecided
	// The header that pandas gives to columns with no names.
	ofFrame := r.source.table != nil && first.Cells[0] == "0" && isIndex(first.Cells)
	ofSeries := r.source.split > 0 && slices.Equal(first.Cells, []string{"0", "0"})
	if ofFrame || ofSeries || areHeadings(*first) {
		r.warnings.Add("line %d was read as a sample, but it is also a usual header; --header no or --header yes says which it is", first.Line)
	}
	err := r.addRow(first)
	input, output := r.labelsOf(first.Cells)
	for _, g := range r.groups {
		g.Inputs.MoveToFront(input, first.Line)
		g.Outputs.MoveToFront(output, first.Line)
	}
	return err
}

// describe says what was read, and what was set aside.
func (r *sampleReader) describe(g *group) string {
	side := func(role string, chosen []int, rule bins.Rule) string {
		if rule.Count == 0 {
			return role + " " + r.chosen.describe(chosen...)
		}
		return fmt.Sprintf("%s %s in %v", role, r.chosen.describe(chosen...), rule)
	}
	what := fmt.Sprintf("%s with %d columns", r.source.format, r.width)
	if r.header != nil {
		what += fmt.Sprintf(" and a header on line %d", r.header.Line)
	} else if !r.source.bare {
		what += " and no header"
	}
	what += "; " + side("input", r.chosen.Input, r.InputBins) + ", " + side("output", r.chosen.Output, r.OutputBins)
	if r.chosen.Count >= 0 {
		what += ", counts " + r.chosen.describe(r.chosen.Count)
	}
	switch {
	case r.Layout > Pairs && r.OutputBins.Count > 0:
		what = r.source.format + "; outputs in " + r.OutputBins.String()
	case r.Layout > Pairs:
		what = r.source.format
	case r.source.split > 0 && r.Layout == AnyLayout:
		what += "; they were paired line by line, and " + ifFiles
	}
	var aside []string
	note := func(n int, noun, why string) {
		if n > 0 {
			aside = append(aside, fault.Count(n, noun)+" "+why)
		}
	}
	note(len(r.titles), "line", "above the samples")
	note(r.repeatedHeaders.rows, "repeat", "of the header")
	note(r.unwanted.rows, "row", "by --where")
	note(r.ungrouped.rows+g.missing.rows, "row", "with a missing value")
	if aside != nil {
		what += "; set aside " + strings.Join(aside, ", ")
	}
	return what
}
