package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// jacobi keeps only the diagonal.
type jacobi struct {
	v                 channel.Matrix
	rows              []int32
	diagonal, inverse []float64
}

func (j *jacobi) use(v channel.Matrix, list []int32) *jacobi {
	j.v, j.rows = v, list
	memory.Grow(&j.diagonal, len(list))
	memory.Grow(&j.inverse, len(list))
	return j
}

func (j *jacobi) SetWeights(w []float64) { squares(j.diagonal, j.v, j.rows, w) }

func (j *jacobi) Diagonal(dst []float64) { copy(dst, j.diagonal) }

func (j *jacobi) Factorize(d []float64) bool {
	kernel.AddScaled(j.inverse, j.diagonal, 1, d)
	reciprocals(j.inverse, j.inverse)
	return true
}

func (j *jacobi) Solve(b []float64) { kernel.Mul(b, b, j.inverse) }

// squares writes the diagonal of V·diag(w)·Vᵀ.
func squares(dst []float64, v channel.Matrix, list []int32, w []float64) {
	v.Run(channel.Pass{Rows: list, X: w, Dots: dst, Squared: true})
}

func reciprocals(dst, x []float64) {
	for i, v := range x {
		dst[i] = 1 / v
	}
}

func squareRoots(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Sqrt(v)
	}
}
