package capacity_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/internal/tier"
)

// mixedBatch has channels for the short path, and some that it declines.
func mixedBatch(r *rand.Rand, count, n, m int) (matrices [][][]float64, flat []float64) {
	for range count {
		w := degenerateRows(r, n, m)
		if r.IntN(10) == 0 {
			w = rawRows(r, n, m)
		}
		matrices, flat = append(matrices, w), append(flat, slices.Concat(w...)...)
	}
	return matrices, flat
}

func resultOf(f *capacity.FlatResult, i int, alpha float64) *capacity.Result {
	rows, cols := len(f.Input)/len(f.Status), len(f.Output)/len(f.Status)
	return &capacity.Result{
		Alpha: alpha, Capacity: f.Capacity[i], Lower: f.Lower[i], Upper: f.Upper[i], Status: f.Status[i],
		Input: f.Input[i*rows:][:rows], Output: f.Output[i*cols:][:cols],
	}
}

func sameProof(a, b *capacity.Result) bool {
	sameBounds := a.Capacity == b.Capacity && a.Lower == b.Lower && a.Upper == b.Upper && a.Status == b.Status
	return sameBounds && slices.Equal(a.Input, b.Input) && slices.Equal(a.Output, b.Output)
}

func TestBatchesGiveTheBitsOfSingleSolves(t *testing.T) {
	var flat capacity.FlatResult
	trials(t, 40, func(t *testing.T, r *rand.Rand) {
		n, m, alpha := size(r, 12), size(r, 12), []float64{usualOrder(r), usualOrder(r), usualOrder(r), 100}[r.IntN(4)]
		matrices, data := mixedBatch(r, size(r, 200), n, m)
		original, channels := slices.Clone(data), make([]*capacity.Channel, len(matrices))
		for active := range tier.Each {
			for i, w := range matrices {
				channels[i] = channel(w)
			}
			options := &capacity.Options{Workers: 1 + r.IntN(3)}
			batch := must(capacity.ComputeBatch(t.Context(), channels, alpha, options))
			must(0, capacity.ComputeFlat(t.Context(), &flat, n, m, data, alpha, options, capacity.NormalizeRows, capacity.NoCopy))
			for i, ch := range channels {
				want := must(capacity.Compute(t.Context(), ch, alpha, nil))
				if got := resultOf(&flat, i, alpha); !reflect.DeepEqual(batch[i], want) || !sameProof(got, want) {
					t.Fatalf("%v, channel %d: the batch has %+v and the flat one %+v, want %+v", active, i, batch[i], got, want)
				}
			}
			last := len(matrices) - 1
			checkProof(t, matrices[last], resultOf(&flat, last, alpha))
		}
		if !slices.Equal(data, original) {
			t.Error("the data has changed")
		}
	})
}

func TestABatchMayMixShapes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	channels := make([]*capacity.Channel, 300)
	for i := range channels {
		w := degenerateRows(r, 2+r.IntN(2), 2+r.IntN(2))
		channels[i] = anyForm(t, r, w, capacity.NormalizeRows)
	}
	results := must(capacity.ComputeBatch(t.Context(), channels, 2, nil))
	// The results share their memory, which appending to one must not reach.
	for _, result := range results {
		for _, vector := range [][]float64{result.Input, result.ArimotoInput, result.Output, result.Support.Weights} {
			_ = append(vector, -1)
		}
		_ = append(result.Support.Rows, -1)
	}
	for i, ch := range channels {
		if !reflect.DeepEqual(results[i], solve(t, ch, 2, nil)) {
			t.Errorf("channel %d differs", i)
		}
	}
}

func TestFlatKeepsRowsOnRequest(t *testing.T) {
	matrices := [][][]float64{{{0.8, 0.199}, {0.3, 0.7}}, {{0.1, 0.905}, {0.5, 0.5}}}
	var flat capacity.FlatResult
	must(0, capacity.ComputeFlat(t.Context(), &flat, 2, 2, slices.Concat(slices.Concat(matrices...)...), 1.5, nil, capacity.KeepRows))
	for i, w := range matrices {
		checkUnscaledProof(t, w, resultOf(&flat, i, 1.5))
	}
}

func TestFlatNamesTheFirstBadRowAndSolvesTheRest(t *testing.T) {
	const count, bad, later = 500, 77, 402
	for _, c := range []struct {
		row     []float64
		mark    error
		message string
	}{
		{[]float64{0.5, 0.5, math.NaN()}, capacity.ErrEntry, "channel 77: row 1, column 2 is NaN"},
		{[]float64{1.25, -0.25, 0}, capacity.ErrEntry, "channel 77: row 1, column 1 is -0.25"},
		{[]float64{math.Inf(1), 0, 0}, capacity.ErrEntry, "channel 77: row 1, column 0 is +Inf"},
		{[]float64{0, 0, 0}, capacity.ErrRowSum, "channel 77: row 1 has only zeros"},
		{[]float64{1, 1, 0}, capacity.ErrRowSum, "channel 77: row 1 sums to 2"},
	} {
		data := slices.Repeat([]float64{0.75, 0.25, 0, 0, 0.25, 0.75}, count)
		copy(data[6*bad+3:], c.row)
		data[6*later] = -1
		var flat capacity.FlatResult
		err := capacity.ComputeFlat(t.Context(), &flat, 2, 3, data, 1, &capacity.Options{Workers: 3})
		expectError(t, err, c.mark, c.message)
		if rowError, ok := errors.AsType[*capacity.RowError](err); !ok || rowError.Row != 1 || strings.Contains(err.Error(), "402") {
			t.Errorf("the error is %v", err)
		}
		for i := range count {
			if r := resultOf(&flat, i, 1); i == bad || i == later {
				checkNoResult(t, r)
			} else {
				encloses(t, "the erasure channel", r, 0.75*math.Ln2, 0.75*math.Ln2)
			}
		}
	}
}

