package sparsefactor

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/team"
)

// A product is the lower triangle of A·diag(w)·Aᵀ, in the layout of the factor.
type product struct {
	team    *team.Team
	plan    *plan
	data    []float64
	weights []float64
	scratch []productScratch // of each worker

	// A in panels, if the plan has a packing.
	packed []float64
	placed []float64 // the weights in its order

	// Otherwise A by columns, each in the plan's order.
	columnStart  []int
	columnPlaces []int32
	columnValues []float64
}

type productScratch struct {
	block    block
	weighted []float64 // the block's panels of A, times −w
	tileAt   []int
}

// Products below this are dropped, because subnormal ones are slow.
const leastProduct = 0x1p-1020

func (m *product) blocks() int { return (m.plan.triangle.panels() + blockPanels - 1) / blockPanels }

// span returns the panels of a block.
func (m *product) span(block int) (first, end int) {
	return block * blockPanels, min((block+1)*blockPanels, m.plan.triangle.panels())
}

// load copies A into the form that the plan multiplies.
func (m *product) load(t *team.Team, p *plan) {
	m.team, m.plan = t, p
	memory.Resize(&m.data, height*p.triangle.columns())
	for len(m.scratch) < t.Workers() {
		m.scratch = append(m.scratch, productScratch{})
	}
	if p.packing == nil {
		m.transpose()
		return
	}
	memory.Resize(&m.packed, height*p.packing.columns())
	t.Run((*packJob)(m), m.blocks(), float64(len(m.packed)))
}

func (m *product) form(w []float64) {
	m.weights = w[:m.plan.pattern.cols()]
	if m.plan.packing == nil {
		m.team.Run((*outerJob)(m), m.blocks(), m.plan.cost.SetWeights)
		return
	}
	if place := m.plan.packing.place; len(place) > 0 {
		m.weights = memory.Resize(&m.placed, len(place))
		for y, at := range place {
			if at != none {
				m.weights[at] = w[y]
			}
		}
	}
	m.team.Run((*multiplyJob)(m), m.blocks(), m.plan.cost.SetWeights)
}

type packJob product

func (m *packJob) Do(_, part int) {
	first, end := (*product)(m).span(part)
	for i := first; i < end; i++ {
		p := m.plan.packing.panel(i, m.packed)
		clear(p.data)
		for lane, r := range m.plan.rowsOf(i) {
			packRow(p, lane, m.plan.pattern.row(r), m.plan.pattern.values(r), m.plan.packing.place)
		}
	}
}

func packRow(p panel, lane int, columns []int32, values []float64, place []int32) {
	var r run
	for k, y := range columns {
		if len(place) > 0 {
			y = place[y]
		}
		if y < r.first || y >= r.end {
			rest := p
			rest.skipTo(y)
			r = rest.runs[0]
		}
		p.data[r.place(y)+lane] = values[k]
	}
}

type multiplyJob product

func (m *multiplyJob) Do(worker, part int) {
	first, end := (*product)(m).span(part)
	packing, scratch := m.plan.packing, &m.scratch[worker]
	var weighted [blockPanels]panel
	room := memory.Resize(&scratch.weighted, height*(packing.offset[end]-packing.offset[first]))
	for i := range end - first {
		p := packing.panel(first+i, m.packed)
		weighted[i], room = panel{p.runs, room[:len(p.data)]}, room[len(p.data):]
		weigh(weighted[i].data, p, m.weights)
	}
	b := &scratch.block
	b.begin(&m.plan.triangle, m.data, first, end)
	for _, p := range b.target[:b.count] {
		clear(p.data)
	}
	for b.next() && !m.team.Stopped() {
		b.left = weighted
		for j, used := range b.used {
			if used {
				b.right[j] = packing.panel(b.first+j, m.packed)
			}
		}
		b.subtractBefore(math.MaxInt32)
	}
}

// weigh sets dst to the panel with each column times minus its weight.
func weigh(dst []float64, p panel, weights []float64) {
	for _, r := range p.runs {
		at := r.place(r.first)
		for _, w := range weights[r.first:r.end] {
			to, from := (*[height]float64)(dst[at:]), (*[height]float64)(p.data[at:])
			to[0], to[1], to[2], to[3] = -w*from[0], -w*from[1], -w*from[2], -w*from[3]
			to[4], to[5], to[6], to[7] = -w*from[4], -w*from[5], -w*from[6], -w*from[7]
			at += height
		}
	}
}
