package capacity_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func TestSameBitsForAnyWorkers(t *testing.T) {
	computed := computedForm(t, rowsOf(generated(t, "gaussian:700,500,9")))
	for _, ch := range []*capacity.Channel{computed, generated(t, "confusion:700,1"), generated(t, "random:24,20000,1"), generated(t, "scatter:20000,5000,8,1")} {
		for _, algorithm := range []capacity.Algorithm{capacity.Auto, capacity.S1} {
			var first *capacity.Result
			for _, workers := range []int{1, 2, 5} {
				options := &capacity.Options{Algorithm: algorithm, Workers: workers, MaxIterations: 25}
				if ch == computed {
					options.MemoryBudget = 2 << 20
				}
				r, _ := capacity.Compute(t.Context(), ch, 1.5, options)
				if first == nil {
					first = r
				} else if !reflect.DeepEqual(r, first) {
					t.Errorf("%v on %d workers gives %v, but on one %v", algorithm, workers, r.Capacity, first.Capacity)
				}
			}
		}
	}
}

func TestReusedSolverAllocatesNothing(t *testing.T) {
	for _, spec := range []string{"random:4,4,1", "random:16,16,1", "gaussian:300,200,8", "scatter:900,500,6,1", "random:4,9000,1"} {
		ch := generated(t, spec)
		for _, algorithm := range []capacity.Algorithm{capacity.Auto, capacity.S1, capacity.A2} {
			for _, alpha := range []float64{0.5, 1, 1.01, 8} {
				for _, options := range eitherPath(&capacity.Options{Algorithm: algorithm, Workers: 1, MaxIterations: 100}) {
					if n := secondSolveAllocations(ch, ch, alpha, options); n != 0 {
						t.Errorf("%s, %v, α = %v: %v allocations", spec, algorithm, alpha, n)
					}
				}
			}
		}
	}
}

func TestReusedSolverAllocatesNothingForOtherChannelsOfThatSize(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{4, 16, 200} {
		first := generated(t, fmt.Sprintf("faint:%d,%d,1", n, n))
		for range 20 {
			w := randomRows(r, n, n)
			for _, row := range w {
				for y := range row {
					row[y] += 1e-9 // keeps it dense
				}
			}
			for _, options := range eitherPath(&capacity.Options{Workers: 1}) {
				if count := secondSolveAllocations(first, channel(w), 1, options); count != 0 {
					t.Fatalf("%d×%d: %d allocations", n, n, count)
				}
			}
		}
	}
}

// secondSolveAllocations is the least of several tries, each with a new solver.
// The count is for the whole process, in which the runtime allocates now and
// then, whereas a solve allocates the same every time.
func secondSolveAllocations(first, second *capacity.Channel, alpha float64, options *capacity.Options) uint64 {
	least := uint64(math.MaxUint64)
	for try := 0; try < 5 && least > 0; try++ {
		s := new(capacity.Solver)
		_, _ = s.Solve(context.Background(), first, alpha, options)
		count, _ := allocated(func() { _, _ = s.Solve(context.Background(), second, alpha, options) })
		least = min(least, count)
	}
	return least
}

func allocated(f func()) (count, bytes uint64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.Mallocs - before.Mallocs, after.TotalAlloc - before.TotalAlloc
}

func TestMatrixIsCopiedAtMostOnce(t *testing.T) {
	const size = 8 * 2000 * 2000
	ch := generated(t, "random:2000,2000,1")
	for alpha, most := range map[float64]uint64{1: size / 2, 1.5: size * 3 / 2} {
		if _, bytes := allocated(func() { solve(t, ch, alpha, &capacity.Options{Tolerance: 1e-4}) }); bytes > most {
			t.Errorf("α = %v allocated %d bytes for a matrix of %d", alpha, bytes, size)
		}
	}
}

func TestReuseChangesNoResult(t *testing.T) {
	var s capacity.Solver
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		w, alpha := randomRows(r, size(r, 300), size(r, 100)), randomOrder(r)
		ch := []*capacity.Channel{channel(w), sparseForm(w), computedForm(t, w)}[r.IntN(3)]
		options := &capacity.Options{Algorithm: capacity.Algorithm(r.IntN(2)), MaxIterations: size(r, 300), MemoryBudget: int64(r.IntN(2) * 20000)}
		got, _ := s.Solve(t.Context(), ch, alpha, options)
		if want, _ := new(capacity.Solver).Solve(t.Context(), ch, alpha, options); !reflect.DeepEqual(got, want) {
			t.Errorf("a used solver gives %v, and a new one %v", got.Capacity, want.Capacity)
		}
	})
}

// These sizes reach every linear solver, and Compute lends them the memory of earlier calls.
func TestEarlierCallsChangeNoResultOfCompute(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	specs := []string{"gaussian:500,500,30", "confusion:520,2", "random:2000,40,1", "scatter:900,600,6,1", "band:1500,400,12,1", "geometric:530,0.3"}
	var got, want []*capacity.Result
	for range 24 {
		ch, alpha := generated(t, specs[r.IntN(len(specs))]), []float64{0.3, 1, 4}[r.IntN(3)]
		options := &capacity.Options{MaxIterations: 1 + r.IntN(60)}
		if rows, _ := ch.Dims(); r.IntN(3) == 0 {
			options.Constraints = []capacity.Constraint{randomCosts(r, rows)}
		}
		lent, _ := capacity.Compute(t.Context(), ch, alpha, options)
		fresh, _ := new(capacity.Solver).Solve(t.Context(), ch, alpha, options)
		got, want = append(got, lent), append(want, fresh)
	}
	for i := range got {
		if got[i] == nil || !reflect.DeepEqual(got[i], want[i]) {
			t.Errorf("call %d differs from a new solver's", i)
		}
	}
}

