package confidence_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/confidence"
)

func TestHugeCountsCloseInOnTheTruth(t *testing.T) {
	truth := math.Ln2 + 0.9*math.Log(0.9) + 0.1*math.Log(0.1)
	for _, n := range []float64{1e4, 1e8, 1e11, 1e15} {
		got, err := confidence.FromCounts(t.Context(), matrix{{0.9 * n, 0.1 * n, 0}, {0.1 * n, 0.9 * n, 0}}, 0.95, nil)
		must(t, err)
		// One sample's information has a standard deviation of 0.66.
		if got.Lower > truth || got.Upper < truth || got.Upper-got.Lower > 4/math.Sqrt(n) {
			t.Errorf("%v samples give %+v around %v", n, got, truth)
		}
	}
}

// With plenty of samples the upper end is Chernoff's bound for the rows' pooled variance, in which no input weighs more than 1 − 1/e.
func TestTheUpperEndIsNearTheNormalLimit(t *testing.T) {
	const n = 1e6
	truth, deviation := math.Ln2+0.9*math.Log(0.9)+0.1*math.Log(0.1), 0.3*math.Log(9)
	got, err := confidence.FromCounts(t.Context(), matrix{{0.9 * n, 0.1 * n}, {0.1 * n, 0.9 * n}}, 0.95, nil)
	must(t, err)
	want := math.Sqrt(2 * math.Log(40) * (1 - 1/math.E))
	if standardErrors := (got.Upper - truth) / deviation * math.Sqrt(n); math.Abs(standardErrors/want-1) > 0.02 {
		t.Errorf("it is %v standard errors above the estimate, want %v", standardErrors, want)
	}
}

func TestTooLittleToGoOn(t *testing.T) {
	for _, c := range []struct {
		counts matrix
		upper  float64
	}{{matrix{{5, 7}}, 0}, {matrix{{1, 0}, {0, 1}}, math.Ln2}, {matrix{{1}, {1}, {1}}, math.Log(3)}} {
		got, err := confidence.FromCounts(t.Context(), c.counts, 0.95, nil)
		must(t, err)
		if got.Lower != 0 || math.Abs(got.Upper-c.upper) > 1e-15 {
			t.Errorf("%v gives %+v", c.counts, got)
		}
	}
}

func TestSeedAndLevel(t *testing.T) {
	interval := func(level float64, seed uint64) confidence.Interval {
		got, err := confidence.FromCounts(t.Context(), matrix{{400, 90, 10}, {80, 300, 120}}, level, &confidence.Options{Seed: seed})
		must(t, err)
		return got
	}
	usual, strict := interval(0.95, 1), interval(0.9999, 1)
	if usual != interval(0.95, 1) || usual == interval(0.95, 2) {
		t.Error("the seed does not decide the interval")
	}
	if strict.Lower >= usual.Lower || strict.Upper <= usual.Upper {
		t.Errorf("%+v is not around %+v", strict, usual)
	}
}

func TestRefusals(t *testing.T) {
	good := matrix{{3, 1}, {1, 3}}
	refused := func(_ confidence.Interval, err error) {
		t.Helper()
		if !errors.Is(err, capacity.ErrArgument) {
			t.Errorf("the error is %v", err)
		}
	}
	for _, level := range []float64{0, 1, 95, math.NaN()} {
		refused(confidence.FromCounts(t.Context(), good, level, nil))
	}
	for _, counts := range []matrix{{{0.9, 0.1}, {0.2, 0.8}}, {{1e16, 1}, {1, 1}}, {{1e6 + 0.001, 1}, {1, 1}}} {
		refused(confidence.FromCounts(t.Context(), counts, 0.95, nil))
	}
	ch, err := capacity.FromRows(good, capacity.NormalizeRows)
	must(t, err)
	for _, samples := range [][]float64{nil, {4, 0}, {4, -4}, {4, math.NaN()}, {4, 5}} {
		refused(confidence.FromChannel(t.Context(), ch, samples, 0.95, nil))
	}
	refused(confidence.FromChannel(t.Context(), nil, nil, 0.95, nil))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := confidence.FromCounts(ctx, good, 0.95, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation the error is %v", err)
	}
}

func ExampleFromCounts() {
	// 100,000 samples of each input of a channel whose capacity is 0.368 nats.
	counts := [][]float64{{90012, 9988}, {10021, 89979}}
	interval, err := confidence.FromCounts(context.Background(), counts, 0.95, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f to %.2f nats\n", interval.Lower, interval.Upper)
	// Output: 0.36 to 0.37 nats
}

func ExampleFromChannel() {
	// The rows differ, but 20 samples of each cannot show that the true ones do.
	empirical, err := capacity.FromRows([][]float64{{0.6, 0.4}, {0.45, 0.55}})
	if err != nil {
		log.Fatal(err)
	}
	interval, err := confidence.FromChannel(context.Background(), empirical, []float64{20, 20}, 0.95, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f to %.1f nats\n", interval.Lower, interval.Upper)
	// Output: 0.0 to 0.3 nats
}
