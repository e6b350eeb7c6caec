package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec is a group of vectors that go through the same formula side by side,
// so that their latencies overlap. A group of one is shared by all members of
// a larger group. Members are registers or memory.
type vec []Op

func (v vec) at(i int) Op { return v[min(i, len(v)-1)] }

func width(operands ...vec) int {
	n := 0
	for _, v := range operands {
		n = max(n, len(v))
	}
	return n
}

// fresh returns n new registers, each written by emit.
func (u *unit) fresh(n int, emit func(i int, result reg.VecVirtual)) vec {
	v := make(vec, n)
	for i := range v {
		result := u.register()
		emit(i, result)
		v[i] = result
	}
	return v
}

func (u *unit) move(from, to Op) { u.VMOVUPD(from, to) }

func (u *unit) clone(v vec, n int) vec {
	return u.fresh(n, func(i int, r reg.VecVirtual) { u.move(v.at(i), r) })
}

func (u *unit) inRegisters(v vec) vec {
	if IsRegister(v[0]) {
		return v
	}
	return u.clone(v, len(v))
}

func (u *unit) zeros(n int) vec {
	// A load, because Avo takes the usual x^x as a read of an undefined register.
	return u.clone(u.constant(0), n)
}

func (u *unit) broadcast(scalar Op) vec {
	return u.fresh(1, func(_ int, r reg.VecVirtual) { u.VBROADCASTSD(scalar, r) })
}

func (u *unit) scalar(argument string) vec { return u.broadcast(u.argument(argument)) }

func (u *unit) binary(instruction func(...Op), a, b vec) vec {
	a = u.inRegisters(a)
	return u.fresh(width(a, b), func(i int, r reg.VecVirtual) { instruction(b.at(i), a.at(i), r) })
}

// update is a = instruction(a, b) in a's own registers.
func (u *unit) update(instruction func(...Op), a, b vec) {
	for i := range b {
		instruction(b[i], a[i], a[i])
	}
}

func (u *unit) add(a, b vec) vec    { return u.binary(u.VADDPD, a, b) }
func (u *unit) sub(a, b vec) vec    { return u.binary(u.VSUBPD, a, b) }
func (u *unit) mul(a, b vec) vec    { return u.binary(u.VMULPD, a, b) }
func (u *unit) and(a, b vec) vec    { return u.binary(u.VANDPD, a, b) }
func (u *unit) or(a, b vec) vec     { return u.binary(u.VORPD, a, b) }
func (u *unit) addInt(a, b vec) vec { return u.binary(u.VPADDQ, a, b) }
func (u *unit) abs(a vec) vec       { return u.and(a, u.bits(1<<63-1)) }

func (u *unit) div(a, b vec) vec { return u.binary(u.VDIVPD, a, b) }

func (u *unit) sqrt(a vec) vec {
	return u.fresh(len(a), func(i int, r reg.VecVirtual) { u.VSQRTPD(a[i], r) })
}

// min and max give b where either operand is NaN.
func (u *unit) min(a, b vec) vec { return u.binary(u.VMINPD, a, b) }
func (u *unit) max(a, b vec) vec { return u.binary(u.VMAXPD, a, b) }

// clamp keeps NaN.
func (u *unit) clamp(a vec, low, high float64) vec {
	return u.max(u.constant(low), u.min(u.constant(high), a))
}

// immediate applies an instruction that takes an 8-bit constant.
func (u *unit) immediate(instruction func(...Op), a vec, constant uint8) vec {
	return u.fresh(len(a), func(i int, r reg.VecVirtual) { instruction(U8(constant), a[i], r) })
}

func (u *unit) shiftRight(a vec, n uint8) vec { return u.immediate(u.VPSRLQ, a, n) }
func (u *unit) shiftLeft(a vec, n uint8) vec  { return u.immediate(u.VPSLLQ, a, n) }

func (u *unit) floor(a vec) vec {
	const downQuietly = 9
	if u.hasMasks() {
		return u.immediate(u.VRNDSCALEPD, a, downQuietly)
	}
	return u.immediate(func(o ...Op) { u.VROUNDPD(o[0], o[1], o[2]) }, a, downQuietly)
}

// fused emits a multiply-add into a copy of c, which for a constant is its load.
func (u *unit) fused(instruction func(...Op), a, b, c vec) vec {
	a = u.inRegisters(a)
	return u.fresh(width(a, b, c), func(i int, r reg.VecVirtual) {
		u.move(c.at(i), r)
		instruction(b.at(i), a.at(i), r)
	})
}

