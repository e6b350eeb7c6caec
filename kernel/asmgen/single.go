package main

import (
	"math"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Operations on vectors of float32, which have twice the lanes.

func (u *unit) singleLanes() int { return 2 * u.lanes }

// singleBits is a 32-bit pattern in every lane.
func (u *unit) singleBits(pattern uint32) vec { return u.bits(uint64(pattern)<<32 | uint64(pattern)) }

func (u *unit) single(value float64) vec { return u.singleBits(math.Float32bits(float32(value))) }

func (u *unit) broadcastSingle(scalar Op) vec {
	return u.fresh(1, func(_ int, r reg.VecVirtual) { u.VBROADCASTSS(scalar, r) })
}

// unary applies an instruction that has one source.
func (u *unit) unary(instruction func(...Op), a vec) vec {
	return u.fresh(len(a), func(i int, r reg.VecVirtual) { instruction(a[i], r) })
}

// singlePolynomial evaluates coefficients, constant term first, at x.
func (u *unit) singlePolynomial(x vec, coefficients []float64) vec {
	top := len(coefficients) - 1
	p := u.clone(u.single(coefficients[top]), len(x))
	for i := top - 1; i >= 0; i-- {
		for k := range p {
			u.VFMADD213PS(u.single(coefficients[i])[0], x[k], p[k])
		}
	}
	return p
}

// vectorsAt is count vectors of that many bytes each, left in memory.
func vectorsAt(first Mem, count, bytes int) vec {
	v := make(vec, count)
	for i := range v {
		v[i] = first.Offset(i * bytes)
	}
	return v
}

// widened is count vectors of float64, from the float32 at first.
func (u *unit) widened(first Mem, count int) vec {
	return u.unary(u.VCVTPS2PD, vectorsAt(first, count, 4*u.lanes))
}

// acrossSingles adds up the lanes of a group, and returns their sum as a float64.
func (u *unit) acrossSingles(v vec) reg.Register {
	two, one := u.across(u.VADDPS, v), u.XMM()
	u.VMOVSHDUP(two, one)
	u.VADDPS(one, two, one)
	u.VCVTPS2PD(one, one)
	return one
}
