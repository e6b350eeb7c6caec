package verify

import (
	"math"
	"math/bits"
)

// A uint128 is hi·2⁶⁴ + lo.
type uint128 struct{ hi, lo uint64 }

func (a uint128) add(b uint128) (sum uint128, carry uint64) {
	sum.lo, carry = bits.Add64(a.lo, b.lo, 0)
	sum.hi, carry = bits.Add64(a.hi, b.hi, carry)
	return sum, carry
}

func (a uint128) sub(b uint128) (difference uint128, borrow uint64) {
	difference.lo, borrow = bits.Sub64(a.lo, b.lo, 0)
	difference.hi, borrow = bits.Sub64(a.hi, b.hi, borrow)
	return difference, borrow
}

// mul returns a·b = upper·2¹²⁸ + lower.
func (a uint128) mul(b uint128) (upper, lower uint128) {
	upper.hi, upper.lo = bits.Mul64(a.hi, b.hi)
	lower.hi, lower.lo = bits.Mul64(a.lo, b.lo)
	var carry uint64
	hi, lo := bits.Mul64(a.hi, b.lo)
	lower.hi, carry = bits.Add64(lower.hi, lo, 0)
	upper.lo, carry = bits.Add64(upper.lo, hi, carry)
	upper.hi += carry
	hi, lo = bits.Mul64(a.lo, b.hi)
	lower.hi, carry = bits.Add64(lower.hi, lo, 0)
	upper.lo, carry = bits.Add64(upper.lo, hi, carry)
	upper.hi += carry
	return upper, lower
}

// shiftRight returns ⌊a/2ⁿ⌋, and whether any bit was lost.
func (a uint128) shiftRight(n uint64) (_ uint128, lost bool) {
	if n < 64 {
		return uint128{a.hi >> n, a.lo>>n | a.hi<<(64-n)}, a.lo<<(64-n) != 0
	}
	kept := a.hi >> (n - 64)
	return uint128{0, kept}, a.lo != 0 || kept<<(n-64) != a.hi
}

// A float is ±mantissa·2^(exponent−128). Unless it is the zero value, the mantissa's top bit is set,
// so its magnitude is in [½, 1)·2^exponent. No exponent comes near the range of an int64.
type float struct {
	mantissa uint128
	exponent int64
	negative bool
}

// A direction is the side of the exact result on which an operation's result lies.
type direction bool

const down, up direction = false, true

// outward reports whether rounding a number of that sign raises its magnitude.
func (d direction) outward(negative bool) bool { return bool(d) != negative }

// normalized returns ±m·2^(exponent−128) exactly.
func normalized(m uint128, exponent int64, negative bool) float {
	if m.hi == 0 {
		if m.lo == 0 {
			return float{}
		}
		m, exponent = uint128{m.lo, 0}, exponent-64
	}
	n := uint(bits.LeadingZeros64(m.hi))
	return float{uint128{m.hi<<n | m.lo>>(64-n), m.lo << n}, exponent - int64(n), negative}
}

// fromFloat64 converts a finite number exactly.
func fromFloat64(x float64) float {
	fraction, exponent := math.Frexp(math.Abs(x))
	return normalized(uint128{uint64(int64(fraction*(1<<53))) << 11, 0}, int64(exponent), x < 0)
}

// rough is a cut off after 53 bits, or the nearest finite float64.
func (a float) rough() float64 {
	const beyondFloat64 = 2000
	exponent := int(min(max(a.exponent, -beyondFloat64), beyondFloat64))
	x := min(math.Ldexp(float64(int64(a.mantissa.hi>>11)), exponent-53), math.MaxFloat64)
	if a.negative {
		return -x
	}
	return x
}

// toFloat64 returns the nearest float64 on that side.
func (a float) toFloat64(d direction) float64 {
	if d == down {
		return 0 - a.neg().toFloat64(up)
	}
	x := a.rough()
	for !math.IsInf(x, 1) && fromFloat64(x).less(a) {
		x = math.Nextafter(x, math.Inf(1))
	}
	return x
}

func (a float) isZero() bool     { return a.mantissa.hi == 0 }
func (a float) isPositive() bool { return !a.negative && !a.isZero() }

func (a float) neg() float {
	a.negative = a.isPositive()
	return a
}

// scaled returns a·2ⁿ.
func (a float) scaled(n int64) float {
	if !a.isZero() {
		a.exponent += n
	}
	return a
}

// smaller reports whether |a| < |b|.
func (a float) smaller(b float) bool {
	if a.exponent != b.exponent && !a.isZero() && !b.isZero() {
		return a.exponent < b.exponent
	}
	_, borrow := a.mantissa.sub(b.mantissa)
	return borrow != 0
}

func (a float) less(b float) bool {
	switch {
	case a.negative != b.negative:
		return a.negative
	case a.negative:
		return b.smaller(a)
	}
	return a.smaller(b)
}

// rounded finishes a result whose mantissa was cut short.
func (a float) rounded(lost bool, d direction) float {
	if !lost || !d.outward(a.negative) {
		return a
	}
	next, carry := a.mantissa.add(uint128{0, 1})
	if carry != 0 {
		return float{uint128{1 << 63, 0}, a.exponent + 1, a.negative}
	}
	return float{next, a.exponent, a.negative}
}

// add rounds the smaller term to the last place of the larger, and then rounds the sum.
func (a float) add(b float, d direction) float {
	if a.smaller(b) {
		a, b = b, a
	}
	if b.isZero() {
		return a
	}
	aligned, lost := b.mantissa.shiftRight(uint64(a.exponent - b.exponent))
	if lost && d.outward(b.negative) {
		aligned, _ = aligned.add(uint128{0, 1})
	}
	if a.negative != b.negative {
		difference, _ := a.mantissa.sub(aligned)
		return normalized(difference, a.exponent, a.negative)
	}
	sum, carry := a.mantissa.add(aligned)
	if carry == 0 {
		return float{sum, a.exponent, a.negative}
	}
	half, lost := sum.shiftRight(1)
	half.hi |= 1 << 63
	return float{half, a.exponent + 1, a.negative}.rounded(lost, d)
}

func (a float) mul(b float, d direction) float {
	if a.isZero() || b.isZero() {
		return float{}
	}
	upper, lower := a.mantissa.mul(b.mantissa)
	// Two numbers in [½, 1) have a product in [¼, 1), so it needs a shift by 0 or 1.
	n := ^upper.hi >> 63
	upper = uint128{upper.hi<<n | upper.lo>>63&n, upper.lo<<n | lower.hi>>63&n}
	lost := lower.hi<<n|lower.lo != 0
	return float{upper, a.exponent + b.exponent - int64(n), a.negative != b.negative}.rounded(lost, d)
}
