package capacity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// ComputeBatch solves many channels at one order, on up to options.Workers goroutines. It suits
// channels too small to share out singly. Those of up to 32 inputs that have the same
// shape are solved side by side in the vector lanes. options.Observer must be nil.
//
// Unless the order or the options are bad, there is an entry for each channel,
// as [Compute] would give it. The error joins theirs, each with its index.
func ComputeBatch(ctx context.Context, channels []*Channel, alpha float64, options *Options) ([]*Result, error) {
	o, err := batchOptions(alpha, options)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(channels, func(ch *Channel) bool { return ch != nil && ch.cluster != nil }); i >= 0 {
		return nil, fault.Invalid("channel %d belongs to a cluster, whose ranks can solve only one at a time", i)
	}
	var workers team.Team
	// After a cancellation each channel must still get its result.
	workers.Reset(context.WithoutCancel(ctx), o.Workers)
	o.Workers = 1
	b := &batch{ctx: ctx, channels: channels, alpha: alpha, options: o, solvers: make([]Solver, workers.Workers())}
	b.results, b.errs = make([]*Result, len(channels)), make([]error, len(channels))
	for i := range b.solvers {
		b.solvers[i].passing = true
	}
	cost := b.divide()
	workers.Run(b, len(b.parts), cost)
	return b.results, errors.Join(b.errs...)
}

func batchOptions(alpha float64, options *Options) (Options, error) {
	o, err := options.completed()
	if err = cmp.Or(checkOrder(alpha), err, o.checkForMany()); err == nil && (o.Observer != nil || o.Meter != nil) {
		err = fault.Invalid("a batch takes no observer or meter")
	}
	return o, err
}

// generalCost estimates the nanoseconds that the general solver needs for that many entries.
func generalCost(entries float64) float64 { return 1e4 + 50*entries }

// partSize is how many small channels a worker takes at a time: whole groups of lanes, and enough
// that the workers seldom meet at the counter of parts or on a line of the results.
func partSize(p *small.Problem) int {
	const nanoseconds = 20e3
	return small.Lanes * (1 + int(nanoseconds/(small.Lanes*p.Cost())))
}

type batch struct {
	ctx      context.Context
	channels []*Channel
	alpha    float64
	options  Options
	parts    []batchPart
	solvers  []Solver
	results  []*Result
	errs     []error
}

// A batchPart is small channels of one shape, or else one channel of any kind.
type batchPart struct {
	members []int
	small   bool
}

// divide makes the parts, and estimates the nanoseconds for them all.
func (b *batch) divide() (cost float64) {
	open := map[[2]int32]int{} // for each shape, the part that is being filled
	for i, ch := range b.channels {
		if ch == nil {
			ch = &Channel{}
		}
		problem, suits := b.options.smallProblem(ch.source.Rows, ch.source.Cols, b.alpha)
		if !suits || !storedPlainly(&ch.source, &problem) {
			b.parts = append(b.parts, batchPart{members: []int{i}})
			cost += generalCost(ch.source.Entries())
			continue
		}
		shape := [2]int32{int32(problem.Inputs), int32(problem.Outputs)}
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

func (b *batch) Do(worker, part int) {
	s, members := &b.solvers[worker], b.parts[part].members
	if !b.parts[part].small || b.ctx.Err() != nil {
		for _, i := range members {
			b.solveAlone(s, i)
		}
		return
	}
	first := &b.channels[members[0]].source
	problem, _ := b.options.smallProblem(first.Rows, first.Cols, b.alpha)
	b.makeResults(members, first.Rows, first.Cols)
	for group := range slices.Chunk(members, small.Width()) {
		b.solveTogether(s, &problem, group)
	}
}

// makeResults allocates those of a part together. Singly they would cost as much as the solves.
func (b *batch) makeResults(members []int, rows, cols int) {
	results := make([]Result, len(members))
	floats, ints := make([]float64, len(members)*(3*rows+cols)), make([]int, len(members)*rows)
	for k, i := range members {
		r := &results[k]
		r.Input, r.ArimotoInput, r.Output = carve(&floats, rows), carve(&floats, rows), carve(&floats, cols)
		r.Support = Support{carve(&ints, rows), carve(&floats, rows)}
		b.results[i] = r
	}
}

// carve takes n elements off the front of store, so that appending to them cannot reach the rest.
func carve[T any](store *[]T, n int) []T {
	front := (*store)[:n:n]
	*store = (*store)[n:]
	return front
}

func (b *batch) solveTogether(s *Solver, problem *small.Problem, group []int) {
	s.small.Begin(problem, len(group))
	for lane, i := range group {
		s.small.load(lane, &b.channels[i].source)
	}
	results := s.small.Solve()
	for lane, i := range group {
		if believable(&results[lane], &b.channels[i].source) {
			s.small.write(b.results[i], lane, problem, &results[lane])
		} else {
			b.results[i] = nil
		}
	}
	// Solving one alone overwrites the lanes, so that comes last.
	for _, i := range group {
		if b.results[i] == nil {
			b.solveAlone(s, i)
		}
	}
}

func (b *batch) solveAlone(s *Solver, i int) {
	result, err := s.Solve(b.ctx, b.channels[i], b.alpha, &b.options)
	if result != nil {
		b.results[i] = result.clone()
	}
	if err != nil {
		b.errs[i] = inChannel(i, err)
	}
}

func inChannel(i int, err error) error { return fmt.Errorf("channel %d: %w", i, err) }
