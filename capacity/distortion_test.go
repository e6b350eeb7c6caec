package capacity_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

type rateCase struct {
	*capacity.Distortion
	raw verify.Distortion
}

func newRateCase(source []float64, d [][]float64) rateCase {
	raw := verify.Distortion{Letters: len(d), Reproductions: len(d[0]), Source: source, Distortions: slices.Concat(d...)}
	return rateCase{must(capacity.NewDistortion(source, raw.Letters, raw.Reproductions, raw.Distortions)), raw}
}

func (c rateCase) confirm(t *testing.T, r *capacity.RateResult) {
	t.Helper()
	claim := verify.RateClaim{Limit: r.Limit, Lower: r.Lower, Upper: r.Upper, Slope: r.Slope, Reproduction: r.Reproduction}
	report := must(verify.Rate(context.Background(), c.raw, claim, nil))
	if !report.Confirmed() || !(r.Lower <= r.Rate && r.Rate <= r.Upper) {
		t.Errorf("limit %v, slope %v: %.17g ≤ %.17g ≤ %.17g, but the checker finds %+v", r.Limit, r.Slope, r.Lower, r.Rate, r.Upper, report)
	}
	if r.Status != capacity.StatusConverged {
		return
	}
	least, _ := c.Range()
	near(t, "the distortion", r.Distortion, report.Distortion.Low, 1e-11*(math.Abs(least)+math.Abs(r.Distortion)+1e-100))
	if !(r.Distortion <= r.Limit) {
		t.Errorf("the distortion %v is above the limit %v", r.Distortion, r.Limit)
	}
}

func (c rateCase) converged(t *testing.T, r *capacity.RateResult, err error) *capacity.RateResult {
	t.Helper()
	if err != nil && r != nil {
		t.Fatalf("%d×%d, limit %v, slope %v: gap %g after %d iterations: %v", c.raw.Letters, c.raw.Reproductions, r.Limit, r.Slope, r.Upper-r.Lower, r.Iterations, err)
	}
	c.confirm(t, must(r, err))
	near(t, "the gap", r.Upper-r.Lower, 0, 1e-9)
	return r
}

func (c rateCase) atLimit(t *testing.T, limit float64) *capacity.RateResult {
	t.Helper()
	r, err := capacity.RateAtLimit(t.Context(), c.Distortion, limit, nil)
	return c.converged(t, r, err)
}

func (c rateCase) atSlope(t *testing.T, slope float64) *capacity.RateResult {
	t.Helper()
	r, err := capacity.RateAtSlope(t.Context(), c.Distortion, slope, nil)
	return c.converged(t, r, err)
}

func midpoints(cells int, reach float64) []float64 { return grid(cells, reach*(1-1/float64(cells))) }
func laplace(x float64) float64                    { return math.Exp(-math.Abs(x)) }
func absolute(x, y float64) float64                { return math.Abs(x - y) }

func hamming(letters int) [][]float64 {
	points := grid(letters, float64(letters))
	return tabulate(points, points, func(x, y float64) float64 { return min(absolute(x, y), 1) })
}

var withErasure = [][]float64{{1, 0, 0.3}, {0, 1, 0.3}}

// The values come from closed forms, and from an independent NumPy solver checked in 80-bit arithmetic.
func TestRateReferenceValues(t *testing.T) {
	hundred, fourHundred, normal := midpoints(100, 8), midpoints(400, 4), grid(401, 8)
	twoSided := newRateCase(mapped(hundred, laplace), tabulate(hundred, hundred, absolute))
	uniform := newRateCase(nil, tabulate(fourHundred, fourHundred, squared))
	for i, c := range []struct {
		rateCase
		limit, rate, slope float64
	}{
		{newRateCase([]float64{0.7, 0.3}, hamming(2)), 0.1, binaryEntropy(0.3) - binaryEntropy(0.1), math.Log(9)},
		{newRateCase([]float64{0.4, 0.6}, withErasure), 0.2, 0.1599716640, 1.80107},
		{twoSided, 0.1, 2.1530359226, 7.80595},
		{twoSided, 0.5, 0.6829535295, 1.96709},
		{twoSided, 0.9, 0.1010437158, 1.10475},
		{uniform, 0.5, 1.0618514629, 0.94400},
		{uniform, 2, 0.4258113094, 0.20815},
		{newRateCase(mapped(normal, func(x float64) float64 { return math.Exp(-x * x / 2) }), tabulate(normal, normal, squared)), 0.25, math.Ln2, 2},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			r := c.atLimit(t, c.limit)
			near(t, "the rate", r.Rate, c.rate, 2e-9)
			near(t, "the slope", r.Slope, c.slope, 1e-5)
			tangent := c.atSlope(t, r.Slope)
			near(t, "the tangent's intercept", tangent.Rate+r.Slope*tangent.Limit, c.rate+r.Slope*c.limit, 3e-9)
		})
	}
}

