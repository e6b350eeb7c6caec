package sparsefactor

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A gram is the lower triangle of the Gram matrix A·diag(w)·Aᵀ, in the layout of the factor.
type gram struct {
	team    *team.Team
	plan    *plan
	data    []float64
	weights []float64
	scratch []gramScratch // of each worker

	// A in panels.
	packed []float64
	placed []float64 // the weights in its order
	least  []float64 // entry of each block
	widest int       // the most that a block takes of packed
}

type gramScratch struct {
	block    block
	weighted []float64 // the block's panels of A, times −w
}

// Terms below this are dropped, because subnormal ones are slow.
const leastProduct = 0x1p-1020

// leastFactor is the least number that is worth multiplying by x ≥ 0.
func leastFactor(x float64) float64 {
	if x >= 1 {
		return leastProduct
	}
	return leastProduct / math.Abs(x) // a weight may be −0
}

func (m *gram) blocks() int { return (m.plan.triangle.panels() + blockPanels - 1) / blockPanels }

// span returns the panels of a block.
func (m *gram) span(block int) (first, end int) {
	return block * blockPanels, min((block+1)*blockPanels, m.plan.triangle.panels())
}

// load copies A into panels.
func (m *gram) load(t *team.Team, p *plan, room float64) {
	m.team, m.plan = t, p
	memory.Stretch(&m.data, height*p.triangle.columns(), room)
	for len(m.scratch) < t.Workers() {
		m.scratch = append(m.scratch, gramScratch{})
	}
	memory.Stretch(&m.packed, height*p.packing.columns(), room)
	m.widest = 0
	for block := range memory.Resize(&m.least, m.blocks()) {
		first, end := m.span(block)
		m.widest = max(m.widest, height*(p.packing.offset[end]-p.packing.offset[first]))
	}
	t.Run((*packJob)(m), m.blocks(), float64(len(m.packed)))
}

func (m *gram) form(w []float64) {
	m.weights = w[:m.plan.pattern.cols()]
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
