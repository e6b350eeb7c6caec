package capacity

import (
	"cmp"
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/checkpoint"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/generation"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A longSolve is one of an operator, on a cluster, or with a checkpoint.
type longSolve struct {
	*Solver
	ctx     context.Context
	ch      *Channel
	alpha   float64
	options Options
	team    team.Team
	sweeper sweep.Sweeper
	meter   meter

	// A matrix has a shard, and an operator the rest.
	shard     *shard
	fold      *orbits.Fold
	streams   bool
	entropies *entropy.Table

	keeper *checkpoint.Keeper
	// latest returns the best point so far, which may be nil.
	latest func() *point
}

func (s *Solver) solveLong(ctx context.Context, ch *Channel, alpha float64, o Options) (*Result, error) {
	defer s.release()
	link, ctx := openLink(ctx, ch.cluster)
	l := &longSolve{Solver: s, ctx: ctx, ch: ch, alpha: alpha, options: o, meter: meter{notify: o.Meter}}
	l.team.Reset(ctx, o.Workers)
	l.sweeper = sweep.Sweeper{Team: &l.team, Link: link, Tick: l.tick}
	l.latest = func() *point { return nil }

	bounds, err := l.solve()
	var best *point
	var unsaved error
	if err == nil {
		best = l.latest()
		unsaved = l.save(best)
	}
	// Closing ends the context, and brings every rank the first failure.
	early := statuses[bounds.Outcome].err(ctx)
	failure := link.Close(ranks.About("result").And(bounds.Lower, bounds.Upper), cmp.Or(err, unsaved))
	if err != nil || failure != nil && l.keeper == nil {
		return nil, failure
	}
	s.result.setBounds(alpha, o.Algorithm, bounds)
	l.writeResult(best)
	return &s.result, cmp.Or(failure, early)
}

func (l *longSolve) solve() (bounds solver.Result, err error) {
	o := &l.options
	rows, cols := l.ch.Dims()
	same := ranks.About(kernel.Backend()).And(float64(rows), float64(cols), l.alpha, float64(o.Algorithm), o.Tolerance, o.RelativeTolerance)
	if _, err := l.sweeper.Link.Exchange(same, nil); err != nil {
		return bounds, err
	}
	if err := checkConstraints(o.Constraints, rows); err != nil {
		return bounds, err
	}
	if err := l.chooseForm(); err != nil {
		return bounds, err
	}
	start, err := l.openCheckpoint()
	if err != nil {
		return bounds, err
	}
	if l.entropies != nil {
		if err := l.entropies.Complete(&l.sweeper); err != nil {
			return bounds, err
		}
	}
	switch {
	case l.streams:
		return l.solveStreamed(start)
	case l.fold != nil:
		return l.solveOperator(start)
	}
	return l.solveMatrix(start)
}

// chooseForm decides whether to use the symmetry, to list or to stream the inputs, and to keep their entropies.
func (l *longSolve) chooseForm() (err error) {
	o, link := &l.options, l.sweeper.Link
	if o.Literal && link != nil {
		return fault.Invalid("the literal forms run in one process")
	}
	if o.Literal {
		if l.ch, err = l.ch.withMatrix(context.WithoutCancel(l.ctx), l.alpha); err != nil {
			return err
		}
	}
	if l.ch.operator == nil {
		l.shard, err = l.ch.ownShard(link)
		return err
	}
	source := l.ch.operator.Source
	if source.Truncated && l.alpha < objective.SmallestOrder {
		return fault.Invalid("%v", orbits.ErrTruncated)
	}
	// The paper's algorithms keep their own iterates, and a huge order has a closed form.
	if o.Algorithm != Auto || l.alpha > objective.LargestOrder || !evenOnOrbits(source, o.Constraints) {
		source = source.WithoutSymmetry()
	}
	products := source.Operator(operator.Power{Alpha: l.alpha})
	tabulates := products != nil && products.Offsets == nil
	l.streams = o.Algorithm == Auto && len(o.Constraints) == 0 && streams(source, tabulates, o.MemoryBudget)
	if err := checkRoom(source, l.streams); err != nil {
		return err
	}
	l.fold = orbits.NewFold(source)
	if tabulates {
		l.entropies, err = entropy.New(source, l.streams, link.Size())
	}
	return err
}

// Bytes for each listed input, and for each output.
const listedBytes, outputBytes = 8 * 24, 8 * 20

// streams reports whether pricing the inputs beats listing them. No optimum needs more inputs than there
// are outputs, so in a tall channel nearly all of a pass over the list is wasted.
func streams(source *operator.Source, skims bool, budget int64) bool {
	// With fewer inputs for each output than these, the pool grows too large: beside a list that exceeds
	// the budget, and beside any other. Rough entropies repay its rounds from that many leaders on.
	const tall, veryTall, manyLeaders = 1 << 10, 1 << 12, 1 << 19
	leaders, height := source.LeaderCount(), source.Inputs/source.Outputs
	switch {
	case leaders > mostListed:
		return true
	case listedBytes*int64(leaders) > budget:
		return height >= tall
	}
	return skims && leaders >= manyLeaders && height >= veryTall
}

func checkRoom(source *operator.Source, streams bool) error {
	listed, orbitShare := source.LeaderCount(), float64(source.LeaderCount())/float64(source.Inputs)
	if streams {
		listed = 0
	} else if err := stored.CheckSize(listed, source.Outputs); err != nil {
		return err
	}
	bytes := listedBytes*float64(listed) + outputBytes*float64(source.Outputs)*max(orbitShare, 0.25)
	if source.Inputs <= mostListed {
		bytes += 16 * float64(source.Inputs) // for the result
	}
	return memory.Check("the solver's work space", bytes)
}

func (l *longSolve) solveStreamed(start *point) (solver.Result, error) {
	o := &l.options
	start, err := l.givenStart(start)
	if err != nil {
		return solver.Result{}, err
	}
	var from generation.Point
	if start != nil {
		from = generation.Point{Inputs: start.inputs, Weights: start.weights, Output: start.output}
	}
	search := new(generation.Search)
	l.latest = func() *point {
		best := search.Best()
		return &point{inputs: best.Inputs, weights: best.Weights, output: best.Output, unpriced: search.Unpriced}
	}
	problem := &generation.Problem{
		Fold: l.fold, Alpha: l.alpha, Entropies: l.entropies, Stop: l.stopRule(l.alpha, o), Budget: float64(o.MemoryBudget), Sweeper: &l.sweeper,
	}
	err = search.Solve(l.ctx, problem, from)
	return search.Result, err
}

// tick is the sweeper's.
func (l *longSolve) tick(task sweep.Task, done float64) error {
	l.meter.note(task, done)
	if l.keeper == nil {
		return nil
	}
	return l.keeper.SaveIfDue(func() *checkpoint.Point { return l.saved(l.latest()) })
}
