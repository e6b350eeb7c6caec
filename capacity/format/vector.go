package format

import (
	"context"
	"errors"
	"io"
)

// VectorOptions say how to read a vector. The zero value is the default.
type VectorOptions struct {
	Dialect
	// Labels (--labels) says whether a table's first column names the rows.
	Labels Presence
	// Length, if not 0, is the number of values that the file must hold. It also
	// tells whether a first line "0" is a value or the header that pandas writes.
	Length int
	// Variable (--variable) is as in MatrixOptions.
	Variable string
	// AllowInfinite lets a value be +Inf, spelt inf, Inf, Infinity or ∞. NaN,
	// −Inf and numbers beyond float64's range are refused even so.
	AllowInfinite bool
}

// Vector is a list of numbers that was read from a file.
type Vector struct {
	// Values are finite, unless AllowInfinite is set. They may be negative and
	// need not sum to anything.
	Values []float64
	// Labels name the values, in the file's order, or are nil.
	Labels []string
	// Warnings are as in Matrix.
	Warnings []string
}

// ReadVector reads one row or one column of numbers, such as a distribution or
// costs, in any format that [ReadMatrix] reads. The name is for errors.
func ReadVector(ctx context.Context, r io.Reader, name string, options *VectorOptions) (*Vector, error) {
	o := orZero(options)
	how, err := o.options(o.Labels, o.Variable)
	if o.Length < 0 {
		err = errors.New("the option Length is negative")
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	how.Length = o.Length
	g, err := how.Vector(ctx, r, o.AllowInfinite)
	if err != nil {
		return nil, inFile(name, err)
	}
	return &Vector{g.Values, g.RowLabels, g.Warnings}, nil
}
