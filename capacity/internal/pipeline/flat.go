package pipeline

import (
	"context"
	"errors"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A FlatResult has the fields of capacity.FlatResult, whose type of status is S.
type FlatResult[S ~int] struct {
	Capacity, Lower, Upper []float64
	Status                 []S
	Input                  []float64
	Output                 []float64
}

// Flat solves channels of one shape that lie one after another in data.
func Flat[S ~int](ctx context.Context, dst *FlatResult[S], rules stored.Rules, rows, cols int, data []float64, alpha float64, o Options) error {
	f := &flatBatch[S]{ctx: ctx, dst: dst, rules: rules, rows: rows, cols: cols, count: len(data) / cols / rows, data: data, alpha: alpha, options: o}
	if err := dst.resize(f.count, rows, cols); err != nil {
		return err
	}
	f.problem = o.smallProblem(rows, cols, alpha)
	f.inLanes = fitsLanes(&Form{Inputs: rows, Outputs: cols, Entries: float64(rows * cols), Unscaled: rules.Keep}, alpha, &o)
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

type flatBatch[S ~int] struct {
	ctx               context.Context
	dst               *FlatResult[S]
	rows, cols, count int
	data              []float64
	alpha             float64
	options           Options
	rules             stored.Rules

	problem  small.Problem
	inLanes  bool
	partSize int
	workers  []flatWorker
}

func (r *FlatResult[S]) resize(count, rows, cols int) error {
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

func (f *flatBatch[S]) err() error {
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
