package reading

import (
	"errors"
	"math"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/kernel"
)

// A group counts the samples of one channel.
type group struct {
	*tally.Tally
	// uncounted are the inputs of rows that added nothing.
	uncounted tally.Labels
	missing   skipped
	// Of the rows that did add: how many there are, and whether a count is not whole.
	countedRows int
	fractional  bool
}

func newGroup(chosen *selection) *group {
	t := tally.New(chosen.Count >= 0, chosen.By >= 0)
	return &group{Tally: t, uncounted: t.Inputs}
}

// Result is the counted pairs. No row or column of it is empty.
type Result struct {
	tally.Counts
	Inputs, Outputs Axis
	Total           float64
	Whole           bool
	Group, Reading  string
	Missing         int
	Warnings        fault.Warnings
}

func (r *sampleReader) result(g *group) (result *Result, err error) {
	result = &Result{Missing: g.missing.rows, Reading: r.describe(g)}
	hasCounts, hasBins := r.chosen.Count >= 0, r.InputBins.Count+r.OutputBins.Count != 0
	if hasBins || hasCounts {
		if err := g.Weigh(); err != nil {
			return nil, err
		}
	}
	// A list of counts has each pair once, give or take a correction.
	const corrections = 2
	if written := len(g.Sums.Col); hasCounts && g.countedRows > written+corrections {
		result.Warnings.Add("the %d rows with counts have only %s, whose counts were added up; if that column is a second output, join it with +, as in --columns IN,A+B",
			g.countedRows, fault.Count(written, "different pair"))
	}
	inputs := labels{Labels: g.Inputs, role: "input", flag: "--input-bins", parser: r.source.parser, warnings: &result.Warnings}
	outputs := labels{Labels: g.Outputs, role: "output", flag: "--bins", parser: r.source.parser, warnings: &result.Warnings}
	result.Inputs, err = inputs.axis(r.placesOf(r.chosen.Input), r.InputBins)
	if err != nil {
		return nil, err
	}
	result.Outputs, err = outputs.axis(r.placesOf(r.chosen.Output), r.OutputBins)
	if err != nil {
		return nil, err
	}
	if err := g.Merge(result.Inputs.numbering(), result.Outputs.numbering()); err != nil {
		return nil, err
	}
	result.Counts = g.Sums
	result.Inputs.Totals, result.Outputs.Totals, result.Whole = result.Margins()
	result.Total, result.Whole = kernel.Sum(result.Inputs.Totals), result.Whole && !g.fractional
	if !(result.Total <= math.MaxFloat64) {
		return nil, errors.New("the counts add up to more than a float64 can hold")
	}
	g.warnOfLostInputs(result)
	if result.Whole {
		result.warnOfOutputs(!hasCounts && !hasBins && r.Layout <= Pairs)
		result.warnOfInputs()
	}
	return result, nil
}

// placesOf returns the chosen columns as the file has them, from 1. In another layout that is unknown.
func (r *sampleReader) placesOf(chosen []int) []int {
	places := make([]int, len(chosen))
	for i := 0; i < len(chosen) && r.Layout <= Pairs; i++ {
		places[i] = chosen[i] + 1
	}
	return places
}
