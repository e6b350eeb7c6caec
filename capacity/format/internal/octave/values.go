package octave

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

var (
	denseKind  = regexp.MustCompile(`^(?:(?:float |bool |u?int\d+ )?(?:complex )?(?:matrix|scalar)|bool|null_matrix)$`)
	sparseKind = regexp.MustCompile(`^(?:sparse (?:bool )?|(?:float )?diagonal |permutation )matrix$`)
)

// describe must be called where the variable's data begins.
func (r *reader) describe(v *variable) grid.Variable {
	if strings.Contains(v.kind, "complex") {
		v.Complex = v.kind
	}
	switch {
	case denseKind.MatchString(v.kind):
		v.Load = func() (*grid.Grid, error) { return r.loadDense(v) }
	case sparseKind.MatchString(v.kind):
		v.Load = func() (*grid.Grid, error) { return r.loadSparse(v) }
	case v.kind == "range" || v.kind == "double_range":
		if err := r.readRange(v); err != nil {
			v.Unusable = "a range that cannot be used: " + err.Error()
		}
	default:
		v.Unusable = "of type " + fault.Quote(v.kind)
	}
	return v.Variable
}

// A complex number is written as (1,2).
var partsApart = strings.NewReplacer("(", " ", ",", " ", ")", " ")

// readNumbers reads a variable's data, which must be so many numbers. A width
// other than 0 is how many stand on each line.
func (r *reader) readNumbers(count float64, width int, warnings *fault.Warnings) ([]float64, error) {
	if err := memory.Check("the matrix", 8*count); err != nil {
		return nil, err
	}
	parser := number.Parser{Decimal: '.', Infinite: r.kind != grid.Matrix}
	var values []float64
	for ; r.line != nil && !r.atComment(); r.advance() {
		line, column := r.lines.Number(), 0
		if r.line[0] == '(' {
			r.line = []byte(partsApart.Replace(string(r.line)))
		}
		for cell := range bytes.FieldsSeq(r.line) {
			column++
			value, ok := parser.Parse(cell, line, column)
			if r.kind == grid.Samples && number.IsMissing(cell) {
				value, ok = math.NaN(), true
			}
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
func (r *reader) loadDense(v *variable) (g *grid.Grid, err error) {
	g = v.Dense(nil, v.keywords["ndims"] != "")
	width := int(v.Count()) / v.Rows
	if g.ByColumn {
		width = 0
	}
	g.Values, err = r.readNumbers(v.Count(), width, &g.Warnings)
	return g, err
}

func (r *reader) loadSparse(v *variable) (*grid.Grid, error) {
	g := &grid.Grid{Rows: v.Rows, Cols: v.Cols, Sparse: true}
	entries, width := uint64(min(v.Rows, v.Cols)), 1
	if strings.HasPrefix(v.kind, "sparse") {
		var err error
		entries, err = strconv.ParseUint(v.keywords["nnz"], 10, 62)
		if err != nil {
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

// readRange serves base:increment:limit.
func (r *reader) readRange(v *variable) error {
	const (
		mostSteps = 1 << 24 // one short line should not claim gigabytes
		slack     = 0x3p-52 // 0:0.1:0.3 ends at 0.3, although 0.3/0.1 is less than 3
	)
	numbers, err := r.readNumbers(3, 3, new(fault.Warnings))
	if err != nil {
		return err
	}
	base, limit, increment := numbers[0], numbers[1], numbers[2]
	rounding := slack * max(math.Abs(base), math.Abs(limit))
	count := math.Floor((limit-base+math.Copysign(rounding, increment))/increment) + 1
	if increment == 0 || !(count <= mostSteps) {
		return errors.New("it has more than 2^24 values")
	}
	v.SetShape(int(max(count, 0)))
	v.Load = func() (*grid.Grid, error) {
		var values []float64
		err := grid.Reserve(&values, v.Cols)
		for i := 0; i < v.Cols && err == nil; i++ {
			// The conversion keeps the product from fusing with the sum.
			value := base + float64(float64(i)*increment)
			if (value > limit) == (increment > 0) {
				value = limit
			}
			values = append(values, value)
		}
		return v.Dense(values, false), err
	}
	return nil
}
