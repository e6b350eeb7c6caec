package bins

import (
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// A Column has the cells to cut, with the line and the weight of each.
type Column struct {
	Role    string // "input" or "output"
	Number  int    // from 1
	Cells   []string
	Lines   []int
	Weights []float64
}

// Cut returns the bin of each cell, and the names of the bins. Only those in use are numbered.
func (r Rule) Cut(c Column, parser number.Parser, warnings *fault.Warnings) (of []int32, names []string, err error) {
	flag := map[string]string{"input": "--input-bins", "output": "--bins"}[c.Role]
	values := make([]float64, len(c.Cells))
	for i, cell := range c.Cells {
		value, ok := parser.Parse([]byte(cell), c.Lines[i], c.Number)
		switch {
		case !ok:
			return nil, nil, fault.At(c.Lines[i], c.Number, "%v, and %s needs numeric %ss; check --columns, or if it stands for no value, list it in --missing", parser.Refuse([]byte(cell), 0, 0), flag, c.Role)
		case value <= 0 && r.Method == Log:
			return nil, nil, fault.At(c.Lines[i], c.Number, "%s is not positive, as --binning log needs; try --binning quantile", fault.Quote(cell))
		}
		values[i] = value
	}
	if err := parser.Doubt(); err != nil {
		return nil, nil, err
	}
	if of, names, err = r.cut(values, c.Weights); err != nil {
		return nil, nil, fmt.Errorf("the %ss %w", c.Role, err)
	}
	// A few outliers stretch the bins, and the rest then look all alike.
	const nearlyAll = 0.9
	if share := crowding(of, values, c.Weights); share >= nearlyAll && r.Method != Quantile && r.Count > 1 {
		warnings.Add("one of the %v holds %.4g%% of the %ss in column %d, which can hide a leak; try --binning quantile", r, 100*share, c.Role, c.Number)
	}
	return of, names, nil
}

// crowding is the share of the fullest bin, or 0 if that has only one value.
func crowding(of []int32, values, weights []float64) float64 {
	held, total := make([]float64, slices.Max(of)+1), 0.0
	for i, bin := range of {
		held[bin] += weights[i]
		total += weights[i]
	}
	fullest := int32(slices.Index(held, slices.Max(held)))
	one := values[slices.Index(of, fullest)]
	for i, bin := range of {
		if bin == fullest && values[i] != one {
			return held[fullest] / total
		}
	}
	return 0
}
