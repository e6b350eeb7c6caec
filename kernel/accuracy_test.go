package kernel_test

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	bm "github.com/alphacap/alphacap/internal/bigmath"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

var samples = flag.Int("samples", 600, "points per interval in the accuracy test")

// ulps is the error of got in units of the last place of exact.
func ulps(got float64, exact *big.Float) float64 {
	if rounded := bm.Float(exact); math.IsInf(rounded, 0) || math.IsInf(got, 0) || got != got {
		if got == rounded {
			return 0
		}
		return math.Inf(1)
	}
	difference := bm.Sub(bm.New(got), exact)
	return math.Abs(bm.Float(difference.SetMantExp(difference, -max(exact.MantExp(nil)-53, -1074))))
}

type interval struct{ low, high float64 }

// draw spreads over the bit patterns of a positive interval, and so over all its binades.
func (i interval) draw(r *rand.Rand) float64 {
	if i.low <= 0 {
		return i.low + (i.high-i.low)*r.Float64()
	}
	low := math.Float64bits(i.low)
	return math.Float64frombits(low + r.Uint64N(math.Float64bits(i.high)-low))
}

type function struct {
	name      string
	run       func(dst, x []float64)
	exact     func(*big.Float) *big.Float
	limit     float64
	intervals []interval
}

func functions() []function {
	subnormal, positive := interval{5e-324, 0x1p-1022}, interval{0x1p-1022, math.MaxFloat64}
	all := []function{
		{"exp", kernel.Exp, bm.Exp, 1.5, []interval{{-750, -700}, {-700, 700}, {700, 711}, {-1, 1}, {1e-320, 1e-3}}},
		{"expm1", kernel.Expm1, bm.Expm1, 4, []interval{{-50, 711}, {-1, 1}, {-0.07, 0.07}, {1e-300, 1e-3}}},
		{"log", kernel.Log, bm.Log, 1.5, []interval{subnormal, positive, {0.5, 2}, {0.95, 1.1}, {1 - 1e-9, 1 + 1e-9}}},
	}
	for _, e := range []float64{1e-9, 0.01, -1.0 / 3, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 3.99, -4, 4.01, -99, 1e4, 2.2e4, -4e4, 1e12} {
		// The widest interval reaches just past underflow and overflow.
		reach := math.Exp(min(700, 750/math.Abs(e)))
		intervals := []interval{{1 / reach, reach}, {math.Pow(reach, 0.8), reach}, {max(0.5, 1/reach), min(2, reach)}}
		if e > 1 {
			intervals = append(intervals, interval{1 / reach, math.Exp(-660 / e)})
		}
		if math.Abs(e) < 1 {
			intervals = append(intervals, subnormal)
		}
		all = append(all, function{fmt.Sprint("pow ", e), func(dst, x []float64) { kernel.Pow(dst, x, e) },
			func(x *big.Float) *big.Float { return bm.Pow(x, bm.New(e)) }, 1.5, intervals})
	}
	return all
}

func TestAccuracyAgainstHighPrecision(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, f := range functions() {
		var x []float64
		var exact []*big.Float
		for _, i := range f.intervals {
			for range *samples {
				v := i.draw(r)
				x, exact = append(x, v), append(exact, f.exact(bm.New(v)))
			}
		}
		got := make([]float64, len(x))
		for active := range tier.Each {
			f.run(got, x)
			worst, at := 0.0, 0.0
			for i := range x {
				if e := ulps(got[i], exact[i]); e > worst {
					worst, at = e, x[i]
				}
			}
			t.Logf("%-8s %-12s %.3f ULP at %v", active, f.name, worst, at)
			if worst > f.limit {
				t.Errorf("%s %s is off by %.3f ULP at %v", active, f.name, worst, at)
			}
		}
	}
}

