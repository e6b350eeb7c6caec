package verify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// The expected values have this many bits, from series that share nothing with the package.
const wideBits = 400

func wide(x float64) *big.Float        { return new(big.Float).SetPrec(wideBits).SetFloat64(x) }
func plus(a, b *big.Float) *big.Float  { return wide(0).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return wide(0).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return wide(0).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return wide(0).Quo(a, b) }

func nearest(a *big.Float) float64 {
	x, _ := a.Float64()
	return x
}

// wideLog1p sums 2·atanh(z/(2+z)).
func wideLog1p(z *big.Float) *big.Float {
	power := over(z, plus(wide(2), z))
	square, sum := times(power, power), wide(0)
	for n := 1.0; power.Sign() != 0 && (n == 1 || power.MantExp(nil) > sum.MantExp(nil)-wideBits); n += 2 {
		sum.Add(sum, over(power, wide(n)))
		power.Mul(power, square)
	}
	return sum.Add(sum, sum)
}

var wideLn2 = wideLog1p(wide(1))

func wideLog(x *big.Float) *big.Float {
	m := wide(0)
	n := x.MantExp(m)
	if nearest(m) < 0.7 {
		m, n = plus(m, m), n-1
	}
	return plus(wideLog1p(minus(m, wide(1))), times(wide(float64(n)), wideLn2))
}

// wideSeries is Σ rᵏ/(k+2)!.
func wideSeries(r *big.Float) *big.Float {
	term, sum := wide(0.5), wide(0)
	for n := 3.0; term.Sign() != 0 && term.MantExp(nil) > -wideBits; n++ {
		sum.Add(sum, term)
		term = over(times(term, r), wide(n))
	}
	return sum
}

func wideExpm1(r *big.Float) *big.Float { return plus(r, times(times(r, r), wideSeries(r))) }

func wideExp(x *big.Float) *big.Float {
	n := math.Round(nearest(x) / math.Ln2)
	reduced := plus(wide(1), wideExpm1(minus(x, times(wide(n), wideLn2))))
	return reduced.SetMantExp(reduced, int(n))
}

func (a float) big() *big.Float {
	m := new(big.Int).SetUint64(a.mantissa.hi)
	m.Lsh(m, 64).Add(m, new(big.Int).SetUint64(a.mantissa.lo))
	if a.negative {
		m.Neg(m)
	}
	x := wide(0).SetInt(m)
	return x.SetMantExp(x, int(a.exponent-128))
}

// randomFloat favours the words that make carries, and has an exponent from least to greatest.
func randomFloat(r *rand.Rand, least, greatest int64) float {
	word := func() uint64 {
		return []uint64{0, 1, 1 << 63, math.MaxUint64, math.MaxUint64 - 1, r.Uint64(), r.Uint64(), r.Uint64()}[r.IntN(8)]
	}
	if r.IntN(50) == 0 {
		return float{}
	}
	return float{uint128{word() | 1<<63, word()}, least + r.Int64N(greatest-least+1), r.IntN(2) == 0}
}

// encloses wants the value inside, and a width of at most 2^-bits of scale.
func encloses(t *testing.T, what string, got interval, want, scale *big.Float, bits int) {
	t.Helper()
	lo, hi := got.lo.big(), got.hi.big()
	if lo.Cmp(want) > 0 || hi.Cmp(want) < 0 {
		t.Fatalf("%s: [%.45g, %.45g] misses %.45g", what, lo, hi, want)
	}
	if allowed := wide(0).SetMantExp(wide(0).Abs(scale), -bits); minus(hi, lo).Cmp(allowed) > 0 {
		t.Fatalf("%s: [%.45g, %.45g] is too wide", what, lo, hi)
	}
	for _, end := range []float{got.lo, got.hi} {
		if end != (float{}) && end.mantissa.hi < 1<<63 {
			t.Fatalf("%s: %+v is not normalized", what, end)
		}
	}
}

func TestSumsProductsAndComparisons(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 30000 {
		spread := []int64{1, 70, 130}[i%3]
		a, b := randomFloat(r, -spread, spread), randomFloat(r, -spread, spread)
		size := plus(wide(0).Abs(a.big()), wide(0).Abs(b.big()))
		encloses(t, "sum", point(a).add(point(b)), plus(a.big(), b.big()), size, 125)
		encloses(t, "difference", point(a).sub(point(b)), minus(a.big(), b.big()), size, 125)
		product := times(a.big(), b.big())
		encloses(t, "product", point(a).mul(point(b)), product, product, 127)
		if a.less(b) != (a.big().Cmp(b.big()) < 0) {
			t.Fatalf("%v < %v is wrong", a.big(), b.big())
		}
	}
}

