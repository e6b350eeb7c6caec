package reading

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Distortions reads a dense, row-major table of them, with one row for each letter.
func (o Options) Distortions(ctx context.Context, r io.Reader) (*grid.Grid, error) {
	// Their rows have any sum, and a column that is the mean of the others is an erasure.
	o.isDistortions, o.Normalize, o.KeepSummaries = true, true, true
	g, err := o.readGrid(ctx, r, grid.Matrix)
	if err != nil {
		return nil, err
	}
	if o.Transpose {
		g.Transpose()
	}
	if err := cmp.Or(g.MakeRowMajor(), fillIn(g)); err != nil {
		return nil, err
	}
	for row := range g.Rows {
		values := g.Values[row*g.Cols:][:g.Cols]
		col := slices.IndexFunc(values, func(d float64) bool { return math.IsNaN(d) || math.IsInf(d, -1) })
		line, column := g.Place(row, col)
		switch {
		case col >= 0:
			return nil, fault.At(line, column, "%s has %v for reproduction %d; a distortion must be finite, or inf to forbid the pair", o.rowName(g, row), values[col], col+1)
		case math.IsInf(slices.Min(values), 1):
			return nil, fault.At(line, column, "all pairs of %s are forbidden, so that letter has no reproduction", o.rowName(g, row))
		}
	}
	return g, nil
}

// fillIn makes a sparse grid dense.
func fillIn(g *grid.Grid) error {
	if !g.Sparse {
		return nil
	}
	if err := memory.Check("the distortions", 8*float64(g.Rows)*float64(g.Cols)); err != nil {
		return err
	}
	values := make([]float64, g.Rows*g.Cols)
	for e := range g.Entries() {
		values[e.Row*g.Cols+e.Col] += e.Value
	}
	g.Values, g.Sparse, g.RowOf, g.ColOf = values, false, nil, nil
	return nil
}

// isBareDistortions reports whether a reading of distortions takes every cell of a table that is square or has zeros
// on its diagonal. The first row and column of |x − y| count up as names would, but a header or labels would spoil both.
func (t *sheet) isBareDistortions(r reading) bool {
	if !t.isDistortions || r.header > 0 || r.labels > 0 {
		return false
	}
	for i := range min(r.rows(), r.cols()) {
		if t.row(i)[i] != 0 {
			return r.rows() == r.cols()
		}
	}
	return true
}