func TestOracleAgreesWithKnownConstants(t *testing.T) {
	for name, pair := range map[string][2]float64{
		"e":      {bm.Float(bm.Exp(bm.New(1))), math.E},
		"log 10": {bm.Float(bm.Log(bm.New(10))), math.Ln10},
		"√2":     {bm.Float(bm.Pow(bm.New(2), bm.New(0.5))), math.Sqrt2},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
}

func identical(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || a != a && b != b
}

// checkEverywhere tries x at every position among ordinary numbers, whose
// results it must not disturb.
func checkEverywhere(t *testing.T, name string, run func(dst, x []float64), x, want float64) {
	t.Helper()
	const n = 59
	usual, got := make([]float64, n), make([]float64, n)
	run(usual, slices.Repeat([]float64{1.3}, n))
	for at := range n {
		in := slices.Repeat([]float64{1.3}, n)
		in[at] = x
		run(got, in)
		expected := slices.Repeat(usual[:1], n)
		expected[at] = want
		if !slices.EqualFunc(got, expected, identical) {
			t.Fatalf("%s of %v at position %d: got %v, want %v", name, x, at, got, want)
		}
	}
}

func TestSpecialValues(t *testing.T) {
	inf, nan, minusZero := math.Inf(1), math.NaN(), math.Copysign(0, -1)
	eachTier(t, func(t *testing.T) {
		for _, c := range [][2]float64{{0, 1}, {inf, inf}, {-inf, 0}, {nan, nan}, {1e300, inf}, {-1e300, 0}, {-745, 5e-324}} {
			checkEverywhere(t, "exp", kernel.Exp, c[0], c[1])
		}
		for _, c := range [][2]float64{{0, 0}, {inf, inf}, {-inf, -1}, {nan, nan}, {710, inf}, {-1e300, -1}} {
			checkEverywhere(t, "expm1", kernel.Expm1, c[0], c[1])
		}
		for _, c := range [][2]float64{{1, 0}, {0, -inf}, {minusZero, -inf}, {inf, inf}, {-inf, nan}, {-1, nan}, {-5e-324, nan}, {nan, nan}, {5e-324, -1074 * math.Ln2}} {
			checkEverywhere(t, "log", kernel.Log, c[0], c[1])
		}
		// These powers are all exact or special, so math.Pow is a fair witness.
		for _, e := range []float64{0, 1, -1, 2, -2, 3, -3, 0.5, -0.5, 1.5, 4, 5, 6, 7, 8, -7, 6.5, 1<<53 - 1, 1e300, -1e300, inf, -inf, nan} {
			for _, x := range []float64{0, minusZero, 1, -1, 4, -4, 0.25, inf, -inf, nan} {
				checkEverywhere(t, fmt.Sprint("power ", e), func(dst, x []float64) { kernel.Pow(dst, x, e) }, x, math.Pow(x, e))
			}
		}
	})
}

func TestUsualOrdersAreExactOnEveryPowerOfFour(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, e := range []float64{0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8} {
			for exponent := -1074; exponent < 1024; exponent += 2 {
				x, want := math.Ldexp(1, exponent), math.Ldexp(1, int(e*float64(exponent)))
				got := []float64{x, -x}
				kernel.Pow(got, got, e)
				if !identical(got[0], want) || !identical(got[1], want*math.Pow(-1, e)) {
					t.Fatalf("±2^%d to the power %v is %v, want ±%v", exponent, e, got, want)
				}
			}
		}
	})
}

func TestZeroWeightsAddNothing(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for n := 1; n < 20; n++ {
			w, q := slices.Repeat([]float64{0, 0, 0, 3}, n), slices.Repeat([]float64{0, math.NaN(), 1e-300, 0.5}, n)
			for e, each := range map[float64]float64{-2: 12, -6: 192} {
				if got := kernel.PowDot(w, q, e); got != each*float64(n) {
					t.Errorf("PowDot with exponent %v is %v, want %v", e, got, each*float64(n))
				}
			}
			if got := kernel.SumXLogX(slices.Repeat([]float64{0, 1, 0}, n)); got != 0 {
				t.Errorf("SumXLogX is %v, want 0", got)
			}
		}
	})
}
