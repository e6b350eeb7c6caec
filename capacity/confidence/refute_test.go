package confidence

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

// Coverage has slack that would hide a wrong term, so these tests take the proof's steps one by one.

func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}

func TestTheCurvatureAllowsEveryScore(t *testing.T) {
	random, tried := rand.New(rand.NewPCG(1, 1)), 0
	for range 20_000 {
		r := newRefutation(4, 2*random.Float64())
		samples, total := logUniform(random, 5, 1e4), logUniform(random, 1, 1e5)
		stake := min(total*r.mostWeight, samples) * logUniform(random, 0.01, 1)
		gamma := r.curvature(stake, total, samples)
		if gamma >= 1 {
			continue
		}
		tried++
		p := logUniform(random, 1e-6, r.mostWeight)
		b, greatest := min(total*p, stake)/samples, -math.Log(p)-r.floor
		for _, z := range []float64{greatest, greatest / 2, -1, -30} {
			if !(math.Log1p(-b*z) >= -b*math.Expm1(gamma*z)/gamma-1e-15) {
				t.Fatalf("step 1 fails for b = %v, z = %v and γ = %v", b, z, gamma)
			}
		}
	}
	if tried < 10_000 {
		t.Errorf("only %d stakes were allowed", tried)
	}
}

func TestTheRowsWinEnoughUnderEveryInput(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 5000 {
		r, total := newRefutation(4, random.Float64()), logUniform(random, 10, 1e4)
		p := normalize([]float64{random.Float64(), random.Float64(), random.Float64()})
		if max(p[0], p[1], p[2]) > r.mostWeight {
			continue
		}
		stake, gain := total, 0.0
		for _, weight := range p {
			own := total * r.mostWeight * min(logUniform(random, 0.1, 10), 1) // if all are at the limit, nothing is to spare
			w := r.wager(own, total, 10*total)
			stake = min(stake, own/weight)
			gain -= weight * math.Expm1(-w.excess*w.margin) / w.excess
		}
		if !(stake*gain >= r.needed-1e-9) {
			t.Fatalf("the input %v wins %v of %v", p, stake*gain, r.needed)
		}
	}
}

// The Z channel's best input nears the limit as its leak vanishes, and a noiseless channel's is at it.
func TestNoBestInputExceedsTheMostWeight(t *testing.T) {
	for _, w := range [][][]float64{{{1, 0}, {0.999, 0.001}}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}} {
		truth := solve(t, w)
		if most := newRefutation(1, truth.Lower).mostWeight; math.Abs(most-truth.Input[0]) > 1e-3 || most < truth.Input[0]-1e-9 {
			t.Errorf("%v has the weight %v, and the limit is %v", w, truth.Input[0], most)
		}
	}
}

func solve(t *testing.T, w [][]float64) *capacity.Result {
	ch, err := capacity.FromRows(w)
	if err != nil {
		t.Fatal(err)
	}
	truth, err := capacity.Compute(t.Context(), ch, 1, &capacity.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return truth
}

// greatestLogWealth places the bet that only someone who knew the channel could.
func greatestLogWealth(counts *table, w [][]float64, truth *capacity.Result) (greatest float64) {
	for stake := 1.0; stake < 1e6; stake *= 1.02 {
		logWealth := 0.0
		for x, r := range counts.rows {
			factor := func(y int) float64 {
				return 1 - stake*truth.Input[x]/r.total*(math.Log(w[x][y]/truth.Output[y])-truth.Capacity)
			}
			for y := range w[x] {
				if factor(y) < 0 {
					return greatest
				}
			}
			for _, c := range r.cells {
				logWealth += c.count * math.Log(factor(c.output))
			}
		}
		greatest = max(greatest, logWealth)
	}
	return greatest
}

func TestEveryChannelAboveTheUpperEndIsRefuted(t *testing.T) {
	const risk = 0.025
	random, refuted := rand.New(rand.NewPCG(3, 3)), 0
	for range 150 {
		w := make([][]float64, 2+random.IntN(2))
		for x := range w {
			w[x] = normalize([]float64{logUniform(random, 1e-3, 1), logUniform(random, 1e-3, 1), logUniform(random, 1e-3, 1)})
		}
		truth, samples := solve(t, w), logUniform(random, 20, 3000)
		// The counts are of rows that are blurred more and more, until the end falls below the truth.
		for blur := 0.01; blur < 1; blur *= 1.15 {
			counts := &table{make([]row, len(w)), 3}
			for x := range w {
				for y, q := range truth.Output {
					counts.rows[x].add(y, math.Round(samples*float64(1+x*x)*((1-blur)*w[x][y]+blur*q)))
				}
			}
			upper, err := upperEnd(t.Context(), counts, risk, &Options{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			if upper < truth.Lower {
				refuted++
				if got := greatestLogWealth(counts, w, truth); got < -math.Log(risk) {
					t.Errorf("%v is above the end for %v, but the bet wins only %v", w, counts, got)
				}
				break
			}
		}
	}
	if refuted < 75 {
		t.Errorf("only %d channels were above the end", refuted)
	}
}

func TestAnInputWithHardlyAnySamplesAddsOneToTheExponential(t *testing.T) {
	got, err := FromCounts(t.Context(), [][]float64{{1e9, 0}, {1e9, 0}, {0, 1e9}, {1, 1}}, 0.95, nil)
	if err != nil || got.Upper < math.Log(3) || got.Upper > math.Log(3)+1e-6 {
		t.Errorf("got %+v, %v; want log 3", got, err)
	}
}
