package sparsefactor

import (
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A residual measures a solution against A itself, for a step of refinement.
type residual struct {
	w, d          []float64
	rows          []int32
	sums, dots, r []float64
}

// begin keeps the right-hand side.
func (s *residual) begin(b []float64) { memory.Copy(&s.r, b) }

// of returns the right-hand side minus the system's matrix times x.
func (s *residual) of(a kernel.Sparse, x []float64) []float64 {
	a.Flush = true
	memory.Indices(&s.rows, len(x))
	sums, dots := memory.Resize(&s.sums, len(s.w)), memory.Resize(&s.dots, len(x))
	clear(sums)
	a.AccumulateRows(sums, s.rows, x)
	kernel.Mul(sums, sums, s.w)
	a.DotRows(dots, s.rows, sums)
	for i, d := range s.d {
		s.r[i] -= dots[i] + d*x[i]
	}
	return s.r
}
