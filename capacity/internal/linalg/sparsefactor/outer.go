package sparsefactor

import (
	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Where the rows of a panel share few columns, the Gram matrix is added up entry by entry.

func (m *gram) transpose() {
	a := m.plan.pattern
	linalg.TransposeRows(m.team, &m.columns, a.cols(), len(m.plan.order), func(at int) ([]float64, []int32) {
		return a.values(m.plan.order[at]), a.row(m.plan.order[at])
	})
}

type outerJob gram

func (m *outerJob) Do(worker, part int) {
	first, end := (*gram)(m).span(part)
	a, triangle := m.plan.pattern, &m.plan.triangle
	tileAt := memory.Resize(&m.scratch[worker].tileAt, triangle.panels())
	for i := first; i < end && !m.team.Stopped(); i++ {
		p := triangle.panel(i, m.data)
		clear(p.data)
		for _, r := range p.runs {
			for column := r.first; column < r.end; column += height {
				tileAt[column/height] = r.place(column)
			}
		}
		for lane, r := range m.plan.rowsOf(i) {
			values := a.values(r)
			for k, y := range a.row(r) {
				from, to := m.columns.Start[y], m.columns.Start[y+1]
				addColumn(p.data[lane:], tileAt, int32(i*height+lane), values[k]*m.weights[y], m.columns.Index[from:to], m.columns.Values[from:to])
			}
		}
	}
}

// addColumn adds scale times a column of A to a row of the Gram matrix, up to its diagonal.
func addColumn(row []float64, tileAt []int, diagonal int32, scale float64, places []int32, values []float64) {
	least := leastFactor(scale)
	values = values[:len(places)]
	for k, at := range places {
		if at > diagonal {
			return
		}
		if values[k] >= least {
			row[tileAt[uint32(at)/height]+int(uint32(at)%height)*height] += scale * values[k]
		}
	}
}
