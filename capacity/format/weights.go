package format

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/verify"
)

// A channel rescales its values in place, so the weights that its bounds concern are copied before it is built.

// weightsOfGrid copies a sparse or row-major grid. Repeated entries stay apart.
func weightsOfGrid(g *grid.Grid) (verify.Matrix, error) {
	if err := memory.Check("a copy of the weights", 12*float64(len(g.Values))); err != nil {
		return verify.Matrix{}, err
	}
	if !g.Sparse {
		return verify.Dense(g.Rows, g.Cols, slices.Clone(g.Values)), nil
	}
	start := make([]int, g.Rows+1)
	for e := range g.Entries() {
		start[e.Row+1]++
	}
	for x := range g.Rows {
		start[x+1] += start[x]
	}
	next, columns, values := slices.Clone(start), make([]int32, len(g.Values)), make([]float64, len(g.Values))
	for e := range g.Entries() {
		columns[next[e.Row]], values[next[e.Row]] = int32(e.Col), e.Value
		next[e.Row]++
	}
	return verify.Sparse(g.Rows, g.Cols, start, columns, values), nil
}

func weightsOfCounts(c *tally.Counts) verify.Matrix {
	return verify.Sparse(c.Rows, c.Cols, slices.Clone(c.Start), slices.Clone(c.Col), slices.Clone(c.Value))
}
