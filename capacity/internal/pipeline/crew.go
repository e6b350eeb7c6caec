package pipeline

import (
	"context"
	"fmt"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A crew shares out the channels of a batch, so that each is solved on one goroutine.
type crew struct {
	ctx     context.Context
	alpha   float64
	options *Options // of each worker
	team    team.Team
	workers []worker
}

// A worker is the memory of one goroutine.
type worker struct {
	solver Solver
	result Result
	// These serve a channel of a flat batch that is solved alone.
	channel  Channel
	recycler stored.Recycler
}

func (c *crew) begin(ctx context.Context, alpha float64, o Options) {
	// After a cancellation each channel must still be visited.
	c.team.Reset(context.WithoutCancel(ctx), o.Workers)
	c.workers, o.Workers = make([]worker, c.team.Workers()), 1
	for i := range c.workers {
		c.workers[i].solver.Options = o
	}
	c.ctx, c.alpha, c.options = ctx, alpha, &c.workers[0].solver.Options
}

// partSize is how many channels of a form a worker takes at a time, and cost the nanoseconds for each. Several
// go side by side in the lanes of the short path, where they have no start and no constraints of their own.
func (c *crew) partSize(f *Form) (size int, cost float64) {
	// The nanoseconds of a listed solve, and of each of its entries.
	const listedCost, entryCost = 1e4, 50
	// With parts that take this many, the workers seldom meet at their counter or on a line of the results.
	const partCost = 20e3
	o := c.options
	areAlike := o.Initial == nil && !o.Resume.IsSet && len(o.Constraints) == 0
	if !areAlike || !takesShortPath(f, c.alpha, o) {
		return 1, listedCost + entryCost*float64(f.Inputs)*float64(f.Outputs)
	}
	cost = o.smallProblem(f.Inputs, f.Outputs, c.alpha).Cost()
	return small.Lanes * (1 + int(partCost/(small.Lanes*cost))), cost
}

func inChannel(i int, err error) error { return fmt.Errorf("channel %d: %w", i, err) }
