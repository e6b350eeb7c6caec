package capacity_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

// trials runs a property on seeded random streams, thirty times as many with -full.
func trials(t *testing.T, count int, property func(t *testing.T, r *rand.Rand)) {
	if *full {
		count *= 30
	} else if testing.Short() {
		count = count/5 + 1
	}
	for seed := range count {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { property(t, rand.New(rand.NewPCG(uint64(seed), 1))) })
	}
}

// size is spread evenly in its logarithm.
func size(r *rand.Rand, most float64) int { return int(math.Pow(most+1, r.Float64())) }

func TestProofsHoldInHighPrecision(t *testing.T) {
	trials(t, 150, func(t *testing.T, r *rand.Rand) {
		w := randomRows(r, size(r, 40), size(r, 40))
		alpha := randomOrder(r)
		for _, options := range eitherPath(nil) {
			checkProof(t, w, converge(t, channel(w), alpha, options))
		}
	})
}

func TestProofsHoldAtAnyOrderAndTolerance(t *testing.T) {
	trials(t, 5, func(t *testing.T, r *rand.Rand) {
		w := randomRows(r, 1+size(r, 12), 1+size(r, 12))
		for _, alpha := range extremeOrders {
			result, err := capacity.Compute(t.Context(), channel(w), alpha, &capacity.Options{Tolerance: 1e-30})
			if checkProof(t, w, result); err != capacity.ErrStalled || result.Iterations > 5000 {
				t.Errorf("α = %v: %v after %d iterations", alpha, err, result.Iterations)
			}
			if gap := result.Upper - result.Lower; alpha >= 0.01 && gap > 1e-11 {
				t.Errorf("α = %v: stalled with a gap of %v", alpha, gap)
			}
		}
	})
}

func TestRandomChannelsConverge(t *testing.T) {
	trials(t, 300, func(t *testing.T, r *rand.Rand) {
		ch, alpha := channel(randomRows(r, size(r, 700), size(r, 400))), randomOrder(r)
		result := solve(t, ch, alpha, nil)
		near(t, "the information of the input", must(capacity.SibsonInformation(t.Context(), ch, result.Input, alpha)), result.Capacity, 1e-11)
		if result.Iterations > 2000 {
			t.Errorf("α = %v took %d iterations", alpha, result.Iterations)
		}
	})
}

func TestCapacityRisesWithOrderAndIsContinuousAtOne(t *testing.T) {
	trials(t, 20, func(t *testing.T, r *rand.Rand) {
		ch := channel(randomRows(r, size(r, 100), size(r, 100)))
		shannon, last := solve(t, ch, 1, nil), 0.0
		for _, alpha := range []float64{0.01, 0.2, 0.96, 0.97, 1 - 1e-6, 1 - 1e-12, 1 + 1e-12, 1 + 1e-6, 1.03, 1.04, 4, 4.1, 300, 1e4, math.Inf(1)} {
			result := solve(t, ch, alpha, nil)
			encloses(t, "a greater order", result, last, math.Inf(1))
			if last = result.Lower; math.Abs(alpha-1) < 1e-3 {
				near(t, "the capacity near 1", result.Capacity, shannon.Capacity, 1e-9+20*math.Abs(alpha-1))
			}
		}
	})
}

func TestPermutingAndRepeatingChangeNothing(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		m, alpha := size(r, 100), randomOrder(r)
		w := randomRows(r, size(r, 100), m)
		var changed [][]float64
		columns := r.Perm(m + 2)
		for _, x := range r.Perm(len(w)) {
			row := make([]float64, m+2)
			for y, v := range w[x] {
				row[columns[y]] = v
			}
			changed = append(changed, slices.Repeat([][]float64{row}, 1+r.IntN(3))...)
		}
		before := solve(t, channel(w), alpha, nil)
		encloses(t, "the rearranged channel", solve(t, channel(changed), alpha, nil), before.Lower, before.Upper)
	})
}

func TestCapacitiesOfAProductAdd(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		a, b, alpha := channel(randomRows(r, size(r, 16), size(r, 16))), channel(randomRows(r, size(r, 16), size(r, 16))), randomOrder(r)
		var product [][]float64
		for _, first := range rowsOf(a) {
			for _, second := range rowsOf(b) {
				var row []float64
				for _, u := range first {
					for _, v := range second {
						if row = append(row, u*v); u > 0 && v > 0 && u*v < 1e-300 {
							alpha = max(alpha, 0.1) // smaller orders would notice the underflow
						}
					}
				}
				product = append(product, row)
			}
		}
		ra, rb := solve(t, a, alpha, nil), solve(t, b, alpha, nil)
		encloses(t, "the product", solve(t, channel(product), alpha, nil), ra.Lower+rb.Lower, ra.Upper+rb.Upper)
	})
}

