package capacity_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity"
)

// tallRows has any kind of row, and often an output that is never used or next to never.
func tallRows(r *rand.Rand) [][]float64 {
	m := 2 + r.IntN(3)
	w := randomRows(r, 1024*(m+1)+r.IntN(500), m)
	rare := []float64{0, 0, 1e-250, 1e-40, 1e-9}[r.IntN(5)]
	for x := range w {
		w[x] = append(w[x], rare*r.Float64()*slices.Max(w[x]))
	}
	return w
}

func tallOperator(t *testing.T, r *rand.Rand, w [][]float64) *capacity.Channel {
	if r.IntN(2) == 0 {
		return must(capacity.NewOperator(t.Context(), operatorOf(w, 500)))
	}
	op := capacity.Operator{Rows: len(w), Cols: len(w[0]), Row: func(x int, row []float64) error {
		copy(row, w[x])
		return nil
	}}
	return must(capacity.NewOperator(t.Context(), op, capacity.NormalizeRows))
}

func TestColumnGenerationConvergesWhereAListedSolveDoes(t *testing.T) {
	trials(t, 25, func(t *testing.T, r *rand.Rand) {
		w, alpha := tallRows(r), randomOrder(r)
		if r.IntN(4) == 0 {
			alpha = []float64{math.Nextafter(1, 2), math.Nextafter(1, 0), 1e9, math.Inf(1)}[r.IntN(4)]
		}
		options := &capacity.Options{}
		if r.IntN(4) == 0 {
			options.RelativeTolerance = 1e-4
		}
		if r.IntN(3) == 0 {
			options.Constraints = awkwardConstraints(r, len(w), alpha)
		}
		want, err := capacity.Compute(t.Context(), channel(w), alpha, options)
		options.MemoryBudget = tightBudget
		got, _ := capacity.Compute(t.Context(), tallOperator(t, r, w), alpha, options)
		if err == nil && got.Status != capacity.StatusConverged {
			t.Errorf("α = %v: %v with a gap of %v after %d rounds", alpha, got.Status, got.Upper-got.Lower, got.Iterations)
		}
		encloses(t, "the listed solve", want, got.Lower, got.Upper)
		confirm(t, w, got, options.Constraints...)
	})
}

func TestColumnGenerationStallsPromptly(t *testing.T) {
	trials(t, 10, func(t *testing.T, r *rand.Rand) {
		w, alpha := tallRows(r), randomOrder(r)
		options := &capacity.Options{MemoryBudget: tightBudget, Tolerance: 1e-30, MaxIterations: 60}
		got, err := capacity.Compute(t.Context(), tallOperator(t, r, w), alpha, options)
		if gap := got.Upper - got.Lower; err != capacity.ErrStalled || gap > 1e-10 {
			t.Errorf("α = %v: %v with a gap of %v after %d rounds", alpha, err, gap, got.Iterations)
		}
		confirm(t, w, got)
	})
}

// The two ends of the range of t are the optimum, so its fineness does not matter.
func TestColumnGenerationWithAnUnusedOutputAtALargeOrder(t *testing.T) {
	inputs := 6000
	if *full {
		inputs = 6_000_000
	}
	ch := must(capacity.NewOperator(t.Context(), capacity.Operator{Rows: inputs, Cols: 3, Row: func(x int, row []float64) error {
		row[0] = 0.5 + 0.5*float64(x)/float64(inputs-1)
		row[1] = 1 - row[0]
		return nil
	}}))
	encloses(t, "the reference", converge(t, ch, 5, &capacity.Options{MemoryBudget: tightBudget}), 0.3533284108-1e-10, 0.3533284108+1e-10)
}

func TestColumnGenerationNextToOrderOneAndAtInfinity(t *testing.T) {
	options := &capacity.Options{MemoryBudget: 200 << 10}
	got := converge(t, must(capacity.Deletion(14, 3)), math.Nextafter(1, 2), options)
	encloses(t, "the reference", got, 1.0855918593-1e-10, 1.0855918593+1e-10)
	options.RelativeTolerance = 1e-6
	c := deletionCase(13, 3)
	confirm(t, c.w, converge(t, c.ch, math.Inf(1), options))
}

func TestNoWorkerOutlivesAMeterThatPanics(t *testing.T) {
	var slow atomic.Bool
	var reads atomic.Int64
	ch := must(capacity.NewOperator(t.Context(), capacity.Operator{Rows: 1 << 27, Cols: 2, Row: func(_ int, row []float64) error {
		if row[0] = 1; slow.Load() {
			reads.Add(1)
			runtime.Gosched()
		}
		return nil
	}}))
	slow.Store(true)
	defer func() {
		failure, before := recover(), reads.Load()
		time.Sleep(20 * time.Millisecond)
		if later := reads.Load() - before; failure != "meter" || later > 0 {
			t.Errorf("after the panic %v, %d more rows were read", failure, later)
		}
	}()
	_, _ = capacity.Compute(t.Context(), ch, 2, &capacity.Options{Meter: func(capacity.Sweep) { panic("meter") }})
}