func TestRateOfALargeSource(t *testing.T) {
	points := grid(2001, 8)
	c := newRateCase(mapped(points, laplace), tabulate(points, points, squared))
	r := must(capacity.RateAtSlope(t.Context(), c.Distortion, 2, nil))
	near(t, "the rate", r.Rate, 0.966216, 1e-6)
	near(t, "the distortion", r.Distortion, 0.249391, 1e-6)
	limited := must(capacity.RateAtLimit(t.Context(), c.Distortion, r.Limit, nil))
	near(t, "the rate at that limit", limited.Rate, r.Rate, 2e-9)
	if !testing.Short() {
		c.confirm(t, limited)
	}
}

func TestBothEndsOfTheCurve(t *testing.T) {
	c := newRateCase([]float64{0.7, 0.3}, hamming(2))
	if least, atRateZero := c.Range(); least != 0 || math.Abs(atRateZero-0.3) > 1e-15 {
		t.Errorf("the curve runs from %v to %v", least, atRateZero)
	}
	for _, r := range []*capacity.RateResult{c.atLimit(t, 0), c.atSlope(t, math.Inf(1)), c.atSlope(t, 1e300), c.atLimit(t, 5e-324)} {
		near(t, "the rate without distortion", r.Rate, binaryEntropy(0.3), 1e-9)
	}
	for limit := 1e-300; limit < 1e-20; limit *= 1e10 {
		near(t, "the rate next to the least distortion", c.atLimit(t, limit).Rate, binaryEntropy(0.3), 1e-9)
	}
	for _, limit := range []float64{0.3, 0.31, 7, math.Inf(1)} {
		r := c.atLimit(t, limit)
		allNear(t, "the rate, slope and reproduction", append([]float64{r.Rate, r.Slope}, r.Reproduction...), []float64{0, 0, 1, 0}, 0)
	}
	near(t, "the rate below the last slope", c.atSlope(t, 0.5).Rate, 0, 1e-9)
	for _, limit := range []float64{1e-12, 1e-6, 0.29, 0.3 - 1e-6, 0.3 - 1e-12} {
		near(t, "the rate", c.atLimit(t, limit).Rate, binaryEntropy(0.3)-binaryEntropy(limit), 1e-9)
	}
}

// Adding a constant to a letter's distortions only shifts the curve, though exp(−slope·d) then underflows.
func TestShiftedDistortions(t *testing.T) {
	c := newRateCase([]float64{1, 3}, [][]float64{{4000, 4001}, {-799, -800}})
	near(t, "the rate", c.atLimit(t, 400.125).Rate, binaryEntropy(0.25)-binaryEntropy(0.125), 1e-9)
	near(t, "the distortion", c.atSlope(t, math.Log(7)).Distortion, 400.125, 1e-8)
	near(t, "the rate at the least", c.atLimit(t, 400).Rate, binaryEntropy(0.25), 1e-9)
	expectError(t, failure(capacity.RateAtLimit(t.Context(), c.Distortion, 399.999, nil)), capacity.ErrInfeasible, "below the least possible distortion, 400")
}

func TestForbiddenPairsAndImpossibleLetters(t *testing.T) {
	inf := math.Inf(1)
	erasing := newRateCase([]float64{1, 1, 0}, [][]float64{{0, inf, 1, inf}, {inf, 0, 1, inf}, {inf, inf, inf, 5}})
	for _, limit := range []float64{0, 0.25, 0.999, 1} {
		r := erasing.atLimit(t, limit)
		near(t, "the rate", r.Rate, (1-limit)*math.Ln2, 1e-9)
		allNear(t, "the test channel", must(erasing.TestChannel(r)), []float64{1 - limit, 0, limit, 0, 0, 1 - limit, limit, 0, 0, 0, 0, 1}, 1e-6)
	}
	// Each letter of a ring of five may go to itself or the next, so no rate is below log(5/2).
	ring := newRateCase(nil, tabulate(grid(5, 2), grid(5, 2), func(x, y float64) float64 {
		return []float64{0, 1, inf, inf, inf}[int(math.Round(y-x+5))%5]
	}))
	for _, limit := range []float64{0.2, 0.5, 0.6, 1, 1e300, inf} {
		near(t, "the ring's rate", ring.atLimit(t, limit).Rate, math.Log(5)-binaryEntropy(min(limit, 0.5)), 1e-9)
	}
}