// mulAdd is a·b + c and mulSub is a·b − c, each rounded once.
func (u *unit) mulAdd(a, b, c vec) vec { return u.fused(u.VFMADD231PD, a, b, c) }
func (u *unit) mulSub(a, b, c vec) vec { return u.fused(u.VFMSUB231PD, a, b, c) }

// addProduct is sum += a·b in sum's own registers, and returns sum.
func (u *unit) addProduct(sum, a, b vec) vec {
	a = u.inRegisters(a)
	for i := range width(a, b) {
		u.VFMADD231PD(b.at(i), a.at(i), sum[i])
	}
	return sum
}

// hornerStep is a = a·x + c in a's own registers, and returns a.
func (u *unit) hornerStep(a, x, c vec) vec {
	for i := range a {
		u.VFMADD213PD(c.at(i), x.at(i), a[i])
	}
	return a
}

// polynomial evaluates coefficients, constant term first, at x.
func (u *unit) polynomial(x vec, coefficients []float64) vec {
	top := len(coefficients) - 1
	p := u.clone(u.constant(coefficients[top]), len(x))
	for i := top - 1; i >= 0; i-- {
		u.hornerStep(p, x, u.constant(coefficients[i]))
	}
	return p
}

// twoSum returns a + b and its rounding error, for |a| ≥ |b|.
func (u *unit) twoSum(a, b vec) (sum, rest vec) {
	sum = u.add(a, b)
	return sum, u.add(u.sub(a, sum), b)
}

// The predicates of VCMPPD that raise no exception for NaN.
const (
	equal     = 0x00
	unordered = 0x03
	unequal   = 0x04
	less      = 0x11
)

// where picks then in the lanes in which a and b satisfy the predicate.
func (u *unit) where(a vec, predicate uint8, b, then, otherwise vec) vec {
	a, otherwise = u.inRegisters(a), u.inRegisters(otherwise)
	return u.fresh(width(a, b, then, otherwise), func(i int, r reg.VecVirtual) {
		if u.hasMasks() {
			k := u.K()
			u.VCMPPD(U8(predicate), b.at(i), a.at(i), k)
			u.blend(k, then.at(i), otherwise.at(i), r)
			return
		}
		mask := u.register()
		u.VCMPPD(U8(predicate), b.at(i), a.at(i), mask)
		u.blend(mask, then.at(i), otherwise.at(i), r)
	})
}

func (u *unit) blend(mask, then, otherwise, result Op) {
	if u.hasMasks() {
		u.move(otherwise, result)
		u.VMOVUPD(then, mask, result)
	} else {
		u.VBLENDVPD(mask, then, otherwise, result)
	}
}

// merge combines the members of a group into one.
func (u *unit) merge(instruction func(...Op), v vec) vec {
	for len(v) > 1 {
		half := len(v) / 2
		v = append(u.binary(instruction, v[:half], v[half:2*half]), v[2*half:]...)
	}
	return v
}

// lowHalves combines the lanes of one vector down to four.
func (u *unit) lowHalves(instruction func(...Op), v Op) reg.VecVirtual {
	whole := v.(reg.VecVirtual)
	if u.lanes == 4 {
		return whole
	}
	high := u.YMM()
	u.VEXTRACTF64X4(U8(1), v, high)
	instruction(high, whole.AsY(), high)
	return high
}

// across combines all lanes of a group into the low lane of its result.
func (u *unit) across(instruction func(...Op), v vec) reg.Register {
	four := u.lowHalves(instruction, u.merge(instruction, v)[0])
	two, one := u.XMM(), u.XMM()
	u.highHalf(four, two)
	instruction(two, four.AsX(), two)
	u.VUNPCKHPD(two, two, one)
	instruction(one, two, one)
	return one
}

// highHalf extracts the upper two of four lanes. AVX's form of the instruction
// cannot reach the registers that AVX-512 adds.
func (u *unit) highHalf(four, two Op) {
	if u.hasMasks() {
		u.VEXTRACTF64X2(U8(1), four, two)
	} else {
		u.VEXTRACTF128(U8(1), four, two)
	}
}

// result stores a scalar as the named result.
func (u *unit) result(name string, value reg.Register) {
	slot, err := u.Return(name).Resolve()
	if err != nil {
		panic(err)
	}
	u.VMOVSD(value, slot.Addr)
}