func TestPostProcessingNeverRaisesCapacity(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		m, k, alpha := size(r, 60), size(r, 60), max(randomOrder(r), 0.1)
		first, second := channel(randomRows(r, size(r, 100), m)), rowsOf(channel(randomRows(r, m, k)))
		var cascade [][]float64
		for _, row := range rowsOf(first) {
			out := make([]float64, k)
			for y, u := range row {
				for z, v := range second[y] {
					out[z] += u * v
				}
			}
			cascade = append(cascade, out)
		}
		encloses(t, "the cascade", solve(t, channel(cascade), alpha, nil), 0, solve(t, first, alpha, nil).Upper)
	})
}

func sparseForm(w [][]float64) *capacity.Channel {
	b := capacity.NewBuilder(len(w), len(w[0]))
	for x, row := range slices.Backward(w) {
		for y, v := range slices.Backward(row) {
			b.Add(x, y, v)
			b.Add(x, y, v)
		}
	}
	return must(b.Channel(capacity.NormalizeRows))
}

func computedForm(t *testing.T, w [][]float64) *capacity.Channel {
	return must(capacity.NewComputed(t.Context(), len(w), len(w[0]), func(x int, row []float64) error {
		copy(row, w[x])
		return nil
	}, capacity.NormalizeRows))
}

func TestFormsAgree(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		n, m, alpha := size(r, 300), size(r, 100), randomOrder(r)
		w := randomRows(r, n, m)
		paper := capacity.Options{Algorithm: capacity.A2, Stop: capacity.StopStep, Tolerance: 5e-324, MaxIterations: 5}
		want := solve(t, channel(w), alpha, nil)
		wantPaper, _ := capacity.Compute(t.Context(), channel(w), alpha, &paper)
		for name, ch := range map[string]*capacity.Channel{"sparse": sparseForm(w), "computed": computedForm(t, w)} {
			for _, budget := range []int64{0, 1, int64(4 * n * m)} {
				encloses(t, name, solve(t, ch, alpha, &capacity.Options{MemoryBudget: budget}), want.Lower, want.Upper)
				paper.MemoryBudget = budget
				got, _ := capacity.Compute(t.Context(), ch, alpha, &paper)
				near(t, name+" after five steps", got.Capacity, wantPaper.Capacity, 1e-12)
			}
		}
	})
}

func TestWideChannelsAgreeWithTheirSparseForm(t *testing.T) {
	trials(t, 10, func(t *testing.T, r *rand.Rand) {
		w, alpha := randomRows(r, 2+r.IntN(20), 8192+r.IntN(4000)), randomOrder(r)
		want := solve(t, sparseForm(w), alpha, nil)
		encloses(t, "the wide channel", solve(t, channel(w), alpha, nil), want.Lower, want.Upper)
		options := &capacity.Options{Algorithm: capacity.S1, Stop: capacity.StopStep, Tolerance: 5e-324, MaxIterations: 4}
		got, _ := capacity.Compute(t.Context(), channel(w), alpha, options)
		want, _ = capacity.Compute(t.Context(), sparseForm(w), alpha, options)
		if near(t, "the fourth objective", got.Capacity, want.Capacity, 1e-12); got.Iterations == want.Iterations {
			allNear(t, "the fourth iterate", got.Input, want.Input, 1e-10)
		}
	})
}

func TestAnyStartConverges(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		n, alpha := size(r, 300), randomOrder(r)
		ch := channel(randomRows(r, n, size(r, 100)))
		start := make([]float64, n)
		for range size(r, float64(n)) {
			start[r.IntN(n)] = math.Pow(r.Float64(), 10)
		}
		cold := solve(t, ch, alpha, nil)
		encloses(t, "a start with zeros", solve(t, ch, alpha, &capacity.Options{Initial: start}), cold.Lower, cold.Upper)
		if again := solve(t, ch, alpha, &capacity.Options{Resume: cold, Tolerance: 2e-9}); again.Iterations != 0 {
			t.Errorf("resuming a finished solve took %d iterations", again.Iterations)
		}
	})
}

func TestTheShortPathDoesNotTrustAResumedOutput(t *testing.T) {
	trials(t, 300, func(t *testing.T, r *rand.Rand) {
		w, alpha := randomRows(r, 1+size(r, 16), size(r, 16)), randomOrder(r)
		ch := channel(w)
		resumed := solve(t, ch, alpha, nil)
		y := r.IntN(len(resumed.Output))
		resumed.Output[y] *= []float64{1, 1 + 1e-10, 1 + 1e-6, 1e-200}[r.IntN(4)]
		confirm(t, w, solve(t, ch, alpha, &capacity.Options{Resume: resumed}))
	})
}

// Large sparse channels work on a copy of the working set: rows as they are for
// a band, and sorted by column for scattered ones. The measures use neither.
func TestLargeSparseResultsAchieveTheirValue(t *testing.T) {
	for _, spec := range []string{"band:8000,2000,80,3", "scatter:150000,66000,8,3"} {
		if testing.Short() {
			t.Skip("takes seconds")
		}
		ch := generated(t, spec)
		result := solve(t, ch, 1, &capacity.Options{Tolerance: 1e-5})
		near(t, spec, must(capacity.ShannonInformation(t.Context(), ch, result.Input)), result.Capacity, 1e-11)
	}
}
