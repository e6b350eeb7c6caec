package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A panel holds eight rows, column after column.
const (
	panelRows   = 8
	columnBytes = 8 * panelRows
)

var panelKernels = []kernel{
	{"SubtractPanelProduct", "(c []float64, cStride int, a []float64, aStride, count int, b []float64)", func(u *unit) {
		u.flushing("", func() {
			done := u.zeroInteger()
			for _, panels := range []int{3, 1} {
				u.stride(done, u.argument("count"), panels, func() {
					// Three vectors by lanes columns of sums, with their operands, fill the registers.
					for vectors := range slices.Chunk(u.panelVectors(panels), 3) {
						for column := 0; column < panelRows; column += u.lanes {
							u.subtractTile(done, panels, vectors, column)
						}
					}
				})
			}
		})
	}},
	{"SolvePanels", "(c []float64, stride, count int, factor []float64)", func(u *unit) {
		u.flushing("", func() {
			done, factor := u.zeroInteger(), Mem{Base: u.pointer("factor")}
			u.stride(done, u.argument("count"), 1, func() {
				panel := u.panelPointers("c", "stride", done, 1)
				for _, v := range u.panelVectors(1) {
					u.substitute(v.in(panel), factor)
				}
			})
		})
	}},
	{"PackPanel", "(panel, data []float64, stride int, rows []int32, scale []float64)", func(u *unit) {
		u.flushing("", func() {
			for first := 0; first < panelRows; first += 4 {
				u.packFourRows(first)
			}
		})
	}},
	{"SubtractPanelColumns", "(y, panel, x []float64)", func(u *unit) { u.flushing("", u.subtractColumns) }},
	{"SubtractPanelRows", "(x, panel, y []float64)", func(u *unit) { u.flushing("", u.subtractRows) }},
}

// A panelVector is the rows of one panel that one register holds.
type panelVector struct{ panel, row int }

func (v panelVector) in(panels []reg.Register) Mem {
	return Mem{Base: panels[v.panel], Disp: 8 * v.row}
}

func (u *unit) panelVectors(panels int) (vectors []panelVector) {
	for row := 0; row < panels*panelRows; row += u.lanes {
		vectors = append(vectors, panelVector{row / panelRows, row % panelRows})
	}
	return vectors
}

func (u *unit) panelPointers(slice, strideName string, first reg.Register, count int) []reg.Register {
	stride, offset, panels := u.integer(strideName), u.copyOf(first), make([]reg.Register, count)
	u.IMULQ(stride, offset)
	next := element(u.pointer(slice), offset)
	for i := range panels {
		panels[i] = u.GP64()
		u.LEAQ(next, panels[i])
		next = element(panels[i], stride)
	}
	return panels
}

// subtractTile is c[i, j] −= Σ_k a[i, k]·b[j, k] for the rows i in vectors and
// lanes columns j from column on.
func (u *unit) subtractTile(first reg.Register, panels int, vectors []panelVector, column int) {
	c, sums := u.panelPointers("c", "cStride", first, panels), make([]vec, u.lanes)
	tile := func(j, i int) Mem { return vectors[i].in(c).Offset((column + j) * columnBytes) }
	for j := range sums {
		sums[j] = u.zeros(len(vectors))
		for i, v := range vectors {
			if v.row == 0 {
				u.PREFETCHT0(tile(j, i))
			}
		}
	}
	a, b := u.panelPointers("a", "aStride", first, panels), Mem{Base: u.pointer("b")}
	k, end := u.zeroInteger(), u.length("b")
	for _, unroll := range []int{4, 1} {
		u.stride(k, end, unroll*panelRows, func() {
			for step := range unroll {
				left := u.fresh(len(vectors), func(i int, r reg.VecVirtual) {
					u.move(vectors[i].in(a).Idx(k, 8).Offset(step*columnBytes), r)
				})
				for j, sum := range sums {
					u.addProduct(sum, left, u.broadcast(b.Idx(k, 8).Offset(step*columnBytes+8*(column+j))))
				}
			}
		})
	}
	for j, sum := range sums {
		for i := range vectors {
			u.move(u.sub(vec{tile(j, i)}, sum[i:i+1])[0], tile(j, i))
		}
	}
}

