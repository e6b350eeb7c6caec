package capacity

import (
	"context"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// ComputeBatch solves many channels at one order, on up to options.Workers goroutines. It suits
// channels too small to share out singly. Those of up to 32 inputs that have the same
// shape are solved side by side in the vector lanes. options.Observer must be nil.
//
// Unless the order or the options are bad, there is an entry for each channel,
// as [Compute] would give it. The error joins theirs, each with its index.
func ComputeBatch(ctx context.Context, channels []*Channel, alpha float64, options *Options) ([]*Result, error) {
	o, err := options.forBatch(alpha)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(channels, func(ch *Channel) bool { return ch != nil && ch.inner.Cluster != nil }); i >= 0 {
		return nil, fault.Invalid("channel %d belongs to a cluster, whose ranks can solve only one at a time", i)
	}
	batch := pipeline.Batch[Result]{Count: len(channels), Channel: func(i int) *pipeline.Channel { return channels[i].internal() }, Convert: (*Result).set}
	return batch.Solve(ctx, alpha, o)
}

// A FlatResult holds the results of [ComputeFlat], channel after channel. The fields mean what
// they do in a [Result]. The zero value is ready, and one that is used again keeps its memory.
//
// A channel with no result has the zero Status, and NaN for all its numbers.
type FlatResult struct {
	Capacity, Lower, Upper []float64 // one for each channel
	Status                 []Status  // likewise
	Input                  []float64 // channel i has Input[i*rows : (i+1)*rows]
	Output                 []float64 // channel i has Output[i*cols : (i+1)*cols]
}

// ComputeFlat is [ComputeBatch] for channels of one shape that lie one after another in data, each
// row after row. It checks and rescales them as [NewDense] does under channelOptions, but never
// changes or keeps data. options must have no Observer and no Constraints.
//
// It writes the results to dst, and allocates nothing for each channel, except for one that is
// refused, literal, built with [KeepRows], or has probabilities below 1e-307. A channel's result has
// the same bits wherever it lies in a batch, and for any number of workers.
//
// After an [ErrArgument] or [ErrTooLarge] that concerns the whole call, dst is unchanged. Otherwise one
// channel's failure does not stop the others. The error then joins, each with its index, that of the
// first channel with no result, such as a [*RowError], and that of the first which ended early. If the
// context ends, its error is joined too, and the channels not yet begun have no result.
func ComputeFlat(ctx context.Context, dst *FlatResult, rows, cols int, data []float64, alpha float64, options *Options, channelOptions ...ChannelOption) error {
	o, err := options.forBatch(alpha)
	if err != nil {
		return err
	}
	rules, err := settle(rows, cols, channelOptions)
	switch {
	case err != nil:
		return err
	case dst == nil:
		return fault.Invalid("the result to write to is nil")
	case len(o.Constraints) > 0:
		return fault.Invalid("a flat batch takes no constraints, since it returns no multipliers; use ComputeBatch")
	case len(data)/cols/rows*rows*cols != len(data):
		return fault.Invalid("%d entries are no whole number of %d×%d channels", len(data), rows, cols)
	}
	return pipeline.Flat(ctx, (*pipeline.FlatResult[Status])(dst), rules, rows, cols, data, alpha, o)
}
