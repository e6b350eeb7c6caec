package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Entries that are sorted into windows of columns, each with its column and the position of its row.
const windowedSignature = "(overRows, overColumns []float64, position []uint16, index []int32, values []float64, window int)"

var windowedKernels = []kernel{
	{"WindowedDots", windowedSignature, func(u *unit) {
		u.windowedEntries(func(row, column Mem) (dst, x Mem) { return row, column })
	}},
	{"WindowedSum", windowedSignature, func(u *unit) {
		u.windowedEntries(func(row, column Mem) (dst, x Mem) { return column, row })
	}},
}

// windowedEntries adds each value times x to dst. It waits on memory, not on arithmetic, so it
// is scalar and asks ahead: for the entries, and for the next window at the columns of some.
func (u *unit) windowedEntries(roles func(row, column Mem) (dst, x Mem)) {
	const group, entriesAhead, entriesPerRequest = 8, 256, 4
	overRows, overColumns, n := u.pointer("overRows"), u.pointer("overColumns"), u.length("values")
	nextWindow, k := u.GP64(), u.zeroInteger()
	u.LEAQ(element(overColumns, u.integer("window")), nextWindow)
	stream := func(name string, size uint8) Mem { return Mem{Base: u.pointer(name), Index: k, Scale: size} }
	position, index, values := stream("position", 2), stream("index", 4), stream("values", 8)
	add := func(i int) (column reg.Register) {
		row, column := u.GP64(), u.GP64()
		u.MOVWQZX(position.Offset(2*i), row)
		u.MOVLQZX(index.Offset(4*i), column)
		dst, x := roles(element(overRows, row), element(overColumns, column))
		product := u.loadScalar(values.Offset(8 * i))
		u.VMULSD(x, product, product)
		u.addScalar(dst, product)
		return column
	}
	u.stride(k, n, group, func() {
		for _, s := range []Mem{position, index, values} {
			u.PREFETCHT0(s.Offset(entriesAhead * int(s.Scale)))
		}
		for i := range group {
			column := add(i)
			if i%entriesPerRequest == 0 {
				u.PREFETCHT0(element(nextWindow, column))
			}
		}
	})
	u.stride(k, n, 1, func() { add(0) })
}
