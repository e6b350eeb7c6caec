package verify

import (
	"cmp"
	"fmt"
	"math"
)

// Kronecker is the product of channels that are used side by side, with the rows of each rescaled. Its inputs and outputs
// have a digit for each channel, the first highest. Its entries are not rounded to float64.
func Kronecker(channels ...Matrix) Matrix { return compose(channels, kronecker) }

// Cascade feeds the output of each channel to the next, with the rows of each rescaled. Its entries are not rounded to float64.
func Cascade(channels ...Matrix) Matrix { return compose(channels, cascade) }

func compose(channels []Matrix, join func(a, b Matrix) Matrix) Matrix {
	if len(channels) == 0 {
		return badMatrix("it is made of no channels")
	}
	whole := channels[0]
	for _, next := range channels[1:] {
		if err := cmp.Or(whole.validate(), next.validate()); err != nil {
			return Matrix{fault: err}
		}
		whole = join(whole, next)
	}
	return whole
}

// No entry of a composed channel may be below 2^−widestExponent, which keeps the values of every mean below 2²².
// It takes over a hundred channels to get there.
const widestExponent = 1 << 19

// newPartReader reads the rescaled rows of a channel that is part of another.
func (m Matrix) newPartReader() reader {
	read := m.newReader()
	return func(x int) ([]entry, error) {
		row, err := read(x)
		if err != nil {
			return nil, fmt.Errorf("row %d of a part: %w", x, err)
		}
		if !m.composed { // rescaling again would double the widths at every stage
			rescale(row)
		}
		for i := range row {
			if row[i].weight.lo.exponent < -widestExponent/2 {
				return nil, fmt.Errorf("row %d of a part has an entry below 2^%d", x, -widestExponent/2)
			}
		}
		return row, nil
	}
}

// kronecker has the entries A_xy·B_x′y′.
func kronecker(a, b Matrix) Matrix {
	if a.rows > math.MaxInt/b.rows || a.cols > math.MaxInt32/b.cols {
		return badMatrix("the product of %d×%d and %d×%d is too large", a.rows, a.cols, b.rows, b.cols)
	}
	return combine(a, b, a.rows*b.rows, a.cols*b.cols, func(row []entry, x int, readA, readB reader) ([]entry, error) {
		first, errA := readA(x / b.rows)
		second, errB := readB(x % b.rows)
		for _, w := range first {
			row = appendScaled(row, second, w.weight, w.column*b.cols)
		}
		return row, cmp.Or(errA, errB)
	})
}

// cascade has the entries Σ_z A_xz·B_zy.
func cascade(a, b Matrix) Matrix {
	if a.cols != b.rows {
		return badMatrix("a channel with %d outputs cannot feed one with %d inputs", a.cols, b.rows)
	}
	return combine(a, b, a.rows, b.cols, func(row []entry, x int, readA, readB reader) ([]entry, error) {
		first, err := readA(x)
		if err != nil {
			return nil, err
		}
		for _, w := range first {
			second, err := readB(w.column)
			if err != nil {
				return nil, err
			}
			row = appendScaled(row, second, w.weight, 0)
			if len(row) > 2*b.cols { // so that memory follows the outputs
				row = joinRepeats(row)
			}
		}
		return joinRepeats(row), nil
	})
}

// combine makes a matrix whose row x is what build appends to an empty one.
func combine(a, b Matrix, rows, cols int, build func(row []entry, x int, readA, readB reader) ([]entry, error)) Matrix {
	return Matrix{rows: rows, cols: cols, composed: true, newReader: func() reader {
		readA, readB := a.newPartReader(), b.newPartReader()
		var row []entry
		return func(x int) (_ []entry, err error) {
			row, err = build(row[:0], x, readA, readB)
			return row, err
		}
	}}
}

func appendScaled(row, part []entry, scale interval, offset int) []entry {
	for i := range part {
		row = append(row, entry{column: offset + part[i].column, weight: scale.mul(part[i].weight)})
	}
	return row
}
