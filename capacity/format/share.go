package format

import (
	"context"
	"slices"

	"github.com/alphacap/alphacap/capacity"
)

// A share says which rows of a file are this process's. Without a cluster that is all of them.
type share struct {
	cluster capacity.Cluster
	// joined says that the ranks have met, which each must do exactly once, whatever happens to it.
	joined bool
}

func (s *share) ownRows(ctx context.Context, rows int, build func(from, to int) (*capacity.Channel, error)) (*capacity.Channel, error) {
	if s.cluster == nil {
		return build(0, rows)
	}
	s.joined = true
	return capacity.NewShard(ctx, s.cluster, rows, build)
}

// agree gives all ranks the first one's error. They meet as if to build shards, since the others may be doing that.
func agree(ctx context.Context, cluster capacity.Cluster, own error) error {
	rows := 1
	if cluster != nil {
		rows = cluster.Size()
	}
	_, err := capacity.NewShard(ctx, cluster, rows, func(from, to int) (*capacity.Channel, error) {
		if own != nil {
			return nil, own
		}
		return capacity.NewDense(to-from, 1, slices.Repeat([]float64{1}, to-from))
	})
	return err
}