func TestConcurrentSolvesShareAChannelAndLeaveNoGoroutine(t *testing.T) {
	ch := generated(t, "random:600,600,2")
	want, before := solve(t, ch, 2, nil), runtime.NumGoroutine()
	var running sync.WaitGroup
	for range 4 {
		running.Go(func() {
			if got, err := capacity.Compute(t.Context(), ch, 2, &capacity.Options{Workers: 3}); !reflect.DeepEqual(got, want) {
				t.Errorf("a concurrent solve differs: %v", err)
			}
		})
	}
	running.Wait()
	// A goroutine that has signalled may need a moment more to exit.
	for tries := 0; runtime.NumGoroutine() > before; tries++ {
		if runtime.Gosched(); tries > 1e7 {
			t.Fatalf("%d goroutines remain of %d", runtime.NumGoroutine(), before)
		}
	}
}

// A countdown is a context that ends after it has been asked often enough.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelingAtAnyPointKeepsTrueBounds(t *testing.T) {
	trials(t, 8, func(t *testing.T, r *rand.Rand) {
		w, alpha := randomRows(r, 3+r.IntN(10), 3+r.IntN(10)), randomOrder(r)
		for _, options := range []capacity.Options{{}, {MemoryBudget: 200}, {Algorithm: capacity.S1}, {Algorithm: capacity.A2, Literal: true}} {
			for checks := int64(0); checks < 400; checks += 1 + checks/4 {
				ctx := &countdown{Context: t.Context()}
				ctx.left.Store(checks)
				result, err := capacity.Compute(ctx, computedForm(t, w), alpha, &options)
				if (err == nil) != (result.Status == capacity.StatusConverged) || (err == context.Canceled) != (result.Status == capacity.StatusCanceled) || checks == 0 && err == nil {
					t.Fatalf("after %d checks: status %v with error %v", checks, result.Status, err)
				}
				checkProof(t, w, result)
			}
		}
	})
}

func TestIterationLimitIsKeptAndReported(t *testing.T) {
	w := rowsOf(generated(t, "gaussian:30,20,4"))
	for _, algorithm := range []capacity.Algorithm{capacity.Auto, capacity.S2} {
		for limit := 1; limit < 10; limit++ {
			var seen []capacity.Progress
			options := &capacity.Options{Algorithm: algorithm, MaxIterations: limit, Observer: func(p capacity.Progress) { seen = append(seen, p) }}
			r, err := capacity.Compute(t.Context(), channel(w), 2, options)
			if !errors.Is(err, capacity.ErrMaxIterations) || r.Status != capacity.StatusMaxIterations || r.Iterations != limit || len(seen) != limit+1 {
				t.Fatalf("%v with limit %d: %v after %d iterations and %d reports", algorithm, limit, err, r.Iterations, len(seen))
			}
			if last := seen[limit]; last.Iteration != limit || last.Lower != r.Lower || last.Upper != r.Upper {
				t.Errorf("the last report is %+v", last)
			}
			checkProof(t, w, r)
		}
	}
}

func TestBatchMatchesSingleSolves(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	channels := make([]*capacity.Channel, 100)
	for i := range channels[:99] {
		channels[i] = channel(randomRows(r, size(r, 20), size(r, 20)))
	}
	results, err := capacity.ComputeBatch(t.Context(), channels, 1.5, nil)
	if !errors.Is(err, capacity.ErrArgument) || !strings.Contains(err.Error(), "channel 99") || results[99] != nil {
		t.Errorf("the nil channel gave %v", err)
	}
	for i, ch := range channels[:99] {
		if !reflect.DeepEqual(results[i], solve(t, ch, 1.5, nil)) {
			t.Errorf("channel %d differs", i)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if results, err = capacity.ComputeBatch(ctx, channels[:99], 1.5, nil); !errors.Is(err, context.Canceled) || results[98].Status != capacity.StatusCanceled {
		t.Errorf("a canceled batch gave %v", err)
	}
}

func TestCurveMatchesColdSolves(t *testing.T) {
	trials(t, 10, func(t *testing.T, r *rand.Rand) {
		ch := channel(randomRows(r, size(r, 300), size(r, 100)))
		alphas := []float64{2, math.Inf(1), 0.01, 1, 0.5, 2, 1.01, 1e4}
		for i, result := range must(capacity.Curve(t.Context(), ch, alphas, nil)) {
			cold := solve(t, ch, alphas[i], nil)
			encloses(t, "a point", result, cold.Lower, cold.Upper)
		}
	})
}

func TestHeapFollowsUse(t *testing.T) {
	ch := generated(t, "band:5000,5000,3,1")
	options := &capacity.Options{Workers: 1}
	for name, call := range map[string]func(){
		"Compute":  func() { solve(t, ch, 1, options) },
		"a Solver": func() { must(new(capacity.Solver).Solve(t.Context(), ch, 1, options)) },
	} {
		if _, bytes := allocated(call); bytes > 10e6 {
			t.Errorf("%s allocated %d bytes for 15,000 entries", name, bytes)
		}
	}
}
