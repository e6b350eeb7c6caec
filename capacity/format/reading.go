package format

import (
	"fmt"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// describe words Matrix.Reading.
func describe(g *grid.Grid) string {
	reading := fmt.Sprintf("%s, %s by %s", g.Format, fault.Count(g.Rows, "input"), fault.Count(g.Cols, "output"))
	if len(g.SetAside) == 0 {
		return reading + ", nothing set aside"
	}
	return reading + ", after setting aside " + fault.List(g.SetAside)
}

// dropEmptyRows removes the rows that sum to 0 from a sparse or row-major grid,
// or from one that has no values yet. It returns the rows that stay, and their sums.
func (o MatrixOptions) dropEmptyRows(g *grid.Grid, sums []float64) (kept []int, keptSums []float64) {
	const mostNamed = 10
	var named []string
	for row, sum := range sums {
		switch {
		case sum > 0:
			kept, keptSums = append(kept, row), append(keptSums, sum)
		case len(named) < mostNamed:
			named = append(named, o.rowName(g, row))
		}
	}
	dropped := g.Rows - len(kept)
	if dropped == 0 {
		return kept, sums
	}
	if dropped > mostNamed {
		named = append(named, strconv.Itoa(dropped-mostNamed)+" more")
	}
	g.Warnings.Add("left out %s with nothing but zeros: %s", fault.Count(dropped, "input"), fault.List(named))
	g.SetAside = append(g.SetAside, fault.Count(dropped, "empty row"))
	g.RowLabels = o.labelsOf(g, kept)
	g.KeepRows(kept)
	return kept, keptSums
}

// labelsOf names unlabelled rows by their place in the file, which is no longer
// their place in the channel.
func (o MatrixOptions) labelsOf(g *grid.Grid, rows []int) []string {
	line := "row "
	if o.Transpose {
		line = "column "
	}
	labels := make([]string, len(rows))
	for i, row := range rows {
		if g.RowLabels == nil {
			labels[i] = line + strconv.Itoa(row+1)
		} else {
			labels[i] = g.RowLabels[row]
		}
	}
	return labels
}
