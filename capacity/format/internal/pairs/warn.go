package pairs

import (
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/margin"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

func (r *reader) warnOfSkippedRows() {
	if i := slices.IndexFunc(r.titles, func(t table.Record) bool { return t.HasNumber() || r.hasShape(t) }); i >= 0 {
		table.WarnOfTitle(&r.warnings, r.titles[i])
	}
	startsWithNumber := !slices.ContainsFunc(firstCells(r.rows), table.IsWord)
	if r.source.Scanner != nil && !startsWithNumber {
		r.source.Scanner.WarnOfComments(&r.warnings, r.cells)
	}
	if r.header != nil && r.request.Header == table.Detect && !r.request.NeedsNames() && !r.header.HasNumber() {
		name := []byte(r.chosen.Name(r.chosen.Output[0]))
		if r.hasOutput(name) {
			r.warnings.Add("line %d was read as a header, but %s is also an output further down; --header no reads it as a sample", r.header.Line, fault.Quote(name))
		}
	}
	r.ungrouped.warn(&r.warnings, "row", "with a missing value for --by")
	r.repeatedHeaders.warn(&r.warnings, "repeat", "of the header")
}

func (s skipped) warn(warnings *fault.Warnings, noun, why string) {
	if s.rows > 0 {
		warnings.Add("skipped %s %s, the first on line %d", fault.Count(s.rows, noun), why, s.firstLine)
	}
}

func (g *group) warnOfLostInputs(r *Result) {
	g.missing.warn(&r.Warnings, "row", "with a missing value")
	var lost []string
	for _, text := range g.uncounted.texts {
		value, isNumber := number.Value(text)
		_, found := slices.BinarySearch(r.Inputs.Values, value)
		if !(isNumber && found) && g.inputs.find([]byte(text)) < 0 && !r.Inputs.Binned {
			lost = append(lost, strings.ReplaceAll(text, columns.Joint, "+"))
		}
	}
	if len(lost) > 0 {
		r.Warnings.Add("left out %s with only missing values or counts of 0, first %s", fault.Count(len(lost), "input"), fault.Quote(lost[0]))
	}
	if last := len(g.inputs.texts) - 1; last > 1 && margin.IsTotal(g.inputs.texts[last]) {
		r.Warnings.Add("%s on line %d was read as an input; delete that row if it sums up the others", fault.Quote(g.inputs.texts[last]), g.inputs.lines[last])
	}
}
