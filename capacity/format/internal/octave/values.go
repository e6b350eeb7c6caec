package octave

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/bundle"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

var (
	denseKind  = regexp.MustCompile(`^(?:(?:float |bool |u?int\d+ )?(?:matrix|scalar)|bool|null_matrix)$`)
	sparseKind = regexp.MustCompile(`^(?:sparse (?:bool )?|(?:float )?diagonal |permutation )matrix$`)
)

// describe must be called where the variable's data begins.
func (r *reader) describe(v *variable, rows, cols float64) bundle.Variable {
	d := bundle.Variable{Rows: int(rows), Cols: int(min(cols, grid.MaxSide))}
	switch {
	case denseKind.MatchString(v.kind):
		d.Load = func() (*grid.Grid, error) { return r.loadDense(v, d.Rows, d.Cols) }
	case sparseKind.MatchString(v.kind):
		d.Load = func() (*grid.Grid, error) { return r.loadSparse(v, d.Rows, d.Cols) }
	case v.kind == "range" || v.kind == "double_range":
		steps, err := r.readRange()
		if err != nil {
			d.Unusable = "a range that cannot be used: " + err.Error()
		}
		d.Cols, d.Load = steps.count, steps.load
	default:
		d.Unusable = "of type " + fault.Quote(v.kind)
	}
	return d
}

// readNumbers reads a variable's data, which must be so many numbers. A width
// other than 0 is how many stand on each line.
func (r *reader) readNumbers(count float64, width int, warnings *fault.Warnings) ([]float64, error) {
	if err := memory.Check("the matrix", 8*count); err != nil {
		return nil, err
	}
	parser := number.Parser{Decimal: '.', Infinite: r.kind == grid.Vector}
	var values []float64
	for ; r.line != nil && !r.atComment(); r.advance() {
		line, column := r.lines.Number(), 0
		for cell := range bytes.FieldsSeq(r.line) {
			column++
			value, ok := parser.Parse(cell, line, column)
			if !ok || bytes.IndexByte(cell, ',') >= 0 {
				return nil, parser.Refuse(cell, line, column)
			}
			if len(values) == int(count) {
				return nil, fault.At(line, column, "there are more than the %.0f numbers that the header promises", count)
			}
			if err := grid.ReserveUpTo(&values, 1, int(count)); err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		if width > 0 && column != width {
			return nil, fault.At(line, 0, "the line has %s, not %d", fault.Count(column, "number"), width)
		}
	}
	if len(values) < int(count) {
		return nil, fault.At(r.lines.Number(), 0, "the data ends after %d of the %.0f numbers that the header promises", len(values), count)
	}
	parser.WarnOfLoss(warnings)
	return values, nil
}

// loadDense reads a row to a line, or after "ndims" one column after another.
func (r *reader) loadDense(v *variable, rows, cols int) (*grid.Grid, error) {
	g := &grid.Grid{Rows: rows, Cols: cols, ByColumn: v.keywords["ndims"] != ""}
	width := cols
	if g.ByColumn {
		width = 0
	}
	var err error
	g.Values, err = r.readNumbers(float64(rows)*float64(cols), width, &g.Warnings)
	return g, err
}

func (r *reader) loadSparse(v *variable, rows, cols int) (*grid.Grid, error) {
	g := &grid.Grid{Rows: rows, Cols: cols, Sparse: true}
	entries, width := uint64(min(rows, cols)), 1
	if strings.HasPrefix(v.kind, "sparse") {
		var err error
		if entries, err = strconv.ParseUint(v.keywords["nnz"], 10, 62); err != nil {
			return nil, fault.At(v.line, 0, `the number of entries, "# nnz:", is missing`)
		}
		width = 3
	}
	numbers, err := r.readNumbers(float64(entries)*float64(width), width, &g.Warnings)
	for i := 0; i < len(numbers) && err == nil; i += width {
		switch place := float64(i); {
		case width == 3:
			err = g.AddChecked(numbers[i]-1, numbers[i+1]-1, numbers[i+2])
		case v.kind != "permutation matrix":
			err = g.AddChecked(place, place, numbers[i])
		case v.keywords["orient"] == "c":
			err = g.AddChecked(numbers[i]-1, place, 1)
		default:
			err = g.AddChecked(place, numbers[i]-1, 1)
		}
	}
	return g, err
}

// steps are the values of base:increment:limit.
type steps struct {
	base, limit, increment float64
	count                  int
}

func (r *reader) readRange() (steps, error) {
	const (
		mostSteps = 1 << 24 // one short line should not claim gigabytes
		slack     = 0x3p-52 // 0:0.1:0.3 ends at 0.3, although 0.3/0.1 is less than 3
	)
	numbers, err := r.readNumbers(3, 3, new(fault.Warnings))
	if err != nil {
		return steps{}, err
	}
	s := steps{base: numbers[0], limit: numbers[1], increment: numbers[2]}
	if s.increment == 0 {
		return steps{}, errors.New("its increment is 0")
	}
	rounding := slack * max(math.Abs(s.base), math.Abs(s.limit))
	count := math.Floor((s.limit-s.base+math.Copysign(rounding, s.increment))/s.increment) + 1
	if !(count <= mostSteps) {
		return steps{}, errors.New("it has more than 2^24 values")
	}
	s.count = int(max(count, 0))
	return s, nil
}

func (s steps) load() (*grid.Grid, error) {
	if err := memory.Check("the range", 8*float64(s.count)); err != nil {
		return nil, err
	}
	values := make([]float64, s.count)
	for i := range values {
		// The conversion keeps the product from fusing with the sum.
		values[i] = s.base + float64(float64(i)*s.increment)
		if (values[i] > s.limit) == (s.increment > 0) {
			values[i] = s.limit
		}
	}
	return &grid.Grid{Rows: 1, Cols: s.count, Values: values}, nil
}
