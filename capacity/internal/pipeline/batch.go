package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Batch is many channels to be solved at one order, each on one goroutine.
type Batch struct {
	Count   int
	Channel func(i int) *Channel // may be nil
	// Deliver takes the results of some channels, whose slices it may keep. Calls may run at once.
	// A channel that has no result has the zero Route.
	Deliver func(channels []int, results []Result)

	ctx     context.Context
	alpha   float64
	options Options
	parts   []batchPart
	workers []batchWorker
	errs    []error
}

// A batchPart is channels of one shape for the lanes of the short path, or else one channel of any kind.
type batchPart struct {
	members []int
	inLanes bool
}

type batchWorker struct {
	solver  Solver
	results []Result
}

// Solve returns the errors of all channels, each with its index.
func (b *Batch) Solve(ctx context.Context, alpha float64, o Options) error {
	var workers team.Team
	// After a cancellation each channel must still get its result.
	workers.Reset(context.WithoutCancel(ctx), o.Workers)
	b.ctx, b.alpha, b.options, b.options.Workers = ctx, alpha, o, 1
	b.workers, b.errs = make([]batchWorker, workers.Workers()), make([]error, b.Count)
	cost := b.divide()
	workers.Run(b, len(b.parts), cost)
	return errors.Join(b.errs...)
}

// fitsLanes reports whether a channel can go side by side with others, which have no start and no constraints of their own.
func fitsLanes(f *Form, alpha float64, o *Options) bool {
	return o.Initial == nil && o.Resume == nil && len(o.Constraints) == 0 && takesShortPath(f, alpha, o)
}

// generalCost estimates the nanoseconds that a listed solve needs for that many entries.
func generalCost(entries float64) float64 {
	const fixed, perEntry = 1e4, 50
	return fixed + perEntry*entries
}

// partSize is how many small channels a worker takes at a time: whole groups of lanes, and enough
// that the workers seldom meet at the counter of parts or on a line of the results.
func partSize(p *small.Problem) int {
	const nanoseconds = 20e3
	return small.Lanes * (1 + int(nanoseconds/(small.Lanes*p.Cost())))
}

// divide makes the parts, and estimates the nanoseconds for them all.
func (b *Batch) divide() (cost float64) {
	open := map[[2]int32]int{} // for each shape, the part that is being filled
	var none Channel
	for i := range b.Count {
		var form Form
		ch := cmp.Or(b.Channel(i), &none)
		ch.describe(&form, b.alpha)
		if !fitsLanes(&form, b.alpha, &b.options) {
			b.parts = append(b.parts, batchPart{members: []int{i}})
			cost += generalCost(ch.Matrix.Entries())
			continue
		}
		problem, shape := b.options.smallProblem(form.Inputs, form.Outputs, b.alpha), [2]int32{int32(form.Inputs), int32(form.Outputs)}
		at, found := open[shape]
		if !found || len(b.parts[at].members) == cap(b.parts[at].members) {
			at, open[shape] = len(b.parts), len(b.parts)
			b.parts = append(b.parts, batchPart{make([]int, 0, partSize(&problem)), true})
		}
		b.parts[at].members = append(b.parts[at].members, i)
		cost += problem.Cost()
	}
	return cost
}

// Do implements team.Job.
func (b *Batch) Do(worker, part int) {
	w, members := &b.workers[worker], b.parts[part].members
	w.solver.OneOff, w.results = true, slices.Grow(w.results[:0], len(members))[:len(members)]
	clear(w.results)
	if b.parts[part].inLanes && b.ctx.Err() == nil {
		b.solveInLanes(&w.solver.short, members, w.results)
	}
	for k, i := range members {
		if w.results[k].Route == 0 {
			b.solveAlone(&w.solver, i, &w.results[k])
		}
	}
	b.Deliver(members, w.results)
}

func (b *Batch) solveInLanes(lanes *shortPath, members []int, results []Result) {
	rows, cols := b.Channel(members[0]).Matrix.Rows, b.Channel(members[0]).Matrix.Cols
	problem := b.options.smallProblem(rows, cols, b.alpha)
	// Allocated singly, the vectors would cost as much as the solves.
	floats, ints := make([]float64, len(members)*(3*rows+cols)), make([]int, len(members)*rows)
	for group := range slices.Chunk(members, small.Width()) {
		lanes.Begin(&problem, len(group))
		for lane, i := range group {
			lanes.load(lane, &b.Channel(i).Matrix)
		}
		bounds := lanes.Solve()
		for lane, i := range group {
			if r := &results[lane]; believable(&bounds[lane], &b.Channel(i).Matrix) {
				r.Input, r.ArimotoInput, r.Output = carve(&floats, rows), carve(&floats, rows), carve(&floats, cols)
				r.Support = Support{carve(&ints, rows), carve(&floats, rows)}
				lanes.write(r, lane, &problem, &bounds[lane])
				r.Augustin = b.options.Augustin
			}
		}
		results = results[len(group):]
	}
}

// carve takes n elements off the front of store, so that appending to them cannot reach the rest.
func carve[T any](store *[]T, n int) []T {
	front := (*store)[:n:n]
	*store = (*store)[n:]
	return front
}

func (b *Batch) solveAlone(s *Solver, i int, dst *Result) {
	result, err := s.Solve(b.ctx, b.Channel(i), b.alpha, &b.options)
	if result != nil {
		*dst = result.Clone()
	}
	if err != nil {
		b.errs[i] = inChannel(i, err)
	}
}

func inChannel(i int, err error) error { return fmt.Errorf("channel %d: %w", i, err) }
