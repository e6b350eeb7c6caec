package capacity_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	bm "github.com/alphacap/alphacap/internal/bigmath"
	"github.com/alphacap/alphacap/internal/tier"
)

// rawWeights spans float64: subnormals, sums that overflow, and ratios that underflow.
func rawWeights(r *rand.Rand, n int) []float64 {
	top := []float64{-1074, -1040, -500, 0, 2, 500, 1023, 1023}[r.IntN(8)] + 0.99*r.Float64()
	span := []float64{1, 60, 1030, 1100, 2200}[r.IntN(5)]
	w := make([]float64, n)
	for i := range w {
		switch r.IntN(5) {
		case 0:
		case 1:
			w[i] = math.Exp2(top - r.Float64())
		case 2:
			w[i] = float64(1+r.IntN(4)) * math.SmallestNonzeroFloat64
		default:
			w[i] = math.Exp2(top - span*r.Float64())
		}
	}
	w[r.IntN(n)] = math.Exp2(top)
	return w
}

func rawRows(r *rand.Rand, n, m int) (w [][]float64) {
	for range n {
		w = append(w, rawWeights(r, m))
	}
	return w
}

// anyForm builds the channel in one of the ways that a caller can.
func anyForm(t *testing.T, r *rand.Rand, w [][]float64, option capacity.ChannelOption) *capacity.Channel {
	n, m := len(w), len(w[0])
	switch r.IntN(3) {
	case 0:
		return must(capacity.FromRows(w, option))
	case 1:
		b := capacity.NewBuilder(n, m)
		for _, at := range r.Perm(n * m) {
			b.Add(at/m, at%m, w[at/m][at%m])
		}
		return must(b.Channel(option))
	}
	return must(capacity.NewComputed(t.Context(), n, m, func(x int, row []float64) error {
		copy(row, w[x])
		return nil
	}, option))
}

// anyOrder adds the orders at which tiny entries count, and the extreme ones.
func anyOrder(r *rand.Rand) float64 {
	switch r.IntN(4) {
	case 0:
		return math.Pow(10, -1-2*r.Float64())
	case 1:
		return extremeOrders[r.IntN(len(extremeOrders))]
	}
	return randomOrder(r)
}

func anyOptions(r *rand.Rand) *capacity.Options {
	o := &capacity.Options{Tolerance: []float64{1e-9, 1e-30}[r.IntN(2)], MemoryBudget: int64(r.IntN(2) * 100), MaxIterations: 3000}
	if r.IntN(4) == 0 {
		o.Algorithm, o.Literal, o.MaxIterations = paperAlgorithms[r.IntN(4)], r.IntN(2) == 0, 60
	}
	return o
}

func TestProofsHoldFromRawWeights(t *testing.T) {
	trials(t, 200, func(t *testing.T, r *rand.Rand) {
		w, alpha, options := rawRows(r, size(r, 8), size(r, 8)), anyOrder(r), anyOptions(r)
		if r.IntN(10) == 0 {
			// So many zeros make a dense channel sparse.
			for x, row := range w {
				w[x] = slices.Concat(make([]float64, 37*x), row, make([]float64, 1100-37*x))
			}
		}
		for range tier.Each {
			ch := anyForm(t, r, w, capacity.NormalizeRows)
			for _, options := range eitherPath(options) {
				result, err := capacity.Compute(t.Context(), ch, alpha, options)
				checkProof(t, w, result)
				if options.Algorithm == capacity.Auto && alpha >= 0.01 && result.Upper-result.Lower > 1e-9 {
					t.Errorf("α = %v: %v with a gap of %v", alpha, err, result.Upper-result.Lower)
				}
			}
		}
	})
}

// unscaledOracle is the defining formulas on rows as they are. It does not serve at α = 1.
func unscaledOracle(w [][]float64, alpha float64) oracle {
	o := newOracle(w, alpha)
	for x, row := range w {
		for y, v := range row {
			if v > 0 {
				o.logW[x][y] = bm.Log(bm.New(v))
			}
		}
	}
	return o
}

func checkUnscaledProof(t *testing.T, w [][]float64, r *capacity.Result) {
	t.Helper()
	o := unscaledOracle(w, r.Alpha)
	achieved, greatest := o.sibson(r.Input), slices.Max(o.divergences(r.Output))
	if !(r.Lower <= achieved+1e-22 && greatest <= r.Upper+1e-22) {
		t.Errorf("α = %v: the proof gives [%.17g, %.17g], but the bounds are [%.17g, %.17g]", r.Alpha, achieved, greatest, r.Lower, r.Upper)
	}
}

