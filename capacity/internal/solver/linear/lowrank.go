package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// lowRank serves where many rows are nearly combinations of a few. With the weights w₀ of its first
// step, V·diag(√w₀) ≈ L·Q, where Q is an orthonormal basis of some pivot rows, so that L is the first columns
// of a pivoted Cholesky factor of the Gram matrix. For other weights w it takes
//
//	P = L·(Q·diag(w₀/w)·Qᵀ)⁻¹·Lᵀ + diag(rest + d)
//
// where rest is what L leaves of the diagonal. That errs only to second order in the change of
// the weights, so L serves many steps, and gains columns as d falls. Once the rest is small beside d,
// P is as good as the matrix itself. Until then it is a preconditioner.
type lowRank struct {
	basis
	// exact asks for as many columns as make P good enough to solve with, and complete says that it has them.
	exact, complete bool

	ratios  []float64 // w₀/w
	inverse []float64 // 1/(rest + d)
	// Woodbury's capacitance matrix Q·diag(ratios)·Qᵀ + Lᵀ·diag(inverse)·L, and its first term times −1.
	capacitance, outputTerm densefactor.Matrix
	outputTermRank          int // or 0 if that is out of date

	rowWork, rankWork []float64
}

const (
	// P is good enough once Σ rest/d is below this. The sum is that of many eigenvalues, of which the
	// greatest, some tenths, is the relative error of a step.
	negligibleRest = 10
	// New columns aim this many times lower, as d will fall further.
	headroom = 30
	// The basis begins anew once a weight has changed by this share. Until then P errs by at most the like.
	basisDrift = 30
	// Beyond this rank a preconditioner's columns cost more to apply than they save.
	greatestRank = 512
	// If its new columns explain fewer rows than this each, the rows are too unlike for any more to help.
	leastExplained = 2
)

// use keeps the basis of earlier steps if that still fits the weights.
func (l *lowRank) use(p *Planner, m *Matrix, exact bool) *lowRank {
	l.exact, l.maxRank = exact, min(greatestRank, p.affordableRank())
	if exact {
		l.maxRank = p.smoothness.maxRank
	}
	fits := l.rank > 0 && l.rank <= l.maxRank && !m.drifted(l.weights, basisDrift)
	kept := fits && l.changeRows(p.rows)
	if !kept {
		l.begin(p, m.Weights)
	}
	return l
}

func (l *lowRank) SetWeights(w []float64) {
	const greatestRatio = 1 + basisDrift // a weight that has gone further does not count
	for y := range memory.Resize(&l.ratios, len(w)) {
		l.ratios[y] = min(max(l.weights[y]/max(w[y], leastWeight), 1.0/greatestRatio), greatestRatio)
	}
	l.outputTermRank = 0
}

func (l *lowRank) Diagonal(dst []float64) { copy(dst, l.diagonal) }

// Factorize keeps the columns that it has, and adds those that a smaller d calls for.
func (l *lowRank) Factorize(d []float64) bool {
	excess := l.excess(d)
	for excess > 1 && !l.team.Stopped() {
		before := l.rank
		explained := l.extend(d, 1/(headroom*excess))
		excess = l.excess(d)
		helped := explained >= leastExplained*height*math.Ceil(float64(l.rank-before)/height)
		if l.rank == before || !l.exact && !helped {
			if before == 0 {
				l.rank = 0
				copy(l.rest, l.diagonal)
			}
			break
		}
	}
	l.complete = excess <= 1
	kernel.AddScaled(memory.Grow(&l.inverse, len(d)), l.rest, 1, d)
	reciprocals(l.inverse, l.inverse)
	if l.rank == 0 {
		return true
	}
	if l.outputTermRank != l.rank {
		l.q.Gram(&l.outputTerm, l.q.All, l.ratios)
		l.outputTermRank = l.rank
	}
	l.lt.Gram(&l.capacitance, l.lt.All, l.inverse)
	l.capacitance.SetNegatedSum(&l.outputTerm)
	return l.capacitance.Factor()
}

// excess is how many times too large the rest is.
func (l *lowRank) excess(d []float64) float64 {
	total := 0.0
	for i, rest := range l.rest {
		total += rest / d[i]
	}
	return total / negligibleRest
}

// Solve is Woodbury's identity.
func (l *lowRank) Solve(b []float64) {
	if l.rank > 0 {
		kernel.Mul(memory.Grow(&l.rowWork, len(b)), b, l.inverse)
		l.lt.Run(channel.Pass{Rows: l.lt.All, X: l.rowWork, Dots: memory.Grow(&l.rankWork, l.rank)})
		l.capacitance.Solve(l.rankWork)
		l.lt.Run(channel.Pass{Rows: l.lt.All, Weights: l.rankWork, Sum: l.rowWork})
		kernel.AddScaled(b, b, -1, l.rowWork)
	}
	kernel.Mul(b, b, l.inverse)
}
