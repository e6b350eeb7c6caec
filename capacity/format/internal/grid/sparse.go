package grid

import (
	"errors"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// CheckUnlisted refuses a side of a sparse grid that is far longer than its
// entries bear out, because every place along it costs memory.
func (g *Grid) CheckUnlisted(side int) error {
	const most = 1 << 24
	if g.Sparse && side-len(g.Values) > most {
		return fmt.Errorf("a size of %d with only %s is %w: the limit is %d more than the entries",
			side, fault.Count(len(g.Values), "value"), memory.ErrTooLarge, most)
	}
	return nil
}

// Add appends an entry to a sparse grid.
func (g *Grid) Add(row, col int, value float64) error {
	if err := Append(&g.RowOf, int32(row)); err != nil {
		return err
	}
	if err := Append(&g.ColOf, int32(col)); err != nil {
		return err
	}
	return Append(&g.Values, value)
}

// AddChecked is Add for a place, counted from 0, that a file gave as numbers.
func (g *Grid) AddChecked(row, col, value float64) error {
	if !isPlace(row, g.Rows) || !isPlace(col, g.Cols) {
		return fmt.Errorf("an entry stands at row %v, column %v of a %d×%d matrix", row+1, col+1, g.Rows, g.Cols)
	}
	return g.Add(int(row), int(col), value)
}

func isPlace(place float64, size int) bool {
	return place >= 0 && place < float64(size) && IsWhole(place)
}

// FromCompressedColumns returns the sparse grid whose column j has the rows and
// values from starts[j] up to starts[j+1].
func FromCompressedColumns(rows, cols int, starts, rowOf, values []float64) (*Grid, error) {
	inRange := func(start float64) bool { return isPlace(start, min(len(rowOf), len(values))+1) }
	valid := len(starts) == cols+1 && starts[0] == 0 && slices.IsSorted(starts)
	if !valid || slices.ContainsFunc(starts, func(start float64) bool { return !inRange(start) }) {
		return nil, errors.New("the sparse matrix's offsets do not agree with its size and entries")
	}
	g := &Grid{Rows: rows, Cols: cols, Sparse: true}
	for col := range cols {
		for i := int(starts[col]); i < int(starts[col+1]); i++ {
			if err := g.AddChecked(rowOf[i], float64(col), values[i]); err != nil {
				return nil, err
			}
		}
	}
	return g, nil
}
