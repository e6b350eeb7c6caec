// Package grid holds the numbers of a file between its parser and a channel.
package grid

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// MaxSide is the greatest number of rows or columns.
const MaxSide = math.MaxInt32 - 8

// Kind says what the numbers of a file must amount to.
type Kind int

const (
	Matrix Kind = iota // rows of weights, none negative
	Vector             // one list of any numbers, +Inf among them
)

// Grid is a dense or sparse matrix with what is known of its origin.
type Grid struct {
	Rows, Cols int
	// Values is row-major, unless Sparse: then Values[i] stands at RowOf[i],
	// ColOf[i], and repeats add up.
	Values       []float64
	Sparse       bool
	RowOf, ColOf []int32
	// ByColumn says that dense Values are column-major instead.
	ByColumn bool

	RowLabels, ColLabels []string
	// Lines has the line of each row, and FirstColumn is the cell number of
	// column 0, where the format has such things.
	Lines       []int
	FirstColumn int
	// Transposed says that Lines now belongs to the columns.
	Transposed bool

	// Format names the kind of file, and SetAside its parts that are not entries.
	Format   string
	SetAside []string

	Warnings fault.Warnings
	// Advice is added to the message if the rows are refused.
	Advice string
}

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

// Transpose exchanges rows and columns without moving any value.
func (g *Grid) Transpose() {
	g.Rows, g.Cols = g.Cols, g.Rows
	g.RowOf, g.ColOf = g.ColOf, g.RowOf
	g.RowLabels, g.ColLabels = g.ColLabels, g.RowLabels
	g.ByColumn, g.Transposed = !g.ByColumn, !g.Transposed
}

// Place returns the line and column in the file of an entry, or of a whole
// row if col is negative. What is unknown is 0.
func (g *Grid) Place(row, col int) (line, column int) {
	if g.Transposed {
		row, col = col, row
	}
	if row >= 0 && row < len(g.Lines) {
		line = g.Lines[row]
	}
	if col >= 0 && g.FirstColumn > 0 {
		column = g.FirstColumn + col
	}
	return line, column
}

// Entry is one value of a matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// Entries yields every stored value of a sparse or row-major grid.
func (g *Grid) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		row, col := 0, 0
		for i, value := range g.Values {
			if g.Sparse {
				row, col = int(g.RowOf[i]), int(g.ColOf[i])
			}
			if !yield(Entry{row, col, value}) {
				return
			}
			if col++; col == g.Cols {
				row, col = row+1, 0
			}
		}
	}
}

// MakeRowMajor rearranges dense values that are stored by column.
func (g *Grid) MakeRowMajor() error {
	if g.Sparse || !g.ByColumn {
		return nil
	}
	if err := memory.Check("the transposed matrix", 8*float64(len(g.Values))); err != nil {
		return err
	}
	byRow := memory.Make[float64](len(g.Values))
	const strip = 32 // few enough source columns to stay in cache
	for first := 0; first < g.Cols; first += strip {
		for row := range g.Rows {
			for col := first; col < min(first+strip, g.Cols); col++ {
				byRow[row*g.Cols+col] = g.Values[col*g.Rows+row]
			}
		}
	}
	g.Values, g.ByColumn = byRow, false
	return nil
}

// KeepRows moves the given rows, which rise, to the top of a sparse or row-major
// grid and forgets the others. It leaves the labels to the caller.
func (g *Grid) KeepRows(rows []int) {
	g.Rows, g.Lines, g.FirstColumn = len(rows), nil, 0
	if g.Values == nil {
		return
	}
	if !g.Sparse {
		for i, row := range rows {
			copy(g.Values[i*g.Cols:], g.Values[row*g.Cols:][:g.Cols])
		}
		g.Values = g.Values[:g.Rows*g.Cols]
		return
	}
	n := 0
	for e := range g.Entries() {
		if row, kept := slices.BinarySearch(rows, e.Row); kept {
			g.RowOf[n], g.ColOf[n], g.Values[n] = int32(row), int32(e.Col), e.Value
			n++
		}
	}
	g.RowOf, g.ColOf, g.Values = g.RowOf[:n], g.ColOf[:n], g.Values[:n]
}

// DeleteRow takes a row out of a row-major grid that has Lines.
func (g *Grid) DeleteRow(row int) {
	g.Values = slices.Delete(g.Values, row*g.Cols, (row+1)*g.Cols)
	g.Rows, g.Lines = g.Rows-1, slices.Delete(g.Lines, row, row+1)
	if g.RowLabels != nil {
		g.RowLabels = slices.Delete(g.RowLabels, row, row+1)
	}
}

// DeleteColumn takes a column out of a row-major grid.
func (g *Grid) DeleteColumn(col int) {
	kept := g.Values[:0]
	for row := range slices.Chunk(g.Values, g.Cols) {
		kept = append(append(kept, row[:col]...), row[col+1:]...)
	}
	g.Values, g.Cols, g.FirstColumn = kept, g.Cols-1, 0
	if g.ColLabels != nil {
		g.ColLabels = slices.Delete(g.ColLabels, col, col+1)
	}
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

// NearOne reports whether a row with this sum passes for a distribution.
func NearOne(sum float64) bool { return math.Abs(sum-1) <= 0.01+1e-12 }

// IsOne reports whether a sum is so close to 1 that it deserves no remark.
func IsOne(sum float64) bool { return math.Abs(sum-1) <= 1e-6+1e-12 }

// IsWhole reports whether value is an integer.
func IsWhole(value float64) bool { return value == math.Trunc(value) }
