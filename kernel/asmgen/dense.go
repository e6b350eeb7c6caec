package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var denseKernels = []kernel{
	{"DotRows", "(data []float64, stride int, dots []float64, dotRows []int32, x []float64, flush bool)",
		func(u *unit) { u.rowPass("dotRows", u.sweep, dotStage) }},
	{"AccumulateRows", "(data []float64, stride int, sum []float64, sumRows []int32, weights []float64, flush bool)",
		func(u *unit) { u.rowPass("sumRows", u.sweepBack, accumulateStage) }},
	{"DotAccumulateRows", "(data []float64, stride int, dots []float64, dotRows []int32, x, sum []float64, sumRows []int32, weights []float64, flush bool)",
		func(u *unit) { u.rowPass("dotRows", u.sweep, prefetchingDotStage, accumulateStage) }},
}

// Two vectors per row keep eight sums in flight over four rows.
const rowGroup = 2

// A stage is one job on count rows of a list, after first others. It returns the
// slice argument that gives the number of columns, what to do for each span of
// them, and what to do afterwards.
type stage func(u *unit, first Mem, count int) (columns string, body func(span), finish func())

// rowPass runs its stages in one loop over the columns, so that the rows of
// one stream from memory while those of the other come from the cache.
func (u *unit) rowPass(list string, sweep func(reg.Register, int, func(span)), stages ...stage) {
	// The row pointers need nearly all the registers, so the counter lives on the stack.
	first, total := u.AllocLocal(8), u.AllocLocal(8)
	u.MOVQ(U32(0), first)
	u.MOVQ(u.length(list), total)
	u.flushing("flush", func() {
		for _, count := range []int{4, 2, 1} {
			u.stride(first, total, count, func() {
				var columns string
				bodies, finishes := make([]func(span), len(stages)), make([]func(), len(stages))
				for i, begin := range stages {
					columns, bodies[i], finishes[i] = begin(u, first, count)
				}
				sweep(u.length(columns), rowGroup, func(s span) {
					for _, body := range bodies {
						body(s)
					}
				})
				for _, finish := range finishes {
					finish()
				}
			})
		}
	})
}

// entry is the address of element first of a slice argument.
func (u *unit) entry(slice string, first Op, size uint8) Mem {
	return Mem{Base: u.pointer(slice), Index: u.copyOf(first), Scale: size}
}

// A four is the places of four rows in a list, one in each quarter. Each of the four pointers then runs
// on through neighbouring rows, which the CPU's own prefetcher follows far better than four short streams.
type four struct{ place, quarter reg.Register }

// fourAfter is the four that follows first rows of a list.
func (u *unit) fourAfter(list string, first Mem) four {
	f := four{u.copyOf(first), u.length(list)}
	u.SHRQ(U8(2), f.place)
	u.SHRQ(U8(2), f.quarter)
	return f
}

// mirror counts the place from the end of the quarter.
func (u *unit) mirror(f four) four {
	u.NOTQ(f.place)
	u.ADDQ(f.quarter, f.place)
	return f
}

// entries are the addresses of a four's elements in a slice argument.
func (u *unit) entries(slice string, f four, size uint8) []Mem {
	low, high := u.pointer(slice), u.GP64()
	next := func(base reg.Register) Mem { return Mem{Base: base, Index: f.quarter, Scale: size} }
	u.LEAQ(Mem{Base: low, Index: f.place, Scale: size}, low)
	u.LEAQ(next(low), high)
	u.LEAQ(next(high), high)
	return []Mem{{Base: low}, next(low), {Base: high}, next(high)}
}

func consecutive(first Mem, count, size int) (places []Mem) {
	for i := range count {
		places = append(places, first.Offset(size*i))
	}
	return places
}

func (u *unit) rowPointers(list Mem, count int) []reg.Register {
	return u.rowsAt(consecutive(list, count, 4))
}

// rowsAt points at the rows whose numbers lie at those places.
func (u *unit) rowsAt(places []Mem) []reg.Register {
	data, rows := u.pointer("data"), make([]reg.Register, len(places))
	for i, place := range places {
		rows[i] = u.GP64()
		u.MOVLQSX(place, rows[i])
		u.IMULQ(u.argument("stride"), rows[i])
		u.LEAQ(element(data, rows[i]), rows[i])
	}
	return rows
}

