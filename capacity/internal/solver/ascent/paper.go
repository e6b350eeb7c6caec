// Package ascent has the first-order steps: the paper's, and that step with
// momentum. Each takes one pass over the rows.
package ascent

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// Paper is the step p ← p·exp(α·D). S1 and S2 take it on their input, and A1 and A2
// on the α-tilt of theirs. Calls of Evaluate and Move alternate.
type Paper struct {
	f         *objective.Function
	at        *objective.Point
	next      []float64
	nextTotal float64
	// The value is not known during the pass, and any shift that keeps the total near 1 will do.
	shift float64
}

// Begin starts from a point that has been spread.
func (a *Paper) Begin(f *objective.Function, start *objective.Point) {
	a.f, a.at = f, start
	start.Value = 0
}

// Evaluate scores the point, and finds the next in the same pass.
func (a *Paper) Evaluate() {
	a.nextTotal = a.f.Score(a.at, a, memory.Resize(&a.next, len(a.at.Rows)))
}

// Move replaces the point's weights by the next.
func (a *Paper) Move() {
	a.at.Weights, a.next = a.next, a.at.Weights
	a.at.Total = a.nextTotal
}

// Ready implements objective.Rule.
func (a *Paper) Ready(float64) {
	f, p := a.f, a.at
	if f.Form == objective.General {
		a.shift = math.Exp(-f.E/f.Alpha*math.Log(p.Total)) / p.Z
	} else {
		a.shift = p.Value + math.Log(p.Total)/f.Alpha
	}
}

// Step implements objective.Rule.
func (a *Paper) Step(from, to int, next []float64) {
	f, p := a.f, a.at
	if f.Form == objective.General {
		kernel.Affine(next, p.Scores[from:to], a.shift, 0)
		kernel.Pow(next, next, f.Alpha/f.E)
	} else {
		f.Excesses(next, p.Scores[from:to], f.Alpha, a.shift)
		kernel.Exp(next, next)
	}
	kernel.Mul(next, next, p.Weights[from:to])
	kernel.Clamp(next, next, objective.LeastWeight, objective.GreatestWeight)
}
