package constraints

import "math"

// A doubled is a number of about 106 bits, as the sum of two float64s.
type doubled struct{ high, low float64 }

func twoSum(a, b float64) doubled {
	sum := a + b
	taken := sum - a
	return doubled{sum, (a - (sum - taken)) + (b - taken)}
}

func (a doubled) negated() doubled { return doubled{-a.high, -a.low} }

// plusProduct is a + b·c. Where they cancel to within the errors of many such steps, it is exactly 0.
func (a doubled) plusProduct(b, c doubled) doubled {
	const cancelled = 1e-26
	product := float64(b.high * c.high)
	rest := math.FMA(b.high, c.high, -product) + b.high*c.low + b.low*c.high
	sum := twoSum(a.high, product)
	sum = twoSum(sum.high, sum.low+a.low+rest)
	if math.Abs(sum.high) < cancelled*math.Abs(product) {
		return doubled{}
	}
	return sum
}

func (a doubled) over(b doubled) doubled {
	quotient := a.high / b.high
	remainder := a.plusProduct(doubled{high: -quotient}, b)
	return twoSum(quotient, remainder.high/b.high)
}
