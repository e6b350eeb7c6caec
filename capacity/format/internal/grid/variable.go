package grid

import (
	"fmt"
	"slices"
	"strings"
)

// MostNesting is how deep in structs a variable is still looked for.
const MostNesting = 8

// A Variable is what is known of an array before its values are read.
type Variable struct {
	// Path is the structs that it lies in, and then its name. A file's only array may have none.
	Path              []string
	Rows, Cols, Depth int
	// Complex, if set, is the file's name for that type.
	Complex string
	// Unusable, if set, says what it is in place of an array of numbers, as in "a cell array".
	Unusable string
	// Load reads the values. It must be called before the next variable is offered.
	Load func() (*Grid, error)
}

// SetShape takes an array of fewer than two dimensions for one row.
func (v *Variable) SetShape(sides ...int) {
	sides = append(slices.Repeat([]int{1}, max(0, 2-len(sides))), sides...)
	v.Rows, v.Cols = sides[0], sides[1]
	switch {
	case slices.Contains(sides, 0):
		v.Unusable = "empty"
	case len(sides) > 3:
		v.Rows, v.Unusable = 0, fmt.Sprintf("an array of %d dimensions", len(sides))
	case len(sides) == 3:
		v.Depth = sides[2]
	}
}

// Count is the number of Values in its grid.
func (v *Variable) Count() float64 {
	count := float64(v.Rows) * float64(v.Cols) * float64(max(v.Depth, 1))
	if v.Complex != "" {
		return 2 * count
	}
	return count
}

// Dense returns its grid.
func (v *Variable) Dense(values []float64, byColumn bool) *Grid {
	return &Grid{Rows: v.Rows, Cols: v.Cols, Depth: v.Depth, Complex: v.Complex, Values: values, ByColumn: byColumn}
}

// Sides writes its shape, as in "3×2".
func (v *Variable) Sides() string {
	return strings.TrimSuffix(fmt.Sprintf("%d×%d×%d", v.Rows, v.Cols, v.Depth), "×0")
}