// substitute solves x·Lᵀ = c in place for one vector of rows. The factor's
// diagonal holds reciprocals.
func (u *unit) substitute(c, factor Mem) {
	x := make([]vec, panelRows)
	for j := range x {
		x[j] = u.clone(vec{c.Offset(j * columnBytes)}, 1)
	}
	for k := range x {
		entry := func(j int) vec { return u.broadcast(factor.Offset(k*columnBytes + 8*j)) }
		u.update(u.VMULPD, x[k], entry(k))
		u.move(x[k][0], c.Offset(k*columnBytes))
		for j := k + 1; j < panelRows; j++ {
			u.VFNMADD231PD(entry(j)[0], x[k][0], x[j][0])
		}
	}
}

// A triangular solve streams through its factor, and asks for it this many bytes early.
const solveLead = 2048

// columnAt is the column of one panel at an offset from base.
func (u *unit) columnAt(base reg.Register, column int) (vectors vec) {
	for _, v := range u.panelVectors(1) {
		vectors = append(vectors, v.in([]reg.Register{base}).Offset(column*columnBytes))
	}
	return vectors
}

// subtractColumns is y −= Σ_k x[k]·panel[:, k].
func (u *unit) subtractColumns() {
	panel, x, sums := u.pointer("panel"), u.pointer("x"), make([]vec, 4)
	for i := range sums {
		sums[i] = u.zeros(panelRows / u.lanes)
	}
	k, end := u.zeroInteger(), u.length("x")
	for _, columns := range []int{len(sums), 1} {
		u.stride(k, end, columns, func() {
			for j, sum := range sums[:columns] {
				u.PREFETCHT0(Mem{Base: panel, Disp: j*columnBytes + solveLead})
				u.addProduct(sum, u.broadcast(element(x, k).Offset(8*j)), u.columnAt(panel, j))
			}
			u.ADDQ(U32(columns*columnBytes), panel)
		})
	}
	y := u.columnAt(u.pointer("y"), 0)
	for i, rest := range u.sub(y, u.add(u.add(sums[0], sums[1]), u.add(sums[2], sums[3]))) {
		u.move(rest, y[i])
	}
}

// subtractRows is x[k] −= y·panel[:, k], from the last column to the first, as
// a back substitution goes through memory.
func (u *unit) subtractRows() {
	negated := u.sub(u.zeros(1), u.columnAt(u.pointer("y"), 0))
	panel, x, end := u.pointer("panel"), u.pointer("x"), u.length("x")
	bytes := u.copyOf(end)
	u.IMUL3Q(U32(columnBytes), bytes, bytes)
	u.ADDQ(bytes, panel)
	u.LEAQ(element(x, end), x)
	done := u.zeroInteger()
	for _, columns := range []int{4, 1} {
		u.stride(done, end, columns, func() {
			u.SUBQ(U32(columns*columnBytes), panel)
			u.SUBQ(U32(columns*8), x)
			products := make([]vec, columns)
			for j := range products {
				u.PREFETCHT0(Mem{Base: panel, Disp: j*columnBytes - solveLead})
				column := u.columnAt(panel, j)
				products[j] = u.mul(negated[:1], column[:1])
				for i := 1; i < len(column); i++ {
					u.addProduct(products[j], negated[i:i+1], column[i:i+1])
				}
			}
			u.addTotals(Mem{Base: x}, products)
		})
	}
}

// packFourRows transposes and scales half a panel, two columns at a time.
func (u *unit) packFourRows(first int) {
	rows := u.rowPointers(Mem{Base: u.pointer("rows"), Disp: 4 * first}, 4)
	panel, scale := u.pointer("panel"), u.pointer("scale")
	k, end := u.zeroInteger(), u.length("scale")
	for _, columns := range []int{2, 1} {
		u.stride(k, end, columns, func() {
			// pairs[i] has the columns of row i below those of row i+2.
			pairs := []reg.VecVirtual{u.YMM(), u.YMM()}
			for i, pair := range pairs {
				low, high, load := u.XMM(), u.XMM(), []func(...Op){u.VMOVSD, u.VMOVUPD}[columns-1]
				load(element(rows[i], k), low)
				load(element(rows[i+2], k), high)
				u.VINSERTF128(U8(1), high, low.AsY(), pair)
			}
			for j, interleave := range []func(...Op){u.VUNPCKLPD, u.VUNPCKHPD}[:columns] {
				column, factor := u.YMM(), u.YMM()
				interleave(pairs[1], pairs[0], column)
				u.VBROADCASTSD(element(scale, k).Offset(8*j), factor)
				u.VMULPD(factor, column, column)
				u.move(column, Mem{Base: panel, Disp: j*columnBytes + 8*first})
			}
			u.ADDQ(U32(columns*columnBytes), panel)
		})
	}
}
