package confidence_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/confidence"
	"github.com/alphacap/alphacap/capacity/family"
)

var (
	trials = flag.Int("trials", 0, "simulate every size this many times, and print the figures")
	level  = flag.Float64("level", 0.95, "the level to simulate")
)

type matrix = [][]float64

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tabulate(rows, cols int, weight func(x, y int) float64) matrix {
	w := make(matrix, rows)
	for x := range w {
		for y := range cols {
			w[x] = append(w[x], weight(x, y))
		}
	}
	return w
}

func generated(t testing.TB, spec string) matrix {
	ch, err := family.New(t.Context(), spec)
	must(t, err)
	rows, cols := ch.Dims()
	w := tabulate(rows, cols, func(_, _ int) float64 { return 0 })
	for x, row := range w {
		must(t, ch.Row(row, x))
	}
	return w
}

// symmetric has the given weight on its diagonal, and 1 elsewhere.
func symmetric(size int, diagonal float64) matrix {
	return tabulate(size, size, func(x, y int) float64 {
		if x == y {
			return diagonal
		}
		return 1
	})
}

// A system is a true channel, as weights. If scarce, its last input gets 30
// samples however many the others get.
type system struct {
	name   string
	w      matrix
	scarce bool
}

func systems(t testing.TB) []system {
	flat := func(_, _ int) float64 { return 1 }
	return []system{
		{name: "noise 2×2", w: tabulate(2, 2, flat)},
		{name: "noise 8×25", w: tabulate(8, 25, flat)},
		{name: "noise 2×1000", w: tabulate(2, 1000, flat)},
		{name: "noise 100×4", w: tabulate(100, 4, flat)},
		{name: "faint 2×2, 45% errors", w: symmetric(2, 55.0/45)},
		{name: "faint gaussian:8,25,0.2", w: generated(t, "gaussian:8,25,0.2")},
		{name: "faint, a 3% output", w: matrix{{1, 0}, {0.97, 0.03}}},
		{name: "faint, one input in 50", w: append(tabulate(49, 2, flat), []float64{0.7, 0.3})},
		{name: "plain 2×2, 10% errors", w: symmetric(2, 9)},
		{name: "plain gaussian:8,25,3", w: generated(t, "gaussian:8,25,3")},
		{name: "plain random:5,8,1", w: generated(t, "random:5,8,1")},
		{name: "plain gaussian:4,1000,2", w: generated(t, "gaussian:4,1000,2")},
		{name: "plain gaussian:100,16,3", w: generated(t, "gaussian:100,16,3")},
		{name: "plain, half erased", w: matrix{{1, 0, 1}, {0, 1, 1}}},
		{name: "10×10, 2% errors", w: symmetric(10, 441)},
		{name: "deterministic 4×2", w: matrix{{1, 0}, {0, 1}, {1, 0}, {0, 1}}},
		{name: "scarce, noise", w: tabulate(4, 6, flat), scarce: true},
		{name: "scarce, and the only leak", w: matrix{{0.5, 0.5}, {0.5, 0.5}, {0.7, 0.3}}, scarce: true},
		{name: "scarce, Z channel", w: matrix{{1, 0}, {0.5, 0.5}}, scarce: true},
	}
}

// truth is proven by the solver, which knows nothing of the interval.
func (s system) truth(t testing.TB) *capacity.Result {
	ch, err := capacity.FromRows(s.w, capacity.NormalizeRows)
	must(t, err)
	result, err := capacity.Compute(t.Context(), ch, 1, &capacity.Options{Workers: 1})
	must(t, err)
	return result
}

func (s system) draw(random *rand.Rand, samples int) matrix {
	const scarceSamples = 30
	counts := make(matrix, len(s.w))
	for x, row := range s.w {
		cumulative := slices.Clone(row)
		for y := 1; y < len(row); y++ {
			cumulative[y] += cumulative[y-1]
		}
		if s.scarce && x == len(s.w)-1 {
			samples = scarceSamples
		}
		counts[x] = make([]float64, len(row))
		for range samples {
			counts[x][sort.SearchFloat64s(cumulative, (1-random.Float64())*cumulative[len(row)-1])]++
		}
	}
	return counts
}

