package capacity

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// An operator is a channel without a matrix. It gets one only for the measures and the literal forms, which read every row.
type unstored struct {
	*operator.Source
	readers sync.Pool

	mutex sync.Mutex
	plain *Channel
}

const (
	// Beyond this many inputs, an operator has no vectors over them all.
	mostListed = 1 << 26
	// A matrix that would take more bytes than this is computed row by row instead.
	largestExpanded = 512 << 20
)

func fromSource(source *operator.Source) *Channel {
	return &Channel{source: stored.Source{Rows: source.Inputs, Cols: source.Outputs, WorstSum: 1}, operator: &unstored{Source: source}}
}

// asSource describes a channel that is to be part of another.
func (c *Channel) asSource() (*operator.Source, error) {
	switch err := c.check(); {
	case err != nil:
		return nil, err
	case c.cluster != nil:
		return nil, fault.Invalid("a channel that belongs to a cluster can only be solved")
	case c.operator != nil:
		return c.operator.Source, nil
	case c.source.Unscaled != nil:
		return nil, fault.Invalid("this needs rows that sum to 1, not rows left unscaled")
	}
	return operator.Stored(&c.source), nil
}

// fill is that of a computed matrix.
func (o *unstored) fill(x int, dst []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
	reader, ok := o.readers.Get().(operator.Reader)
	if !ok {
		reader = o.NewReader()
	}
	defer o.readers.Put(reader)
	line, err := reader.Read(x)
	return operator.Expand(dst, &line, subnormal), err
}

// withMatrix returns the same channel as a dense, sparse or computed one, for use at that order.
func (c *Channel) withMatrix(ctx context.Context, alpha float64) (_ *Channel, err error) {
	o := c.operator
	switch {
	case c.shard != nil:
		return nil, fault.Invalid("this needs every row, and a shard has only some")
	case o == nil:
		return c, nil
	case o.Truncated && probability.SubnormalsMatter(alpha):
		return nil, fault.Invalid("%v", orbits.ErrTruncated)
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.plain == nil {
		o.plain, err = o.expand(ctx)
	}
	return o.plain, err
}

func (o *unstored) expand(ctx context.Context) (plain *Channel, err error) {
	if o.Inputs > mostListed {
		return nil, fmt.Errorf("for anything but a solve, a channel of %d inputs is %w: the limit is %d", o.Inputs, ErrTooLarge, mostListed)
	}
	plain, err = o.store(ctx)
	if plain == nil && err == nil {
		return o.computed(ctx)
	}
	if err != nil {
		return nil, err
	}
	// Rescaling takes the error of the entries into their sum too.
	plain.source.Rounding += 2 * o.Rounding
	return plain, nil
}

func (o *unstored) computed(ctx context.Context) (*Channel, error) {
	var workers team.Team
	workers.Reset(ctx, 0)
	maxima, err := orbits.Survey(&sweep.Sweeper{Team: &workers}, o.WithoutSymmetry(), nil)
	if err != nil || maxima.Tops == nil {
		return nil, cmp.Or(err, ctx.Err())
	}
	return &Channel{source: stored.Source{
		Rows: o.Inputs, Cols: o.Outputs, Fill: o.fill, ColumnMax: maxima.Tops, LongestRow: o.Outputs, HasSubnormals: o.Subnormal, Rounding: o.Rounding,
	}}, nil
}

// store returns nil if the entries are too many, or some are too subnormal to be handed on as plain numbers.
func (o *unstored) store(ctx context.Context) (*Channel, error) {
	const entryBytes, sampledRows = 12, 16
	reader, entries := o.NewReader(), 0.0
	for i := range sampledRows {
		line, err := reader.Read((2*i + 1) * (o.Inputs / (2*sampledRows + 1)))
		if err != nil {
			return nil, err
		}
		entries += float64(len(line.Values)) * float64(o.Inputs) / sampledRows
	}
	if entryBytes*entries > largestExpanded || memory.Check("the channel", 3*entryBytes*entries) != nil {
		return nil, nil
	}
	start, columns, values := make([]int, o.Inputs+1), []int32{}, []float64{}
	for x := range o.Inputs {
		line, err := reader.Read(x)
		if err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		if len(line.Subnormal) > 0 || entryBytes*float64(len(values)) > 2*largestExpanded {
			return nil, nil
		}
		for k := range line.Values {
			columns = append(columns, operator.Column(&line, k))
		}
		values = append(values, line.Values...)
		start[x+1] = len(values)
	}
	return NewSparse(o.Inputs, o.Outputs, start, columns, values, NormalizeRows, NoCopy)
}
