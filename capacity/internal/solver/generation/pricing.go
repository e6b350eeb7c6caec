package generation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A query is what a pricing looks for. An input's value is its divergence from the output, less
// what the constraints charge for it. The greatest value is an upper bound.
type query struct {
	dual // the output is nowhere below leastOutput
	// The greatest values get places on one list. For another, the inputs above level are sampled at
	// random, in proportion to their excess, because the very best are often nearly the same row.
	bestPlaces, samplePlaces int
	level                    float64
	seed                     uint64
}

// Prices are what it finds.
type prices struct {
	best, sampled []int     // increasing
	values        []float64 // of the best
	// The dual proves upper, of which allowance is for rounding. rough says that the bound comes from
	// a row that was not read, so that more places could lower it.
	dual
	upper, allowance float64
	rough            bool
}

// A pricer looks at every input. With products and a table of entropies it skims them, and reads only the best rows.
type pricer struct {
	*Problem
	ctx       context.Context
	columnMax []float64
	operator  *operator.Operator // nil unless it skims
	cursors   operator.Cursors
	workers   []*worker
	evaluator solver.Evaluator
}

// A worker is the state of one thread.
type worker struct {
	best, sampled *shortlist
	upper         float64 // on the rows that it has read

	team      team.Team
	evaluator solver.Evaluator
}

func newPricer(ctx context.Context, p *Problem, columnMax []float64) (*pricer, error) {
	source, workers := p.Fold.Source, p.Sweeper.Team.Workers()
	r := &pricer{Problem: p, ctx: ctx, columnMax: columnMax}
	bytes := 8*float64(source.Block) + 8*entriesAtOnce
	if p.Entropies != nil {
		r.operator = source.OnLeaders()
		bytes = 16*float64(source.Block) + r.operator.Bytes
	}
	r.cursors = source.NewCursors(workers, r.operator)
	for range workers {
		r.workers = append(r.workers, new(worker))
	}
	return r, memory.Check("the work space of a pricing", bytes*float64(workers))
}

// price returns nil if the team stops.
func (r *pricer) price(q *query) (*prices, error) {
	var best, sampled []*shortlist
	for _, w := range r.workers {
		w.best, w.sampled, w.upper = newShortlist(q.bestPlaces), newShortlist(q.samplePlaces), math.Inf(-1)
		best, sampled = append(best, w.best), append(sampled, w.sampled)
	}
	scan, link := r.read, r.Sweeper.Link
	if r.operator != nil {
		scan = r.skim
	}
	if err := scan(q); err != nil || r.Sweeper.Team.Stopped() {
		return nil, err
	}
	// The proof needs every rank to have priced the same dual.
	topic := ranks.About("candidates").And(q.output...).And(q.Multipliers...)
	top, err := join(link, topic, q.bestPlaces, best)
	if err != nil {
		return nil, err
	}
	sample, err := join(link, topic, q.samplePlaces, sampled)
	if err != nil {
		return nil, err
	}
	beyond, err := r.boundBeyond(top)
	if err != nil {
		return nil, err
	}
	found, err := r.evaluate(&r.evaluator, r.Sweeper.Team, top.inputs(), q)
	if err != nil || r.Sweeper.Team.Stopped() {
		return nil, err
	}
	found.sampled, found.dual = sample.inputs(), dual{r.evaluator.Output(), q.Charges}
	found.upper, found.rough = max(found.upper, beyond), r.operator != nil && beyond > found.upper
	return &found, nil
}

// boundBeyond is for the inputs that are not on the list of the best.
func (r *pricer) boundBeyond(top *shortlist) (float64, error) {
	if r.operator != nil {
		return top.bar, nil
	}
	bound := math.Inf(-1)
	for _, w := range r.workers {
		bound = max(bound, w.upper)
	}
	bounds, err := r.Sweeper.Link.Max(ranks.About("bound"), []float64{bound})
	if err != nil {
		return 0, err
	}
	return bounds[0], nil
}

// evaluate reads the rows of some inputs, for their values and a bound on those.
func (r *pricer) evaluate(e *solver.Evaluator, t *team.Team, inputs []int, q *query) (found prices, err error) {
	found.best = inputs
	found.values, found.upper, err = e.Evaluate(t, orbits.ByRows(r.Fold, inputs, r.columnMax), r.Alpha, r.Budget, q.output)
	if err != nil || t.Stopped() {
		return found, err
	}
	_, greatest := kernel.Range(found.values)
	found.allowance = found.upper - greatest
	if r.Constraints != nil {
		for i, x := range inputs {
			place, _ := r.place(x)
			found.values[i] = q.Above(place, e.RowBound(i))
		}
		found.upper = slices.Max(found.values)
	}
	return found, nil
}

func (w *worker) note(q *query, x int, value float64) {
	if value >= w.best.bar {
		w.best.add(x, value)
	}
	excess := value - q.level
	if !(excess > 0) {
		return
	}
	draw := ranks.Uniform(q.seed + uint64(x))
	if excess >= w.sampled.bar*draw {
		w.sampled.add(x, excess/draw)
	}
}

// skim bounds each value by the table and a product.
func (r *pricer) skim(q *query) error {
	const leaderCost = 3 // nanoseconds
	source := r.Fold.Source
	logs, step := r.Fold.Scatter(q.output), r.Entropies.Step()
	kernel.Log(logs, logs)
	depth := r.operator.Depth + r.Fold.Facts(1, nil).Rounding
	slack := proof.SkimSlack(depth, source.Outputs, leastOutput/float64(source.Outputs)) + r.Entropies.Error()
	return r.cursors.Sweep(r.Sweeper, sweep.Pricing, r.operator.Cost+leaderCost*float64(source.LeaderCount()), func(c *operator.Cursor) error {
		w, levels := r.workers[c.Worker], r.Entropies.Block(c.Block).Levels
		if len(levels) == 0 {
			return nil
		}
		dots, err := c.Average(logs)
		if err != nil {
			return err
		}
		for i, x := range c.Leaders() {
			bound := slack - step*float64(levels[i]) - dots[x-c.From]
			if !(bound <= math.MaxFloat64) {
				return fmt.Errorf("the product of row %d is %v", x, dots[x-c.From])
			}
			if r.Inputs == nil {
				w.note(q, x, bound)
			} else if place, allowed := r.place(x); allowed {
				w.note(q, x, q.Above(place, bound))
			}
		}
		return nil
	})
}

// read evaluates every row, a few at a time.
func (r *pricer) read(q *query) error {
	source, t := r.Fold.Source, r.Sweeper.Team
	atOnce := max(entriesAtOnce/min(source.LongestRow, r.Fold.Columns), leastRowsAtOnce)
	return r.cursors.Sweep(r.Sweeper, sweep.Pricing, source.ReadingCost(), func(c *operator.Cursor) error {
		w := r.workers[c.Worker]
		w.team.Reset(r.ctx, 1)
		for inputs := range slices.Chunk(c.Among(r.Inputs), atOnce) {
			found, err := r.evaluate(&w.evaluator, &w.team, inputs, q)
			if err != nil || t.Stopped() {
				return err
			}
			w.upper = max(w.upper, found.upper)
			for i, x := range inputs {
				w.note(q, x, found.values[i])
			}
		}
		return nil
	})
}
