package pairs

import (
	"errors"
	"math"

	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/symptom"
	"github.com/alphacap/alphacap/kernel"
)

// A group counts the samples of one channel.
type group struct {
	inputs, outputs labels
	tally
	// uncounted are the inputs of rows that added nothing.
	uncounted labels
	missing   skipped
	// Of the rows with a count: how many there are, and whether one is not whole.
	countedRows int
	fractional  bool
}

func newGroup(chosen *columns.Selection) *group {
	g := &group{tally: tally{compact: chosen.By >= 0}}
	g.inputs = labels{role: "input", columns: chosen.Input, compact: g.compact}
	g.outputs = labels{role: "output", columns: chosen.Output, compact: g.compact}
	g.uncounted = g.inputs
	if chosen.Count >= 0 {
		g.counts = []float64{}
	}
	return g
}

func (g *group) addPair(input, output []byte, count float64, line int) error {
	if err := g.makeRoom(len(g.inputs.texts), len(g.outputs.texts)); err != nil {
		return err
	}
	x, err := g.inputs.intern(input, line)
	if err != nil {
		return err
	}
	y, err := g.outputs.intern(output, line)
	if err != nil {
		return err
	}
	g.in, g.out = append(g.in, x), append(g.out, y)
	if g.counts != nil {
		g.counts, g.fractional = append(g.counts, count), g.fractional || !grid.IsWhole(count)
		g.countedRows++
	}
	return nil
}

// weigh finds how often each spelling occurs.
func (g *group) weigh() error {
	if err := g.merge(identity(len(g.inputs.texts)), identity(len(g.outputs.texts))); err != nil {
		return err
	}
	g.inputs.weights, g.outputs.weights, _ = g.sums.Margins()
	return nil
}

// Result is the counted pairs. No row or column of it is empty.
type Result struct {
	Counts
	symptom.Table
	Group, Reading string
	Missing        int
	Warnings       fault.Warnings
}

func (g *group) result(request Request, parser number.Parser) (*Result, error) {
	r := &Result{Missing: g.missing.rows}
	binned := request.InputBins.Count > 0 || request.OutputBins.Count > 0
	if binned || g.counts != nil {
		if err := g.weigh(); err != nil {
			return nil, err
		}
	}
	r.CountedRows, r.WrittenPairs = g.countedRows, len(g.sums.Col)
	inputs, err := g.inputs.axis(request.InputBins, parser, &r.Warnings)
	if err != nil {
		return nil, err
	}
	outputs, err := g.outputs.axis(request.OutputBins, parser, &r.Warnings)
	if err != nil {
		return nil, err
	}
	if err := g.merge(inputs.numbering(), outputs.numbering()); err != nil {
		return nil, err
	}
	r.Counts = g.sums
	inputs.Totals, outputs.Totals, r.Whole = r.Margins()
	r.Inputs, r.Outputs, r.Pairs = inputs.Side, outputs.Side, len(r.Col)
	r.Total, r.Whole = kernel.Sum(inputs.Totals), r.Whole && !g.fractional
	if !(r.Total <= math.MaxFloat64) {
		return nil, errors.New("the counts add up to more than a float64 can hold")
	}
	g.warnOfLostInputs(r)
	r.Warn(&r.Warnings)
	return r, nil
}
