package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A lanes emits code for a width of one or four channels, whose numbers are interleaved.
//
// A cell is one number of each channel, and takes one vector: a single channel's is broadcast.
// A quad is four cells in a row: a vector each for four channels, or one vector for a single
// channel. Each number goes through the same operations at either width, and gets the same bits.
type lanes struct {
	*unit
	width int
}

// atEitherWidth emits a kernel for both values of its argument width. Its vectors have four
// lanes in every tier, since the solves wait on latency rather than on arithmetic.
func atEitherWidth(emit func(lanes)) func(*unit) {
	return func(u *unit) {
		u.CMPQ(u.argument("width"), U8(1))
		u.branch(u.JNE, func() { emit(lanes{u.narrow(), 1}) }, func() { emit(lanes{u.narrow(), 4}) })
	}
}

func (l lanes) cellBytes() int { return 8 * l.width }
func (l lanes) quadBytes() int { return 4 * l.cellBytes() }

// at is the address of base plus a number of bytes.
func at(base, bytes reg.Register) Mem { return Mem{Base: base, Index: bytes, Scale: 1} }

func (l lanes) cell(place Mem) vec {
	if l.width == 1 {
		return l.broadcast(place)
	}
	return l.inRegisters(vec{place})
}

func (l lanes) storeCell(place Mem, v vec) {
	if l.width == 1 {
		l.VMOVSD(v[0].(reg.VecVirtual).AsX(), place)
	} else {
		l.move(v[0], place)
	}
}

// eachChannel is the place of the cell that an argument points to.
func (l lanes) eachChannel(name string) Mem { return Mem{Base: l.integer(name)} }

// quad leaves its vectors in memory.
func (l lanes) quad(place Mem) vec {
	v := make(vec, l.width)
	for i := range v {
		v[i] = place.Offset(8 * l.lanes * i)
	}
	return v
}

func (l lanes) storeQuad(place Mem, v vec) {
	for i, to := range l.quad(place) {
		l.move(v[i], to)
	}
}

// fold combines the cells a, b, c and d of a quad into the cell (a∘c)∘(b∘d).
func (l lanes) fold(instruction func(...Op), quad vec) vec {
	if l.width == 1 {
		return l.broadcast(l.across(instruction, quad))
	}
	return l.merge(instruction, quad)
}

// lessProduct is c − a·b, rounded once.
func (l lanes) lessProduct(c, a, b vec) vec { return l.fused(l.VFNMADD231PD, a, b, c) }

// bytesOf is the size of a slice argument.
func (l lanes) bytesOf(slice string) reg.Register {
	size := l.length(slice)
	l.SHLQ(U8(3), size)
	return size
}

// bytesOfCells is the size of as many cells as an argument says.
func (l lanes) bytesOfCells(count string) reg.Register {
	size := l.GP64()
	l.IMUL3Q(U32(l.cellBytes()), l.integer(count), size)
	return size
}

// climb runs body at least once, and adds step to offset until it reaches end.
func (l lanes) climb(offset, end reg.Register, step int, body func()) {
	top := l.newLabel("loop")
	l.mark(top)
	body()
	l.ADDQ(U32(step), offset)
	l.CMPQ(offset, end)
	l.JL(top)
}

// eachCell and eachQuad give body the offset of each in so many bytes, of which there are some.
func (l lanes) eachCell(bytes reg.Register, body func(offset reg.Register)) {
	offset := l.zeroInteger()
	l.climb(offset, bytes, l.cellBytes(), func() { body(offset) })
}

func (l lanes) eachQuad(bytes reg.Register, body func(offset reg.Register)) {
	offset := l.zeroInteger()
	l.climb(offset, bytes, l.quadBytes(), func() { body(offset) })
}

// quadOf is the offset of the quad that holds a cell.
func (l lanes) quadOf(cell reg.Register) reg.Register {
	offset := l.copyOf(cell)
	l.ANDQ(I32(-l.quadBytes()), offset)
	return offset
}

// plus is a new register that holds base + bytes.
func (l lanes) plus(base reg.Register, bytes int) reg.Register {
	sum := l.GP64()
	l.LEAQ(Mem{Base: base, Disp: bytes}, sum)
	return sum
}
