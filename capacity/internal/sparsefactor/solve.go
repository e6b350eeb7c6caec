package sparsefactor

import (
	"slices"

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

var counting = func() (c [512]int32) {
	for i := range c {
		c[i] = int32(i)
	}
	return c
}()

func (c *cholesky) forwardSpan(x []float64, panels span) {
	for i := panels.first; i < panels.end && !stopsAt(c.team, i); i++ {
		p := c.triangle.panel(i, c.data)
		var known [height]float64
		for _, r := range p.runs {
			end := min(r.end, int32(i*height))
			for from := r.first; from < end; from += 512 {
				n := min(512, end-from)
				m := kernel.Dense{Data: p.data[r.place(from):], Stride: height, Flush: true}
				m.AccumulateRows(known[:], counting[:n], x[from:from+n])
			}
		}
		own, t := x[i*height:][:height], p.diagonal()
		for k := range height {
			solved := (own[k] - known[k]) * t[k*height+k]
			own[k] = solved
			for i := k + 1; i < height; i++ {
				known[i] += solved * t[k*height+i]
			}
		}
	}
}

func (c *cholesky) backwardSpan(x []float64, panels span) {
	var dots [512]float64
	for i := panels.end - 1; i >= panels.first && !stopsAt(c.team, i); i-- {
		p := c.triangle.panel(i, c.data)
		own, t := x[i*height:][:height], p.diagonal()
		for k := height - 1; k >= 0; k-- {
			rest := own[k]
			for i := height - 1; i > k; i-- {
				rest -= t[k*height+i] * own[i]
			}
			own[k] = rest * t[k*height+k]
		}
		for _, r := range p.runs {
			end := min(r.end, int32(i*height))
			for from := r.first; from < end; from += 512 {
				n := min(512, end-from)
				m := kernel.Dense{Data: p.data[r.place(from):], Stride: height, Flush: true}
				m.DotRows(dots[:n], counting[:n], own)
				kernel.AddScaled(x[from:from+n], x[from:from+n], -1, dots[:n])
			}
		}
	}
}