// randomRateCase mixes kinds that trouble solvers: smooth, with ties, with forbidden pairs, repeated, and of any scale.
func randomRateCase(r *rand.Rand, n, m int) rateCase {
	kind, scale, shift := r.IntN(6), math.Pow(10, 8*r.Float64()-4), float64(r.IntN(3)-1)*r.ExpFloat64()
	forbidden := float64(r.IntN(3)/2) * r.Float64()
	d := make([][]float64, n)
	for x := range d {
		d[x] = make([]float64, m)
		for y := range d[x] {
			distance := math.Abs(float64(x)/float64(n) - float64(y)/float64(m))
			u := r.ExpFloat64()
			d[x][y] = scale * (shift + []float64{distance, distance * distance, u, math.Floor(2 * u), math.Pow(u, 5), u}[kind])
			if kind == 5 && r.IntN(2) == 0 {
				d[x][y] = d[x][y/2]
			}
			if r.Float64() < forbidden && y != x*m/n {
				d[x][y] = math.Inf(1)
			}
		}
		if math.IsInf(slices.Min(d[x]), 1) {
			d[x][0] = scale
		}
	}
	source := plainTilt(randomWeights(r, n), []float64{0, 1, 5, 30}[r.IntN(4)])
	clear(source[:r.IntN(n)*(r.IntN(4)/3)])
	return newRateCase(source, d)
}

// randomLimit covers the whole curve, with extra attention at its ends.
func (c rateCase) randomLimit(r *rand.Rand) float64 {
	least, greatest := c.Range()
	if math.IsInf(greatest, 1) {
		greatest = slices.Max(slices.DeleteFunc(slices.Clone(c.raw.Distortions), func(d float64) bool { return math.IsInf(d, 1) }))
	}
	tiny := math.Pow(10, -12*r.Float64())
	return least + max(greatest-least, 0)*[]float64{0, 1, tiny, 1 - tiny, r.Float64(), r.Float64(), r.Float64(), r.Float64() * r.Float64()}[r.IntN(8)]
}

func TestRateProofsHold(t *testing.T) {
	trials(t, 150, func(t *testing.T, r *rand.Rand) {
		c := randomRateCase(r, 1+size(r, 80), 1+size(r, 200))
		result := c.atLimit(t, c.randomLimit(r))
		if slope := result.Slope * math.Exp(r.NormFloat64()*float64(r.IntN(2))); slope > 1e-300 {
			least, _ := c.Range()
			if roundingOfTheLimit := 1e-15 * slope * math.Abs(least); roundingOfTheLimit < 1e-10 {
				c.atSlope(t, slope)
			}
		}
	})
}

// minuteCurve has a few letters whose weights are up to twelve orders apart. The curve then has sharp corners, and may be minute.
func minuteCurve(t *testing.T, r *rand.Rand) {
	letters := 2 + r.IntN(5)
	table := randomRateCase(r, letters, 1+size(r, 200)).raw
	source := mapped(table.Source, func(float64) float64 { return math.Pow(10, -12*r.Float64()) })
	c := newRateCase(source, slices.Collect(slices.Chunk(table.Distortions, table.Reproductions)))
	c.atLimit(t, c.randomLimit(r))
}

func TestRatesOfVeryUnevenSources(t *testing.T) { trials(t, 150, minuteCurve) }

// Newton's steps alone would take the slope of each of these round a corner of the curve for ever.
func TestTheSlopeDoesNotCircle(t *testing.T) {
	for _, seed := range []uint64{11, 577, 690, 771, 793, 6441} {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { minuteCurve(t, rand.New(rand.NewPCG(seed, 1))) })
	}
	// The whole curve of this one spans 7e-11.
	r := rand.New(rand.NewPCG(3578, 1))
	c := randomRateCase(r, 1+size(r, 80), 1+size(r, 200))
	c.atLimit(t, c.randomLimit(r))
}

