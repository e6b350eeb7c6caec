package main

import (
	"math"

	"github.com/alphacap/alphacap/kernel/asmgen/derive"
	. "github.com/mmcloughlin/avo/operand"
)

const smallestNormal = 0x1p-1022

var logTable = derive.NewLogTable(tableSize)

// byClass emits body twice: for vectors of positive normal numbers only, and
// with careful set for anything else. Both give the same bits where both apply.
func (s span) byClass(x vec, body func(careful bool)) {
	if s.tail != nil {
		body(true)
		return
	}
	if s.hasMasks() {
		const anyOtherClass = 0xff
		found := s.K()
		s.VFPCLASSPDZ(U8(anyOtherClass), x[0], found)
		for _, v := range x[1:] {
			k := s.K()
			s.VFPCLASSPDZ(U8(anyOtherClass), v, k)
			s.KORB(k, found, found)
		}
		s.KORTESTB(found, found)
	} else {
		// One step of the exponent, up or down, sets the sign bit of any other class.
		step, signs := s.constant(smallestNormal), s.GP32()
		s.VMOVMSKPD(s.merge(s.VORPD, s.or(s.addInt(x, step), s.binary(s.VPSUBQ, x, step)))[0], signs)
		s.TESTL(signs, signs)
	}
	s.branch(s.JNE, func() { body(false) }, func() { body(true) })
}

// The tables of the logarithm: logHi + logLo = −log inverse.
const (
	inverse = iota
	logHi
	logLo
)

// split writes |x| = 2^k·m, with m from start up to twice that. shifted has the bits of x
// moved so that m = start is a mantissa of 0. Lanes that hold 0, ∞ or NaN get
// finite values that mean nothing.
func (u *unit) split(x vec, careful bool, start float64) (k, m, shifted vec) {
	const twoTo52, mantissa = 0x1p52, 1<<52 - 1
	bias := u.constant(twoTo52 + 1023)
	if careful {
		u.Comment("Subnormals become x·2^1022, without slow subnormal arithmetic.")
		one, normal := u.constant(1), u.constant(smallestNormal)
		x = u.abs(x)
		x = u.where(x, equal, u.constant(0), one, x)
		bias = u.where(x, less, normal, u.constant(twoTo52+1023+1022), bias)
		x = u.where(x, less, normal, u.sub(u.or(x, one), one), x)
	}
	u.Comment("x = 2^k·m")
	startBits := math.Float64bits(start)
	shifted = u.addInt(x, u.bits(math.Float64bits(1)-startBits))
	k = u.sub(u.or(u.shiftRight(shifted, 52), u.constant(twoTo52)), bias)
	return k, u.addInt(u.and(shifted, u.bits(mantissa)), u.bits(startBits)), shifted
}

// reduceLog writes |x| = 2^k·(1+r)/inverse[j], with r exact, and returns
// the entries j of the tables for the base.
func (u *unit) reduceLog(x vec, careful bool, base derive.Base) (k, r vec, entry func(int) vec) {
	k, m, shifted := u.split(x, careful, logTable.Start)
	u.Comment("r = m·inverse[j] − 1")
	tableHi, tableLo := logTable.Logs(base)
	entry = u.lookup(shifted, 48, logTable.Inverse, tableHi, tableLo)
	return k, u.hornerStep(m, entry(inverse), u.constant(-1)), entry
}

// logHead returns log|x| − log(1+r) + r as hi + lo.
func (u *unit) logHead(x vec, careful bool) (r, hi, lo vec) {
	k, r, entry := u.reduceLog(x, careful, derive.BaseE)
	u.Comment("hi + lo = k·log 2 − log inverse[j] + r")
	ln2 := derive.BaseE.LogOfTwo()
	lo = u.addProduct(entry(logLo), k, u.constant(ln2.Lo))
	hi, rest := u.twoSum(u.addProduct(entry(logHi), k, u.constant(ln2.Hi)), r)
	return r, hi, u.add(lo, rest)
}

func (u *unit) logByTable(x vec, careful bool) vec {
	r, hi, lo := u.logHead(x, careful)
	u.Comment("log x = hi + (lo + r²·P(r))")
	p := u.polynomial(r, derive.BaseE.LogRemainder(2, logTable.Radius, 9))
	return u.add(hi, u.addProduct(lo, u.mul(r, r), p))
}

// logByQuotient takes a division in place of the table, which AVX2 must read lane by lane.
func (u *unit) logByQuotient(x vec, careful bool) vec {
	const greatestQuotient = (math.Sqrt2 - 1) / (math.Sqrt2 + 1)
	k, m, _ := u.split(x, careful, math.Sqrt2/2)
	u.Comment("With f = m − 1 and s = f/(m + 1), log m = f − f²/2 + s·(f²/2 + s²·P(s²))")
	f := u.sub(m, u.constant(1))
	s := u.div(f, u.add(m, u.constant(1)))
	square := u.mul(s, s)
	p := u.polynomial(square, derive.AtanhRemainder(greatestQuotient, 7))
	halfSquare := u.mul(u.mul(f, u.constant(0.5)), f)
	ln2 := derive.BaseE.LogOfTwo()
	small := u.hornerStep(u.hornerStep(p, square, halfSquare), s, u.mul(k, u.constant(ln2.Lo)))
	return u.addProduct(u.add(f, u.sub(small, halfSquare)), k, u.constant(ln2.Hi))
}

func (u *unit) log(load func() vec, x vec, careful bool) vec {
	magnitude := u.logByQuotient
	if u.hasMasks() {
		magnitude = u.logByTable
	}
	y := magnitude(x, careful)
	if careful {
		x, zero := load(), u.constant(0)
		y = u.where(x, less, u.constant(math.Inf(1)), y, x)
		y = u.where(x, less, zero, u.constant(math.NaN()), y)
		y = u.where(x, equal, zero, u.constant(math.Inf(-1)), y)
	}
	return y
}

// log2Short returns log₂|x| as an exact hi plus a small lo, to about 2^−57.
func (u *unit) log2Short(x vec, careful bool) (hi, lo vec) {
	k, r, entry := u.reduceLog(x, careful, derive.Base2)
	u.Comment("log₂ x = (k − log₂ inverse[j]) + r·P(r)")
	hi = u.add(k, entry(logHi))
	p := u.polynomial(r, derive.Base2.LogRemainder(1, logTable.Radius, 9))
	return hi, u.hornerStep(p, r, entry(logLo))
}

// logLong returns log|x| as hi + lo, to a relative 2^−63.
func (u *unit) logLong(x vec, careful bool) (hi, lo vec) {
	r, head, lo := u.logHead(x, careful)
	u.Comment("Add −r²/2 exactly, then r³·P(r).")
	half := u.mul(r, u.constant(-0.5))
	hi = u.mulAdd(half, r, head)
	lo = u.add(lo, u.addProduct(u.sub(head, hi), half, r))
	square := u.mul(r, r)
	cube := u.addProduct(u.mul(u.mulSub(r, r, square), r), square, r)
	return u.twoSum(hi, u.addProduct(lo, cube, u.polynomial(r, derive.BaseE.LogRemainder(3, logTable.Radius, 9))))
}
