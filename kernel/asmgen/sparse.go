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
		}, func(i reg.Register, eachEntry func(func(value, x Mem))) {
			dot := element(u.pointer("dots"), i)
			total := u.loadScalar(dot)
			eachEntry(func(value, x Mem) { u.VFMADD231SD(u.loadScalar(x), u.loadScalar(value), total) })
			u.VMOVSD(total, dot)
		})
	}},
	{"AccumulateSparseRows", "(start []int, index []int32, values, sum []float64, rows []int32, weights []float64, flush bool)", func(u *unit) {
		u.sparseRows("sum", func(u *unit, i reg.Register, row sparseRow) {
			weight := u.broadcast(element(u.pointer("weights"), i))
			u.sweep(row.length, row.group, func(s span) {
				sum, put := row.reach(s)
				put(u.addProduct(sum, weight, s.operand(row.values)))
			})
		}, func(i reg.Register, eachEntry func(func(value, sum Mem))) {
			weight := u.loadScalar(element(u.pointer("weights"), i))
			eachEntry(func(value, sum Mem) {
				total := u.loadScalar(sum)
				u.VFMADD231SD(u.loadScalar(value), weight, total)
				u.VMOVSD(total, sum)
			})
		})
	}},
}

// loadScalar also spares a fused multiply-add its memory operand, of which QEMU reads too much.
func (u *unit) loadScalar(source Mem) reg.VecVirtual {
	r := u.XMM()
	u.VMOVSD(source, r)
	return r
}

// A sparseRow's reach loads the elements of the dense vector that a span of
// its values meets, and gives a way to write them back.
type sparseRow struct {
	values, length reg.Register
	group          int
	reach          func(span) (v vec, put func(vec))
}

// A shortRow is the work on listed row i, one entry and its element of the vector at a time.
type shortRow func(i reg.Register, eachEntry func(func(value, element Mem)))

// Shorter rows do not repay a vector's tail and total, and overlapping ones would stall on each other's stores.
const shortestVectorRow = 8

// sparseRows emits body for each listed row, once for runs of neighbouring columns and
// once for the rest, and short for short rows. No index, however wrong, reaches outside the vector.
func (u *unit) sparseRows(vector string, body func(u *unit, i reg.Register, row sparseRow), short shortRow) {
	u.flushing("flush", func() {
		i, dense, last := u.zeroInteger(), u.pointer(vector), u.length(vector)
		u.DECQ(last)
		u.stride(i, u.length("rows"), 1, func() {
			u.prefetchRow(i)
			row, start := u.GP64(), u.pointer("start")
			u.MOVLQSX(Mem{Base: u.pointer("rows"), Index: i, Scale: 4}, row)
			begin, length := u.copyOf(element(start, row)), u.copyOf(element(start, row).Offset(8))
			r := storedRow{u.pointer("values"), u.pointer("index"), length, dense, last}
			u.LEAQ(element(r.values, begin), r.values)
			u.LEAQ(Mem{Base: r.index, Index: begin, Scale: 4}, r.index)
			u.SUBQ(begin, length)
			u.CMPQ(length, U8(shortestVectorRow))
			u.branch(u.JL, func() {
				u.vectorRow(r, func(u *unit, row sparseRow) { body(u, i, row) })
			}, func() {
				short(i, func(do func(value, element Mem)) { u.eachEntry(r, do) })
			})
		})
	})
}

// A storedRow is a row's entries, with the dense vector and its last index.
type storedRow struct{ values, index, length, dense, last reg.Register }

func (u *unit) eachEntry(r storedRow, do func(value, element Mem)) {
	k := u.zeroInteger()
	u.stride(k, r.length, 1, func() {
		column := u.GP64()
		u.MOVLQZX(Mem{Base: r.index, Index: k, Scale: 4}, column)
		u.CMPQ(column, r.last)
		u.unless(u.JHI, func() { do(element(r.values, k), element(r.dense, column)) })
	})
}

func (u *unit) vectorRow(r storedRow, body func(u *unit, row sparseRow)) {
	u.Comment("A run spans no more columns than it has entries.")
	from, to, expected := u.GP64(), u.GP64(), u.GP64()
	u.MOVLQZX(Mem{Base: r.index}, from)
	u.MOVLQZX(Mem{Base: r.index, Index: r.length, Scale: 4, Disp: -4}, to)
	u.CMPQ(to, r.last)
	u.CMOVQHI(r.last, to)
	u.LEAQ(Mem{Base: from, Index: r.length, Scale: 1, Disp: -1}, expected)
	u.CMPQ(expected, to)
	u.branch(u.JNE, func() {
		u.LEAQ(element(r.dense, from), from)
		body(u, sparseRow{r.values, r.length, 2, func(s span) (vec, func(vec)) {
			return s.load(from), func(v vec) { s.store(from, v) }
		}})
	}, func() {
		abandon := u.newLabel("abandon")
		body(u.narrow(), sparseRow{r.values, r.length, 1, func(s span) (vec, func(vec)) {
			return s.scattered(r.dense, r.index, r.last, abandon)
		}})
		u.mark(abandon)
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
