// Package linear solves (V·diag(w)·Vᵀ + diag(d))·x = b under a few equalities, in whichever way is
// cheapest. V·diag(w)·Vᵀ is called the Gram matrix. The package knows nothing of orders or bounds.
package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A Method is a way to solve the system.
type Method int

// The first three are conjugate gradients, named for their preconditioners. The others are Cholesky
// factors, over the rows or, by Woodbury's identity, over the outputs or a basis of low rank.
const (
	Diagonal Method = iota
	LowRank
	LocalInverse
	Dense
	DenseOverOutputs
	LowRankFactor
	Sparse
	SparseOverOutputs
	Skyline
)

// Direct reports whether the method has a factor, so that a second solve costs little.
func (m Method) Direct() bool { return m >= Dense }

func (m Method) overOutputs() bool { return m == DenseOverOutputs || m == SparseOverOutputs }

// A backEnd inverts P = V·diag(w)·Vᵀ + diag(d), or for conjugate gradients something near it.
// Each call needs the one before.
type backEnd interface {
	SetWeights(w []float64)
	// Diagonal writes the diagonal of the Gram matrix.
	Diagonal(dst []float64)
	// Factorize fails if P is not positive definite in float64.
	Factorize(d []float64) bool
	// Solve replaces b by P⁻¹·b.
	Solve(b []float64)
}

// A Matrix is M = V·diag(Weights)·Vᵀ + diag(Diagonal), with the equalities E. Diagonal and the
// rows of E may be longer than the list of rows: the further variables have no part in V.
type Matrix struct {
	Weights, Diagonal []float64
	Equalities        [][]float64

	// A Gram matrix is used again for as long as its weights have not changed by much.
	// A change at output y does not count if weight·Masses[y]² is below Negligible.
	Masses     []float64
	Negligible float64
	// Urgent asks for a new Gram matrix after any change that counts.
	Urgent bool
	// Closing says that only a step or two are left, so a better method has little time to repay its search.
	Closing bool
	// Magnification is how many times over the caller's step feels an error of the Gram matrix, beyond once.
	Magnification float64
}

// A System solves M·dx + Eᵀ·dy = b with E·dx = r. It keeps its buffers from one problem to the next.
type System struct {
	Planner
	matrix *Matrix
	method Method
	back   backEnd

	formedWith []float64 // the weights of the back end's Gram matrix; empty if it has none
	diagonal   []float64 // of that Gram matrix
	ridged     []float64

	jacobi    jacobi
	dense     denseFactor
	woodbury  woodbury
	border    Border
	gradients conjugateGradients
}

// Begin starts on a matrix V with that many columns. Factors may take budget bytes, and must
// be good enough for Newton steps that close a gap of tolerance.
func (s *System) Begin(t *team.Team, v channel.Matrix, outputs int, budget, tolerance float64) {
	s.team, s.v, s.outputs = t, v, outputs
	s.budget, s.tolerance, s.wasStuck = budget, tolerance, false
	s.squarer, _ = v.(channel.Squarer)
	s.trimShare = min(max(trimShare*math.Sqrt(tolerance), leastTrim), greatestTrim)
	if s.smoothMethods == nil {
		s.smoothMethods = new(smoothMethods)
	}
	s.sparsity, s.smoothness, s.lowRank.rank = sparsity{}, smoothness{}, 0
	s.ForgetEffort()
}

// Release drops the references to the matrix and keeps the buffers.
func (s *System) Release() {
	s.v, s.squarer, s.rows, s.matrix, s.back = nil, nil, nil, nil, nil
	s.jacobi.v, s.woodbury.v, s.dense.v, s.trim.v, s.skyline.v = nil, nil, nil, nil, nil
	if s.smoothMethods != nil {
		s.lowRank.release()
		s.local.release()
	}
}

// Reserve allocates now what a small matrix with that many rows may need.
func (s *System) Reserve(inputs int) {
	memory.ResizeAll(inputs, &s.diagonal, &s.ridged, &s.jacobi.diagonal, &s.jacobi.inverse)
	memory.Resize(&s.formedWith, s.outputs)
	s.border.resize(1, inputs)
	s.gradients.resize(inputs, s.outputs, 1)
	s.woodbury.reserve(inputs, s.outputs)
	if s.squarer != nil && inputs <= smallSystem {
		s.dense.reserve(s.squarer, inputs)
	}
}

// UseRows names the rows of V, which are in focus and stay unchanged until the next call.
func (s *System) UseRows(list []int32) {
	s.rows, s.sparsity.stage, s.local.current = list, unexamined, false
	s.formedWith = s.formedWith[:0]
}

// ForgetEntries is for when those of V have changed. A low-rank basis would otherwise outlast its rows.
func (s *System) ForgetEntries() {
	s.UseRows(s.rows)
	s.lowRank.rank = 0
}

// Method is the one that Prepare last chose.
func (s *System) Method() Method { return s.method }

// Direct reports whether a second Solve costs little.
func (s *System) Direct() bool { return s.method.Direct() }

// StepCost estimates the nanoseconds of a Newton step by the method that Prepare last chose.
func (s *System) StepCost() float64 {
	if s.method.Direct() {
		cost, _ := s.direct()
		return cost / TypicalSteps
	}
	return min(s.localCost(), s.iterativeCost(len(s.rows))) / (TypicalSteps * iterativeStepsPerDirect)
}

