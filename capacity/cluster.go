package capacity

import (
	"cmp"
	"context"
	"errors"

	"github.com/alphacap/alphacap/capacity/internal/channel/shards"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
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

func checkCluster(cluster Cluster) error {
	if cluster == nil || cluster.Rank() < 0 || cluster.Rank() >= cluster.Size() {
		return fault.Invalid("the cluster is nil, or its rank is not below its size")
	}
	return nil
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
	link, _ := pipeline.OpenLink(ctx, cluster)
	ch := &Channel{pipeline.Channel{Cluster: cluster}}
	err := stored.CheckSize(rows, 1)
	if build == nil {
		err = fault.Invalid("the function that builds a shard is nil")
	}
	if err == nil {
		ch.inner.Part, ch.inner.Matrix, err = shards.NewPart(link, rows, func(from, to int) (*stored.Source, error) { return buildShard(ctx, from, to, build) })
	}
	if err := link.Close(ranks.About("shard"), err); err != nil {
		return nil, err
	}
	return ch, nil
}

func buildShard(ctx context.Context, from, to int, build func(from, to int) (*Channel, error)) (*stored.Source, error) {
	part, err := build(from, to)
	if err := cmp.Or(err, part.internal().Check()); err != nil {
		return nil, err
	}
	if rows, _ := part.Dims(); rows != to-from {
		return nil, fault.Invalid("the shard for the rows from %d up to %d has %d rows", from, to, rows)
	}
	return part.inner.Plain(ctx, 0)
}

// OnCluster returns the channel for ranks that all have the whole of it, as is cheap for an operator. Each then
// works on a share of its inputs, and keeps only that share of the rows' entropies.
func (c *Channel) OnCluster(cluster Cluster) (*Channel, error) {
	if err := errors.Join(c.internal().Check(), checkCluster(cluster)); err != nil {
		return nil, err
	}
	if c.inner.Cluster != nil {
		return nil, fault.Invalid("the channel belongs to a cluster already")
	}
	shared := *c
	shared.inner.Cluster = cluster
	return &shared, nil
}
