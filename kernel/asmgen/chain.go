package main

import (
	"math"

	"github.com/alphacap/alphacap/kernel/asmgen/derive"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels of the deletion chain. Their twins in package deletion say what they compute.
var chainKernels = []kernel{
	{"Add", "(dst, x, y []float64)", func(u *unit) {
		x, y := u.pointer("x"), u.pointer("y")
		u.elementwise(func(s span) vec { return u.add(s.load(x), s.operand(y)) })
	}},
	{"Fork", "(long, short []float64, run int)", func(u *unit) {
		u.eachRun(func(s span, first, second, short reg.Register) {
			v := s.load(short)
			s.store(first, s.add(v, s.operand(first)))
			s.store(second, s.add(v, s.operand(second)))
		})
	}},
	{"Join", "(long, short []float64, run int)", func(u *unit) {
		u.eachRun(func(s span, first, second, short reg.Register) {
			s.store(short, s.add(s.add(s.load(first), s.operand(second)), s.operand(short)))
		})
	}},
	{"RoughSumXLog2X", "(x []float64) (sum float64)", func(u *unit) {
		x := u.pointer("x")
		u.summing("x", u.group(4, 3), func(s span, sum vec) {
			v := s.load(x)
			u.addProduct(sum, v, u.roughLog2(v))
		})
	}},
}

// eachRun pairs each run of the argument short with the next two of long. A run is whole vectors.
func (u *unit) eachRun(body func(s span, first, second, short reg.Register)) {
	long, short, run, length := u.pointer("long"), u.pointer("short"), u.integer("run"), u.length("short")
	for _, vectors := range []int{2, 1} {
		step := vectors * u.lanes
		next := u.newLabel("shorter")
		u.CMPQ(run, U32(step))
		u.JL(next)
		u.TESTQ(length, length)
		u.JLE(next)
		top, inner := u.newLabel("run"), u.newLabel("loop")
		u.mark(top)
		second, index := u.GP64(), u.zeroInteger()
		u.LEAQ(element(long, run), second)
		u.mark(inner)
		body(span{u, index, vectors, nil}, long, second, short)
		u.ADDQ(U32(step), index)
		u.CMPQ(index, run)
		u.JL(inner)
		u.LEAQ(element(second, run), long)
		u.LEAQ(element(short, run), short)
		u.SUBQ(run, length)
		u.JG(top)
		u.mark(next)
	}
}

// roughLog2 is within 1.2e-4 of log₂ x for normal positive x, and finite at 0.
func (u *unit) roughLog2(x vec) vec {
	const mantissa, wholeBits, bias = 1<<52 - 1, 12, 1023
	u.Comment("With x = 2^k·m, the bits of x read as a fixed-point number are bias + k + m − 1.")
	linear := u.or(u.shiftRight(x, wholeBits), u.constant(1<<wholeBits))
	m := u.or(u.and(x, u.bits(mantissa)), u.bits(math.Float64bits(1)))
	coefficients := derive.Log2OfMantissa(5)
	coefficients[0] -= 1<<wholeBits + bias - 1
	coefficients[1]--
	return u.add(linear, u.polynomial(m, coefficients))
}
