package verify_test

import (
	"errors"
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/verify"
)

func bitEntropy(p float64) float64 { return -p*math.Log(p) - (1-p)*math.Log1p(-p) }

func TestRateClaims(t *testing.T) {
	bits := verify.Distortion{Letters: 2, Reproductions: 2, Source: []float64{7, 3}, Distortions: []float64{0, 1, 1, 0}}
	rate, best, inf := bitEntropy(0.3)-bitEntropy(0.1), []float64{3, 1}, math.Inf(1)
	for name, c := range map[string]struct {
		verify.RateClaim
		lower, upper bool
	}{
		"the optimum":            {rateClaim(0.1, rate-1e-13, rate+1e-13, math.Log(9), best), true, true},
		"a lower bound too high": {rateClaim(0.1, rate+1e-13, 1, math.Log(9), best), false, true},
		"an upper bound too low": {rateClaim(0.1, 0, rate-1e-13, math.Log(9), best), true, false},
		"a broken limit":         {rateClaim(0.09, 0, rate+1e-3, math.Log(9), best), true, false},
		"another reproduction":   {rateClaim(0.1, rate-1e-3, rate+1e-3, math.Log(9), []float64{1, 1}), false, false},
		"no distortion":          {rateClaim(0, bitEntropy(0.3)-1e-14, bitEntropy(0.3)+1e-14, inf, []float64{7, 3}), true, true},
		"an infinite slope":      {rateClaim(1e-300, 0.1, 0.62, inf, []float64{7, 3}), false, true},
		"a letter left out":      {rateClaim(0, 0.1, 0.6, inf, []float64{1, 0}), false, false},
		"a rate of 0":            {rateClaim(0.31, 0, 0, 0, []float64{1, 0}), true, true},
		"too soon":               {rateClaim(0.29, 0, 0, 0, []float64{1, 0}), true, false},
	} {
		report, err := verify.Rate(t.Context(), bits, c.RateClaim, nil)
		if err != nil || report.Lower.Confirmed != c.lower || report.Upper.Confirmed != c.upper {
			t.Errorf("%s: got %+v and %v", name, report, err)
		}
	}
	for _, claim := range []verify.RateClaim{{Limit: -1e-9, Reproduction: best}, {Slope: -1, Reproduction: best}, {Limit: math.NaN(), Reproduction: best}, {}} {
		if _, err := verify.Rate(t.Context(), bits, claim, nil); !errors.Is(err, verify.ErrClaim) {
			t.Errorf("%+v gives %v", claim, err)
		}
	}
	for _, d := range [][]float64{{0, 1, 1}, {0, math.NaN(), 1, 0}, {0, 1, inf, inf}} {
		bits.Distortions = d
		if _, err := verify.Rate(t.Context(), bits, verify.RateClaim{Reproduction: best}, nil); !errors.Is(err, verify.ErrChannel) {
			t.Errorf("%v gives %v", d, err)
		}
	}
}

// Without noise the Augustin capacity under this budget is h(1/5) at every order, and Sibson's is not.
func TestAugustinClaims(t *testing.T) {
	noiseless, truth := verify.FromRows([][]float64{{1, 0}, {0, 1}}), bitEntropy(0.2)
	for _, alpha := range []float64{1e-9, 0.3, 1, 1 + 1e-12, 2, 1e6} {
		for name, c := range map[string]struct {
			margin       float64
			output       []float64
			lower, upper bool
		}{
			"the optimum":     {1e-13, []float64{4, 1}, true, true},
			"crossed bounds":  {-1e-13, []float64{4, 1}, false, false},
			"another output":  {-1e-13, []float64{1, 1}, false, false},
			"a missed output": {0.1, []float64{1, 0}, alpha == 1, false},
		} {
			claim := verify.Claim{
				Alpha: alpha, Augustin: true, Lower: truth - c.margin, Upper: truth + c.margin, Input: []float64{4, 1}, Output: c.output,
				Constraints: []verify.Constraint{{Cost: []float64{0, 5}, Budget: 1}}, Multipliers: []float64{math.Log(4) / 5},
			}
			report, err := verify.Capacity(t.Context(), noiseless, claim, nil)
			if err != nil || report.Lower.Confirmed != c.lower || report.Upper.Confirmed != c.upper {
				t.Errorf("α = %v, %s: got %+v and %v", alpha, name, report, err)
			}
		}
	}
}

func rateClaim(limit, lower, upper, slope float64, reproduction []float64) verify.RateClaim {
	return verify.RateClaim{Limit: limit, Lower: lower, Upper: upper, Slope: slope, Reproduction: reproduction}
}
