package linear

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// woodbury works on the outputs, which pays where they are fewer than the rows:
//
//	P⁻¹ = D⁻¹ − D⁻¹·V·(diag(1/w) + Vᵀ·D⁻¹·V)⁻¹·Vᵀ·D⁻¹
type woodbury struct {
	transpose backEnd // for Vᵀ
	v         channel.Matrix
	rows      []int32
	weights   []float64 // not a copy

	inverse, rowWork, outputWork []float64
}

// Weights are raised to this, so that their reciprocals are finite.
const leastWeight = 1e-250

func (w *woodbury) use(transpose backEnd, v channel.Matrix, list []int32) *woodbury {
	w.transpose, w.v, w.rows = transpose, v, list
	memory.Grow(&w.inverse, len(list))
	memory.Grow(&w.rowWork, len(list))
	return w
}

func (w *woodbury) reserve(inputs, outputs int) {
	memory.ResizeAll(inputs, &w.inverse, &w.rowWork)
	memory.Resize(&w.outputWork, outputs)
}

func (w *woodbury) SetWeights(weights []float64) { w.weights = weights }

func (w *woodbury) Diagonal(dst []float64) { squares(dst, w.v, w.rows, w.weights) }

func (w *woodbury) Factorize(d []float64) bool {
	reciprocals(w.inverse, d)
	w.transpose.SetWeights(w.inverse)
	for y := range memory.Resize(&w.outputWork, len(w.weights)) {
		w.outputWork[y] = 1 / max(w.weights[y], leastWeight)
	}
	return w.transpose.Factorize(w.outputWork)
}

func (w *woodbury) Solve(b []float64) {
	kernel.Mul(w.rowWork, b, w.inverse)
	w.v.Run(channel.Pass{Rows: w.rows, Weights: w.rowWork, Sum: w.outputWork})
	w.transpose.Solve(w.outputWork)
	w.v.Run(channel.Pass{Rows: w.rows, X: w.outputWork, Dots: w.rowWork})
	kernel.AddScaled(b, b, -1, w.rowWork)
	kernel.Mul(b, b, w.inverse)
}
