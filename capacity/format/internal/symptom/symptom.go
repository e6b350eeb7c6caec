// Package symptom warns of counts whose capacity would mislead, because the
// samples are too few or were not read as they were meant.
package symptom

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

const (
	// FewSamples is the least for an input. Fewer make a row that looks clean by chance.
	FewSamples = 5
	// Among fewer labels than this, it is no surprise if many occur once.
	enoughToTell = 10
)

// A Side is the inputs or the outputs.
type Side struct {
	Names  []string
	Totals []float64
	Values []float64 // nil unless they are numbers, in one column
	// Numeric says that every column is numbers, and Binned that they were cut.
	Numeric, Binned bool
}

// Table describes some counted samples.
type Table struct {
	Inputs, Outputs Side
	Total           float64
	Whole           bool
	Pairs           int // how many differ
	// With a column of counts: the rows that had one, and how many of their pairs differed as written.
	CountedRows, WrittenPairs int
}

// Warn adds what there is to say.
func (t Table) Warn(warnings *fault.Warnings) {
	// A list of counts has each pair once, give or take a correction.
	const corrections = 2
	if t.CountedRows > t.WrittenPairs+corrections {
		warnings.Add("the %d rows with counts have only %s, whose counts were added up; if that column is a second output, join it with +, as in --columns IN,A+B",
			t.CountedRows, fault.Count(t.WrittenPairs, "different pair"))
	}
	if t.Whole {
		t.warnOfOutputs(warnings)
		t.warnOfInputs(warnings)
	}
}

// warnOfOutputs tells when outputs seldom repeat. Each then seems to give its
// input away, and the capacity says nothing about the channel.
func (t Table) warnOfOutputs(warnings *fault.Warnings) {
	const tolerableShare = 0.2 // of the samples, with an output of their own
	once, size := t.Outputs.seenOnce(), len(t.Outputs.Names)
	fractional := slices.ContainsFunc(t.Outputs.Values, func(value float64) bool { return !grid.IsWhole(value) })
	rare := size >= enoughToTell && (once > tolerableShare*t.Total || fractional && once > float64(size)/2)
	switch {
	case rare && t.Outputs.Binned:
		warnings.Add("%.0f of the %d bins in use hold one sample, which inflates the capacity; use fewer --bins", once, size)
	case rare && t.Outputs.Numeric:
		warnings.Add("the output looks continuous: %.0f of its %d values occur once, which inflates the capacity; group them with --bins", once, size)
	case rare:
		warnings.Add("the outputs are text and seldom repeat: %.0f of the %d occur once, which inflates the capacity; if they are measurements, make them plain numbers and use --bins", once, size)
	case t.listsEachPairOnce():
		warnings.Add("every pair occurs exactly once, as in a list of counts; if a column holds the counts, name it with --columns IN,OUT,COUNT")
	}
}

// listsEachPairOnce is false where that is no surprise: with one pair to each input, or to each output.
func (t Table) listsEachPairOnce() bool {
	asWritten := t.CountedRows == 0 && !t.Inputs.Binned && !t.Outputs.Binned
	return asWritten && t.Total == float64(t.Pairs) && t.Pairs > max(len(t.Inputs.Names), len(t.Outputs.Names))
}

// warnOfInputs tells of rows that look clean. One mistyped label is enough.
func (t Table) warnOfInputs(warnings *fault.Warnings) {
	size := len(t.Inputs.Names)
	once, least, mean := t.Inputs.seenOnce(), slices.Min(t.Inputs.Totals), t.Total/float64(size)
	standsOut := least < FewSamples && (mean > FewSamples*least || size >= enoughToTell && least == 1)
	rarest := fault.Quote(t.Inputs.Names[slices.Index(t.Inputs.Totals, least)])
	switch {
	case standsOut && t.Inputs.Binned:
		warnings.Add("the input bin %s has only %s, which inflates the capacity; use fewer --input-bins, or --binning quantile", rarest, fault.Count(int(least), "sample"))
	case size >= enoughToTell && once > float64(size)/2:
		warnings.Add("%.0f of the %d inputs occur once, which inflates the capacity; check --columns, or group a continuous input with --input-bins", once, size)
	case standsOut:
		warnings.Add("the input %s has only %s, which inflates the capacity; check it for a typing error, and check --columns", rarest, fault.Count(int(least), "sample"))
	}
}

func (s Side) seenOnce() (ones float64) {
	for _, total := range s.Totals {
		if total == 1 {
			ones++
		}
	}
	return ones
}
