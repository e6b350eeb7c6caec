package sparsefactor

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/linalg/ordering"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// denseColumns are the columns U of A that stay out of L. With Z = L⁻¹·U·diag(√w), the matrix is
// L·(I + Z·Zᵀ)·Lᵀ, and the middle is factored one column at a time as T₁⋯Tᵣ·D·Tᵣᵀ⋯T₁ᵀ.
// Each T is the identity plus the part of p·βᵀ below the diagonal. This product form
// stays accurate when L is nearly singular, which Woodbury's identity does not.
type denseColumns struct {
	dense   []int32
	size    int
	values  []float64 // U, like p and beta a column after another in the plan's order
	roots   []float64 // of the weights
	p       []float64
	beta    []float64
	pivots  []float64 // D
	largest float64   // entry of Z

	current int // the column whose factor is being applied to the later ones
}

// Entries of Z and the like below this are nothing beside the identity, and their
// products would be slow subnormals.
const negligible = 1e-100

func (u *denseColumns) column(data []float64, q int) []float64 { return data[q*u.size:][:u.size] }

// load shares out the values of whole between the dense columns and the plan's pattern.
func (u *denseColumns) load(p *plan, whole *pattern) {
	rest := p.pattern
	u.dense, u.size = rest.dense, len(p.order)
	if len(u.dense) == 0 {
		return
	}
	clear(memory.Resize(&u.values, len(u.dense)*u.size))
	memory.Resize(&u.p, len(u.values))
	memory.Resize(&u.beta, len(u.values))
	memory.Resize(&rest.Values, rest.entries())
	for at, r := range p.order {
		if r == ordering.Gap {
			continue
		}
		values, sparse, q := whole.values(r), rest.values(r)[:0], 0
		for k, y := range whole.row(r) {
			if rest.counts[y] > 0 {
				sparse = append(sparse, values[k])
				continue
			}
			for u.dense[q] != y {
				q++
			}
			u.values[q*u.size+at] = values[k]
		}
	}
}

func (u *denseColumns) setWeights(w []float64) {
	memory.Resize(&u.roots, len(u.dense))
	for q, y := range u.dense {
		u.roots[q] = math.Sqrt(w[y])
	}
}

func (u *denseColumns) addDiagonal(dst []float64) {
	for q, root := range u.roots {
		for at, value := range u.column(u.values, q) {
			dst[at] += (root * value) * (root * value)
		}
	}
}

// factor fails if the numbers overflow, or if the team stops.
func (u *denseColumns) factor(t *team.Team, sparse *cholesky) bool {
	memory.Fill(memory.Resize(&u.pivots, u.size), 1)
	u.largest = 0
	for q, root := range u.roots {
		z := u.column(u.p, q)
		kernel.Affine(z, u.column(u.values, q), root, 0)
		sparse.forward(z)
		low, high := kernel.Range(z)
		u.largest = max(u.largest, -low, high)
	}
	for q := range u.dense {
		if t.Stopped() || !u.addRankOne(q) {
			return false
		}
		later := len(u.dense) - q - 1
		u.current = q
		t.Run((*eliminateJob)(u), later, rankOneCost*float64(later*u.size))
	}
	return !t.Stopped()
}

// Rounding in Z changes the matrix by Z's largest entry times the unit roundoff.
const harmlessGrowth = 1e3

func (u *denseColumns) needsRefinement() bool { return len(u.dense) > 0 && u.largest > harmlessGrowth }

// addRankOne factors D + p·pᵀ for column q. Every sum in it is of positive terms.
func (u *denseColumns) addRankOne(q int) bool {
	p, beta, total := u.column(u.p, q), u.column(u.beta, q), 1.0
	for i, pivot := range u.pivots {
		if math.Abs(p[i]) < negligible {
			p[i] = 0
		}
		ratio := p[i] / pivot
		next := total + ratio*p[i]
		u.pivots[i], beta[i], total = pivot*(next/total), ratio/next, next
	}
	return total <= math.MaxFloat64
}

type eliminateJob denseColumns

func (j *eliminateJob) Do(_, part int) {
	u := (*denseColumns)(j)
	u.forward(u.current, u.column(u.p, u.current+1+part))
}

// forward replaces x by T⁻¹·x for the factor of column q.
func (u *denseColumns) forward(q int, x []float64) {
	p, beta, sum := u.column(u.p, q), u.column(u.beta, q), 0.0
	for i := range x[:len(p)] {
		x[i] -= p[i] * sum
		sum += beta[i] * x[i]
	}
}

// backward replaces x by T⁻ᵀ·x.
func (u *denseColumns) backward(q int, x []float64) {
	p, beta, sum := u.column(u.p, q), u.column(u.beta, q), 0.0
	for i := len(p) - 1; i >= 0; i-- {
		x[i] -= beta[i] * sum
		sum += p[i] * x[i]
	}
}

// solve replaces x by (I + Z·Zᵀ)⁻¹·x.
func (u *denseColumns) solve(x []float64) {
	if len(u.dense) == 0 {
		return
	}
	for q := range u.dense {
		u.forward(q, x)
	}
	for i, pivot := range u.pivots {
		x[i] /= pivot
	}
	for q := len(u.dense) - 1; q >= 0; q-- {
		u.backward(q, x)
	}
}
