package generation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A query is what a pricing looks for.
type query struct {
	output []float64 // by orbit, and nowhere below leastOutput
	// The greatest divergences get places on one list. On another, the rows above level get places by
	// lot, in proportion to their excess, because the very best are often nearly the same row.
	bestPlaces, lotPlaces int
	level                 float64
	seed                  uint64
}

// A maximum is what it finds.
type maximum struct {
	best, drawn []int // increasing
	// divergences are those of the best rows.
	divergences []float64
	// upper bounds every row's divergence from output. blurred says that it comes from a row that
	// was only skimmed, so that more places could lower it.
	upper   float64
	blurred bool
	output  []float64
}

// A pricer looks at every leader. With products and a table of entropies it skims them, and reads only the best rows.
type pricer struct {
	*Problem
	ctx       context.Context
	columnMax []float64
	operator  *operator.Operator // nil unless it skims
	clerks    []*clerk
	appraiser solver.Appraiser
}

// A clerk is the state of one thread.
type clerk struct {
	best, drawn *shortlist
	upper       float64 // on the rows that it has read
	leaders     []int

	products operator.Products
	dots     []float64

	team      team.Team
	appraiser solver.Appraiser
}

func newPricer(ctx context.Context, p *Problem, columnMax []float64) (*pricer, error) {
	source, workers := p.Fold.Source, p.Sweeper.Team.Workers()
	r := &pricer{Problem: p, ctx: ctx, columnMax: columnMax}
	bytes := 8*float64(source.Block) + 8*entriesAtOnce
	if p.Entropies != nil {
		r.operator = source.Operator(operator.Power{Alpha: 1, LeadersOnly: source.Symmetry != nil})
		bytes = 16*float64(source.Block) + r.operator.Bytes
	}
	for range workers {
		r.clerks = append(r.clerks, new(clerk))
	}
	return r, memory.Check("the work space of a pricing", bytes*float64(workers))
}

// price returns nil if the team stops.
func (r *pricer) price(q *query) (*maximum, error) {
	var best, drawn []*shortlist
	for _, c := range r.clerks {
		c.best, c.drawn, c.upper = newShortlist(q.bestPlaces), newShortlist(q.lotPlaces), math.Inf(-1)
		best, drawn = append(best, c.best), append(drawn, c.drawn)
	}
	scan, link := r.read, r.Sweeper.Link
	if r.operator != nil {
		scan = r.skim
	}
	if err := scan(q); err != nil || r.Sweeper.Team.Stopped() {
		return nil, err
	}
	// The proof needs every rank to have priced the same output.
	topic := ranks.About("offers").And(q.output...)
	top, err := join(link, topic, q.bestPlaces, best)
	if err != nil {
		return nil, err
	}
	lots, err := join(link, topic, q.lotPlaces, drawn)
	if err != nil {
		return nil, err
	}
	found := &maximum{best: slices.Sorted(slices.Values(top.inputs())), drawn: slices.Sorted(slices.Values(lots.inputs()))}
	beyond, err := r.boundBeyond(top)
	if err != nil {
		return nil, err
	}
	return r.appraise(found, q, beyond)
}

// boundBeyond is for the rows that are not on the list of the best.
func (r *pricer) boundBeyond(top *shortlist) (float64, error) {
	source := r.Fold.Source
	if r.operator != nil {
		depth := r.operator.Depth + r.Fold.Facts(1, nil).Rounding
		return top.bar + proof.SkimSlack(depth, source.Outputs, leastOutput/float64(source.Outputs)), nil
	}
	bound := math.Inf(-1)
	for _, c := range r.clerks {
		bound = max(bound, c.upper)
	}
	bounds, err := r.Sweeper.Link.Numbers(ranks.About("bound"), []float64{bound})
	for _, theirs := range bounds {
		bound = max(bound, theirs[0])
	}
	return bound, err
}

// appraise completes a maximum by reading its best rows.
func (r *pricer) appraise(found *maximum, q *query, beyond float64) (*maximum, error) {
	t := r.Sweeper.Team
	divergences, upper, err := r.appraiser.Appraise(t, orbits.ByRows(r.Fold, found.best, r.columnMax), r.Alpha, r.Budget, q.output)
	if err != nil || t.Stopped() {
		return nil, err
	}
	found.divergences, found.output = divergences, r.appraiser.Output()
	found.upper, found.blurred = max(upper, beyond), r.operator != nil && beyond > upper
	return found, nil
}

func (c *clerk) note(q *query, x int, divergence float64) {
	if divergence >= c.best.bar {
		c.best.add(x, divergence)
	}
	if excess := divergence - q.level; excess > 0 {
		if lot := ranks.Uniform(q.seed + uint64(x)); excess >= c.drawn.bar*lot {
			c.drawn.add(x, excess/lot)
		}
	}
}

// skim bounds each divergence by the table and a product.
func (r *pricer) skim(q *query) error {
	const leaderCost = 3
	source, t := r.Fold.Source, r.Sweeper.Team
	logs, step := r.Fold.Scatter(q.output), r.Entropies.Step()
	kernel.Log(logs, logs)
	return r.Sweeper.Run(sweep.Pricing, source.Blocks(), r.operator.Cost+leaderCost*float64(source.LeaderCount()), func(worker, block int) {
		c, levels := r.clerks[worker], r.Entropies.Block(block).Levels
		if len(levels) == 0 {
			return
		}
		if c.products == nil {
			c.products, c.dots = r.operator.NewProducts(), memory.Make[float64](source.Block)
		}
		from, to := source.Span(block)
		if err := c.products.Average(c.dots[:to-from], logs, from); err != nil {
			t.Fail(err)
			return
		}
		c.leaders = source.Leaders(c.leaders[:0], block)
		for i, x := range c.leaders {
			bound := -step*float64(levels[i]) - c.dots[x-from]
			if !(bound <= math.MaxFloat64) {
				t.Fail(fmt.Errorf("the product of row %d is %v", x, c.dots[x-from]))
				return
			}
			c.note(q, x, bound)
		}
	})
}

// read appraises every row, a few at a time.
func (r *pricer) read(q *query) error {
	source, t := r.Fold.Source, r.Sweeper.Team
	atOnce := max(entriesAtOnce/min(source.LongestRow, r.Fold.Columns), leastRowsAtOnce)
	return r.Sweeper.Run(sweep.Pricing, source.Blocks(), source.RowCost*float64(source.LeaderCount()), func(worker, block int) {
		c := r.clerks[worker]
		c.team.Reset(r.ctx, 1)
		c.leaders = source.Leaders(c.leaders[:0], block)
		for inputs := range slices.Chunk(c.leaders, atOnce) {
			divergences, upper, err := c.appraiser.Appraise(&c.team, orbits.ByRows(r.Fold, inputs, r.columnMax), r.Alpha, r.Budget, q.output)
			if err != nil {
				t.Fail(err)
			}
			if t.Stopped() {
				return
			}
			c.upper = max(c.upper, upper)
			for i, x := range inputs {
				c.note(q, x, divergences[i])
			}
		}
	})
}