// SpareSolves is how many more solves cost little beside the factor.
func (s *System) SpareSolves() int {
	// More gain little, and each may cost this share of a step.
	const most, shareOfStep = 3, 0.15
	if !s.method.Direct() {
		return 0
	}
	return int(min(shareOfStep*s.StepCost()/s.solveCost(s.method), most))
}

// Prepare chooses a method and readies it for m, which stays unchanged until the next call.
func (s *System) Prepare(m *Matrix) bool {
	diagonalHasServed := s.method == Diagonal && s.longestRun > 0 && !s.diagonalIsPoor()
	s.closing = m.Closing && diagonalHasServed
	if s.closing {
		// A factor over the outputs has no set-up that the few closing steps would fail to repay.
		_, factor := s.denseCost(len(s.rows))
		s.closing = factor != DenseOverOutputs
	}
	ready := s.prepareBy(s.choose(m), m)
	if s.method == LowRankFactor && !s.lowRank.complete {
		s.smoothness.maxRank = 0 // the samples promised too much
		ready = s.prepareBy(s.choose(m), m)
	}
	if ready && s.method == LowRank && s.lowRank.rank == 0 {
		// Without columns it is the diagonal, at two passes an iteration.
		s.lowRankIsUseless, ready = true, false
	}
	return ready || s.prepareBy(Diagonal, m) // which needs no factor
}

// prepareBy is Prepare with the method given. A sparse method must be the one that analyzeSparsity chose.
func (s *System) prepareBy(method Method, m *Matrix) bool {
	s.matrix = m
	if method != s.method || s.stale() {
		s.method, s.back = method, s.backEndFor(method)
		s.back.SetWeights(memory.Copy(&s.formedWith, m.Weights))
		s.back.Diagonal(memory.Grow(&s.diagonal, len(s.rows)))
	}
	s.trim.fresh, s.woodbury.weights = false, m.Weights
	if !s.factorize() {
		return false
	}
	s.border.Eliminate(m.Equalities, s.precondition)
	return !s.team.Stopped()
}

func (s *System) backEndFor(method Method) backEnd {
	switch method {
	case LowRank, LowRankFactor:
		return s.lowRank.use(&s.Planner, s.matrix, method == LowRankFactor)
	case LocalInverse:
		return s.local.use(&s.Planner, s.matrix.Weights)
	case Dense:
		return s.dense.use(s.squarer, s.rows, false)
	case DenseOverOutputs:
		return s.woodbury.use(s.dense.use(s.squarer, s.rows, true), s.v, s.rows)
	case Sparse:
		return &s.trim.factor
	case Skyline:
		return &s.skyline
	case SparseOverOutputs:
		kept := s.trim.asMatrix(s.team, s.outputs)
		return s.woodbury.use(&s.trim.factor, kept, kept.Inputs())
	}
	return s.jacobi.use(s.v, s.rows)
}

// The shares by which a weight may change before the Gram matrix is formed again. Near the
// optimum none does, and one Gram matrix serves many steps.
const usualDrift, closeDrift = 0.5, 0.1

func (s *System) stale() bool {
	if len(s.formedWith) == 0 || s.trim.fresh {
		return true
	}
	// These always solve with the present weights, and keep the old ones only to scale the ridge or the preconditioner.
	usesPresentWeights := !s.method.Direct() || s.method.overOutputs()
	if !usesPresentWeights && (s.matrix.Urgent || s.gramIsCheap(s.method)) {
		return s.matrix.drifted(s.formedWith, closeDrift)
	}
	return s.matrix.drifted(s.formedWith, usualDrift)
}

// drifted reports whether a weight that counts differs from its old value by more than that share of it.
func (m *Matrix) drifted(old []float64, share float64) bool {
	share /= 1 + m.Magnification
	for y, before := range old {
		now, mass := m.Weights[y], m.Masses[y]
		if math.Abs(now-before) > share*min(now, before) && max(now, before)*mass*mass > m.Negligible {
			return true
		}
	}
	return false
}

const (
	// The diagonal is raised by these shares of itself, until rounding no longer makes the matrix indefinite.
	leastRidge, greatestRidge, ridgeGrowth = 2e-14, 1e-5, 100
	// Woodbury's identity divides by the diagonal and then cancels, so it needs more of one.
	woodburyRidge = 1e3
)

func (s *System) factorize() bool {
	k, scale := len(s.rows), 1.0
	if s.method.overOutputs() || s.back == &s.lowRank {
		scale = woodburyRidge
	}
	memory.Grow(&s.ridged, k)
	for ridge := leastRidge; ridge < greatestRidge && !s.team.Stopped(); ridge *= ridgeGrowth {
		kernel.AddScaled(s.ridged, s.matrix.Diagonal[:k], scale*ridge, s.diagonal)
		if s.back.Factorize(s.ridged) {
			return true
		}
	}
	return false
}

// precondition replaces b by P⁻¹·b.
func (s *System) precondition(b []float64) {
	k := len(s.rows)
	s.back.Solve(b[:k])
	for i := k; i < len(b); i++ {
		b[i] /= s.matrix.Diagonal[i]
	}
}

// Solve replaces b by dx, and writes dy. Conjugate gradients go on until no element of the
// residual exceeds that of allowed.
func (s *System) Solve(b, r, dy, allowed []float64) {
	clear(dy)
	if s.method.Direct() {
		s.precondition(b)
	} else {
		iterations, finished := s.gradients.solve(s, b, dy, allowed, s.iterationLimit())
		s.recordRun(s.method, iterations, finished)
	}
	s.border.Meet(b, r, dy)
}