// simulate returns the ends of many intervals, each list in rising order.
func (s system) simulate(t testing.TB, samples, trials int) (lower, upper []float64) {
	random := rand.New(rand.NewPCG(1, uint64(samples)))
	for trial := range trials {
		interval, err := confidence.FromCounts(t.Context(), s.draw(random, samples), *level, &confidence.Options{Seed: uint64(trial), Workers: 1})
		must(t, err)
		lower, upper = append(lower, interval.Lower), append(upper, interval.Upper)
	}
	slices.Sort(lower)
	slices.Sort(upper)
	return lower, upper
}

func TestCoverage(t *testing.T) {
	const allowance = 0.02 // for the simulation's own noise
	sizes, count := []int{30, 1000}, 50
	if *trials > 0 {
		sizes, count = []int{30, 100, 300, 1000, 10_000}, *trials
	}
	for _, s := range systems(t) {
		truth := s.truth(t)
		figures := fmt.Sprintf("%-26s %.4f", s.name, math.Abs(truth.Capacity))
		for _, samples := range sizes {
			lower, upper := s.simulate(t, samples, count)
			above := count - sort.Search(count, func(i int) bool { return lower[i] > truth.Upper })
			below := sort.SearchFloat64s(upper, truth.Lower)
			coverage := 1 - float64(above+below)/float64(count)
			if coverage < *level-allowance {
				t.Errorf("%s, %d samples: of %d intervals, %d are above the truth and %d below", s.name, samples, count, above, below)
			}
			figures += fmt.Sprintf(" | %5.1f%% %.4f–%.4f", 100*coverage, lower[count/2], upper[count/2])
		}
		t.Log(figures)
	}
}

func TestAPlainLeakIsPinnedDown(t *testing.T) {
	s := system{w: generated(t, "gaussian:8,25,3")}
	truth := s.truth(t).Capacity
	lower, upper := s.simulate(t, 300, max(*trials, 50))
	least, greatest := lower[0]/truth, upper[len(upper)-1]/truth
	t.Logf("the ends range from %.3f to %.3f of the truth", least, greatest)
	if least < 0.7 || greatest > 1.3 {
		t.Error("that is more than 30% from it")
	}
}

// The obvious other method reflects the quantiles of resampled capacities about
// the estimate, which corrects its bias. This shows why it is not used.
func TestTheBootstrapCoversTooSeldom(t *testing.T) {
	const samples, resamples = 100, 199
	if *trials == 0 {
		t.Skip("needs -trials")
	}
	worst := 1.0
	for _, s := range systems(t) {
		if len(s.w)*len(s.w[0]) > 200 {
			continue
		}
		truth, random, covered := s.truth(t), rand.New(rand.NewPCG(1, 2)), 0
		for range *trials {
			seen := system{w: s.draw(random, samples), scarce: s.scarce}
			estimate := seen.truth(t).Capacity
			var ends []float64
			for range resamples {
				ends = append(ends, max(0, 2*estimate-system{w: seen.draw(random, samples)}.truth(t).Capacity))
			}
			slices.Sort(ends)
			tail := int(math.Round((resamples + 1) * (1 - *level) / 2))
			if ends[max(tail-1, 0)] <= truth.Upper && ends[resamples-max(tail, 1)] >= truth.Lower {
				covered++
			}
		}
		coverage := float64(covered) / float64(*trials)
		worst = min(worst, coverage)
		t.Logf("%-26s %5.1f%%", s.name, 100*coverage)
	}
	if worst >= *level {
		t.Error("the bootstrap covers every system, so the manual is wrong about it")
	}
}
