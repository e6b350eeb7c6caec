package stored

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// Computed checks every row that fill writes, and returns a source that makes them again on demand.
func Computed(ctx context.Context, rules Rules, rows, cols int, fill func(x int, row []float64) error) (Source, error) {
	if err := Reserve(rows, cols, 0); err != nil {
		return Source{}, err
	}
	s := newSurvey(rules, rows, cols)
	first := reading{survey: s, ctx: ctx, take: func(r *reader, x int) (_ []float64, err error) {
		s.sums[x], err = s.ComputeRow(fill, x, r.row)
		if err != nil {
			return nil, err
		}
		s.weigh(x, r.row)
		r.subnormal = s.RescaleRow(r.row, s.sums[x], r.subnormal[:0], true)
		r.sawSubnormal = r.sawSubnormal || len(r.subnormal) > 0
		return r.row, nil
	}}
	found, err := first.read(computedCost)
	if err != nil {
		return Source{}, err
	}
	hasSubnormals := found.sawSubnormal
	source := Source{Rows: rows, Cols: cols, LongestRow: cols, HasSubnormals: hasSubnormals}
	source.Fill = func(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
		sum, err := rules.ComputeRow(fill, x, row)
		if err != nil {
			return subnormal, err
		}
		if sum != s.sums[x] && !(math.Abs(sum/s.sums[x]-1) < sameSum) {
			return subnormal, &fault.RowError{Row: x, Col: -1, Err: fmt.Errorf("it has changed: its sum was %v and is now %v", s.sums[x], sum)}
		}
		return rules.RescaleRow(row, sum, subnormal, hasSubnormals), nil
	}
	return s.source(source, cols, false), nil
}

// Sums this close count as the same, so that a row function may round differently now and then.
const sameSum = 1e-12

// ComputeRow writes and checks row x as the caller gives it, and returns its sum.
func (s Rules) ComputeRow(fill func(int, []float64) error, x int, row []float64) (sum float64, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			cause, ok := failure.(error)
			if !ok {
				cause = errors.New(fmt.Sprint(failure))
			}
			err = &fault.RowError{Row: x, Col: -1, Err: fmt.Errorf("the row function panicked: %w", cause)}
		}
	}()
	clear(row)
	if err := fill(x, row[:len(row):len(row)]); err != nil {
		return 0, &fault.RowError{Row: x, Col: -1, Err: err}
	}
	return s.checkRow(x, row, nil)
}
