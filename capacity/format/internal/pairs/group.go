package pairs

import (
	"errors"
	"math"

	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// A group counts the samples of one channel.
type group struct {
	name            string
	inputs, outputs labels
	tally
	// uncounted are the inputs of rows that added nothing.
	uncounted labels
	missing   skipped
	// Of the rows with a count: how many there are, and whether one is not whole.
	countedRows int
	fractional  bool
}

func newGroup(name string, chosen *columns.Selection) *group {
	g := &group{name: name}
	g.inputs = labels{role: "input", columns: chosen.Input, compact: chosen.By >= 0}
	g.outputs = labels{role: "output", columns: chosen.Output, compact: chosen.By >= 0}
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
	Group                     string
	Inputs, Outputs           []string
	InputTotals, OutputTotals []float64
	Total                     float64
	Whole                     bool // every count is a whole number
	Missing                   int
	Reading                   string
	Warnings                  fault.Warnings
}

func (g *group) result(request Request, parser number.Parser) (*Result, error) {
	r := &Result{Group: g.name, Missing: g.missing.rows}
	binned := request.InputBins.Count > 0 || request.OutputBins.Count > 0
	if binned || g.counts != nil {
		if err := g.weigh(); err != nil {
			return nil, err
		}
	}
	distinctPairs := len(g.sums.Col)
	inputs, err := g.inputs.axis(request.InputBins, parser, &r.Warnings)
	if err != nil {
		return nil, err
	}
	outputs, err := g.outputs.axis(request.OutputBins, parser, &r.Warnings)
	if err != nil {
		return nil, err
	}
	if err := g.merge(inputs.numbering, outputs.numbering); err != nil {
		return nil, err
	}
	r.Counts, r.Inputs, r.Outputs = g.sums, inputs.names, outputs.names
	r.InputTotals, r.OutputTotals, r.Whole = r.Margins()
	r.Whole = r.Whole && !g.fractional
	r.Total = sum(r.InputTotals)
	if math.IsInf(r.Total, 0) {
		return nil, errors.New("the counts add up to more than a float64 can hold")
	}
	g.warnOfLostInputs(r, inputs)
	if g.counts != nil {
		warnOfRepeatedPairs(r, g.countedRows, distinctPairs)
	}
	if r.Whole {
		warnOfRareOutputs(r, outputs, g.counts == nil && !binned)
		warnOfRareInputs(r)
	}
	return r, nil
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
