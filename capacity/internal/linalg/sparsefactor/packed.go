package sparsefactor

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/linalg/ordering"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

type packJob gram

func (m *packJob) Do(_, part int) {
	first, end := (*gram)(m).span(part)
	a, least := m.plan.pattern, math.Inf(1)
	for i := first; i < end; i++ {
		p := m.plan.packing.panel(i, m.packed)
		clear(p.data)
		for lane, r := range m.plan.rowsOf(i) {
			if r == ordering.Gap || len(a.row(r)) == 0 {
				continue
			}
			packRow(p, lane, a.row(r), a.values(r), m.plan.packing.place)
			low, _ := kernel.Range(a.values(r))
			least = min(least, low)
		}
	}
	m.least[part] = least
}

func packRow(p panel, lane int, columns []int32, values []float64, place []int32) {
	if len(place) == 0 && linalg.IsRun(columns) {
		dst := p.data[p.runWith(columns[0]).place(columns[0])+lane:]
		for k, value := range values {
			dst[k*height] = value
		}
		return
	}
	var r run
	for k, y := range columns {
		if len(place) > 0 {
			y = place[y]
		}
		if y < r.first || y >= r.end {
			r = p.runWith(y)
		}
		p.data[r.place(y)+lane] = values[k]
	}
}

type multiplyJob gram

func (m *multiplyJob) Do(worker, part int) {
	first, end := (*gram)(m).span(part)
	packing, scratch := m.plan.packing, &m.scratch[worker]
	var weighted [blockPanels]panel
	room := memory.Resize(&scratch.weighted, m.widest)
	for i := range end - first {
		p := packing.panel(first+i, m.packed)
		weighted[i], room = panel{p.runs, room[:len(p.data)]}, room[len(p.data):]
		weigh(weighted[i].data, p, m.weights, m.least[part])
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
		b.subtractBefore(noColumn)
	}
}

// weigh sets dst to the panel with each column times minus its weight. No entry is below least.
func weigh(dst []float64, p panel, weights []float64, least float64) {
	safe := leastFactor(least)
	if least < leastProduct {
		safe = math.Inf(1)
	}
	for _, r := range p.runs {
		at := r.place(r.first)
		for _, w := range weights[r.first:r.end] {
			to, from := (*[height]float64)(dst[at:]), (*[height]float64)(p.data[at:])
			at += height
			if w < safe {
				weighSmall(to, from, w)
				continue
			}
			to[0], to[1], to[2], to[3] = -w*from[0], -w*from[1], -w*from[2], -w*from[3]
			to[4], to[5], to[6], to[7] = -w*from[4], -w*from[5], -w*from[6], -w*from[7]
		}
	}
}

func weighSmall(to, from *[height]float64, w float64) {
	least := leastFactor(w)
	for i, value := range from {
		to[i] = 0
		if value >= least {
			to[i] = -w * value
		}
	}
}
