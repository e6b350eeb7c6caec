package main

import (
	"math"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/alphacap/alphacap/kernel/asmgen/derive"
)

// The kernels of the compact copy. Package compact describes its codes and states their error.
// Vectors are whole lines of codes, and lists of rows come in fours.
var codeKernels = []kernel{
	{"Encode", "(codes []uint16, w, scale []float64, alpha float32)", (*unit).encode},
	{"RoughXLogX", "(w []float64) (sum float64)", (*unit).roughXLogX},
	{"DotCodes", dotCodesSignature, func(u *unit) {
		u.dotCodes(func(entries, x, sum Op) { u.VFMADD231PS(x, entries, sum) })
	}},
	{"SquareCodes", dotCodesSignature, func(u *unit) {
		u.flushing("", func() {
			u.dotCodes(func(entries, x, sum Op) {
				u.VMULPS(x, entries, entries)
				u.VFMADD231PS(entries, entries, sum)
			})
		})
	}},
	{"AccumulateCodes", "(data []uint16, stride int, sum []float32, rows []int32, weights []float32, next []int32)", (*unit).accumulateCodes},
	{"Drain", "(dst []float64, factor float64, sum []float32)", (*unit).drain},
}

const dotCodesSignature = "(data []uint16, stride int, dots []float64, rows []int32, x []float32)"

const (
	codeLine = 32 // codes
	// A code shifted by this is a float32.
	codeShift = 13
	// The bits of the fraction in a float32 and in the high half of a float64, and the exponents of 1 in each.
	singleFraction, highFraction = 23, 20
	singleBias, doubleBias       = 127, 1023
)

// But for a correction that depends on the fraction alone, the bits of a number are its logarithm, and a logarithm
// is the bits of its number.

// singleLog is 2^20·log₂ of the numbers that have those high halves.
func (u *unit) singleLog(high vec) vec {
	// The fit errs by under 2.5e-6, and the low half that is lacking by 1.4e-6.
	correction := derive.Log2Correction(7)
	for i := range correction {
		correction[i] = math.Ldexp(correction[i], highFraction*(1-i))
	}
	fraction := u.unary(u.VCVTDQ2PS, u.and(high, u.singleBits(1<<highFraction-1)))
	log := u.unary(u.VCVTDQ2PS, u.binary(u.VPSUBD, high, u.singleBits(doubleBias<<highFraction)))
	u.update(u.VADDPS, log, u.singlePolynomial(fraction, correction))
	return log
}

// roughXLogX is Σ w·log w in float32.
func (u *unit) roughXLogX() {
	const vectors = 2
	w, index, sum := u.pointer("w"), u.zeroInteger(), u.zeros(vectors)
	u.stride(index, u.length("w"), vectors*u.singleLanes(), func() {
		high := u.highHalves(span{u, index, 2 * vectors, nil}.load(w))
		u.Comment("Zeros, and whatever else float32 cannot hold, count as its least normal number.")
		high = u.binary(u.VPMAXSD, high, u.singleBits((doubleBias-singleBias+1)<<highFraction))
		rebased := u.binary(u.VPSUBD, high, u.singleBits((doubleBias-singleBias)<<highFraction))
		entries := u.immediate(u.VPSLLD, rebased, singleFraction-highFraction)
		for i, log := range u.singleLog(high) {
			u.VFMADD231PS(log, entries[i], sum[i])
		}
	})
	total := u.acrossSingles(sum)
	u.VMULSD(u.constant(math.Ldexp(math.Ln2, -highFraction))[0], total, total)
	u.result("sum", total)
}

// encode takes a power in float32.
func (u *unit) encode() {
	// The fit errs by under 4e-6.
	expCorrection := derive.Exp2Correction(5)
	// Half a code, so that cutting off the last bits rounds to the nearest.
	expCorrection[0] += 0x1p-11
	// From 64 to 128 a float32 has six whole bits and 17 of fraction below its leading one. The first 16 are the code.
	const leastLevel, levelOfOne, levelFraction, spareBits = 65, 127, 17, 7
	const vectors = 2

	codes, w, scale, index := u.pointer("codes"), u.pointer("w"), u.pointer("scale"), u.zeroInteger()
	alpha := u.binary(u.VMULPS, u.broadcastSingle(u.argument("alpha")), u.single(math.Ldexp(1, -highFraction)))
	u.flushing("", func() {
		u.stride(index, u.length("codes"), vectors*u.singleLanes(), func() {
			s := span{u, index, 2 * vectors, nil}
			s.prefetchFar(w)
			u.Comment("Adding 0 takes the sign off −0.")
			high := u.highHalves(u.hornerStep(s.load(w), s.load(scale), u.constant(0)))

			log := u.singleLog(high)
			u.Comment("level = max(127 + α·log₂(w·scale), 65)")
			level := u.binary(u.VMAXPS, u.fused(u.VFMADD231PS, log, alpha, u.single(levelOfOne)), u.single(leastLevel))
			fraction := u.binary(u.VSUBPS, level, u.and(level, u.singleBits(math.MaxUint32&^(1<<levelFraction-1))))
			u.update(u.VADDPS, level, u.singlePolynomial(fraction, expCorrection))
			u.storeCodes(Mem{Base: codes, Index: index, Scale: 2}, u.immediate(u.VPSRLD, level, spareBits))
		})
	})
}