// dotStage is dots[i] += row·x.
func dotStage(u *unit, first Mem, count int) (string, func(span), func()) {
	noPrefetch := func(span, reg.Register) {}
	if count < 4 {
		sums, body := u.dotting(u.rowPointers(u.entry("dotRows", first, 4), count), noPrefetch)
		return "x", body, func() { u.addTotals(u.entry("dots", first, 8), sums) }
	}
	sums, body := u.dotting(u.rowsAt(u.entries("dotRows", u.fourAfter("dotRows", first), 4)), noPrefetch)
	return "x", body, func() {
		dots := u.entries("dots", u.fourAfter("dotRows", first), 8)
		for i := 0; i < count; i += 2 {
			two, second := u.twoTotals(sums[i], sums[i+1]), u.XMM()
			u.VUNPCKHPD(two, two, second)
			u.addScalar(dots[i], two)
			u.addScalar(dots[i+1], second)
		}
	}
}

// prefetchingDotStage gives the bits of dotStage, but takes the rows in order and asks for them early.
func prefetchingDotStage(u *unit, first Mem, count int) (string, func(span), func()) {
	rows := u.rowPointers(u.entry("dotRows", first, 4), count)
	// Short rows leave the memory idle between calls, unless it is asked well ahead.
	for _, row := range rows {
		u.PREFETCHT1(Mem{Base: row, Disp: 8192})
		u.PREFETCHT1(Mem{Base: row, Disp: 8192 + 64})
	}
	sums, body := u.dotting(rows, span.prefetch)
	return "x", body, func() { u.addTotals(u.entry("dots", first, 8), sums) }
}

// dotting returns each row's sums, and the loop body that adds its products with x to them.
func (u *unit) dotting(rows []reg.Register, afterRow func(span, reg.Register)) ([]vec, func(span)) {
	x, sums := u.pointer("x"), make([]vec, len(rows))
	for i := range sums {
		sums[i] = u.zeros(rowGroup)
	}
	return sums, func(s span) {
		v := s.load(x)
		for i, row := range rows {
			u.addProduct(sums[i], v, s.operand(row))
			afterRow(s, row)
		}
	}
}

// twoTotals has the sum of the lanes of a in its first lane, and that of b in its second.
func (u *unit) twoTotals(a, b vec) reg.Register {
	a, b = u.merge(u.VADDPD, a), u.merge(u.VADDPD, b)
	pairs := u.add(u.binary(u.VUNPCKLPD, a, b), u.binary(u.VUNPCKHPD, a, b))
	four, two := u.lowHalves(u.VADDPD, pairs[0]), u.XMM()
	u.highHalf(four, two)
	u.VADDPD(two, four.AsX(), two)
	return two
}

// addTotals adds the sum of the lanes of each group to consecutive elements.
func (u *unit) addTotals(dst Mem, sums []vec) {
	if len(sums) == 1 {
		u.addScalar(dst, u.across(u.VADDPD, sums[0]))
		return
	}
	for i := 0; i < len(sums); i += 2 {
		two := u.twoTotals(sums[i], sums[i+1])
		u.VADDPD(dst.Offset(8*i), two, two)
		u.move(two, dst.Offset(8*i))
	}
}

func (u *unit) addScalar(dst Mem, value reg.Register) {
	u.VADDSD(dst, value, value)
	u.VMOVSD(value, dst)
}

// accumulateStage is sum += Σ weights[i]·row. Swept backwards it retraces dotStage,
// so it starts with what is still in the first-level cache.
func accumulateStage(u *unit, first Mem, count int) (string, func(span), func()) {
	places := func(slice string, size uint8) []Mem {
		if count < 4 {
			return consecutive(u.entry(slice, first, size), count, int(size))
		}
		return u.entries(slice, u.mirror(u.fourAfter("sumRows", first)), size)
	}
	var weights []vec
	for _, place := range places("weights", 8) {
		weights = append(weights, u.broadcast(place))
	}
	rows, sum := u.rowsAt(places("sumRows", 4)), u.pointer("sum")
	body := func(s span) {
		// Adding sum last keeps the chain from one group of rows to the next short.
		block := u.mul(weights[0], s.operand(rows[0]))
		for i := 1; i < count; i++ {
			u.addProduct(block, weights[i], s.operand(rows[i]))
		}
		s.store(sum, u.add(block, s.operand(sum)))
	}
	return "sum", body, func() {}
}