func checkNoResult(t *testing.T, r *capacity.Result) {
	t.Helper()
	numbers := slices.Concat([]float64{r.Capacity, r.Lower, r.Upper}, r.Input, r.Output)
	if r.Status != 0 || slices.ContainsFunc(numbers, func(v float64) bool { return !math.IsNaN(v) }) {
		t.Errorf("a channel with no result has %+v", r)
	}
}

func TestFlatRefusesBadCallsAndLeavesItsResultAlone(t *testing.T) {
	data := []float64{1, 0, 0, 1}
	var flat capacity.FlatResult
	must(0, capacity.ComputeFlat(t.Context(), &flat, 2, 2, data, 1, nil))
	for message, err := range map[string]error{
		"no whole number of 3×1": capacity.ComputeFlat(t.Context(), &flat, 3, 1, data, 1, nil),
		"at least one row":       capacity.ComputeFlat(t.Context(), &flat, 0, 2, data, 1, nil),
		"order":                  capacity.ComputeFlat(t.Context(), &flat, 2, 2, data, -1, nil),
		"is nil":                 capacity.ComputeFlat(t.Context(), nil, 2, 2, data, 1, nil),
		"no observer":            capacity.ComputeFlat(t.Context(), &flat, 2, 2, data, 1, &capacity.Options{Observer: func(capacity.Progress) {}}),
		"no constraints":         capacity.ComputeFlat(t.Context(), &flat, 2, 2, data, 1, limited([]float64{0, 1}, 0.2)),
		"unknown channel option": capacity.ComputeFlat(t.Context(), &flat, 2, 2, data, 1, nil, 0),
	} {
		expectError(t, err, capacity.ErrArgument, message)
	}
	encloses(t, "the first result", resultOf(&flat, 0, 1), math.Ln2, math.Ln2)
	if must(0, capacity.ComputeFlat(t.Context(), &flat, 2, 2, nil, 1, nil)); len(flat.Status)+len(flat.Input) > 0 {
		t.Errorf("no channels gave %+v", flat)
	}
}

func TestFlatReportsChannelsThatEndEarly(t *testing.T) {
	hard := rowsOf(generated(t, "gaussian:4,4,2"))
	data := slices.Concat(slices.Repeat([]float64{0.25}, 16), slices.Concat(hard...), make([]float64, 16))
	var flat capacity.FlatResult
	err := capacity.ComputeFlat(t.Context(), &flat, 4, 4, data, 1, &capacity.Options{MaxIterations: 1})
	expectError(t, err, capacity.ErrMaxIterations, "channel 1: reached")
	expectError(t, err, capacity.ErrRowSum, "channel 2: row 0")
	if checkProof(t, hard, resultOf(&flat, 1, 1)); !slices.Equal(flat.Status, []capacity.Status{capacity.StatusConverged, capacity.StatusMaxIterations, 0}) {
		t.Errorf("the statuses are %v", flat.Status)
	}
}

func TestACanceledFlatBatchMarksWhatItLeft(t *testing.T) {
	const count = 1000
	data := slices.Repeat([]float64{1, 0, 0, 1}, count)
	var flat capacity.FlatResult
	must(0, capacity.ComputeFlat(t.Context(), &flat, 2, 2, data, 1, nil))
	ctx := &countdown{Context: t.Context()}
	ctx.left.Store(1)
	if err := capacity.ComputeFlat(ctx, &flat, 2, 2, data, 1, &capacity.Options{Workers: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	encloses(t, "the first channel", resultOf(&flat, 0, 1), math.Ln2, math.Ln2)
	checkNoResult(t, resultOf(&flat, count-1, 1))
}

func TestFlatAllocatesNothingForEachChannel(t *testing.T) {
	const count, fixed = 2000, 150
	r := rand.New(rand.NewPCG(4, 4))
	data, flat := randomWeights(r, count*4*5), new(capacity.FlatResult)
	// The last order is beyond the short path.
	for _, alpha := range []float64{1, 1.5, 100} {
		call := func() {
			must(0, capacity.ComputeFlat(t.Context(), flat, 4, 5, data, alpha, &capacity.Options{Workers: 1}, capacity.NormalizeRows))
		}
		call()
		if allocations, bytes := allocated(call); allocations > fixed || bytes > 32*count {
			t.Errorf("α = %v: %d allocations of %d bytes for %d channels", alpha, allocations, bytes, count)
		}
	}
}
