// Package sparsefactor solves (A·diag(w)·Aᵀ + diag(d))·x = b for a sparse A with
// non-negative entries, by a Cholesky factorisation.
//
// The rows are ordered and cut into panels of eight. A panel of A, of the Gram matrix
// or of the factor stores runs of columns, and every multiplication is the panel
// kernel on the overlap of two runs. A few dense columns are kept out of the factor
// and applied in product form. Results have the same bits for any number of workers.
package sparsefactor

import (
	"github.com/alphacap/alphacap/capacity/internal/linalg/ordering"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A Factor is ready for Analyze as its zero value, and reuses its buffers. Each of
// Analyze, SetWeights, Factorize and Solve needs the one before to have succeeded.
// Once the team has stopped, their results mean nothing. A Factor must not be copied.
type Factor struct {
	// Room is the share by which a buffer that must grow allows for larger plans to come.
	Room float64

	analysis analysis
	team     *team.Team
	plan     *plan
	loaded   bool // the values of A
	claim    memory.Claim

	gram         gram
	cholesky     cholesky
	denseColumns denseColumns
	residual     residual
	x            []float64 // a vector in the plan's order
}

// Analyze orders the rows of a and finds the pattern of the factor, without reading
// a.Values or allocating for them. It fails if the cost would pass the limit in any
// field, if memory is short, or if the team stops. From the first SetWeights to the
// next Analyze, the values must not change.
func (f *Factor) Analyze(t *team.Team, a kernel.Sparse, cols int, limit Cost) (cost Cost, ok bool) {
	if len(a.Start) == 0 {
		a.Start = noRows
	}
	f.team, f.loaded = t, false
	f.plan = f.analysis.choose(t, a, cols, limit)
	if f.plan == nil || t.Stopped() {
		return Cost{}, false
	}
	return f.plan.cost, f.claim.Extend(f.plan.cost.Bytes)
}

var noRows = []int{0}

// SetWeights forms and keeps A·diag(w)·Aᵀ, for w ≥ 0.
func (f *Factor) SetWeights(w []float64) {
	if !f.loaded {
		f.denseColumns.load(f.plan, &f.analysis.whole)
		f.gram.load(f.team, f.plan, f.Room)
		f.cholesky.reset(f.team, f.plan, f.Room)
		memory.Resize(&f.x, len(f.plan.order))
		f.loaded = true
	}
	f.gram.form(w)
	f.denseColumns.setWeights(w)
	if len(f.plan.pattern.dense) > 0 {
		memory.Copy(&f.residual.w, w)
	}
}

// Diagonal sets dst to the diagonal of A·diag(w)·Aᵀ.
func (f *Factor) Diagonal(dst []float64) {
	for i := range f.plan.triangle.panels() {
		p := f.plan.triangle.panel(i, f.gram.data)
		for k := range height {
			f.x[i*height+k] = p.diagonal()[k*height+k]
		}
	}
	f.denseColumns.addDiagonal(f.x)
	f.scatter(dst)
}

// Without its dense columns a definite matrix may be singular to rounding. These
// shares of the diagonal are then added in turn: they are of the size of rounding errors.
var shifts = [...]float64{0x1p-50, 0x1p-46, 0x1p-42}

// Factorize factors the Gram matrix plus diag(d). It fails if that is not positive
// definite in float64, or if the team stops. Underflow is ignored, so the diagonal
// of the sum should exceed 1e-250.
func (f *Factor) Factorize(d []float64) bool {
	f.gather(d, 1)
	if len(f.plan.pattern.dense) == 0 {
		return f.cholesky.factor(f.gram.data, f.x, 0)
	}
	memory.Copy(&f.residual.d, d)
	for _, shift := range shifts {
		if f.cholesky.factor(f.gram.data, f.x, shift) {
			return f.denseColumns.factor(f.team, &f.cholesky)
		}
	}
	return false
}

// Solve replaces b by the solution of the factored system.
func (f *Factor) Solve(b []float64) {
	if !f.denseColumns.needsRefinement() {
		f.solveOnce(b)
		return
	}
	f.residual.begin(b)
	f.solveOnce(b)
	correction := f.residual.of(f.analysis.whole.Sparse, b)
	f.solveOnce(correction)
	kernel.AddScaled(b, b, 1, correction)
}

func (f *Factor) solveOnce(b []float64) {
	f.gather(b, 0)
	f.cholesky.forward(f.x)
	f.denseColumns.solve(f.x)
	f.cholesky.backward(f.x)
	f.scatter(b)
}

// gather puts a vector over the rows into f.x, and filler into the gaps.
func (f *Factor) gather(src []float64, filler float64) {
	x := f.x[:len(f.plan.order)]
	for at, r := range f.plan.order {
		if r == ordering.Gap {
			x[at] = filler
		} else {
			x[at] = src[r]
		}
	}
}

func (f *Factor) scatter(dst []float64) {
	x := f.x[:len(f.plan.order)]
	for at, r := range f.plan.order {
		if r != ordering.Gap {
			dst[r] = x[at]
		}
	}
}