func TestProductsOfIntervalsHoldEveryCorner(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	random := func() interval { return point(randomFloat(r, -2, 2)).hull(point(randomFloat(r, -2, 2))) }
	for range 2000 {
		a, b := random(), random()
		for _, x := range []float{a.lo, a.hi} {
			for _, y := range []float{b.lo, b.hi} {
				encloses(t, "product", a.mul(b), times(x.big(), y.big()), wide(32), 0)
			}
		}
	}
}

func TestConversions(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	for range 10000 {
		x := math.Float64frombits(r.Uint64() >> r.IntN(64))
		if isFinite(x) && (fromFloat64(x).big().Cmp(wide(x)) != 0 || exact(x).outward() != Interval{x, x}) {
			t.Fatalf("%v does not convert exactly", x)
		}
		centre := []int64{-1074, -1022, 0, 1024}[r.IntN(4)]
		a := randomFloat(r, centre-4, centre+4)
		got := point(a).outward()
		if wide(got.Low).Cmp(a.big()) > 0 || wide(got.High).Cmp(a.big()) < 0 || got.High > math.Nextafter(got.Low, math.Inf(1)) {
			t.Fatalf("%v converts to %v", a.big(), got)
		}
	}
}

func TestElementaryFunctions(t *testing.T) {
	encloses(t, "log 2", ln2, wideLn2, wide(1), 128)
	r := rand.New(rand.NewPCG(4, 1))
	for i := range 1500 {
		small := randomFloat(r, []int64{-1, -3, -140}[i%3], -1)
		encloses(t, "series", expSeries(small), wideSeries(small.big()), wide(1), 124)
		encloses(t, "expm1", point(small).expm1(), wideExpm1(small.big()), small.big(), 123)
		z := small.scaled(-1)
		encloses(t, "log1p", point(z).log1p(), wideLog1p(z.big()), z.big(), 121)

		x := randomFloat(r, -5, []int64{3, 29}[i%2])
		power := wideExp(x.big())
		if got := point(x).exp(); x.exponent < 12 { // printing or subtracting the others takes too long
			encloses(t, "exp", got, power, power, 122-int(max(x.exponent, 0)))
		} else if got.lo.big().Cmp(power) > 0 || got.hi.big().Cmp(power) < 0 {
			t.Fatalf("exp(%v) is missed", x.big())
		}

		y := randomFloat(r, []int64{0, -3000}[i%2], []int64{1, 3000}[i%2])
		if y.isZero() {
			continue
		}
		inverse := over(wide(1), y.big())
		encloses(t, "inverse", point(y).inverse(), inverse, inverse, 123)
		y.negative = false
		log := wideLog(y.big())
		encloses(t, "log", point(y).log(), log, plus(wide(0).Abs(log), wide(1)), 122)
	}
}

// Wide arguments are what make the remainders of the series, and the slope in expm1, visible.
func TestWideArguments(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	for range 300 {
		between := func(from, to float64) interval {
			a := from + (to-from)*r.Float64()
			return exact(a).hull(exact(a + (to-a)*math.Pow(r.Float64(), 8)))
		}
		for _, c := range []struct {
			name     string
			argument interval
			got      func(interval) interval
			want     func(*big.Float) *big.Float
		}{
			{"expm1", between(-0.5, 0.5), interval.expm1, wideExpm1},
			{"exp", between(-30, 5), interval.exp, wideExp},
			{"log", between(1e-3, 50), interval.log, wideLog},
			{"log1p", between(-0.2, 0.2), interval.log1p, wideLog1p},
			{"inverse", between(3, 5), interval.inverse, func(x *big.Float) *big.Float { return over(wide(1), x) }},
		} {
			encloses(t, c.name, c.got(c.argument), c.want(c.argument.lo.big()), wide(200), 0)
			encloses(t, c.name, c.got(c.argument), c.want(c.argument.hi.big()), wide(200), 0)
		}
	}
}

func TestExpFarBelowZero(t *testing.T) {
	x := exact(-expLimit - 1)
	got, want := x.exp(), wideExp(x.lo.big())
	if !got.lo.isZero() || got.hi.big().Cmp(want) < 0 || got.hi.exponent > -1e9 {
		t.Errorf("got %+v", got)
	}
}

// The mean of 0 and 1 with equal weights is 1 − log(2)/t for a huge t, and log(2)/|t| for a hugely negative one.
func TestMeansBeyondTheSteepestRate(t *testing.T) {
	for _, size := range []float64{0x1p99, 0x1p101, 0x1p200} {
		short := over(wideLn2, wide(size))
		for sign, want := range map[float64]*big.Float{1: minus(wide(1), short), -1: short} {
			var m mean
			rate := newRate(exact(sign * size))
			m.add(rate, exact(0), one)
			m.add(rate, one, one)
			encloses(t, "mean", m.value(rate), want, wide(1), 99)
		}
	}
}

func TestLogOfAnIntervalThatReachesZero(t *testing.T) {
	got := logOrMinusInfinity(exact(-1).hull(exact(2))).outward()
	if want := (Interval{math.Inf(-1), math.Nextafter(math.Ln2, 1)}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
