package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/memory"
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
}

// Vector is a list of numbers that was read from a file.
type Vector struct {
	// Values are finite. They may be negative and need not sum to anything.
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
	dialect, err := o.forTable(o.Labels)
	if err != nil {
		return nil, err
	}
	if o.Length < 0 {
		return nil, errors.New("the option Length is negative")
	}
	source, err := text.Open(ctx, r, nil)
	if err != nil {
		return nil, err
	}
	g, err := readGrid(source, o.Dialect, grid.Vector, func(doc document) (*grid.Grid, error) {
		dialect, err := table.VectorDialect(doc.preview, dialect)
		if err != nil {
			return nil, err
		}
		scanner, err := table.NewScanner(doc.lines, doc.preview, dialect)
		if err != nil {
			return nil, err
		}
		return table.ReadVector(scanner, dialect, o.Length)
	})
	if err != nil {
		return nil, err
	}
	return o.toVector(g)
}

func (o VectorOptions) toVector(g *grid.Grid) (*Vector, error) {
	if g.Rows > 1 && g.Cols > 1 {
		message := fmt.Sprintf("the file holds %d rows of %d numbers, but one row or one column is needed", g.Rows, g.Cols)
		if g.Advice != "" {
			message += "; " + g.Advice
		}
		return nil, errors.New(message)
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
		v.Values = make([]float64, length)
		for e := range g.Entries() {
			v.Values[e.Row+e.Col] += e.Value
		}
	}
	for i, value := range v.Values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, fault.Reword(capacity.ErrEntry, "value %d is %v, not a finite number", i+1, value)
		}
	}
	return v, nil
}
