package main

import (
	"math"
	"math/bits"
)

// Whole exponents up to this are done by products. Package fallback has the same limit.
const greatestWholePower = 8

// powers fills dst with x^e, by roots and products where e is one of the usual orders.
func (u *unit) powers() {
	done := u.newLabel("done")
	e := u.copyOf(u.argument("e"))
	when := func(exponent float64, group int, f func(vec) vec) {
		u.CMPQ(e, u.constant(exponent)[0])
		u.unless(u.JNE, func() {
			u.mapping(group, f)
			u.JMP(done)
		})
	}
	when(0.5, arithmeticGroup, func(x vec) vec { return u.sqrt(u.rootable(x)) })
	when(1, arithmeticGroup, func(x vec) vec { return x })
	// A factor with one rounding moves a product by less than 1 ULP, and the product's own adds half.
	when(1.5, arithmeticGroup, func(x vec) vec {
		x = u.rootable(x)
		return u.mul(x, u.sqrt(x))
	})
	when(2, arithmeticGroup, func(x vec) vec { return u.mul(x, x) })
	when(3, arithmeticGroup, func(x vec) vec { return u.mul(u.mul(x, x), x) })
	for n := 4; n <= greatestWholePower; n++ {
		when(float64(n), 2, func(x vec) vec { return u.wholePower(x, n) })
	}
	u.byExponent(u.mappingByClass)
	u.mark(done)
}

// rootable turns −0 and −∞ positive, as IEEE 754's pow does and its square root does not.
func (u *unit) rootable(x vec) vec {
	return u.where(x, equal, u.constant(math.Inf(-1)), u.constant(math.Inf(1)), u.add(x, u.constant(0)))
}

// wholePower squares and multiplies, and carries each product's rounding error along.
func (u *unit) wholePower(signed vec, n int) vec {
	// Beyond this the result overflows, and up to it nothing before the result does.
	limit := math.Ldexp(1, 1024/n+1)
	x := u.min(u.constant(limit), u.abs(signed))
	u.Comment("The power so far is a·b + rest.")
	a, b, rest := x, x, u.zeros(1)
	multiply := func(square bool) {
		high := u.mul(a, b)
		low := u.add(u.mulSub(a, b, high), rest)
		a, b = high, x
		if square {
			b, low = high, u.add(low, low)
		}
		rest = u.mul(low, b)
	}
	for bit := bits.Len(uint(n)) - 2; bit >= 0; bit-- {
		if n>>bit&1 == 1 {
			multiply(false)
		}
		if bit > 0 {
			multiply(true)
		}
	}
	power := u.mulAdd(a, b, rest)
	if n%2 == 0 {
		return power
	}
	return u.or(power, u.and(signed, u.bits(1<<63)))
}