func TestRateCurves(t *testing.T) {
	trials(t, 15, func(t *testing.T, r *rand.Rand) {
		c := randomRateCase(r, 1+size(r, 40), 1+size(r, 200))
		limits := mapped(make([]float64, 10), func(float64) float64 { return c.randomLimit(r) })
		results, err := capacity.RateCurve(t.Context(), c.Distortion, limits, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i, result := range results {
			c.confirm(t, result)
			near(t, "the limit", result.Limit, limits[i], 0)
		}
	})
}

func TestRateBoundsHoldWhenCutShort(t *testing.T) {
	trials(t, 80, func(t *testing.T, r *rand.Rand) {
		c, last := randomRateCase(r, 1+size(r, 40), 1+size(r, 100)), r.IntN(10)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		options := &capacity.Options{Observer: func(p capacity.Progress) {
			if p.Iteration > last {
				cancel()
			}
		}}
		if r.IntN(2) == 0 {
			options.MaxIterations = 1 + last
		} else if last == 0 {
			cancel()
		}
		limited, _ := capacity.RateAtLimit(ctx, c.Distortion, c.randomLimit(r), options)
		c.confirm(t, limited)
		sloped, _ := capacity.RateAtSlope(ctx, c.Distortion, math.Exp(5*r.NormFloat64()), options)
		c.confirm(t, sloped)
	})
}

func TestRatesHaveTheSameBitsForAnyWorkers(t *testing.T) {
	points := grid(1100, 4)
	c := newRateCase(mapped(points, laplace), tabulate(points, points[300:800], squared))
	one := must(capacity.RateAtLimit(t.Context(), c.Distortion, 0.7, &capacity.Options{Workers: 1}))
	three := must(capacity.RateAtLimit(t.Context(), c.Distortion, 0.7, &capacity.Options{Workers: 3}))
	allNear(t, "the result", append(three.Reproduction, three.Lower, three.Upper), append(one.Reproduction, one.Lower, one.Upper), 0)
}

func TestBadDistortionProblems(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for mentions, c := range map[string]struct{ source, d []float64 }{
		"the source has 3 entries, but needs 2":  {[]float64{1, 1, 1}, []float64{0, 1, 1, 0}},
		"the source has NaN at index 1":          {[]float64{1, nan}, []float64{0, 1, 1, 0}},
		"the source has no positive entry":       {[]float64{0, 0}, []float64{0, 1, 1, 0}},
		"row 1: column 0 is NaN":                 {nil, []float64{0, 1, nan, 0}},
		"row 0: column 1 is -Inf":                {nil, []float64{0, -inf, 1, 0}},
		"row 1: all its pairs are forbidden":     {nil, []float64{0, 1, inf, inf}},
		"row 0: its distortions span more":       {nil, []float64{1e308, -1e308, 1, 0}},
		"3 distortions do not make a table of 2": {nil, []float64{0, 1, 1}},
	} {
		expectError(t, failure(capacity.NewDistortion(c.source, 2, 2, c.d)), capacity.ErrArgument, mentions)
	}
	c, ctx := newRateCase(nil, hamming(2)), t.Context()
	expectError(t, failure(capacity.RateAtLimit(ctx, c.Distortion, nan, nil)), capacity.ErrArgument, "the limit is NaN")
	expectError(t, failure(capacity.RateCurve(ctx, c.Distortion, []float64{0.1, nan}, nil)), capacity.ErrArgument, "the limit is NaN")
	expectError(t, failure(capacity.RateAtLimit(ctx, c.Distortion, -inf, nil)), capacity.ErrInfeasible, "least possible distortion, 0")
	expectError(t, failure(capacity.RateAtSlope(ctx, c.Distortion, 0, nil)), capacity.ErrArgument, "the slope is 0")
	expectError(t, failure(capacity.RateAtSlope(ctx, nil, 1, nil)), capacity.ErrArgument, "not built by NewDistortion")
	expectError(t, failure(capacity.RateAtSlope(ctx, c.Distortion, 1, &capacity.Options{Initial: []float64{1}})), capacity.ErrArgument, "needs 2")
	expectError(t, failure(c.TestChannel(&capacity.RateResult{Reproduction: []float64{1}})), capacity.ErrArgument, "needs 2")
}