func TestProofsHoldOnUnscaledRows(t *testing.T) {
	trials(t, 150, func(t *testing.T, r *rand.Rand) {
		w, alpha := rowsOf(channel(randomRows(r, size(r, 8), size(r, 30)))), anyOrder(r)
		if alpha == 1 {
			alpha = 1 + 0x1p-52
		}
		for _, row := range w {
			factor := 1 + float64(r.IntN(3)-1)*math.Pow(10, -2.1-15*r.Float64())
			for y := range row {
				row[y] *= factor
			}
		}
		result, _ := capacity.Compute(t.Context(), anyForm(t, r, w, capacity.KeepRows), alpha, anyOptions(r))
		checkUnscaledProof(t, w, result)
	})
}

func TestMeasuresStartFromRawWeights(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		n, ctx, alpha := 1+size(r, 6), t.Context(), max(anyOrder(r), 1e-9)
		w, p, q := rawRows(r, n, size(r, 6)), rawWeights(r, n), rawWeights(r, n)
		ch, o, ofP := anyForm(t, r, w, capacity.NormalizeRows), newOracle(w, alpha), newOracle([][]float64{p}, alpha)
		entropy := math.Log(float64(n)) - ofP.divergences(slices.Repeat([]float64{1}, n))[0]
		divergence := ofP.divergences(q)[0]
		near(t, "the entropy", must(capacity.RenyiEntropy(p, alpha)), entropy, 1e-12)
		near(t, "the divergence", must(capacity.RenyiDivergence(p, q, alpha)), divergence, 1e-12*(1+min(divergence, 1e300)))
		near(t, "Sibson information", must(capacity.SibsonInformation(ctx, ch, p, alpha)), o.sibson(p), 1e-12)
		near(t, "Arimoto information", must(capacity.ArimotoInformation(ctx, ch, p, alpha)), entropy-o.conditionalEntropy(p), 1e-12)
		if t.Failed() {
			t.Logf("α = %v, p = %v, q = %v", alpha, p, q)
		}
	})
	overlap := must(capacity.RenyiDivergence([]float64{0x1p-1074, 0x1p1000}, []float64{1, 0}, 1-0x1p-40))
	near(t, "a divergence with a subnormal overlap, in units of α/(1−α)·log 2", overlap/(0x1p40-1)/math.Ln2, 2074, 1e-9)
	ratio := bm.Float(bm.Pow(bm.Div(bm.New(5e-324), bm.New(3)), bm.New(0.01)))
	allNear(t, "a tilt", must(capacity.Tilt([]float64{3, 5e-324}, 0.01)), []float64{1 / (1 + ratio), ratio / (1 + ratio)}, 1e-15)
}

func TestEntriesThatRescalingWouldLose(t *testing.T) {
	least := [][]float64{{3, 5e-324}, {5e-324, 3}}
	want := newOracle(least, 0.01).sibson([]float64{1, 1})
	near(t, "the oracle", want, 0.6925631899, 1e-10)
	for _, options := range []*capacity.Options{nil, {Algorithm: capacity.A2, Literal: true}} {
		encloses(t, "the least entry", solve(t, channel(least), 0.01, options), want, want)
	}
	near(t, "Augustin information", must(capacity.AugustinInformation(t.Context(), channel(least), nil, 0.01)), want, 1e-10)
	near(t, "the literal objective", must(capacity.NewLiteral(channel(least), 0.01, capacity.S1, nil)).Objective(), want, 1e-12)

	tails := make([][]float64, 100)
	for x := range tails {
		for y := range 1000 {
			d := (-30 + 60*float64(x)/99) - (-36 + 72*float64(y)/999)
			tails[x] = append(tails[x], bm.Float(bm.Exp(bm.New(-0.5*d*d))))
		}
	}
	encloses(t, "Gaussian tails", solve(t, channel(tails), 0.01, nil), 1.1739297, 1.1739303)
}

func TestUnscaledSumsAreExactNearOrderOne(t *testing.T) {
	// 0.3 + 0.7 rounds to 1, but falls short by 2^-54, and that is divided by α−1.
	w := [][]float64{{0.8, 0.199}, {0.3, 0.7}}
	checkUnscaledProof(t, w, solve(t, must(capacity.FromRows(w, capacity.KeepRows)), 1.000001, nil))
}