// highHalves packs the upper 32 bits of each number into half as many vectors. AVX2 leaves the
// pairs of each in the order 0, 2, 1, 3, which storeCodes undoes.
func (u *unit) highHalves(v vec) vec {
	return u.fresh(len(v)/2, func(i int, r reg.VecVirtual) {
		if !u.hasMasks() {
			const oddOfEach = 0xdd
			u.VSHUFPS(U8(oddOfEach), v[2*i+1], v[2*i], r)
			return
		}
		shifted, first, second := u.shiftRight(v[2*i:2*i+2], 32), u.YMM(), u.YMM()
		u.VPMOVQD(shifted[0], first)
		u.VPMOVQD(shifted[1], second)
		u.VINSERTF64X4(U8(1), second, first.AsZ(), r)
	})
}

// storeCodes writes the low 16 bits of each lane of two vectors that came from highHalves.
func (u *unit) storeCodes(dst Mem, v vec) {
	if u.hasMasks() {
		for i, place := range vectorsAt(dst, len(v), 2*u.singleLanes()) {
			u.VPMOVDW(v[i], place)
		}
		return
	}
	v = u.and(v, u.singleBits(math.MaxUint16))
	u.Comment("The pairs of codes are packed in the order 0, 2, 4, 6, 1, 3, 5, 7.")
	packed := u.binary(u.VPACKUSDW, v[:1], v[1:])
	order := vec{u.words([]uint64{4 << 32, 5<<32 | 1, 6<<32 | 2, 7<<32 | 3, 0, 0, 0, 0})}
	u.move(u.binary(u.VPERMD, order, packed)[0], dst)
}

// decoded is count vectors of float32, from the codes at first.
func (u *unit) decoded(first Mem, count int) vec {
	return u.immediate(u.VPSLLD, u.unary(u.VPMOVZXWD, vectorsAt(first, count, 2*u.singleLanes())), codeShift)
}

// eachFour gives body the place of each four of the argument rows.
func (u *unit) eachFour(body func(first Mem)) {
	first := u.AllocLocal(8)
	u.MOVQ(U32(0), first)
	total := u.AllocLocal(8)
	u.MOVQ(u.length("rows"), total)
	u.stride(first, total, 4, func() { body(first) })
}

// codeRows points at four rows of a list, one from each quarter. The stride is in words of 8 bytes.
func (u *unit) codeRows(list string, first Mem) []reg.Register {
	return u.rowsAt(u.entries(list, u.fourAfter("rows", first), 4))
}

// dotCodes adds to dots[i] what addTerm makes of the row's entries and x.
func (u *unit) dotCodes(addTerm func(entries, x, sum Op)) {
	u.eachFour(func(first Mem) {
		rows, x, index := u.codeRows("rows", first), u.pointer("x"), u.zeroInteger()
		sums := make([]vec, len(rows))
		for i := range sums {
			sums[i] = u.zeros(rowGroup)
		}
		u.stride(index, u.length("x"), codeLine, func() {
			for at := 0; at < codeLine; at += rowGroup * u.singleLanes() {
				v := u.inRegisters(vectorsAt(Mem{Base: x, Index: index, Scale: 4, Disp: 4 * at}, rowGroup, 8*u.lanes))
				for i, row := range rows {
					for k, entries := range u.decoded(Mem{Base: row, Index: index, Scale: 2, Disp: 2 * at}, rowGroup) {
						addTerm(entries, v[k], sums[i][k])
					}
				}
			}
			for _, row := range rows {
				u.PREFETCHT0(Mem{Base: row, Index: index, Scale: 2, Disp: 512})
			}
		})
		for i, dot := range u.entries("dots", u.fourAfter("rows", first), 8) {
			u.addScalar(dot, u.acrossSingles(sums[i]))
		}
	})
}

// accumulateCodes is sum += Σ weights[i]·row. Its rows are in the cache, so it fetches as many others meanwhile.
func (u *unit) accumulateCodes() {
	u.eachFour(func(first Mem) {
		var weights []vec
		for _, place := range u.entries("weights", u.fourAfter("rows", first), 4) {
			weights = append(weights, u.broadcastSingle(place))
		}
		rows, next := u.codeRows("rows", first), u.codeRows("next", first)
		sum, index, count := u.pointer("sum"), u.zeroInteger(), codeLine/u.singleLanes()
		u.stride(index, u.length("sum"), codeLine, func() {
			places := vectorsAt(Mem{Base: sum, Index: index, Scale: 4}, count, 8*u.lanes)
			total := u.clone(places, count)
			for i, row := range rows {
				for k, entries := range u.decoded(Mem{Base: row, Index: index, Scale: 2}, count) {
					u.VFMADD231PS(weights[i][0], entries, total[k])
				}
				u.PREFETCHT1(Mem{Base: next[i], Index: index, Scale: 2})
			}
			for k, place := range places {
				u.move(total[k], place)
			}
		})
	})
}

// drain adds factor·sum to dst, and clears sum.
func (u *unit) drain() {
	dst, sum, factor, index := u.pointer("dst"), u.pointer("sum"), u.scalar("factor"), u.zeroInteger()
	zero := u.zeros(1)
	u.stride(index, u.length("dst"), arithmeticGroup*u.lanes, func() {
		s, first := span{u, index, arithmeticGroup, nil}, Mem{Base: sum, Index: index, Scale: 4}
		s.store(dst, u.addProduct(s.load(dst), factor, u.widened(first, arithmeticGroup)))
		for _, place := range vectorsAt(first, arithmeticGroup/2, 8*u.lanes) {
			u.move(zero[0], place)
		}
	})
}
