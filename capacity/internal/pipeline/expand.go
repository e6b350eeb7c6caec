package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// An expansion is the matrix of an operator, which only the measures and the literal forms need, as they read every row.
type expansion struct {
	mutex  sync.Mutex
	matrix *stored.Source
}

// A matrix that would take more bytes than this is computed row by row instead.
const largestExpanded = 512 << 20

// Plain returns the channel as a dense, sparse or computed one, for use at that order.
func (c *Channel) Plain(ctx context.Context, alpha float64) (_ *stored.Source, err error) {
	switch {
	case c.Part != nil:
		return nil, fault.Invalid("this needs every row, and a shard has only some")
	case c.expansion == nil:
		return &c.Matrix, nil
	case c.Operator.LacksRows(alpha):
		return nil, fault.Invalid("%v", orbits.ErrTruncated)
	case c.Matrix.Rows > MostListed:
		return nil, fmt.Errorf("for anything but a solve, a channel of %d inputs is %w: the limit is %d", c.Matrix.Rows, memory.ErrTooLarge, MostListed)
	}
	e := c.expansion
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.matrix == nil {
		e.matrix, err = storeRows(ctx, c.Operator)
	}
	if e.matrix == nil && err == nil {
		e.matrix, err = c.withMaxima(ctx)
	}
	return e.matrix, err
}

// withMaxima completes the matrix that computes an operator's rows.
func (c *Channel) withMaxima(ctx context.Context) (*stored.Source, error) {
	var workers team.Team
	workers.Reset(ctx, 0)
	maxima, err := orbits.Survey(&sweep.Sweeper{Team: &workers}, c.Operator.WithoutSymmetry(), nil)
	if err != nil || maxima.Tops == nil {
		return nil, cmp.Or(err, ctx.Err())
	}
	computed := c.Matrix
	computed.ColumnMax = maxima.Tops
	return &computed, nil
}

// storeRows returns nil if the entries are too many, or some are too small to be handed on as plain numbers.
func storeRows(ctx context.Context, o *operator.Source) (*stored.Source, error) {
	const entryBytes = 12
	entries, err := o.SampleEntries()
	if err != nil {
		return nil, err
	}
	if entryBytes*entries > largestExpanded || memory.Check("the channel", 3*entryBytes*entries) != nil {
		return nil, nil
	}
	matrix, err := operator.Store(ctx, stored.Rules{Normalize: true}, 2*largestExpanded/entryBytes, o)
	if matrix == nil || matrix.HasSubnormals && !o.Truncated {
		return nil, err
	}
	// Rescaling takes the error of the entries into their sum too.
	matrix.Rounding += 2 * o.Rounding
	return matrix, nil
}
