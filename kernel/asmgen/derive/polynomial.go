// Package derive computes the polynomials and tables behind exp, log and pow.
package derive

import (
	"math/big"

	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// fit returns the count coefficients, constant term first, of the polynomial
// that meets f at the Chebyshev nodes of [−radius, radius]. That is within a
// few percent of the minimax polynomial for functions as smooth as these.
func fit(f func(*big.Float) *big.Float, radius float64, count int) []float64 {
	nodes, differences := make([]*big.Float, count), make([]*big.Float, count)
	for i := range nodes {
		// The shift keeps the middle node off the removable singularity at 0.
		nodes[i] = bm.Mul(bm.New(radius), bm.Add(chebyshevNode(i, count), bm.New(0x1p-20)))
		differences[i] = f(nodes[i])
	}
	for order := 1; order < count; order++ {
		for i := count - 1; i >= order; i-- {
			differences[i] = bm.Div(bm.Sub(differences[i], differences[i-1]), bm.Sub(nodes[i], nodes[i-order]))
		}
	}
	// Expand Newton's form into powers.
	for k := count - 2; k >= 0; k-- {
		for i := k; i < count-1; i++ {
			differences[i] = bm.Sub(differences[i], bm.Mul(nodes[k], differences[i+1]))
		}
	}
	coefficients := make([]float64, count)
	for i, c := range differences {
		coefficients[i] = bm.Float(c)
	}
	return coefficients
}

// chebyshevNode is cos((i+½)π/count), by a series so that every platform
// generates the same bits.
func chebyshevNode(i, count int) *big.Float {
	const pi = 3.141592653589793
	angle := bm.Div(bm.Mul(bm.New(pi), bm.New(float64(2*i+1))), bm.New(float64(2*count)))
	term, sum := bm.New(1), bm.New(0)
	for n := 1.0; n < 60; n += 2 {
		sum = bm.Add(sum, term)
		term = bm.Div(bm.Mul(term, bm.Mul(angle, angle)), bm.New(-n*(n+1)))
	}
	return sum
}

// Base is the natural logarithm of a base.
type Base struct{ log *big.Float }

// The two bases in use.
var (
	BaseE = Base{bm.New(1)}
	Base2 = Base{bm.Ln2}
)

// LogRemainder fits P, where log(1+r) is its Taylor terms below r^from plus
// r^from·P(r).
func (b Base) LogRemainder(from int, radius float64, count int) []float64 {
	return fit(func(r *big.Float) *big.Float {
		rest := bm.Div(bm.Log(bm.Add(bm.New(1), r)), r)
		for n, sign := 1, 1.0; n < from; n, sign = n+1, -sign {
			rest = bm.Div(bm.Sub(rest, bm.Div(bm.New(sign), bm.New(float64(n)))), r)
		}
		return bm.Div(rest, b.log)
	}, radius, count)
}

// ExpRemainder fits P, where base^f = 1 + f·P(f).
func (b Base) ExpRemainder(radius float64, count int) []float64 {
	return fit(func(f *big.Float) *big.Float { return bm.Div(bm.Expm1(bm.Mul(f, b.log)), f) }, radius, count)
}

// Log2OfMantissa fits log₂ m on [1, 2], in powers of m.
func Log2OfMantissa(count int) []float64 {
	const centre = 1.5
	return aboutZero(fit(func(r *big.Float) *big.Float { return bm.Div(bm.Log(bm.Add(bm.New(centre), r)), bm.Ln2) }, 0.5, count), centre)
}

// AtanhRemainder fits P, where log((1+s)/(1−s)) = 2s + s³·P(s²), for |s| up to radius.
func AtanhRemainder(radius float64, count int) []float64 {
	centre := radius * radius / 2
	series := func(r *big.Float) *big.Float {
		square, sum := bm.Add(bm.New(centre), r), bm.New(0)
		for n := 61.0; n >= 3; n -= 2 {
			sum = bm.Add(bm.Mul(sum, square), bm.Div(bm.New(2), bm.New(n)))
		}
		return sum
	}
	return aboutZero(fit(series, centre, count), centre)
}

// aboutZero turns the coefficients of powers of x − centre into those of powers of x.
func aboutZero(c []float64, centre float64) []float64 {
	for k := range len(c) - 1 {
		for i := len(c) - 2; i >= k; i-- {
			c[i] -= float64(centre * c[i+1])
		}
	}
	return c
}

// Log2Correction fits log₂(1+f) − f on [0, 1], which a float's bits lack to be its logarithm.
func Log2Correction(count int) []float64 {
	return onUnitInterval(count, func(f *big.Float) *big.Float {
		return bm.Sub(bm.Div(bm.Log(bm.Add(bm.New(1), f)), bm.Ln2), f)
	})
}

// Exp2Correction fits 2^f − 1 − f on [0, 1], which a logarithm lacks to be a float's bits.
func Exp2Correction(count int) []float64 {
	return onUnitInterval(count, func(f *big.Float) *big.Float { return bm.Sub(bm.Expm1(bm.Mul(f, bm.Ln2)), f) })
}

func onUnitInterval(count int, f func(*big.Float) *big.Float) []float64 {
	const centre = 0.5
	return aboutZero(fit(func(r *big.Float) *big.Float { return f(bm.Add(bm.New(centre), r)) }, centre, count), centre)
}
