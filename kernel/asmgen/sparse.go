package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var sparseKernels = []kernel{
	{"DotSparseRows", "(start []int, index []int32, values, dots []float64, rows []int32, x []float64, flush bool)", func(u *unit) {
		u.sparseRows("x", func(u *unit, i reg.Register, row sparseRow) {
			total := u.sumOver(row.length, row.group, func(s span, sum vec) {
				x, _ := row.reach(s)
				u.addProduct(sum, x, s.operand(row.values))
				s.prefetch(row.values)
			})
			u.addScalar(element(u.pointer("dots"), i), total)
		})
	}},
	{"AccumulateSparseRows", "(start []int, index []int32, values, sum []float64, rows []int32, weights []float64, flush bool)", func(u *unit) {
		u.sparseRows("sum", func(u *unit, i reg.Register, row sparseRow) {
			weight := u.broadcast(element(u.pointer("weights"), i))
			u.sweep(row.length, row.group, func(s span) {
				sum, put := row.reach(s)
				put(u.addProduct(sum, weight, s.operand(row.values)))
			})
		})
	}},
}

// A sparseRow's reach loads the elements of the dense vector that a span of
// its values meets, and gives a way to write them back.
type sparseRow struct {
	values, length reg.Register
	group          int
	reach          func(span) (v vec, put func(vec))
}

// sparseRows emits body for each listed row that is not empty, once for runs of
// neighbouring columns and once for the rest. No index, however wrong, reaches
// outside the vector.
func (u *unit) sparseRows(vector string, body func(u *unit, i reg.Register, row sparseRow)) {
	u.flushing("flush", func() {
		i, dense, last := u.zeroInteger(), u.pointer(vector), u.length(vector)
		u.DECQ(last)
		u.stride(i, u.length("rows"), 1, func() {
			u.prefetchRow(i)
			row, start := u.GP64(), u.pointer("start")
			u.MOVLQSX(Mem{Base: u.pointer("rows"), Index: i, Scale: 4}, row)
			begin, length := u.copyOf(element(start, row)), u.copyOf(element(start, row).Offset(8))
			values, index := u.pointer("values"), u.pointer("index")
			u.LEAQ(element(values, begin), values)
			u.LEAQ(Mem{Base: index, Index: begin, Scale: 4}, index)
			u.SUBQ(begin, length)
			u.unless(u.JE, func() {
				u.Comment("A run spans no more columns than it has entries.")
				from, to, expected := u.GP64(), u.GP64(), u.GP64()
				u.MOVLQZX(Mem{Base: index}, from)
				u.MOVLQZX(Mem{Base: index, Index: length, Scale: 4, Disp: -4}, to)
				u.CMPQ(to, last)
				u.CMOVQHI(last, to)
				u.LEAQ(Mem{Base: from, Index: length, Scale: 1, Disp: -1}, expected)
				u.CMPQ(expected, to)
				u.branch(u.JNE, func() {
					u.LEAQ(element(dense, from), from)
					body(u, i, sparseRow{values, length, 2, func(s span) (vec, func(vec)) {
						return s.load(from), func(v vec) { s.store(from, v) }
					}})
				}, func() {
					abandon := u.newLabel("abandon")
					body(u.narrow(), i, sparseRow{values, length, 1, func(s span) (vec, func(vec)) {
						return s.scattered(dense, index, last, abandon)
					}})
					u.mark(abandon)
				})
			})
		})
	})
}

// prefetchRow asks for the start of a row further down the list, which may lie
// anywhere. Short rows take so little time that it must be far down.
func (u *unit) prefetchRow(i reg.Register) {
	const ahead, lines = 12, 3
	row, start := u.copyOf(i), u.pointer("start")
	u.ADDQ(U32(ahead), row)
	u.CMPQ(row, u.length("rows"))
	u.unless(u.JGE, func() {
		u.MOVLQSX(Mem{Base: u.pointer("rows"), Index: row, Scale: 4}, row)
		begin, end := u.copyOf(element(start, row)), u.copyOf(element(start, row).Offset(8))
		values, index := u.pointer("values"), u.pointer("index")
		u.PREFETCHT0(Mem{Base: index, Index: begin, Scale: 4})
		u.PREFETCHT0(Mem{Base: index, Index: end, Scale: 4, Disp: -4})
		for line := range lines {
			u.PREFETCHT0(element(values, begin).Offset(64 * line))
		}
	})
}

// scattered reaches columns by plain loads and stores, which beat the gather
// instructions wherever microcode guards against Gather Data Sampling.
// A column beyond last jumps to abandon.
func (s span) scattered(dense, index, last reg.Register, abandon LabelRef) (vec, func(vec)) {
	var places []Mem
	for _, source := range s.places(index, 4) {
		column := s.GP64()
		s.MOVLQZX(source, column)
		s.CMPQ(column, last)
		s.JHI(abandon)
		places = append(places, element(dense, column))
	}
	return s.loadLanes(places), func(v vec) { s.storeLanes(v[0], places) }
}
