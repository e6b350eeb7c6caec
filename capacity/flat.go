package capacity

import (
	"context"
	"errors"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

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
	f := &flatBatch{ctx: ctx, dst: dst, rows: rows, cols: cols, data: data, alpha: alpha}
	if err := f.settle(options, channelOptions); err != nil {
		return err
	}
	var workers team.Team
	// After a cancellation the rest of dst must still be marked.
	workers.Reset(context.WithoutCancel(ctx), f.options.Workers)
	f.options.Workers, f.workers = 1, make([]flatWorker, workers.Workers())
	cost := generalCost(float64(rows * cols))
	f.partSize = 1
	if f.inLanes {
		f.partSize, cost = partSize(&f.problem), f.problem.Cost()
	}
	workers.Run(f, (f.count+f.partSize-1)/f.partSize, cost*float64(f.count))
	return f.err()
}

type flatBatch struct {
	ctx               context.Context
	dst               *FlatResult
	rows, cols, count int
	data              []float64
	alpha             float64
	options           Options
	settings          stored.Rules

	problem  small.Problem
	inLanes  bool
	partSize int
	workers  []flatWorker
}

// settle checks the arguments and sizes the results.
func (f *flatBatch) settle(options *Options, channelOptions []ChannelOption) (err error) {
	if f.options, err = batchOptions(f.alpha, options); err != nil {
		return err
	}
	if f.settings, err = settle(f.rows, f.cols, channelOptions); err != nil {
		return err
	}
	f.count = len(f.data) / f.cols / f.rows
	switch {
	case f.dst == nil:
		return fault.Invalid("the result to write to is nil")
	case len(f.options.Constraints) > 0:
		return fault.Invalid("a flat batch takes no constraints, since it returns no multipliers; use ComputeBatch")
	case f.count*f.rows*f.cols != len(f.data):
		return fault.Invalid("%d entries are no whole number of %d×%d channels", len(f.data), f.rows, f.cols)
	}
	f.problem, f.inLanes = f.options.smallProblem(f.rows, f.cols, f.alpha)
	f.inLanes = f.inLanes && !f.settings.Keep
	return f.dst.resize(f.count, f.rows, f.cols)
}

func (r *FlatResult) resize(count, rows, cols int) error {
	if cap(r.Input) < count*rows || cap(r.Output) < count*cols {
		const scalars = 4
		if err := memory.Check("the results", 8*float64(count)*float64(scalars+rows+cols)); err != nil {
			return err
		}
	}
	memory.ResizeAll(count, &r.Capacity, &r.Lower, &r.Upper)
	memory.Resize(&r.Input, count*rows)
	memory.Resize(&r.Output, count*cols)
	r.Status = slices.Grow(r.Status[:0], count)[:count]
	return nil
}

func (f *flatBatch) err() error {
	var failed, unfinished firstError
	var canceled error
	for i := range f.workers {
		w := &f.workers[i]
		failed.offer(w.failed.index, w.failed.err)
		unfinished.offer(w.unfinished.index, w.unfinished.err)
		if w.canceled {
			canceled = f.ctx.Err()
		}
	}
	return errors.Join(failed.indexed(), unfinished.indexed(), canceled)
}
