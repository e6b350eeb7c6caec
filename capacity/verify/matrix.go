package verify

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// A Matrix gives the raw weights of a channel, with one row for each input: those that were given to the solver,
// not the rescaled ones that capacity.Channel.Row returns. Its constructors copy nothing, and leave it to
// the check to report any fault.
type Matrix struct {
	rows, cols int
	newReader  func() reader
	composed   bool // of other channels, so that its rows sum to exactly 1
	fault      error
}

func badMatrix(format string, a ...any) Matrix {
	return Matrix{fault: fmt.Errorf(format, a...)}
}

func (m Matrix) validate() error {
	if m.fault == nil && m.newReader == nil {
		return errors.New("the matrix was not built by a constructor")
	}
	return m.fault
}

// ComputedSparse takes a function that calls add for each entry of row x, in any order. Repeats of a column are added up
// without rounding to float64. It is called from several goroutines at once, and must not keep add.
func ComputedSparse(rows, cols int, row func(x int, add func(y int, weight float64)) error) Matrix {
	if rows < 1 || cols < 1 {
		return badMatrix("it needs at least one row and one column, not %d×%d", rows, cols)
	}
	if row == nil {
		return badMatrix("the row function is nil")
	}
	return Matrix{rows: rows, cols: cols, newReader: func() reader { return newCallerReader(cols, row) }}
}

// Computed takes a function that writes row x into row, which arrives full of zeros. It is called from
// several goroutines at once, and must not keep the slice.
func Computed(rows, cols int, fill func(x int, row []float64) error) Matrix {
	if fill == nil {
		return ComputedSparse(rows, cols, nil)
	}
	buffers := sync.Pool{New: func() any { return new(make([]float64, cols)) }}
	return ComputedSparse(rows, cols, func(x int, add func(int, float64)) error {
		row := buffers.Get().(*[]float64)
		defer buffers.Put(row)
		clear(*row)
		err := fill(x, *row)
		addAll(*row, add)
		return err
	})
}

func addAll(row []float64, add func(int, float64)) {
	for y, weight := range row {
		if weight != 0 {
			add(y, weight)
		}
	}
}

// Dense takes the rows one after another.
func Dense(rows, cols int, weights []float64) Matrix {
	if cols > 0 && (len(weights)/cols != rows || len(weights)%cols != 0) {
		return badMatrix("%d weights do not make %d×%d", len(weights), rows, cols)
	}
	return ComputedSparse(rows, cols, func(x int, add func(int, float64)) error {
		addAll(weights[x*cols:][:cols], add)
		return nil
	})
}

// FromRows takes rows of equal length.
func FromRows(rows [][]float64) Matrix {
	if len(rows) == 0 {
		return badMatrix("it has no rows")
	}
	return ComputedSparse(len(rows), len(rows[0]), func(x int, add func(int, float64)) error {
		if len(rows[x]) != len(rows[0]) {
			return fmt.Errorf("it has %d weights, but row 0 has %d", len(rows[x]), len(rows[0]))
		}
		addAll(rows[x], add)
		return nil
	})
}

// Sparse takes compressed rows: row x has weights[k] in columns[k], for start[x] ≤ k < start[x+1].
// Order and repeats are as for [ComputedSparse].
func Sparse(rows, cols int, start []int, columns []int32, weights []float64) Matrix {
	if rows < 0 || len(start)-1 != rows || len(columns) != len(weights) {
		return badMatrix("%d starts, %d columns and %d weights do not make %d rows", len(start), len(columns), len(weights), rows)
	}
	if start[0] != 0 || start[rows] != len(weights) || !slices.IsSorted(start) {
		return badMatrix("the starts of the rows must rise from 0 to %d, the number of weights", len(weights))
	}
	return ComputedSparse(rows, cols, func(x int, add func(int, float64)) error {
		for k := start[x]; k < start[x+1]; k++ {
			add(int(columns[k]), weights[k])
		}
		return nil
	})
}