func TestManyRepeatsAddUpExactly(t *testing.T) {
	const count = 300_000
	b := capacity.NewBuilder(2, 2)
	for range count {
		b.Add(0, 0, 0.1)
	}
	b.Add(0, 1, 20_000)
	b.Add(1, 1, 1)
	o := newOracle([][]float64{{1, 1}, {0, 1}}, 2)
	repeated := bm.Mul(bm.New(0.1), bm.New(count))
	sum := bm.Add(repeated, bm.New(20_000))
	o.logW[0] = []*big.Float{bm.Log(bm.Div(repeated, sum)), bm.Log(bm.Div(bm.New(20_000), sum))}
	r, _ := capacity.Compute(t.Context(), must(b.Channel(capacity.NormalizeRows)), 2, &capacity.Options{Tolerance: 1e-30})
	if achieved, greatest := o.sibson(r.Input), slices.Max(o.divergences(r.Output)); r.Lower > achieved || r.Upper < greatest || r.Upper-r.Lower > 1e-13 {
		t.Errorf("the proof gives [%.17g, %.17g], but the bounds are [%.17g, %.17g]", achieved, greatest, r.Lower, r.Upper)
	}
}

func TestCrossedBoundsAreAnError(t *testing.T) {
	for _, algorithm := range []capacity.Algorithm{capacity.Auto, capacity.S1} {
		data := []float64{0.55, 0.45, 0.45, 0.55}
		ch := must(capacity.NewDense(2, 2, data, capacity.NoCopy))
		copy(data, []float64{1, 0, 0, 1})
		r, err := capacity.Compute(t.Context(), ch, 1, &capacity.Options{Algorithm: algorithm})
		if expectError(t, err, capacity.ErrInconsistent, "changed"); r != nil {
			t.Errorf("%v gave a result with the status %v", algorithm, r.Status)
		}
		for _, junk := range []float64{math.NaN(), -1, math.Inf(1), 1e300} {
			data[0] = junk
			r, err := capacity.Compute(t.Context(), ch, 2, &capacity.Options{Algorithm: algorithm, MaxIterations: 2000})
			if r != nil && !(r.Lower <= r.Upper) {
				t.Errorf("the entry %v gave [%v, %v] and %v", junk, r.Lower, r.Upper, err)
			}
		}
	}
}

func TestAFailedSolveLeavesItsResumeAlone(t *testing.T) {
	w, errDisk := rowsOf(generated(t, "gaussian:40,30,4")), errors.New("disk failed")
	broken := false
	ch := must(capacity.NewComputed(t.Context(), 40, 30, func(x int, row []float64) error {
		copy(row, w[x])
		if broken && x == 33 {
			return errDisk
		}
		return nil
	}))
	var s capacity.Solver
	part, _ := s.Solve(t.Context(), ch, 2, &capacity.Options{MaxIterations: 3})
	before, input, output := *part, slices.Clone(part.Input), slices.Clone(part.Output)
	impossible := limited(slices.Repeat([]float64{1}, 40), 0)
	impossible.Resume, broken = part, true
	for _, options := range []*capacity.Options{{Resume: part}, impossible} {
		if r, err := s.Solve(t.Context(), ch, 2, options); r != nil || err == nil {
			t.Fatalf("the solve gave %v", err)
		}
		if part.Lower != before.Lower || part.Status != before.Status || !slices.Equal(part.Input, input) || !slices.Equal(part.Output, output) {
			t.Fatalf("the result to resume is now %+v", part)
		}
	}
}

func TestCanceledExponentsClaimNoAccuracy(t *testing.T) {
	ch, rates := channel([][]float64{{0.9, 0.1}, {0.1, 0.9}}), []float64{0.05, 0.6}
	want := must(capacity.ErrorExponents(t.Context(), ch, rates, nil))
	for checks := int64(0); ; checks += 1 + checks/2 {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(checks)
		got, err := capacity.ErrorExponents(ctx, ch, rates, nil)
		if err == nil {
			break
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		for i := range rates {
			for _, pair := range [][2]capacity.Exponent{
				{got[i].RandomCoding, want[i].RandomCoding}, {got[i].SpherePacking, want[i].SpherePacking}, {got[i].CorrectDecoding, want[i].CorrectDecoding},
			} {
				near(t, "an exponent", pair[0].Value, pair[1].Value, pair[0].Accuracy+pair[1].Accuracy)
			}
		}
	}
}
