package capacity

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/rescale"
	"github.com/alphacap/alphacap/capacity/internal/small"
	"github.com/alphacap/alphacap/capacity/internal/team"
	"github.com/alphacap/alphacap/kernel"
)

// A FlatResult holds the results of [ComputeFlat], channel after channel. The fields mean what
// they do in a [Result]. The zero value is ready, and one that is used again keeps its memory.
//
// A channel with no result has the zero Status, and NaN for all its numbers.
type FlatResult struct {
	Capacity, Lower, Upper []float64 // one for each channel
	Status                 []Status  // likewise
	Input                  []float64 // channel i has Input[i*rows : (i+1)*rows]
	Output                 []float64 // channel i has Output[i*cols : (i+1)*cols]
}

// ComputeFlat is [ComputeBatch] for channels of one shape that lie one after another in data, each
// row after row. It checks and rescales them as [NewDense] does under channelOptions, but never
// changes or keeps data. It writes the results to dst, and allocates nothing for each channel that
// needs no more than a [Solver] keeps. options must have no Observer and no Constraints.
//
// After an [ErrArgument] or [ErrTooLarge] that concerns the whole call, dst is unchanged. Otherwise one
// channel's failure does not stop the others. The error then joins, each with its index, that of the
// first channel with no result, such as a [*RowError], and that of the first which ended early. If the
// context ends, its error is joined too, and the channels not yet begun have no result.
func ComputeFlat(ctx context.Context, dst *FlatResult, rows, cols int, data []float64, alpha float64, options *Options, channelOptions ...ChannelOption) error {
	f := &flatBatch{ctx: ctx, dst: dst, rows: rows, cols: cols, data: data, alpha: alpha}
	if err := f.settle(options, channelOptions); err != nil {
		return err
	}
	var workers team.Team
	// After a cancellation the rest of dst must still be marked.
	workers.Reset(context.WithoutCancel(ctx), f.options.Workers)
	f.options.Workers, f.workers = 1, make([]flatWorker, workers.Workers())
	cost := generalCost(float64(rows * cols))
	f.partSize = 1
	if f.inLanes {
		f.partSize, cost = partSize(&f.problem), f.problem.Cost()
	}
	workers.Run(f, (f.count+f.partSize-1)/f.partSize, cost*float64(f.count))
	return f.err()
}

type flatBatch struct {
	ctx               context.Context
	dst               *FlatResult
	rows, cols, count int
	data              []float64
	alpha             float64
	options           Options
	settings          channelSettings

	problem  small.Problem
	inLanes  bool
	partSize int
	workers  []flatWorker
}

// A flatWorker is the memory of one goroutine, and what went wrong on it.
type flatWorker struct {
	solver  Solver
	channel Channel // for one that is solved alone
	survey  survey
	values  []float64

	failed, unfinished firstError
	canceled           bool
}

// A firstError keeps the error of the channel with the least index.
type firstError struct {
	index int
	err   error
}

func (e *firstError) offer(index int, err error) {
	if err != nil && (e.err == nil || index < e.index) {
		e.index, e.err = index, err
	}
}

func (e *firstError) indexed() error {
	if e.err == nil {
		return nil
	}
	return inChannel(e.index, e.err)
}

// settle checks the arguments and sizes the results.
func (f *flatBatch) settle(options *Options, channelOptions []ChannelOption) (err error) {
	if f.options, err = batchOptions(f.alpha, options); err != nil {
		return err
	}
	if f.settings, err = settle(f.rows, f.cols, channelOptions); err != nil {
		return err
	}
	f.count = len(f.data) / f.cols / f.rows
	switch {
	case f.dst == nil:
		return invalid("the result to write to is nil")
	case len(f.options.Constraints) > 0:
		return invalid("a flat batch takes no constraints, since it returns no multipliers; use ComputeBatch")
	case f.count*f.rows*f.cols != len(f.data):
		return invalid("%d entries are no whole number of %d×%d channels", len(f.data), f.rows, f.cols)
	}
	f.problem, f.inLanes = f.options.smallProblem(f.rows, f.cols, f.alpha)
	f.inLanes = f.inLanes && !f.settings.keep
	return f.dst.resize(f.count, f.rows, f.cols)
}

func (r *FlatResult) resize(count, rows, cols int) error {
	if cap(r.Input) < count*rows || cap(r.Output) < count*cols {
		const scalars = 4
		if err := memory.Check("the results", 8*float64(count)*float64(scalars+rows+cols)); err != nil {
			return err
		}
	}
	memory.ResizeAll(count, &r.Capacity, &r.Lower, &r.Upper)
	memory.Resize(&r.Input, count*rows)
	memory.Resize(&r.Output, count*cols)
	r.Status = slices.Grow(r.Status[:0], count)[:count]
	return nil
}

