// Package grid holds the numbers of a file between its parser and a channel.
package grid

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// MaxSide is the greatest number of rows or columns.
const MaxSide = math.MaxInt32 - 8

// Kind says what the numbers of a file must amount to.
type Kind int

const (
	Matrix  Kind = iota // rows of weights, none negative
	Vector              // one list of any numbers, +Inf among them
	Samples             // observations, of which some may be missing
	Table               // rows of any numbers, +Inf among them
)

// Parser returns one for the entries of a format that programs write.
func (k Kind) Parser() number.Parser {
	return number.Parser{Decimal: '.', Infinite: k != Matrix, Weights: k == Matrix, NoCommas: true}
}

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
	// Depth is the size of a third dimension, or 0. If Complex names a type, each entry
	// takes two Values, the real part first. Only Layer and Index serve such grids.
	Depth   int
	Complex string

	RowLabels, ColLabels []string
	// RowTitle and ColTitle are what the file calls all its rows, and all its columns.
	RowTitle, ColTitle string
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

// Transpose exchanges rows and columns without moving any value.
func (g *Grid) Transpose() {
	g.Rows, g.Cols = g.Cols, g.Rows
	g.RowOf, g.ColOf = g.ColOf, g.RowOf
	g.RowLabels, g.ColLabels = g.ColLabels, g.RowLabels
	g.RowTitle, g.ColTitle = g.ColTitle, g.RowTitle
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

// Index counts the entries of a dense grid that are stored before one.
func (g *Grid) Index(row, col int) int {
	if g.ByColumn {
		return col*g.Rows + row
	}
	return row*g.Cols + col
}

// Layer copies the matrix at one index, from 0, of one of three axes. The other axes keep their order.
func (g *Grid) Layer(axis, index int) *Grid {
	sides, strides := []int{g.Rows, g.Cols, g.Depth}, []int{g.Cols * g.Depth, g.Depth, 1}
	if g.ByColumn {
		strides = []int{1, g.Rows, g.Rows * g.Cols}
	}
	values := g.Values[index*strides[axis]:]
	sides, strides = slices.Delete(sides, axis, axis+1), slices.Delete(strides, axis, axis+1)
	layer := &Grid{Rows: sides[0], Cols: sides[1], Values: make([]float64, sides[0]*sides[1]), Format: g.Format}
	for i := range layer.Values {
		layer.Values[i] = values[i/layer.Cols*strides[0]+i%layer.Cols*strides[1]]
	}
	return layer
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
			col++
			if col == g.Cols {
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
	byRow, err := Zeros("the transposed matrix", g.Count())
	if err != nil {
		return err
	}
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

// MakeDense is MakeRowMajor that also fills in a sparse grid. Its repeated entries add up, and may cancel.
func (g *Grid) MakeDense() error {
	if !g.Sparse {
		return g.MakeRowMajor()
	}
	values, err := Zeros("the data", g.Count())
	if err != nil {
		return err
	}
	repeated := map[int]probability.Sum{}
	for e := range g.Entries() {
		i := e.Row*g.Cols + e.Col
		sum, isRepeated := repeated[i]
		isExact := values[i] == 0 && !isRepeated || math.IsInf(values[i], 0) || math.IsInf(e.Value, 0)
		if isExact {
			values[i] += e.Value
			continue
		}
		if !isRepeated {
			sum.Add(values[i])
		}
		sum.Add(e.Value)
		repeated[i], values[i] = sum, sum.Value()
		if math.IsInf(values[i], 0) {
			return fault.Reword(capacity.ErrEntry, "the entries for value %d add up to %v, not a finite number", i+1, values[i])
		}
	}
	g.Values, g.Sparse, g.ByColumn, g.RowOf, g.ColOf = values, false, false, nil, nil
	return nil
}

// Remove takes rows and columns, each listed in rising order, out of a sparse or
// row-major grid. The columns of the other entries in the file are then unknown.
func (g *Grid) Remove(rows, cols []int) {
	if len(rows)+len(cols) == 0 {
		return
	}
	n := 0
	for e := range g.Entries() {
		above, inRows := slices.BinarySearch(rows, e.Row)
		before, inCols := slices.BinarySearch(cols, e.Col)
		if inRows || inCols {
			continue
		}
		if g.Sparse {
			g.RowOf[n], g.ColOf[n] = int32(e.Row-above), int32(e.Col-before)
		}
		g.Values[n] = e.Value
		n++
	}
	if g.Sparse {
		g.RowOf, g.ColOf = g.RowOf[:n], g.ColOf[:n]
	}
	if !g.Transposed {
		g.Lines = Without(g.Lines, rows)
	}
	g.Rows, g.Cols, g.Values, g.FirstColumn = g.Rows-len(rows), g.Cols-len(cols), g.Values[:n], 0
	g.RowLabels, g.ColLabels = Without(g.RowLabels, rows), Without(g.ColLabels, cols)
}

// Without deletes the items at some places, which rise.
func Without[T any](items []T, places []int) []T {
	kept := items[:0]
	for i, item := range items {
		if _, listed := slices.BinarySearch(places, i); !listed {
			kept = append(kept, item)
		}
	}
	return kept
}

// NearOne reports whether a row with this sum passes for a distribution.
func NearOne(sum float64) bool { return math.Abs(sum-1) <= 0.01+1e-12 }

// IsOne reports whether a sum is so close to 1 that it deserves no remark.
func IsOne(sum float64) bool { return math.Abs(sum-1) <= 1e-6+1e-12 }

// IsWhole reports whether value is an integer.
func IsWhole(value float64) bool { return value == math.Trunc(value) }

// AreWhole reports whether all values are integers.
func AreWhole(values []float64) bool { return All(values, IsWhole) }

// All reports whether every item passes a test.
func All[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// Unique returns each different item once, in rising order.
func Unique[T cmp.Ordered](items []T) []T { return slices.Compact(slices.Sorted(slices.Values(items))) }
