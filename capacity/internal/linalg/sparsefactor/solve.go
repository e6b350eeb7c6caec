package sparsefactor

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/kernel"
)

// forward replaces x by L⁻¹·x.
func (c *cholesky) forward(x []float64) {
	c.x = x
	c.team.Run((*forwardJob)(c), len(c.schedule.branches), c.sharedSolveCost())
	for _, panels := range c.schedule.trunk {
		c.forwardSpan(x, panels)
	}
}

// backward replaces x by L⁻ᵀ·x.
func (c *cholesky) backward(x []float64) {
	c.x = x
	for _, panels := range slices.Backward(c.schedule.trunk) {
		c.backwardSpan(x, panels)
	}
	c.team.Run((*backwardJob)(c), len(c.schedule.branches), c.sharedSolveCost())
}

func (c *cholesky) sharedSolveCost() float64 {
	if c.cost.Solve < leastShared {
		return 0
	}
	return c.cost.Solve / 2
}

type forwardJob cholesky

func (j *forwardJob) Do(_, part int) { (*cholesky)(j).forwardSpan(j.x, j.schedule.branches[part]) }

type backwardJob cholesky

func (j *backwardJob) Do(_, part int) { (*cholesky)(j).backwardSpan(j.x, j.schedule.branches[part]) }

func (c *cholesky) forwardSpan(x []float64, panels span) {
	for i := panels.first; i < panels.end && !stopsAt(c.team, i); i++ {
		p, own := c.triangle.panel(i, c.data), (*[height]float64)(x[i*height:])
		for _, r := range p.runs {
			if end := min(r.end, int32(i*height)); end > r.first {
				kernel.SubtractPanelColumns(own, p.data[r.place(r.first):r.place(end)], x[r.first:end])
			}
		}
		densefactor.ForwardTile(own, p.diagonal())
	}
}

func (c *cholesky) backwardSpan(x []float64, panels span) {
	for i := panels.end - 1; i >= panels.first && !stopsAt(c.team, i); i-- {
		p, own := c.triangle.panel(i, c.data), (*[height]float64)(x[i*height:])
		densefactor.BackwardTile(own, p.diagonal())
		for _, r := range slices.Backward(p.runs) {
			if end := min(r.end, int32(i*height)); end > r.first {
				kernel.SubtractPanelRows(x[r.first:end], p.data[r.place(r.first):r.place(end)], own)
			}
		}
	}
}
