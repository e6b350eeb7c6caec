package reading

import (
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/summary"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
)

const (
	// fewSamples is the least for an input. Fewer make a row that looks clean by chance.
	fewSamples = 5
	// Among fewer labels than this, it is no surprise if many occur once.
	enoughToTell = 10
)

// warnOfOutputs tells when outputs seldom repeat. Each then seems to give its
// input away, and the capacity says nothing about the channel.
func (r *Result) warnOfOutputs(mayLackCounts bool) {
	const tolerableShare = 0.2 // of the samples, with an output of their own
	once, size := r.Outputs.seenOnce(), len(r.Outputs.Names)
	fractional := slices.ContainsFunc(r.Outputs.values, func(value float64) bool { return !grid.IsWhole(value) })
	rare := size >= enoughToTell && (once > tolerableShare*r.Total || fractional && once > float64(size)/2)
	// That is no surprise with one pair to each input, or to each output.
	eachOnce := r.Total == float64(len(r.Col)) && len(r.Col) > max(r.Rows, r.Cols)
	switch {
	case rare && r.Outputs.binned:
		r.Warnings.Add("%.0f of the %d bins in use hold one sample, which inflates the capacity; use fewer --bins", once, size)
	case rare && r.Outputs.numeric:
		r.Warnings.Add("the output looks continuous: %.0f of its %d values occur once, which inflates the capacity; group them with --bins", once, size)
	case rare:
		r.Warnings.Add("the outputs are text and seldom repeat: %.0f of the %d occur once, which inflates the capacity; if they are measurements, make them plain numbers and use --bins", once, size)
	case eachOnce && mayLackCounts:
		r.Warnings.Add("every pair occurs exactly once, as in a list of counts; if a column holds the counts, name it with --columns IN,OUT,COUNT")
	}
}

// warnOfInputs tells of rows that look clean. One mistyped label is enough.
func (r *Result) warnOfInputs() {
	size := len(r.Inputs.Names)
	once, least, mean := r.Inputs.seenOnce(), slices.Min(r.Inputs.Totals), r.Total/float64(size)
	standsOut := least < fewSamples && (mean > fewSamples*least || size >= enoughToTell && least == 1)
	rarest := fault.Quote(r.Inputs.Names[slices.Index(r.Inputs.Totals, least)])
	switch {
	case standsOut && r.Inputs.binned:
		r.Warnings.Add("the input bin %s has only %s, which inflates the capacity; use fewer --input-bins, or --binning quantile", rarest, fault.Count(int(least), "sample"))
	case size >= enoughToTell && once > float64(size)/2:
		r.Warnings.Add("%.0f of the %d inputs occur once, which inflates the capacity; check --columns, or group a continuous input with --input-bins", once, size)
	case standsOut:
		r.Warnings.Add("the input %s has only %s, which inflates the capacity; check it for a typing error, and check --columns", rarest, fault.Count(int(least), "sample"))
	}
}

func (a Axis) seenOnce() (ones float64) {
	for _, total := range a.Totals {
		if total == 1 {
			ones++
		}
	}
	return ones
}

func (r *sampleReader) warnOfSkippedRows() {
	if i := slices.IndexFunc(r.titles, func(t record) bool { return t.HasNumber() || r.hasShape(t) }); i >= 0 {
		warnOfTitle(&r.warnings, r.titles[i])
	}
	startsWithNumber := !slices.ContainsFunc(firstCells(r.rows), number.IsWord)
	if !startsWithNumber {
		r.source.warnOfComments(&r.warnings, r.cells)
	}
	isGuess := r.header != nil && r.Header == Detect && !r.needsNames() && !r.header.HasNumber()
	if name := r.chosen.name(r.chosen.Output[0]); isGuess && r.hasOutput(name) {
		r.warnings.Add("line %d was read as a header, but %s is also an output further down; --header no reads it as a sample", r.header.Line, fault.Quote(name))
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
	for _, text := range g.uncounted.Texts {
		value, isNumber := number.Value(text)
		_, found := slices.BinarySearch(r.Inputs.values, value)
		isCounted := isNumber && found || g.Inputs.Find(text) >= 0
		if !isCounted && !r.Inputs.binned {
			lost = append(lost, strings.ReplaceAll(text, tally.Joint, "+"))
		}
	}
	if len(lost) > 0 {
		r.Warnings.Add("left out %s with only missing values or counts of 0, first %s", fault.Count(len(lost), "input"), fault.Quote(lost[0]))
	}
	if last := len(g.Inputs.Texts) - 1; last > 1 && summary.IsTotal(g.Inputs.Texts[last]) {
		r.Warnings.Add("%s on line %d was read as an input; delete that row if it sums up the others", fault.Quote(g.Inputs.Texts[last]), g.Inputs.Lines[last])
	}
}
