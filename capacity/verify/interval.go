package verify

import (
	"math"
	"math/bits"
)

// An interval holds a real number: lo ≤ it ≤ hi. Each operation returns an interval that holds its
// exact result for all numbers in its operands. Package math supplies only first guesses, whose errors are then bounded.
type interval struct{ lo, hi float }

func point(a float) interval   { return interval{a, a} }
func exact(x float64) interval { return point(fromFloat64(x)) }

var (
	one  = exact(1)
	half = fromFloat64(0.5)
	ln2  = interval{
		float{mantissa: uint128{0xb17217f7d1cf79ab, 0xc9e3b39803f2f6af}},
		float{mantissa: uint128{0xb17217f7d1cf79ab, 0xc9e3b39803f2f6b0}},
	}
)

func (a interval) isZero() bool            { return a.lo.isZero() && a.hi.isZero() }
func (a interval) neg() interval           { return interval{a.hi.neg(), a.lo.neg()} }
func (a interval) scaled(n int64) interval { return interval{a.lo.scaled(n), a.hi.scaled(n)} }
func (a interval) add(b interval) interval { return interval{a.lo.add(b.lo, down), a.hi.add(b.hi, up)} }
func (a interval) sub(b interval) interval { return a.add(b.neg()) }

// within reports whether |a| ≤ |limit| throughout.
func (a interval) within(limit float) bool { return !limit.smaller(a.lo) && !limit.smaller(a.hi) }

// hull holds both a and b.
func (a interval) hull(b interval) interval {
	if b.lo.less(a.lo) {
		a.lo = b.lo
	}
	if a.hi.less(b.hi) {
		a.hi = b.hi
	}
	return a
}

func (a interval) mul(b interval) interval {
	if a.lo.negative {
		negativePart := interval{lo: a.lo}
		if a.hi.isPositive() {
			return negativePart.mul(b).hull(interval{hi: a.hi}.mul(b))
		}
		a, b = a.neg(), b.neg()
	}
	// Now a ≥ 0, and the sign of each end of b says which end of a takes it furthest.
	forLo, forHi := a.lo, a.hi
	if b.lo.negative {
		forLo = a.hi
	}
	if b.hi.negative {
		forHi = a.lo
	}
	return interval{forLo.mul(b.lo, down), forHi.mul(b.hi, up)}
}

// cubic holds ±2|d|³, which bounds the rest of the two series below after d², if |d| ≤ ½.
func cubic(d interval) interval {
	if !d.within(half) {
		panic("verify: a first guess is off by more than half")
	}
	size := d.hull(d.neg()).hi
	bound := size.mul(size, up).mul(size, up).scaled(1)
	return interval{bound.neg(), bound}
}

// inverse is 1/a, for a narrow interval without 0. With a guess g and d = 1 − g·a, that is g·(1 + d + d² + …).
func (a interval) inverse() interval {
	n := a.hi.exponent
	g := exact(1 / a.hi.scaled(-n).rough()).scaled(-n)
	d := one.sub(g.mul(a))
	return g.add(g.mul(d.add(d.mul(d)).add(cubic(d))))
}

// log1p is log(1 + z), to a relative accuracy, for a narrow interval with −0.35 ≤ z ≤ 0.6. With a
// guess g and 1 + d = (1 + z)·e^−g, that is g + d − d²/2 + ….
func (z interval) log1p() interval {
	g := exact(math.Log1p(z.hi.rough()))
	shrink := g.neg().expm1()
	d := z.add(shrink).add(z.mul(shrink))
	return g.add(d.sub(d.mul(d).scaled(-1)).add(cubic(d)))
}

// isNarrow reports whether the ends of a positive interval agree in their first 44 bits, so that one guess serves both.
func (a interval) isNarrow() bool {
	return a.lo.exponent == a.hi.exponent && a.lo.mantissa.hi>>20 == a.hi.mantissa.hi>>20
}

// log is for a > 0. With a = m·2ⁿ and m in [¾, 1½), it is n·log 2 + log1p(m − 1).
func (a interval) log() interval {
	if !a.isNarrow() {
		return interval{point(a.lo).log().lo, point(a.hi).log().hi}
	}
	n := a.hi.exponent
	if a.hi.mantissa.hi < 3<<62 {
		n--
	}
	return exact(float64(n)).mul(ln2).add(a.scaled(-n).sub(one).log1p())
}

// Below −expLimit, 0 ≤ e^a ≤ 2^−expLimit is all that is needed.
const expLimit = 1 << 30

// exp is for a ≤ expLimit. It is 2ⁿ·(1 + expm1(r)), where r = a − n·log 2 is small.
func (a interval) exp() interval {
	guess := a.hi.rough()
	if guess < -expLimit {
		return interval{hi: one.hi.scaled(-expLimit)}
	}
	n := math.Round(guess / math.Ln2)
	r := a.sub(exact(n).mul(ln2))
	if !r.within(half) {
		return interval{point(a.lo).exp().lo, point(a.hi).exp().hi}
	}
	return one.add(r.expm1()).scaled(int64(n))
}

// inverseFactorials[k] is ⌊2¹²⁸/(k+2)!⌋.
var inverseFactorials = func() (c [27]uint128) {
	c[0] = uint128{1 << 63, 0}
	for k := 1; k < len(c); k++ {
		var rest uint64
		c[k].hi, rest = bits.Div64(0, c[k-1].hi, uint64(k+2))
		c[k].lo, _ = bits.Div64(rest, c[k-1].lo, uint64(k+2))
	}
	return c
}()

// expm1 is e^r − 1 = r + r²·f(r), to a relative accuracy, for |r| ≤ ½. There f has a slope between 0 and ¼.
func (r interval) expm1() interval {
	if !r.within(half) {
		panic("verify: expm1 beyond its range")
	}
	f := expSeries(r.lo)
	width := r.hi.add(r.lo.neg(), up)
	f.hi = f.hi.add(width.scaled(-2), up)
	return r.add(r.mul(r).mul(f))
}

// expSeries is f(r) = Σ rᵏ/(k+2)! for |r| ≤ ½, by Horner's rule in units of 2⁻¹²⁸.
//
// Each step cuts off less than a unit from its coefficient, from its product, and from r, and at least halves the error so far.
// The terms left out add up to less than a unit. So the error is below 3·2 + 1 units.
func expSeries(r float) interval {
	const errorUnits = 7
	size, _ := r.mantissa.shiftRight(uint64(-r.exponent))
	var sum uint128
	for k := len(inverseFactorials) - 1; k >= 0; k-- {
		product, _ := sum.mul(size)
		if r.negative {
			sum, _ = inverseFactorials[k].sub(product)
		} else {
			sum, _ = inverseFactorials[k].add(product)
		}
	}
	lo, _ := sum.sub(uint128{0, errorUnits})
	hi, _ := sum.add(uint128{0, errorUnits})
	return interval{normalized(lo, 0, false), normalized(hi, 0, false)}
}

// infinity stands for +∞ in the last steps to a bound. Nothing that those steps add or
// multiply brings it back to 2^leastInfinite, and nothing finite gets there.
var infinity = one.scaled(2 * leastInfinite)

const leastInfinite = 1 << 12

// outward is the least Interval that holds a.
func (a interval) outward() Interval {
	end := func(x float, d direction) float64 {
		if x.exponent > leastInfinite {
			return math.Copysign(math.Inf(1), x.rough())
		}
		return x.toFloat64(d)
	}
	return Interval{end(a.lo, down), end(a.hi, up)}
}
