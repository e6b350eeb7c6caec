package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/solver/small"
)

// A Batch is many channels to be solved at one order, with results of the caller's type R.
type Batch[R any] struct {
	Count   int
	Channel func(i int) *Channel // may be nil
	// Convert returns dst, which may keep the result's slices, or given nil returns nil. Calls may run at once.
	Convert func(dst *R, result *Result) *R

	crew
	parts   [][]int // several channels in one have the same shape
	results []*R
	errs    []error
}

// Solve returns the errors of all channels, each with its index.
func (b *Batch[R]) Solve(ctx context.Context, alpha float64, o Options) ([]*R, error) {
	b.begin(ctx, alpha, o)
	b.results, b.errs = make([]*R, b.Count), make([]error, b.Count)
	cost := b.divide()
	b.team.Run(b, len(b.parts), cost)
	return b.results, errors.Join(b.errs...)
}

// divide makes the parts, and estimates the nanoseconds for them all.
func (b *Batch[R]) divide() (total float64) {
	open := map[[2]int32]int{} // for each shape, the part that is being filled
	var none Channel
	for i := range b.Count {
		var form Form
		cmp.Or(b.Channel(i), &none).describe(&form, b.alpha)
		size, cost := b.partSize(&form)
		total += cost
		if size == 1 {
			b.parts = append(b.parts, []int{i})
			continue
		}
		shape := [2]int32{int32(form.Inputs), int32(form.Outputs)}
		at, found := open[shape]
		if !found || len(b.parts[at]) == size {
			at, open[shape] = len(b.parts), len(b.parts)
			b.parts = append(b.parts, make([]int, 0, size))
		}
		b.parts[at] = append(b.parts[at], i)
	}
	return total
}

// Do implements team.Job.
func (b *Batch[R]) Do(worker, part int) {
	w, members := &b.workers[worker], b.parts[part]
	converted := make([]R, len(members))
	if len(members) > 1 && b.ctx.Err() == nil {
		b.solveInLanes(w, members, converted)
	}
	for k, i := range members {
		if b.results[i] != nil {
			continue
		}
		w.result = Result{}
		result, err := w.solver.Solve(b.ctx, &w.result, b.Channel(i), b.alpha)
		b.results[i] = b.Convert(&converted[k], result)
		if err != nil {
			b.errs[i] = inChannel(i, err)
		}
	}
}

func (b *Batch[R]) solveInLanes(w *worker, members []int, converted []R) {
	lanes, shape := &w.solver.short, &b.Channel(members[0]).Matrix
	problem := b.options.smallProblem(shape.Rows, shape.Cols, b.alpha)
	room := newResultRoom(len(members), problem)
	w.result.Augustin = b.options.Augustin
	for group := range slices.Chunk(members, small.Width()) {
		lanes.Begin(problem, len(group))
		for lane, i := range group {
			lanes.load(lane, &b.Channel(i).Matrix)
		}
		bounds := lanes.Solve()
		for lane, i := range group {
			if believable(&bounds[lane], &b.Channel(i).Matrix) {
				room.give(&w.result, problem)
				lanes.write(&w.result, lane)
				b.results[i] = b.Convert(&converted[lane], &w.result)
			}
		}
		converted = converted[len(group):]
	}
}
