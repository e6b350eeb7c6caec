package main

import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A span is the elements that one trip through a loop body handles: some whole
// vectors, or the tail, which fills part of one.
type span struct {
	*unit
	index   reg.Register
	vectors int
	tail    *tail
}

// AVX2 reaches its 1 to 3 tail elements as the first, the middle and the last,
// which may coincide. AMD's manual lets VMASKMOVPD fault on masked-off lanes.
type tail struct {
	mask        Op
	middle, end reg.Register
}

// sweep runs body over the elements 0 to n, group vectors at a time while they last.
func (u *unit) sweep(n reg.Register, group int, body func(span)) {
	index := u.zeroInteger()
	for _, vectors := range slices.Compact([]int{group, 1}) {
		u.stride(index, n, vectors*u.lanes, func() { body(span{u, index, vectors, nil}) })
	}
	u.CMPQ(index, n)
	u.unless(u.JGE, func() { body(span{u, index, 1, u.newTail(index, n)}) })
}

// sweepBack is sweep from the last element to the first.
func (u *unit) sweepBack(n reg.Register, group int, body func(span)) {
	index := u.copyOf(n)
	u.ANDQ(I8(-u.lanes), index)
	u.CMPQ(index, n)
	u.unless(u.JGE, func() { body(span{u, index, 1, u.newTail(index, n)}) })
	for _, vectors := range slices.Compact([]int{group, 1}) {
		step := U32(vectors * u.lanes)
		u.SUBQ(step, index)
		u.unless(u.JL, func() {
			top := u.newLabel("loop")
			u.mark(top)
			body(span{u, index, vectors, nil})
			u.SUBQ(step, index)
			u.JGE(top)
		})
		u.ADDQ(step, index)
	}
}

// stride repeats body and adds step to index while index + step ≤ n.
func (u *unit) stride(index, n Op, step int, body func()) {
	fits := func() {
		if step == 1 && (IsRegister(index) || IsRegister(n)) {
			u.CMPQ(index, n)
			return
		}
		last := u.copyOf(index)
		u.ADDQ(U32(step-1), last)
		u.CMPQ(last, n)
	}
	fits()
	u.unless(u.JGE, func() {
		top := u.newLabel("loop")
		u.mark(top)
		body()
		u.ADDQ(U32(step), index)
		fits()
		u.JL(top)
	})
}

func (u *unit) newTail(index, n reg.Register) *tail {
	// A window onto eight set lanes followed by eight clear ones.
	window := u.words(append(slices.Repeat([]uint64{math.MaxUint64}, 8), make([]uint64, 8)...))
	offset := u.copyOf(index)
	u.SUBQ(n, offset)
	mask := u.clone(vec{window.Offset(64).Idx(offset, 8)}, 1)[0]
	if u.hasMasks() {
		k := u.K()
		u.VPMOVQ2M(mask, k)
		return &tail{mask: k}
	}
	u.LEAQ(Mem{Base: index, Index: n, Scale: 1}, offset)
	u.SHRQ(U8(1), offset)
	return &tail{mask, offset, n}
}

// places lists where each lane of a single vector lives in base, whose
// elements have the given size.
func (s span) places(base reg.Register, size int) []Mem {
	at := func(index reg.Register, offset int) Mem {
		return Mem{Base: base, Index: index, Scale: uint8(size), Disp: offset * size}
	}
	if s.tail != nil {
		return []Mem{at(s.index, 0), at(s.tail.middle, 0), at(s.tail.end, -1)}
	}
	return []Mem{at(s.index, 0), at(s.index, 1), at(s.index, 2), at(s.index, 3)}
}

// operand is the span's elements of base, left in memory where an instruction
// can read them there. Lanes beyond the tail are zero.
func (s span) operand(base reg.Register) vec {
	switch {
	case s.tail == nil:
		v := make(vec, s.vectors)
		for i := range v {
			v[i] = element(base, s.index).Offset(8 * s.lanes * i)
		}
		return v
	case s.hasMasks():
		return s.fresh(1, func(_ int, r reg.VecVirtual) { s.VMOVUPD_Z(element(base, s.index), s.tail.mask, r) })
	}
	return s.loadLanes(s.places(base, 8))
}

// loadLanes reads the lanes of an AVX2 vector one by one.
func (s span) loadLanes(places []Mem) vec {
	halves := []reg.VecVirtual{s.XMM(), s.XMM()}
	for lane, place := range places {
		if half := halves[lane/2]; lane%2 == 0 {
			s.VMOVSD(place, half)
		} else {
			s.VMOVHPD(place, half, half)
		}
	}
	return s.fresh(1, func(_ int, r reg.VecVirtual) {
		s.VINSERTF128(U8(1), halves[1], halves[0].AsY(), r)
		if s.tail != nil {
			s.VANDPD(s.tail.mask, r, r)
		}
	})
}

// prefetch asks for what a stream through base will need a little later.
func (s span) prefetch(base reg.Register) {
	const distance = 1024
	for offset := 0; offset+64 <= 8*s.lanes*s.vectors && s.tail == nil; offset += 64 {
		s.PREFETCHT0(element(base, s.index).Offset(distance + offset))
	}
}

// A single stream must ask this many bytes ahead to keep the memory busy.
const farAhead = 4096

// prefetchFar is prefetch for a loop that reads nothing else from memory.
func (s span) prefetchFar(base reg.Register) {
	for offset := 0; offset+64 <= 8*s.lanes*s.vectors && s.tail == nil; offset += 64 {
		s.PREFETCHT1(element(base, s.index).Offset(farAhead + offset))
	}
}

func (s span) load(base reg.Register) vec { return s.inRegisters(s.operand(base)) }

func (s span) store(base reg.Register, v vec) {
	switch {
	case s.tail == nil:
		for i, place := range s.operand(base) {
			s.move(v[i], place)
		}
	case s.hasMasks():
		s.VMOVUPD(v[0], s.tail.mask, element(base, s.index))
	default:
		s.storeLanes(v[0], s.places(base, 8))
	}
}

// storeLanes writes the lanes of an AVX2 vector one by one, from the last, so
// that a real lane overwrites a spare one that shares its place.
func (u *unit) storeLanes(v Op, places []Mem) {
	halves := u.halves(v)
	for lane, place := range slices.Backward(places) {
		[]func(...Op){u.VMOVLPD, u.VMOVHPD}[lane%2](halves[lane/2], place)
	}
}

// padded replaces the lanes beyond the tail by those of filler.
func (s span) padded(v, filler vec) vec {
	if s.tail == nil {
		return v
	}
	filler = s.inRegisters(filler)
	return s.fresh(1, func(_ int, r reg.VecVirtual) { s.blend(s.tail.mask, v[0], filler[0], r) })
}
