// Package confidence gives an interval for the Shannon capacity of the channel
// that produced some counts. The bounds of package capacity concern the
// empirical matrix alone, whose capacity is too high on average.
//
// It assumes that, given the inputs, the outputs were drawn independently from
// one unchanging channel, and that neither the number of samples nor the
// grouping of outputs was chosen by looking for a leak. The interval concerns
// the inputs that were tried, and the outputs as they were grouped.
//
// Each end is wrong with a probability of at most (1 − level)/2, at every
// sample size. docs/samples.md has the method and its measured coverage.
package confidence

import (
	"context"
	"fmt"

	"github.com/alphacap/alphacap/capacity"
)

// An Interval, in nats, holds the true capacity with a probability of at least Level.
type Interval struct{ Level, Lower, Upper float64 }

// Options adjust the work. The zero value, like a nil *Options, gives the defaults.
type Options struct {
	// Seed decides how the samples are split. Trying seeds until the interval
	// pleases voids its level.
	Seed uint64
	// Workers and MemoryBudget are as in [capacity.Options].
	Workers      int
	MemoryBudget int64
}

// FromCounts gives the interval for a table of whole counts with one row for
// each input. The level lies between 0 and 1, as 0.95 does.
func FromCounts(ctx context.Context, counts [][]float64, level float64, options *Options) (Interval, error) {
	empirical, err := capacity.FromRows(counts, capacity.NormalizeRows)
	if err != nil {
		return Interval{}, err
	}
	samples := make([]float64, len(counts))
	for x, row := range counts {
		samples[x] = sum(row)
	}
	return FromChannel(ctx, empirical, samples, level, options)
}

// FromChannel is [FromCounts] for an empirical channel and the number of
// samples behind each of its rows, such as the Channel and RowSums that package
// format reads. It reads every row once, and keeps the counts that are not 0.
func FromChannel(ctx context.Context, empirical *capacity.Channel, samples []float64, level float64, options *Options) (Interval, error) {
	if !(level > 0 && level < 1) {
		return Interval{}, fmt.Errorf("%w: the level must lie between 0 and 1, not %v", capacity.ErrArgument, level)
	}
	if options == nil {
		options = &Options{}
	}
	t, err := countsOf(ctx, empirical, samples)
	if err != nil {
		return Interval{}, err
	}
	risk := (1 - level) / 2
	upper, err := upperEnd(ctx, t, risk, options)
	if err != nil {
		return Interval{}, err
	}
	lower, err := lowerEnd(ctx, t, risk, options)
	if err != nil {
		return Interval{}, err
	}
	return Interval{level, min(lower, upper), upper}, nil
}