func (f *flatBatch) err() error {
	var failed, unfinished firstError
	var canceled error
	for i := range f.workers {
		w := &f.workers[i]
		failed.offer(w.failed.index, w.failed.err)
		unfinished.offer(w.unfinished.index, w.unfinished.err)
		if w.canceled {
			canceled = f.ctx.Err()
		}
	}
	return errors.Join(failed.indexed(), unfinished.indexed(), canceled)
}

func (f *flatBatch) Do(worker, part int) {
	w, from, to := &f.workers[worker], part*f.partSize, min((part+1)*f.partSize, f.count)
	w.solver.passing = true
	switch {
	case f.ctx.Err() != nil:
		w.canceled = true
		for i := from; i < to; i++ {
			f.writeNothing(i)
		}
	case f.inLanes:
		for width := small.Width(); from < to; from += width {
			f.solveTogether(w, from, min(width, to-from))
		}
	default:
		f.solveAlone(w, from)
	}
}

func (f *flatBatch) entries(i int) []float64 { return f.data[i*f.rows*f.cols:][:f.rows*f.cols] }
func (f *flatBatch) input(i int) []float64   { return f.dst.Input[i*f.rows:][:f.rows] }
func (f *flatBatch) output(i int) []float64  { return f.dst.Output[i*f.cols:][:f.cols] }

func (f *flatBatch) solveTogether(w *flatWorker, first, count int) {
	lanes := &w.solver.small
	lanes.Begin(&f.problem, count)
	var done [small.Lanes]bool
	for lane := range count {
		done[lane] = f.load(lanes.Entries(lane, rescalingError(f.cols, f.cols)), first+lane)
	}
	for lane, r := range lanes.Solve() {
		done[lane] = done[lane] && r.Solved
		if done[lane] {
			f.writeBounds(first+lane, r.Value, r.Lower, r.Upper, StatusConverged)
			lanes.WriteInput(f.input(first+lane), lane)
			lanes.WriteOutput(f.output(first+lane), lane)
		}
	}
	// Solving one alone overwrites the lanes, so that comes last.
	for lane := range count {
		if !done[lane] {
			f.solveAlone(w, first+lane)
		}
	}
}

// load rescales channel i into a lane. If a row is at all unusual it reports false, and leaves a
// channel there that takes no steps.
func (f *flatBatch) load(lane []float64, i int) bool {
	entries := f.entries(i)
	copy(lane, entries)
	for from := 0; from < len(lane); from += f.cols {
		row := entries[from:][:f.cols]
		sum := kernel.Sum(row)
		if !rescale.Plain(row, sum) || !f.settings.allowsSum(sum) {
			memory.Fill(lane, 1/float64(f.cols))
			return false
		}
		rescale.Divide(lane[from:][:f.cols], sum, nil)
	}
	return true
}

func (f *flatBatch) solveAlone(w *flatWorker, i int) {
	var r *Result
	err := f.build(w, i)
	if err == nil {
		r, err = w.solver.Solve(f.ctx, &w.channel, f.alpha, &f.options)
	}
	if r == nil {
		w.failed.offer(i, err)
		f.writeNothing(i)
		return
	}
	w.unfinished.offer(i, err)
	f.writeBounds(i, r.Capacity, r.Lower, r.Upper, r.Status)
	copy(f.input(i), r.Input)
	copy(f.output(i), r.Output)
}

// build makes channel i the worker's own, in the memory of the one before.
func (f *flatBatch) build(w *flatWorker, i int) error {
	if w.values == nil {
		if err := reserve(f.rows, f.cols, 8*float64(f.rows)*float64(f.cols)); err != nil {
			return err
		}
		w.survey = *newSurvey(f.settings, f.rows, f.cols)
	}
	s, values := &w.survey, memory.Copy(&w.values, f.entries(i))
	clear(s.columnMax)
	s.faint = nil
	for x := range f.rows {
		row := values[x*f.cols:][:f.cols]
		s.weigh(x, row)
		if err := s.add(x, row, nil); err != nil {
			return err
		}
	}
	s.complete(&w.channel, matrix.Source{Rows: f.rows, Cols: f.cols, Values: values, LongestRow: f.cols}, f.cols, false)
	return nil
}

func (f *flatBatch) writeBounds(i int, value, lower, upper float64, status Status) {
	f.dst.Capacity[i], f.dst.Lower[i], f.dst.Upper[i], f.dst.Status[i] = value, lower, upper, status
}

func (f *flatBatch) writeNothing(i int) {
	nan := math.NaN()
	f.writeBounds(i, nan, nan, nan, 0)
	memory.Fill(f.input(i), nan)
	memory.Fill(f.output(i), nan)
}
