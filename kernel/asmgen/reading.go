package main

import (
	"math"

	. "github.com/mmcloughlin/avo/operand"
)

// The kernels that read a caller's rows.
var readingKernels = []kernel{
	{"Inspect", "(x []float64) (sum, least, zeros float64)", (*unit).inspect},
	{"Widen", "(dst []float64, x []float32)", (*unit).widen},
}

// inspect returns the sum of x, its least element that is not zero, and how many are.
func (u *unit) inspect() {
	x, zero := u.pointer("x"), u.zeros(1)
	least, zeros := u.clone(u.constant(math.MaxFloat64), 2), u.zeros(2)
	u.summing("x", arithmeticGroup, func(s span, sum vec) {
		s.prefetchFar(x)
		for i, place := range s.operand(x) {
			v := u.inRegisters(vec{place})
			u.update(u.VADDPD, sum[i:], v)
			isZero := u.where(v, equal, zero, u.constant(1), zero)
			u.update(u.VADDPD, zeros[i%2:], s.padded(isZero, zero))
			u.update(u.VMINPD, least[i%2:], u.addProduct(v, isZero, u.constant(math.MaxFloat64)))
		}
	})
	u.result("least", u.across(u.VMINPD, least))
	u.result("zeros", u.across(u.VADDPD, zeros))
}

// widen takes a multiple of 32 elements.
func (u *unit) widen() {
	dst, x, index := u.pointer("dst"), u.pointer("x"), u.zeroInteger()
	u.stride(index, u.length("dst"), arithmeticGroup*u.lanes, func() {
		first := Mem{Base: x, Index: index, Scale: 4}
		for offset := 0; offset < 4*arithmeticGroup*u.lanes; offset += 64 {
			u.PREFETCHT1(first.Offset(farAhead + offset))
		}
		span{u, index, arithmeticGroup, nil}.store(dst, u.widened(first, arithmeticGroup))
	})
}
