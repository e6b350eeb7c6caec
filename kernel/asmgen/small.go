package main

import (
	"math"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels for small channels. Their twins in package small say what they compute.
var smallKernels = []kernel{
	{"Spread", "(sums, v, weights []float64, floor float64, width int)", atEitherWidth(lanes.spread)},
	{"Score", "(scores, v, response, offsets []float64, factor float64, width int)", atEitherWidth(lanes.score)},
	{"Centre", "(gradient, scores, weights []float64, mean, top *[4]float64, factor float64, width int)", atEitherWidth(lanes.centre)},
	{"Bend", "(dst, response, sums []float64, base, slope float64)", func(u *unit) {
		u = u.narrow()
		dst, response, sums := u.pointer("dst"), u.pointer("response"), u.pointer("sums")
		base, slope := u.scalar("base"), u.scalar("slope")
		u.sweep(u.length("dst"), 1, func(s span) {
			s.store(dst, u.binary(u.VDIVPD, u.hornerStep(s.load(response), slope, base), s.operand(sums)))
		})
	}},
	{"Gram", "(h, v, curvature []float64, inputs, width int)", atEitherWidth(lanes.gram)},
	{"Direct", "(direction, h, gradient, weights []float64, damping *[4]float64, inputs, width int)", atEitherWidth(lanes.direct)},
	{"DirectPair", "(direction, v, curvature, gradient []float64, width int)", atEitherWidth(lanes.directPair)},
	{"Advance", "(weights, direction []float64, kept *[4]float64, width int)", atEitherWidth(lanes.advance)},
}

func (l lanes) spread() {
	sums, column, weights := l.pointer("sums"), l.pointer("v"), l.pointer("weights")
	height, floor := l.bytesOf("weights"), l.scalar("floor")
	l.eachCell(l.bytesOf("sums"), func(y reg.Register) {
		sum := l.zeros(l.width)
		l.eachQuad(height, func(x reg.Register) { l.addProduct(sum, l.quad(at(weights, x)), l.quad(at(column, x))) })
		l.storeCell(at(sums, y), l.max(floor, l.fold(l.VADDPD, sum)))
		l.ADDQ(height, column)
	})
}

func (l lanes) score() {
	scores, v, response, offsets := l.pointer("scores"), l.pointer("v"), l.pointer("response"), l.pointer("offsets")
	height, outputs, factor := l.bytesOf("scores"), l.bytesOf("response"), l.scalar("factor")
	l.eachQuad(height, func(x reg.Register) {
		dot, column := l.zeros(l.width), l.copyOf(v)
		l.eachCell(outputs, func(y reg.Register) {
			l.addProduct(dot, l.cell(at(response, y)), l.quad(at(column, x)))
			l.ADDQ(height, column)
		})
		l.storeQuad(at(scores, x), l.hornerStep(dot, factor, l.quad(at(offsets, x))))
	})
}

func (l lanes) centre() {
	gradient, scores, weights := l.pointer("gradient"), l.pointer("scores"), l.pointer("weights")
	height, sum := l.bytesOf("scores"), l.zeros(l.width)
	l.eachQuad(height, func(x reg.Register) { l.addProduct(sum, l.quad(at(weights, x)), l.quad(at(scores, x))) })
	mean, factor, top := l.fold(l.VADDPD, sum), l.scalar("factor"), l.clone(l.constant(math.Inf(-1)), l.width)
	l.eachQuad(height, func(x reg.Register) {
		g := l.mul(l.sub(l.quad(at(scores, x)), mean), factor)
		l.storeQuad(at(gradient, x), g)
		l.update(l.VMAXPD, top, g)
	})
	l.storeCell(l.eachChannel("mean"), mean)
	l.storeCell(l.eachChannel("top"), l.fold(l.VMAXPD, top))
}

// gram works on tiles of a quad by as many columns as the registers hold.
func (l lanes) gram() {
	tile := make([]vec, min(4, 8/l.width))
	h, v, curvature := l.pointer("h"), l.pointer("v"), l.pointer("curvature")
	outputs, inputs := l.bytesOf("curvature"), l.bytesOfCells("inputs")
	height := l.quadOf(l.plus(inputs, 3*l.cellBytes()))
	i := l.zeroInteger()
	l.climb(i, inputs, len(tile)*l.cellBytes(), func() {
		x := l.quadOf(i)
		l.climb(x, inputs, l.quadBytes(), func() {
			for c := range tile {
				tile[c] = l.zeros(l.width)
			}
			column := l.copyOf(v)
			l.eachCell(outputs, func(y reg.Register) {
				l.Comment("h[i][x] += (curvature[y]·v[y][i])·v[y][x]")
				entries, weight := l.inRegisters(l.quad(at(column, x))), l.cell(at(curvature, y))
				for c, sum := range tile {
					l.addProduct(sum, l.mul(l.cell(at(column, i).Offset(c*l.cellBytes())), weight), entries)
				}
				l.ADDQ(height, column)
			})
			target := l.copyOf(h)
			for _, sum := range tile {
				l.storeQuad(at(target, x), sum)
				l.ADDQ(height, target)
			}
		})
		for range tile {
			l.ADDQ(height, h)
		}
	})
}

// An elimination is the arguments of Direct, with its sizes in bytes.
type elimination struct {
	lanes
	direction, gradient reg.Register
	column              reg.Register // of h, at the pivot
	inputs, height      reg.Register
}

func (l lanes) direct() {
	e := elimination{l, l.pointer("direction"), l.pointer("gradient"), l.pointer("h"), l.bytesOfCells("inputs"), l.bytesOf("direction")}
	e.writeDiagonal()
	l.eachCell(e.inputs, e.eliminate)
	e.substitute()
}

// writeDiagonal puts in direction what is to be added to the diagonal.
func (e elimination) writeDiagonal() {
	weights, damping, zero := e.pointer("weights"), e.cell(e.eachChannel("damping")), e.zeros(1)
	e.eachCell(e.inputs, func(j reg.Register) {
		push := e.sub(damping, e.min(zero, e.cell(at(e.gradient, j))))
		e.storeCell(at(e.direction, j), e.binary(e.VDIVPD, push, e.cell(at(weights, j))))
	})
}

// eliminate takes unknown j out of the later equations. Whole quads are updated, so the cells
// above the diagonal, and those of the gradient up to j, are left with no meaning.
func (e elimination) eliminate(j reg.Register) {
	pivot := e.add(e.cell(at(e.column, j)), e.cell(at(e.direction, j)))
	reciprocal, right := e.binary(e.VDIVPD, e.constant(1), pivot), e.cell(at(e.gradient, j))
	e.storeCell(at(e.direction, j), right)
	next := e.plus(j, e.cellBytes())
	e.CMPQ(next, e.inputs)
	e.unless(e.JGE, func() {
		x := e.quadOf(next)
		e.climb(x, e.inputs, e.quadBytes(), func() {
			multipliers := e.mul(reciprocal, e.quad(at(e.column, x)))
			reduce := func(place Mem, by vec) { e.storeQuad(place, e.lessProduct(e.quad(place), by, multipliers)) }
			end := e.plus(x, e.quadBytes())
			e.CMPQ(end, e.inputs)
			e.CMOVQGT(e.inputs, end)
			i, later := e.copyOf(next), e.copyOf(e.column)
			e.climb(i, end, e.cellBytes(), func() {
				e.ADDQ(e.height, later)
				reduce(at(later, x), e.cell(at(e.column, i)))
			})
			reduce(at(e.gradient, x), right)
		})
	})
	e.storeCell(at(e.column, j), reciprocal)
	e.ADDQ(e.height, e.column)
}

// substitute goes backwards. Each sum takes the newest unknown last, so that the sums overlap.
func (e elimination) substitute() {
	j, outer := e.plus(e.inputs, -e.cellBytes()), e.newLabel("unknown")
	e.mark(outer)
	e.SUBQ(e.height, e.column)
	rest, i := e.cell(at(e.direction, j)), e.plus(e.inputs, -e.cellBytes())
	e.CMPQ(i, j)
	e.unless(e.JLE, func() {
		inner := e.newLabel("known")
		e.mark(inner)
		e.VFNMADD231PD(e.cell(at(e.column, i))[0], e.cell(at(e.direction, i))[0], rest[0])
		e.SUBQ(U32(e.cellBytes()), i)
		e.CMPQ(i, j)
		e.JG(inner)
	})
	e.storeCell(at(e.direction, j), e.mul(rest, e.cell(at(e.column, j))))
	e.SUBQ(U32(e.cellBytes()), j)
	e.JGE(outer)
}

func (l lanes) directPair() {
	direction, column, curvature, gradient := l.pointer("direction"), l.pointer("v"), l.pointer("curvature"), l.pointer("gradient")
	difference := func(base reg.Register) vec {
		return l.sub(l.cell(Mem{Base: base}), l.cell(Mem{Base: base, Disp: l.cellBytes()}))
	}
	bend := l.zeros(1)
	l.eachCell(l.bytesOf("curvature"), func(y reg.Register) {
		d := difference(column)
		l.addProduct(bend, l.mul(d, l.cell(at(curvature, y))), d)
		l.ADDQ(U32(l.quadBytes()), column)
	})
	shift := l.binary(l.VDIVPD, difference(gradient), bend)
	l.storeCell(Mem{Base: direction}, shift)
	l.storeCell(Mem{Base: direction, Disp: l.cellBytes()}, l.sub(l.zeros(1), shift))
}

func (l lanes) advance() {
	weights, direction, height := l.pointer("weights"), l.pointer("direction"), l.bytesOf("weights")
	kept, total := l.cell(l.eachChannel("kept")), l.zeros(l.width)
	moved := func(x reg.Register) vec {
		p := l.quad(at(weights, x))
		return l.max(l.mul(kept, p), l.add(p, l.quad(at(direction, x))))
	}
	l.eachQuad(height, func(x reg.Register) { l.update(l.VADDPD, total, moved(x)) })
	scale := l.binary(l.VDIVPD, l.constant(1), l.fold(l.VADDPD, total))
	l.eachQuad(height, func(x reg.Register) {
		place := at(weights, x)
		l.storeQuad(place, l.where(kept, equal, l.constant(1), l.quad(place), l.mul(moved(x), scale)))
	})
}
