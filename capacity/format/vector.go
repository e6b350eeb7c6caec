package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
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
	v, err := orZero(options).read(ctx, r)
	if err != nil {
		return nil, inFile(name, err)
	}
	return v, nil
}

func (o VectorOptions) read(ctx context.Context, r io.Reader) (*Vector, error) {
	how, err := o.options(o.Labels, o.Variable)
	if err != nil {
		return nil, err
	}
	if o.Length < 0 {
		return nil, errors.New("the option Length is negative")
	}
	how.Length = o.Length
	g, err := how.Vector(ctx, r)
	if err != nil {
		return nil, err
	}
	if err := o.checkValues(g); err != nil {
		return nil, err
	}
	length := max(g.Rows, g.Cols)
	if o.Length > 0 && length != o.Length {
		return nil, fmt.Errorf("the file holds %s, not the %d needed", fault.Count(length, "number"), o.Length)
	}
	v := &Vector{Values: g.Values, Labels: g.RowLabels, Warnings: g.Warnings}
	if g.Cols > 1 || g.Rows == 1 && g.RowLabels == nil {
		v.Labels = g.ColLabels
	}
	if g.Sparse {
		// Only the caller can vouch for a length that a few entries do not bear out.
		if err := g.CheckUnlisted(length); err != nil && o.Length == 0 {
			return nil, err
		}
		if err := memory.Check("the vector", 8*float64(length)); err != nil {
			return nil, err
		}
		var err error
		v.Values, err = spread(g, length)
		if err != nil {
			return nil, err
		}
	}
	if isShuffledIndex(v.Labels) {
		v.Warnings = append(v.Warnings, "its index is out of order; unless the channel's inputs have the same labels, the values are taken in the file's order, so sort it first")
	}
	return v, nil
}

func (o VectorOptions) checkValues(g *grid.Grid) error {
	for e := range g.Entries() {
		allowed := math.Abs(e.Value) <= math.MaxFloat64 || o.AllowInfinite && e.Value > 0
		if !allowed {
			line, column := g.Place(e.Row, e.Col)
			return fault.At(line, column, "%w", fault.Reword(capacity.ErrEntry, "value %d is %v, not a finite number", e.Row+e.Col+1, e.Value))
		}
	}
	return nil
}

// spread lays out a sparse vector. Repeated entries add up, and may cancel.
func spread(g *grid.Grid, length int) ([]float64, error) {
	values, sums := make([]float64, length), map[int]probability.Sum{}
	for e := range g.Entries() {
		i := e.Row + e.Col
		if math.IsInf(e.Value, 1) || math.IsInf(values[i], 1) {
			values[i] = math.Inf(1)
			continue
		}
		sum := sums[i]
		sum.Add(e.Value)
		sums[i], values[i] = sum, sum.Value()
		if math.IsInf(values[i], 0) {
			return nil, fault.Reword(capacity.ErrEntry, "the entries for value %d add up to %v, not a finite number", i+1, values[i])
		}
	}
	return values, nil
}

// isShuffledIndex reports whether labels count up from 0 or 1, but only once they are sorted.
func isShuffledIndex(labels []string) bool {
	byValue := func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }
	return !slices.IsSortedFunc(labels, byValue) && sequence.OfCells(slices.SortedFunc(slices.Values(labels), byValue)) == sequence.Counting
}
