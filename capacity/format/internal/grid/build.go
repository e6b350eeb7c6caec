package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// MostNesting is how deep in structs a variable is still looked for.
const MostNesting = 8

// A Variable is what is known of an array before its values are read.
type Variable struct {
	Grid
	// Path is the structs that it lies in, and then its name. A file's only array may have none.
	Path []string
	// Unusable, if set, says what it is in place of an array of numbers, as in "a cell array".
	Unusable string
	// Load reads the values. It must be called before the next variable is offered.
	Load func() (*Grid, error)
}

// SetShape takes an array of fewer than two dimensions for one row. NaN stands for a size that is no number.
func (v *Variable) SetShape(sides ...float64) error {
	sides = append(slices.Repeat([]float64{1}, max(0, 2-len(sides))), sides...)
	v.Rows, v.Cols = int(sides[0]), int(sides[1])
	switch {
	case slices.Max(sides) > MaxSide:
		return fault.TooLarge("its shape", MaxSide, " rows or columns")
	case slices.Min(sides) < 0 || !AreWhole(sides):
		return errors.New("its shape is not a list of sizes")
	case slices.Contains(sides, 0):
		v.Unusable = "empty"
	case len(sides) > 3:
		v.Rows, v.Unusable = 0, fmt.Sprintf("an array of %d dimensions", len(sides))
	case len(sides) == 3:
		v.Depth = int(sides[2])
	}
	return nil
}

// With returns a copy of the grid with these values.
func (g Grid) With(values []float64) *Grid {
	g.Values = values
	return &g
}

// Count is the number of Values that a dense grid has.
func (g *Grid) Count() float64 {
	count := float64(g.Rows) * float64(g.Cols) * float64(max(g.Depth, 1))
	if g.Complex != "" {
		return 2 * count
	}
	return count
}

// Sides writes the shape, as in "3×2".
func (g *Grid) Sides() string {
	return strings.TrimSuffix(fmt.Sprintf("%d×%d×%d", g.Rows, g.Cols, g.Depth), "×0")
}

// CheckUnlisted refuses a side of a sparse grid that is far longer than its
// entries bear out, because every place along it costs memory.
func (g *Grid) CheckUnlisted(side int) error {
	const most = 1 << 24
	if g.Sparse && side-len(g.Values) > most {
		return fault.TooLarge(fmt.Sprintf("a size of %d with only %s", side, fault.Count(len(g.Values), "value")), most, " more than the entries")
	}
	return nil
}

// Add appends to a sparse grid an entry whose place, counted from 0, a file gave as numbers.
func (g *Grid) Add(row, col, value float64) error {
	if !isPlace(row, g.Rows) || !isPlace(col, g.Cols) {
		return fmt.Errorf("an entry stands at row %v, column %v of a %d×%d matrix", row+1, col+1, g.Rows, g.Cols)
	}
	return cmp.Or(Append(&g.RowOf, int32(row)), Append(&g.ColOf, int32(col)), Append(&g.Values, value))
}

func isPlace(place float64, size int) bool {
	return place >= 0 && place < float64(size) && IsWhole(place)
}

// FromCompressedColumns returns the sparse grid whose column j has the rows and
// values from starts[j] up to starts[j+1].
func FromCompressedColumns(rows, cols int, starts, rowOf, values []float64) (*Grid, error) {
	g := &Grid{Rows: rows, Cols: cols, Sparse: true}
	risesFromZero := len(starts) == cols+1 && starts[0] == 0 && slices.IsSorted(starts)
	if !risesFromZero || !AreWhole(starts) || starts[cols] > float64(min(len(rowOf), len(values))) {
		return g, errors.New("the sparse matrix's offsets do not agree with its size and entries")
	}
	for col := range cols {
		for i := int(starts[col]); i < int(starts[col+1]); i++ {
			if err := g.Add(rowOf[i], float64(col), values[i]); err != nil {
				return g, err
			}
		}
	}
	return g, nil
}

// Reserve makes room to append n more elements to *s, or says that they
// cannot fit. Parsers grow their slices as data arrives, so that the size
// which a header claims costs nothing.
func Reserve[T memory.Number](s *[]T, n int) error { return ReserveUpTo(s, n, math.MaxInt) }

// ReserveUpTo is Reserve for a slice whose length will not exceed final.
func ReserveUpTo[T memory.Number](s *[]T, n, final int) error {
	if cap(*s)-len(*s) >= n {
		return nil
	}
	size := min(max(2*float64(len(*s)), float64(len(*s))+float64(n)), float64(final))
	if err := memory.Check("the data", size*float64(unsafe.Sizeof(T(0)))); err != nil {
		return err
	}
	*s = append(memory.Make[T](int(size))[:0], *s...)
	return nil
}

// Append adds one element to *s, or says that it cannot fit.
func Append[T memory.Number](s *[]T, value T) error {
	if err := Reserve(s, 1); err != nil {
		return err
	}
	*s = append(*s, value)
	return nil
}

// Zeros returns so many, or says that what they stand for cannot fit.
func Zeros(what string, count float64) ([]float64, error) {
	if err := memory.Check(what, 8*count); err != nil {
		return nil, err
	}
	return memory.Make[float64](int(count)), nil
}
