package pairs

import (
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

const (
	// An input with fewer samples makes a row that looks clean by chance.
	fewSamples = 5
	// Among fewer labels than this, it is no surprise if many occur once.
	enoughToTell = 10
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
		if slices.ContainsFunc(r.groups, func(g *group) bool { return g.outputs.find(name) >= 0 }) {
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

func (g *group) warnOfLostInputs(r *Result, inputs axis) {
	g.missing.warn(&r.Warnings, "row", "with a missing value")
	var lost []string
	for _, text := range g.uncounted.texts {
		value, isNumber := number.Value(text)
		_, found := slices.BinarySearch(inputs.values, value)
		if !(isNumber && found) && g.inputs.find([]byte(text)) < 0 && !inputs.binned {
			lost = append(lost, strings.ReplaceAll(text, columns.Joint, "+"))
		}
	}
	if len(lost) > 0 {
		r.Warnings.Add("left out %s with only missing values or counts of 0, first %s", fault.Count(len(lost), "input"), fault.Quote(lost[0]))
	}
	if last := len(g.inputs.texts) - 1; last > 1 && table.IsTotal(g.inputs.texts[last]) {
		r.Warnings.Add("%s on line %d was read as an input; delete that row if it sums up the others", fault.Quote(g.inputs.texts[last]), g.inputs.lines[last])
	}
}

// warnOfRepeatedPairs tells of counts that may be a second output. A list of
// counts has each pair once, give or take a correction.
func warnOfRepeatedPairs(r *Result, rows, distinct int) {
	const corrections = 2
	if rows > distinct+corrections {
		r.Warnings.Add("the %d rows with counts have only %s, whose counts were added up; if that column is a second output, join it with +, as in --columns IN,A+B",
			rows, fault.Count(distinct, "different pair"))
	}
}

// warnOfRareOutputs tells when outputs seldom repeat. Each then seems to give
// its input away, and the capacity says nothing about the channel.
func warnOfRareOutputs(r *Result, outputs axis, asListed bool) {
	const tolerableShare = 0.2 // of the samples, with an output of their own
	once := countOnes(r.OutputTotals)
	fractional := slices.ContainsFunc(outputs.values, func(value float64) bool { return !grid.IsWhole(value) })
	rare := r.Cols >= enoughToTell && (once > tolerableShare*r.Total || fractional && once > float64(r.Cols)/2)
	pairsOnce := asListed && r.Total == float64(len(r.Col)) && len(r.Col) > max(r.Rows, r.Cols) && min(r.Rows, r.Cols) > 1
	switch {
	case rare && outputs.binned:
		r.Warnings.Add("%.0f of the %d bins in use hold one sample, which inflates the capacity; use fewer --bins", once, r.Cols)
	case rare && outputs.numeric:
		r.Warnings.Add("the output looks continuous: %.0f of its %d values occur once, which inflates the capacity; group them with --bins", once, r.Cols)
	case rare:
		r.Warnings.Add("the outputs are text and seldom repeat: %.0f of the %d occur once, which inflates the capacity; if they are measurements, make them plain numbers and use --bins", once, r.Cols)
	case pairsOnce:
		r.Warnings.Add("every pair occurs exactly once, as in a list of counts; if a column holds the counts, name it with --columns IN,OUT,COUNT")
	}
}

// warnOfRareInputs tells of rows that look clean. One mistyped label is enough.
func warnOfRareInputs(r *Result) {
	once, least, mean := countOnes(r.InputTotals), slices.Min(r.InputTotals), r.Total/float64(r.Rows)
	switch {
	case r.Rows >= enoughToTell && once > float64(r.Rows)/2:
		r.Warnings.Add("%.0f of the %d inputs occur once, which inflates the capacity; check --columns, or group a continuous input with --input-bins", once, r.Rows)
	case least < fewSamples && (mean > fewSamples*least || r.Rows >= enoughToTell && least == 1):
		r.Warnings.Add("the input %s has only %s, which inflates the capacity; check it for a typing error, and check --columns",
			fault.Quote(r.Inputs[slices.Index(r.InputTotals, least)]), fault.Count(int(least), "sample"))
	}
}

// warnOfCrowdedBin tells when a few outliers have stretched the bins, which can hide a leak.
func (l *labels) warnOfCrowdedBin(a axis, rule string, warnings *fault.Warnings) {
	const nearlyAll = 0.9
	weights, values := make([]float64, a.size), make([]int, a.size)
	for i, bin := range a.of {
		weights[bin] += l.weights[i]
		values[bin]++
	}
	fullest := slices.Index(weights, slices.Max(weights))
	if share := weights[fullest] / sum(weights); share >= nearlyAll && values[fullest] > 1 {
		warnings.Add("one of the %s holds %.4g%% of the %ss in column %d, which can hide a leak; try --binning quantile", rule, 100*share, l.role, l.columns[0]+1)
	}
}

func countOnes(totals []float64) (ones float64) {
	for _, total := range totals {
		if total == 1 {
			ones++
		}
	}
	return ones
}
