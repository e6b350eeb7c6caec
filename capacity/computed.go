package capacity

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// NewComputed builds a channel whose rows are made on demand, so that it needs
// memory only for [Options.MemoryBudget] and a few vectors.
//
// fill writes the entries of row x into row, which arrives full of zeros, and
// must not keep it. It is called once for every row now, to check the channel,
// and again during each solve. It is called from several goroutines at once, and
// must give the same row every time. An error that it returns, or a panic in it,
// comes back as a [RowError].
func NewComputed(ctx context.Context, rows, cols int, fill func(x int, row []float64) error, options ...ChannelOption) (*Channel, error) {
	settings, err := settle(rows, cols, options)
	if err != nil {
		return nil, err
	}
	if fill == nil {
		return nil, fault.Invalid("the row function is nil")
	}
	var workers team.Team
	workers.Reset(ctx, 0)
	if err := reserve(rows, cols, 16*float64(workers.Workers())*float64(cols)); err != nil {
		return nil, err
	}
	first := &firstReading{ctx: ctx, fill: fill, survey: newSurvey(settings, rows, cols), failedRow: rows}
	first.scratch = make([][]float64, workers.Workers())
	first.step = min(max(1<<16/cols, 1), 256)
	workers.Run(first, (rows-1)/first.step+1, 3*float64(rows)*float64(cols))
	if first.failure != nil {
		return nil, first.failure
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s := first.survey
	for _, scratch := range first.scratch {
		if scratch != nil {
			kernel.Max(s.columnMax, s.columnMax, scratch[cols:])
		}
	}
	hasSubnormals := first.sawSubnormals.Load()
	source := stored.Source{Rows: rows, Cols: cols, LongestRow: cols, HasSubnormals: hasSubnormals}
	source.Fill = func(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
		sum, err := settings.computeRow(fill, x, row)
		if err != nil {
			return subnormal, err
		}
		if sum != s.sums[x] && !(math.Abs(sum/s.sums[x]-1) < sameSum) {
			return subnormal, &RowError{Row: x, Col: -1, Err: fmt.Errorf("it has changed: its sum was %v and is now %v", s.sums[x], sum)}
		}
		return settings.rescaleRow(row, sum, subnormal, hasSubnormals), nil
	}
	return s.channel(source, cols, false), nil
}

// Sums this close count as the same, so that a row function may round differently now and then.
const sameSum = 1e-12

// computeRow writes and checks row x as the caller gives it, and returns its sum.
func (s channelSettings) computeRow(fill func(int, []float64) error, x int, row []float64) (sum float64, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			cause, ok := failure.(error)
			if !ok {
				cause = errors.New(fmt.Sprint(failure))
			}
			err = &RowError{Row: x, Col: -1, Err: fmt.Errorf("the row function panicked: %w", cause)}
		}
	}()
	clear(row)
	if err := fill(x, row[:len(row):len(row)]); err != nil {
		return 0, &RowError{Row: x, Col: -1, Err: err}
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
		if s.sums[x], err = s.computeRow(f.fill, x, row); err != nil {
			f.fail(x, err)
			return
		}
		s.weigh(x, row)
		subnormal = s.rescaleRow(row, s.sums[x], subnormal[:0], true)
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
