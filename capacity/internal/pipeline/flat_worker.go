package pipeline

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A flatWorker is the memory of one goroutine, and what went wrong on it.
type flatWorker struct {
	solver   Solver
	channel  Channel // for one that is solved alone
	recycler stored.Recycler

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

func (f *flatBatch[S]) Do(worker, part int) {
	w, from, to := &f.workers[worker], part*f.partSize, min((part+1)*f.partSize, f.count)
	w.solver.OneOff = true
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

func (f *flatBatch[S]) entries(i int) []float64 { return f.data[i*f.rows*f.cols:][:f.rows*f.cols] }
func (f *flatBatch[S]) input(i int) []float64   { return f.dst.Input[i*f.rows:][:f.rows] }
func (f *flatBatch[S]) output(i int) []float64  { return f.dst.Output[i*f.cols:][:f.cols] }

func (f *flatBatch[S]) solveTogether(w *flatWorker, first, count int) {
	lanes := &w.solver.short
	lanes.Begin(&f.problem, count)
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

func (f *flatBatch[S]) solveAlone(w *flatWorker, i int) {
	var r *Result
	var err error
	w.channel.Matrix, err = w.recycler.Dense(f.rules, f.rows, f.cols, f.entries(i))
	if err == nil {
		r, err = w.solver.Solve(f.ctx, &w.channel, f.alpha, &f.options)
	}
	if r == nil {
		w.failed.offer(i, err)
		f.writeNothing(i)
		return
	}
	w.unfinished.offer(i, err)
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
