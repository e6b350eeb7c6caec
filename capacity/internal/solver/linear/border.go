package linear

import (
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Border is the equalities E, which border the matrix M, made orthogonal under P⁻¹. Two that nearly repeat each other
// would make E·P⁻¹·Eᵀ singular in float64, whereas their difference is harmless.
type Border struct {
	basis, solved [][]float64 // the orthogonal rows, and P⁻¹ times each
	mixing        [][]float64 // basis = mixing·E
	sizes         []float64   // basis[j]·solved[j]
	changes       []float64
}

func (e *Border) resize(count, n int) {
	memory.ResizeTable(&e.basis, count, n)
	memory.ResizeTable(&e.solved, count, n)
	memory.ResizeTable(&e.mixing, count, count)
	memory.ResizeAll(count, &e.sizes, &e.changes)
}

// Eliminate takes the equalities E, and a function that replaces b by P⁻¹·b.
func (e *Border) Eliminate(equalities [][]float64, invert func(b []float64)) {
	e.resize(len(equalities), len(equalities[0]))
	for j, row := range equalities {
		own, mixing := e.basis[j], e.mixing[j]
		copy(own, row)
		clear(mixing)
		mixing[j] = 1
		// A second round removes what cancellation left of the earlier rows.
		for range 2 {
			for i, earlier := range e.basis[:j] {
				share := kernel.Dot(own, e.solved[i]) / e.sizes[i]
				kernel.AddScaled(own, own, -share, earlier)
				kernel.AddScaled(mixing, mixing, -share, e.mixing[i])
			}
		}
		copy(e.solved[j], own)
		invert(e.solved[j])
		e.sizes[j] = kernel.Dot(own, e.solved[j])
	}
}

// project changes x by −P⁻¹·Eᵀ·c so that E·x = r, or 0 if r is nil, and adds c to dy.
// It leaves the multiples of the orthogonal rows in changes.
func (e *Border) project(x, r, dy []float64) {
	for j, row := range e.basis {
		miss := kernel.Dot(row, x)
		if r != nil {
			miss -= kernel.Dot(e.mixing[j], r)
		}
		e.changes[j] = miss / e.sizes[j]
		kernel.AddScaled(x, x, -e.changes[j], e.solved[j])
		kernel.AddScaled(dy, dy, e.changes[j], e.mixing[j])
	}
}

// Meet is project, repeated where there are several equalities, which must hold to the last bits.
func (e *Border) Meet(x, r, dy []float64) {
	e.project(x, r, dy)
	if len(e.basis) > 1 {
		e.project(x, r, dy)
	}
}
