package capacity

import (
	"context"
	"errors"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Cluster joins the processes, or ranks, that solve one channel together.
//
// Every rank must make the same calls on such a channel, one at a time, with the same order and options but for
// Workers, Observer and Meter, and on the same backend. Each gets the whole result. If one fails or its
// context ends, they all end, with that cause.
type Cluster interface {
	// Rank counts from 0, and is less than Size.
	Rank() int
	Size() int
	// AllGather waits for every rank to call it, and returns their messages in the order of their ranks. It is called
	// only on the goroutine that called this package, which may keep but does not change what it returns.
	AllGather(message []byte) ([][]byte, error)
}

// A shard is the rows that one rank has of a dense, sparse or computed channel.
type shard struct {
	from, to int
	source   *stored.Source // nil if there are none
}

func (s *shard) row(dst []float64, x int) error {
	if x < s.from || x >= s.to {
		return fault.Invalid("row %d is on another rank; this one has those from %d up to %d", x, s.from, s.to)
	}
	return s.source.Expand(dst, x-s.from)
}

func checkCluster(cluster Cluster) error {
	if cluster == nil || cluster.Rank() < 0 || cluster.Rank() >= cluster.Size() {
		return fault.Invalid("the cluster is nil, or its rank is not below its size")
	}
	return nil
}

// openLink keeps the marks of an error across ranks.
func openLink(ctx context.Context, cluster Cluster) (*ranks.Link, context.Context) {
	return ranks.Open(ctx, cluster, ErrArgument, ErrEntry, ErrRowSum, ErrTooLarge, ErrInfeasible, ErrInconsistent,
		ErrOperator, ErrCheckpoint, context.Canceled, context.DeadlineExceeded)
}

// NewShard builds one rank's part of a channel that has that many rows in all. Every rank must call it.
// build returns a channel of the rows [from, to) alone, and is not called on a rank that gets none. If it
// fails on any rank, all return that error, with the row of a [RowError] counted in the whole channel.
//
// The result can be solved, in any way but the literal forms, and has only its own rows for [Channel.Row].
func NewShard(ctx context.Context, cluster Cluster, rows int, build func(from, to int) (*Channel, error)) (*Channel, error) {
	if err := checkCluster(cluster); err != nil {
		return nil, err
	}
	link, _ := openLink(ctx, cluster)
	ch, err := buildShard(ctx, link, rows, build)
	if err = link.Close(ranks.About("shard"), err); err != nil {
		return nil, err
	}
	ch.cluster = cluster
	return ch, nil
}

func buildShard(ctx context.Context, link *ranks.Link, rows int, build func(from, to int) (*Channel, error)) (*Channel, error) {
	if err := stored.CheckSize(rows, 1); err != nil {
		return nil, err
	}
	if build == nil {
		return nil, fault.Invalid("the function that builds a shard is nil")
	}
	s := &shard{from: team.Cut(rows, link.Size(), link.Rank()), to: team.Cut(rows, link.Size(), link.Rank()+1)}
	var mine []float64
	if s.from < s.to {
		part, err := s.build(ctx, build)
		if err != nil {
			return nil, s.renumber(err)
		}
		mine = []float64{float64(s.source.Cols), float64(s.from + part.source.WorstRow), part.source.WorstSum}
	}
	all, err := link.Numbers(ranks.About("shard").And(float64(rows)), mine)
	ch := &Channel{source: stored.Source{Rows: rows, WorstSum: 1}, shard: s}
	for rank, theirs := range all {
		if len(theirs) == 0 {
			continue
		}
		if cols := int(theirs[0]); ch.source.Cols != 0 && cols != ch.source.Cols {
			return nil, fault.Invalid("the shard of rank %d has %d columns, and those before it %d", rank, cols, ch.source.Cols)
		}
		ch.source.Cols = int(theirs[0])
		if math.Abs(theirs[2]-1) > math.Abs(ch.source.WorstSum-1) {
			ch.source.WorstRow, ch.source.WorstSum = int(theirs[1]), theirs[2]
		}
	}
	return ch, err
}

func (s *shard) build(ctx context.Context, build func(from, to int) (*Channel, error)) (*Channel, error) {
	part, err := build(s.from, s.to)
	if err != nil {
		return nil, err
	}
	if err := part.check(); err != nil {
		return nil, err
	}
	if part.source.Rows != s.to-s.from {
		return nil, fault.Invalid("the shard for the rows from %d up to %d has %d rows", s.from, s.to, part.source.Rows)
	}
	plain, err := part.withMatrix(ctx, 0)
	if err != nil {
		return nil, err
	}
	s.source = new(plain.source)
	if fill := s.source.Fill; fill != nil {
		s.source.Fill = func(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
			subnormal, err := fill(x, row, subnormal)
			return subnormal, s.renumber(err)
		}
	}
	return part, nil
}

// renumber counts the row of a RowError in the whole channel.
func (s *shard) renumber(err error) error {
	own, ok := errors.AsType[*RowError](err)
	if !ok || s.from == 0 {
		return err
	}
	whole := *own
	whole.Row += s.from
	if err == error(own) {
		return &whole
	}
	return fault.Marked(errors.Join(&whole, err), "in the shard from row %d: %v", s.from, err)
}

// OnCluster returns the channel for ranks that all have the whole of it, as is cheap for an operator. Each then
// works on a share of its inputs, and keeps only that share of the rows' entropies.
func (c *Channel) OnCluster(cluster Cluster) (*Channel, error) {
	if err := errors.Join(c.check(), checkCluster(cluster)); err != nil {
		return nil, err
	}
	if c.cluster != nil {
		return nil, fault.Invalid("the channel belongs to a cluster already")
	}
	shared := *c
	shared.cluster = cluster
	return &shared, nil
}

// ownShard is this rank's part of a dense, sparse or computed channel. Without a cluster that is all of it.
func (c *Channel) ownShard(link *ranks.Link) (s *shard, err error) {
	if c.shard != nil {
		return c.shard, nil
	}
	s = &shard{from: team.Cut(c.source.Rows, link.Size(), link.Rank()), to: team.Cut(c.source.Rows, link.Size(), link.Rank()+1)}
	switch {
	case link == nil:
		s.source = &c.source
	case s.from < s.to:
		own := make([]int32, s.to-s.from)
		for i := range own {
			own[i] = int32(s.from + i)
		}
		s.source, err = c.source.Select(own)
	}
	return s, err
}
