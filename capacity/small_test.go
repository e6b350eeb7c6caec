package capacity_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/internal/tier"
)

// general gives options that keep a small channel from its short path.
func general(options *capacity.Options) *capacity.Options {
	return capacity.WithoutShortPath(*cmp.Or(options, &capacity.Options{}))
}

// eitherPath lists options under which a small channel takes its short path, and the general one.
func eitherPath(options *capacity.Options) []*capacity.Options {
	return []*capacity.Options{options, general(options)}
}

// degenerateRows has raw weights of any scale, and often repeated or mixed rows and unused outputs.
func degenerateRows(r *rand.Rand, n, m int) [][]float64 {
	w := randomRows(r, n, m)
	if r.IntN(3) == 0 {
		copy(w[r.IntN(n)], w[r.IntN(n)])
	}
	if r.IntN(3) == 0 {
		mixed, a, b := w[r.IntN(n)], w[r.IntN(n)], w[r.IntN(n)]
		for y := range mixed {
			mixed[y] = a[y] + b[y]
		}
	}
	from, to := r.IntN(m), r.IntN(m)
	empty := from != to && r.IntN(3) == 0
	for _, row := range w {
		if empty {
			row[from], row[to] = 0, row[to]+row[from]
		}
		scale := []float64{1, 3, 1e-30, 1e25, 1e-100, 1e200}[r.IntN(6)]
		for y := range row {
			row[y] *= scale
		}
	}
	return w
}

// usualOrder has each form of the objective, and the ends of the short path's range.
func usualOrder(r *rand.Rand) float64 {
	orders := []float64{0.125, 0.3, 0.5, 0.96, 0.97, 1 - 1e-13, 1, 1, 1, 1 + 1e-7, 1.03, 1.04, 1.5, 2, 4, 9, 32}
	return orders[r.IntN(len(orders))]
}

func TestSmallProofsHoldInHighPrecision(t *testing.T) {
	trials(t, 300, func(t *testing.T, r *rand.Rand) {
		n, m, alpha := 1+size(r, 20), size(r, 20), usualOrder(r)
		if r.IntN(30) == 0 {
			n = 1 + size(r, 31)
			m = 1 + r.IntN(min(1024, 1<<15/(n*n)))
		}
		w, tolerance := degenerateRows(r, n, m), []float64{1e-2, 1e-9, 1e-9, 2e-12}[r.IntN(4)]
		for range tier.Each {
			result, err := capacity.Compute(t.Context(), anyForm(t, r, w, capacity.NormalizeRows), alpha, &capacity.Options{Tolerance: tolerance})
			checkProof(t, w, result)
			checkSupport(t, result)
			if gap := result.Upper - result.Lower; err == nil && gap > tolerance || gap > max(tolerance, 1e-11) {
				t.Errorf("α = %v: %v with a gap of %v for a tolerance of %v", alpha, err, gap, tolerance)
			}
			checkDistributions(t, w, result)
		}
	})
}

func checkDistributions(t *testing.T, w [][]float64, r *capacity.Result) {
	t.Helper()
	tilted := make([]float64, len(r.Input))
	for x, p := range r.Input {
		tilted[x] = math.Pow(p, 1/r.Alpha)
	}
	total := func(p []float64) (sum float64) {
		for _, weight := range p {
			sum += weight
		}
		return sum
	}
	near(t, "the input's total", total(r.Input), 1, 1e-14)
	near(t, "the output's total", total(r.Output), 1, 1e-13)
	for x, weight := range tilted {
		near(t, "an Arimoto weight", r.ArimotoInput[x], weight/total(tilted), 1e-13)
	}
	for y, q := range r.Output {
		if used := slices.ContainsFunc(w, func(row []float64) bool { return row[y] > 0 }); used != (q > 0) {
			t.Errorf("output %d has the mass %v, and its use is %v", y, q, used)
		}
	}
}

// Only the short path has the closed form for 2×2, and so takes no step.
func TestEachCallTakesTheShortPath(t *testing.T) {
	w := [][]float64{{0.8, 0.2}, {0.3, 0.7}}
	iterations := func(ch *capacity.Channel, options *capacity.Options) int {
		return must(capacity.Compute(t.Context(), ch, 1.5, options)).Iterations
	}
	batch := must(capacity.ComputeBatch(t.Context(), []*capacity.Channel{channel(w), sparseForm(w)}, 1.5, nil))
	short := []int{iterations(channel(w), nil), iterations(sparseForm(w), nil), batch[0].Iterations, batch[1].Iterations}
	if slices.Max(short) > 0 || iterations(channel(w), general(nil)) == 0 {
		t.Errorf("the short paths took %v steps, and the general one %d", short, iterations(channel(w), general(nil)))
	}
}

func TestAReusedSolverIsReadyForAChannelThatTheShortPathDeclines(t *testing.T) {
	plain, subnormal := channel([][]float64{{3, 1}, {1, 2}, {1, 1}}), channel([][]float64{{3, 5e-324}, {1, 2}, {1, 1}})
	for _, alpha := range []float64{1, 2} {
		for _, pair := range [][2]*capacity.Channel{{plain, subnormal}, {subnormal, plain}} {
			if count := secondSolveAllocations(pair[0], pair[1], alpha, &capacity.Options{Workers: 1}); count != 0 {
				t.Errorf("α = %v: %d allocations", alpha, count)
			}
		}
	}
}
