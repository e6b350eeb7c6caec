package pipeline

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A FlatResult has the fields of capacity.FlatResult, whose type of status is S.
type FlatResult[S ~int] struct {
	Capacity, Lower, Upper []float64
	Status                 []S
	Input                  []float64
	Output                 []float64
}

// Flat solves channels of one shape that lie one after another in data.
func Flat[S ~int](ctx context.Context, dst *FlatResult[S], rules stored.Rules, rows, cols int, data []float64, alpha float64, o Options) error {
	f := &flatBatch[S]{dst: dst, rules: rules, rows: rows, cols: cols, count: len(data) / cols / rows, data: data}
	if err := dst.resize(f.count, rows, cols); err != nil {
		return err
	}
	f.begin(ctx, alpha, o)
	size, cost := f.partSize(&Form{Inputs: rows, Outputs: cols, Entries: float64(rows * cols), Unscaled: rules.Keep})
	f.perPart = size
	f.team.Run(f, (f.count+size-1)/size, cost*float64(f.count))
	var canceled error
	if f.skipped.Load() {
		canceled = ctx.Err()
	}
	return errors.Join(f.failed.Err, f.unfinished.Err, canceled)
}

type flatBatch[S ~int] struct {
	crew
	dst                        *FlatResult[S]
	rows, cols, count, perPart int
	data                       []float64
	rules                      stored.Rules

	failed, unfinished team.FirstError
	skipped            atomic.Bool // some channels, since the context had ended
}

func (r *FlatResult[S]) resize(count, rows, cols int) error {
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

// Do implements team.Job.
func (f *flatBatch[S]) Do(worker, part int) {
	w, from, to := &f.workers[worker], part*f.perPart, min((part+1)*f.perPart, f.count)
	switch {
	case f.ctx.Err() != nil:
		f.skipped.Store(true)
		for i := from; i < to; i++ {
			f.writeNothing(i)
		}
	case f.perPart > 1:
		for width := small.Width(); from < to; from += width {
			f.solveTogether(w, from, min(width, to-from))
		}
	default:
		f.solveAlone(w, from)
	}
}

func (f *flatBatch[S]) entries(i int) []float64 { return f.data[i*f.rows*f.cols:][:f.rows*f.cols] }
func (f *flatBatch[S]) input(i int) []float64   { return f.dst.Input[i*f.rows:][:f.rows] }
func (f *flatBatch[S]) output(i int) []float64  { return f.dst.Output[i*f.cols:][:f.cols] }

func (f *flatBatch[S]) solveTogether(w *worker, first, count int) {
	lanes := &w.solver.short
	lanes.Begin(f.options.smallProblem(f.rows, f.cols, f.alpha), count)
	var done [small.Lanes]bool
	for lane := range count {
		done[lane] = f.load(lanes.Entries(lane, stored.RescalingError(f.cols, f.cols)), first+lane)
	}
	for lane, r := range lanes.Solve() {
		done[lane] = done[lane] && r.Solved
		if done[lane] {
			f.writeBounds(first+lane, boundsOf(&r))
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
func (f *flatBatch[S]) load(lane []float64, i int) bool {
	entries := f.entries(i)
	copy(lane, entries)
	for from := 0; from < len(lane); from += f.cols {
		row := entries[from:][:f.cols]
		sum := kernel.Sum(row)
		if !probability.Plain(row, sum) || !f.rules.AllowsSum(sum) {
			memory.Fill(lane, 1/float64(f.cols))
			return false
		}
		probability.Divide(lane[from:][:f.cols], sum, nil)
	}
	return true
}

func (f *flatBatch[S]) solveAlone(w *worker, i int) {
	var r *Result
	var err error
	w.channel.Matrix, err = w.recycler.Dense(f.rules, f.rows, f.cols, f.entries(i))
	if err == nil {
		r, err = w.solver.Solve(f.ctx, &w.result, &w.channel, f.alpha)
	}
	if r == nil {
		f.failed.Offer(i, inChannel(i, err))
		f.writeNothing(i)
		return
	}
	if err != nil {
		f.unfinished.Offer(i, inChannel(i, err))
	}
	f.writeBounds(i, r.Result)
	copy(f.input(i), r.Input)
	copy(f.output(i), r.Output)
}

func (f *flatBatch[S]) writeBounds(i int, r solver.Result) {
	f.dst.Capacity[i], f.dst.Lower[i], f.dst.Upper[i], f.dst.Status[i] = r.Value, r.Lower, r.Upper, S(r.Outcome)
}

func (f *flatBatch[S]) writeNothing(i int) {
	nan := math.NaN()
	f.writeBounds(i, solver.Result{Value: nan, Lower: nan, Upper: nan})
	memory.Fill(f.input(i), nan)
	memory.Fill(f.output(i), nan)
}
