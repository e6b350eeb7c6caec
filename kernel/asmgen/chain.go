package main

import (
	"slices"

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
	// Loads and stores limit these two, and runs shorter than a vector need shuffles, so both keep to four lanes.
	{"Fork", "(long, short []float64, run int)", func(u *unit) { u.narrow().fork() }},
	{"Join", "(long, short []float64, run int)", func(u *unit) { u.narrow().join() }},
	{"RoughSumXLog2X", "(x []float64) (sum float64)", func(u *unit) {
		x, log2 := u.pointer("x"), u.roughLog2()
		u.summing("x", u.group(4, 3), func(s span, sum vec) {
			for i, place := range s.operand(x) {
				v := u.inRegisters(vec{place})
				u.addProduct(sum[i:], v, log2(v))
			}
		})
	}},
}

// permuted picks four lanes of v.
func (u *unit) permuted(v vec, a, b, c, d uint8) vec {
	return u.immediate(u.VPERMPD, v, a|b<<2|c<<4|d<<6)
}

func (u *unit) fork() {
	u.eachRun(func(s span, run int, first, second, short reg.Register) {
		forFirst := s.load(short)
		forSecond := forFirst
		switch run {
		case 1:
			forFirst, forSecond = u.permuted(forFirst, 0, 0, 1, 1), u.permuted(forFirst, 2, 2, 3, 3)
		case 2:
			forFirst, forSecond = u.permuted(forFirst, 0, 1, 0, 1), u.permuted(forFirst, 2, 3, 2, 3)
		}
		s.store(first, s.add(forFirst, s.operand(first)))
		s.store(second, s.add(forSecond, s.operand(second)))
	})
}

func (u *unit) join() {
	const lowHalves, highHalves = 0x20, 0x31
	u.eachRun(func(s span, run int, first, second, short reg.Register) {
		a, b := s.load(first), s.load(second)
		halves := func(which uint8) vec {
			return u.fresh(1, func(_ int, r reg.VecVirtual) { u.VPERM2F128(U8(which), b[0], a[0], r) })
		}
		var sum vec
		switch run {
		case 1:
			sum = u.permuted(u.add(u.binary(u.VUNPCKLPD, a, b), u.binary(u.VUNPCKHPD, a, b)), 0, 2, 1, 3)
		case 2:
			sum = u.add(halves(lowHalves), halves(highHalves))
		default:
			sum = u.add(a, b)
		}
		s.store(short, s.add(sum, s.operand(short)))
	})
}

// eachRun pairs each run of the argument short, which is whole vectors, with the next two of long. It emits
// body for runs of at least 8, and of 4, 2 and 1. The last two are handed over a vector at a time.
func (u *unit) eachRun(body func(s span, run int, first, second, short reg.Register)) {
	long, short, run, left := u.pointer("long"), u.pointer("short"), u.integer("run"), u.length("short")
	done := u.newLabel("done")
	u.TESTQ(left, left)
	u.JE(done)
	for _, least := range []int{8, 4, 2, 1} {
		shorter, top := u.newLabel("shorter"), u.newLabel("run")
		u.CMPQ(run, U32(least))
		u.JL(shorter)
		if least < u.lanes {
			u.MOVQ(U32(u.lanes), run)
		}
		u.mark(top)
		second, index := u.GP64(), u.zeroInteger()
		u.LEAQ(element(long, run), second)
		if least > u.lanes {
			u.stride(index, run, least, func() { body(span{u, index, least / u.lanes, nil}, least, long, second, short) })
		} else {
			body(span{u, index, 1, nil}, least, long, second, short)
		}
		u.LEAQ(element(second, run), long)
		u.LEAQ(element(short, run), short)
		u.SUBQ(run, left)
		u.JG(top)
		u.JMP(done)
		u.mark(shorter)
	}
	u.mark(done)
}

// roughLog2 returns a formula that is within 1.2e-4 of log₂ x for normal positive x, and finite at 0. It
// is so short that loading its constants would take longer, so they stay in registers.
func (u *unit) roughLog2() func(x vec) vec {
	const wholeBits, bias = 12, 1023
	coefficients := derive.Log2OfMantissa(5)
	coefficients[0] -= 1<<wholeBits + bias - 1
	coefficients[1]--
	var terms []vec
	for _, c := range slices.Backward(coefficients) {
		terms = append(terms, u.inRegisters(u.constant(c)))
	}
	whole, mantissa, one := u.inRegisters(u.constant(1<<wholeBits)), u.inRegisters(u.bits(1<<52-1)), u.inRegisters(u.constant(1))
	return func(x vec) vec {
		u.Comment("With x = 2^k·m, the bits of x read as a fixed-point number are bias + k + m − 1.")
		m := u.or(u.and(x, mantissa), one)
		p := u.clone(terms[0], 1)
		for _, term := range terms[1:] {
			u.hornerStep(p, m, term)
		}
		return u.add(p, u.or(u.shiftRight(x, wholeBits), whole))
	}
}
