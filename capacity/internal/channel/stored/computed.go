package stored

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Computed checks every row that fill writes, and returns a source that makes them again on demand.
func Computed(ctx context.Context, rules Rules, rows, cols int, fill func(x int, row []float64) error) (Source, error) {
	var workers team.Team
	workers.Reset(ctx, 0)
	if err := Reserve(rows, cols, 16*float64(workers.Workers())*float64(cols)); err != nil {
		return Source{}, err
	}
	first := &firstReading{ctx: ctx, fill: fill, survey: newSurvey(rules, rows, cols), failedRow: rows}
	first.scratch = make([][]float64, workers.Workers())
	first.step = min(max(1<<16/cols, 1), 256)
	workers.Run(first, (rows-1)/first.step+1, 3*float64(rows)*float64(cols))
	if first.failure != nil {
		return Source{}, first.failure
	}
	if err := ctx.Err(); err != nil {
		return Source{}, err
	}
	s := first.survey
	for _, scratch := range first.scratch {
		if scratch != nil {
			kernel.Max(s.columnMax, s.columnMax, scratch[cols:])
		}
	}
	hasSubnormals := first.sawSubnormals.Load()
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

// A firstReading surveys a computed channel. Of several bad rows it reports the first.
type firstReading struct {
	ctx     context.Context
	fill    func(int, []float64) error
	survey  *survey
	step    int
	scratch [][]float64 // for each worker, a row and then its column maxima

	sawSubnormals atomic.Bool

	mutex     sync.Mutex
	failedRow int
	failure   error
}

func (f *firstReading) Do(worker, part int) {
	s, cols := f.survey, len(f.survey.columnMax)
	f.mutex.Lock()
	end := min((part+1)*f.step, f.failedRow)
	f.mutex.Unlock()
	if f.scratch[worker] == nil {
		f.scratch[worker] = make([]float64, 2*cols)
	}
	row, top := f.scratch[worker][:cols], f.scratch[worker][cols:]
	var subnormal []probability.Subnormal
	for x := part * f.step; x < end && f.ctx.Err() == nil; x++ {
		var err error
		if s.sums[x], err = s.ComputeRow(f.fill, x, row); err != nil {
			f.fail(x, err)
			return
		}
		s.weigh(x, row)
		subnormal = s.RescaleRow(row, s.sums[x], subnormal[:0], true)
		if len(subnormal) > 0 {
			f.sawSubnormals.Store(true)
		}
		kernel.Max(top, top, row)
	}
}

func (f *firstReading) fail(x int, err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if x < f.failedRow {
		f.failedRow, f.failure = x, err
	}
}
