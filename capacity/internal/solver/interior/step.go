package interior

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// The complementarity x·z never aims below this share of the target, nor of the squared gap: if it
	// shrank far ahead of the gap it would pin the point to the boundary.
	leastAim = 0.02
	// Nor does it aim to fall by more than this factor in a step.
	leastCentring = 1e-3
	// Without a predictor it aims at this share of itself.
	plainCentring = 0.1

	// An output's curvature does not count below this share of the gap, spread over the outputs.
	negligibleCurvature = 1e-3
	// A gap this far above x·z, and above the target, shows that an old Hessian holds the steps back.
	lagBehindComplementarity, lagBehindTarget = 3, 30

	// An inexact solve may leave a residual of Σx·z, but at most this multiple of the gap, and always this share of the target.
	greatestResidual, residualOfTarget = 3, 0.35
	// And this share of a row's dual, by which its reduced cost lies below the gap.
	residualOfDual = 0.1
	// Before the last steps it may leave this share of the root of Σx·z.
	residualOfRoot = 0.1

	// A step stops these shares short of the boundary, and short of its end if it reaches none.
	boundaryClearance, fullStepClearance = 0.01, 0.001

	// Below this order Q is a high power of the sums, and the Hessian cannot see an output that is
	// about to take over. A step is then halved until the value falls by less than α/2.
	backtrackBelow, mostHalvings = 0.5, 30
)

// Step is Mehrotra's predictor and corrector where a second solve is cheap, and one step
// towards a fixed share of the gap where it is not. The point must be the one last scored.
// It reports false if it could not move.
func (m *Method) Step() bool {
	ready := m.prepare()
	if !ready {
		return false
	}
	m.chooseGoal()
	primal, dual := m.direction()
	if !(primal > 0 && dual > 0) || m.f.Stopped() {
		return false
	}
	for left, longer := m.system.SpareSolves(), true; left > 0 && longer; left-- {
		primal, dual, longer = m.correct(primal, dual)
	}
	m.moveOrBacktrack(shortOfBoundary(primal), shortOfBoundary(dual))
	return true
}

// moveOrBacktrack halves a step that makes the value collapse, and the Lagrangian too. The Lagrangian
// alone would not do: multipliers that are far off would hold back the very steps that correct them.
func (m *Method) moveOrBacktrack(primal, dual float64) {
	multipliers := memory.Copy(&m.oldMultipliers, m.Multipliers)
	value, lagrangian := m.Point.Value, m.lagrangianAt(multipliers)
	m.move(primal, dual)
	if m.f.Alpha >= backtrackBelow {
		return
	}
	for range mostHalvings {
		loss := min(value-m.Point.Value, lagrangian-m.lagrangianAt(multipliers))
		if loss < m.f.Alpha/2 || m.f.Stopped() {
			return
		}
		primal, dual = primal/2, dual/2
		m.move(-primal, -dual)
	}
}

// lagrangianAt is the Lagrangian of the point with those multipliers.
func (m *Method) lagrangianAt(multipliers []float64) float64 {
	value, k := m.Point.Value, len(m.Point.Rows)
	for j, multiplier := range multipliers {
		value -= multiplier * kernel.Dot(m.matrix.Equalities[1+j][:k], m.Point.Weights)
	}
	return value
}

func (m *Method) prepare() bool {
	for i, x := range m.x {
		m.inverse[i] = 1 / x
	}
	kernel.Mul(m.matrix.Diagonal, m.z, m.inverse)
	m.f.Curvature(m.matrix.Weights, &m.Point)
	m.matrix.Masses = m.f.Sums()
	m.matrix.Negligible = negligibleCurvature * m.Gap / float64(len(m.matrix.Weights))
	if m.f.Rate != nil {
		// However rare a letter is, it sets the gap unless the background serves it.
		m.matrix.Negligible = negligibleCurvature * m.Point.Background / float64(m.f.Facts.Inputs)
	}
	m.matrix.Urgent = m.Gap > max(lagBehindComplementarity*kernel.Dot(m.x, m.z), lagBehindTarget*m.Target)
	m.matrix.Closing = kernel.Dot(m.x, m.z) < m.Target
	switch {
	case m.f.Augustin != nil:
		return m.prepareTilted()
	case m.slope != nil:
		return m.prepareWithSlope()
	}
	return m.system.Prepare(&m.matrix)
}

func (m *Method) chooseGoal() {
	n := float64(len(m.x))
	mu := kernel.Dot(m.x, m.z) / n
	least := max(leastAim*m.Target/n, min(leastAim*min(m.Gap*m.Gap, 1)/n, mu/2))
	if m.slope != nil {
		least = max(least, aimOfMiss*math.Abs(m.slope.mean-m.slope.goal)/n)
	}
	if !m.system.Direct() {
		memory.Fill(m.goal, max(mu*plainCentring, least))
		return
	}
	clear(m.goal)
	primal, dual := m.direction()
	change := primal*kernel.Dot(m.dx, m.z) + dual*kernel.Dot(m.x, m.dz) + primal*dual*kernel.Dot(m.dx, m.dz)
	left := 1 + change/n/mu
	kernel.Mul(m.goal, m.dx, m.dz)
	m.aim = max(mu*max(left*left*left, leastCentring), least)
	kernel.Affine(m.goal, m.goal, -primal*dual, m.aim)
}

const (
	// A step that goes at least this far needs no correction.
	longEnough = 0.9
	// A correction tries for a step this much longer, and must gain the second share of that.
	hopedFor, leastOfHoped = 0.3, 0.1
	// It moves each x·z that would end further than this factor from the aim.
	centralBand = 10
)

// correct is Gondzio's corrector: it changes the goal of each x·z that blocks a longer step.
// If that does not help, the direction stays as it was.
func (m *Method) correct(primal, dual float64) (newPrimal, newDual float64, longer bool) {
	if min(primal, dual) >= longEnough {
		return primal, dual, false
	}
	hopedPrimal, hopedDual := min(primal+hopedFor, 1), min(dual+hopedFor, 1)
	low, high := m.aim/centralBand, m.aim*centralBand
	for i, x := range m.x {
		complementarity := (x + hopedPrimal*m.dx[i]) * (m.z[i] + hopedDual*m.dz[i])
		m.goal[i] += max(min(max(complementarity, low), high)-complementarity, -high)
	}
	swap := func() {
		m.dx, m.dz, m.dy, m.spareX, m.spareZ, m.spareY = m.spareX, m.spareZ, m.spareY, m.dx, m.dz, m.dy
		if m.slope != nil {
			m.slope.change, m.slope.spare = m.slope.spare, m.slope.change
		}
	}
	swap()
	newPrimal, newDual = m.direction()
	if newPrimal+newDual >= primal+dual+leastOfHoped*hopedFor {
		return newPrimal, newDual, true
	}
	swap()
	return primal, dual, false
}

// allowedResidual is how inexact a solve may be. On the way only the rows that are between
// leaving and staying need to be told apart, and their reduced costs are about the root of Σx·z.
// Whatever error is left, the next step corrects.
func (m *Method) allowedResidual() float64 {
	complementarity := kernel.Dot(m.x, m.z)
	allowed := complementarity
	if complementarity > m.Target {
		allowed = max(allowed, residualOfRoot*math.Sqrt(complementarity*min(math.Abs(m.Point.Value), 1)))
	}
	return max(min(allowed, greatestResidual*m.Gap), residualOfTarget*m.Target)
}

// allowForUnitStep sets the residual of a solve for a unit change of a multiplier. The true change is about as large as the gap.
func (m *Method) allowForUnitStep() {
	kernel.Affine(m.allowed, m.z, residualOfDual, min(m.allowedResidual()/max(m.Gap, m.Target), residualOfDual))
}

// direction solves for the step towards x·z = goal, and returns how much of it
// keeps x and z positive, or NaN if it is not finite.
func (m *Method) direction() (primal, dual float64) {
	kernel.Mul(m.dz, m.goal, m.inverse)
	kernel.AddScaled(m.dx, m.gradient, 1, m.dz)
	kernel.Affine(m.allowed, m.z, residualOfDual, m.allowedResidual())
	if m.f.Augustin != nil {
		m.solveTilted()
	} else {
		m.system.Solve(m.dx, m.residual, m.dy, m.allowed)
	}
	if m.slope != nil {
		m.addSlope()
	}
	primal, dual = 1, 1
	for i, dx := range m.dx {
		z, relative := m.z[i], dx*m.inverse[i]
		dz := m.dz[i] - z - z*relative
		m.dz[i] = dz
		if primal*relative < -1 {
			primal = -1 / relative
		}
		if dual*dz < -z {
			dual = -z / dz
		}
	}
	if sum := kernel.Sum(m.dz); sum-sum != 0 {
		return math.NaN(), math.NaN()
	}
	return primal, dual
}

func (m *Method) move(primal, dual float64) {
	switch {
	case m.f.Augustin != nil:
		m.expectDivergences(primal)
	case m.slope != nil:
		m.moveSlope(primal)
	}
	kernel.AddScaled(m.x, m.x, primal, m.dx)
	kernel.AddScaled(m.z, m.z, dual, m.dz)
	kernel.AddScaled(m.y, m.y, dual, m.dy)
	m.evaluate()
}

func shortOfBoundary(step float64) float64 {
	if step == 1 {
		return 1 - fullStepClearance
	}
	return (1 - boundaryClearance) * step
}

// A row that the affine-scaling step would leave with less than this share of its weight is on its way out.
// Such a step takes all of an unused row's weight, none of a used one's, and half in a tie.
const leavingShare = 0.3

// AffineStep writes the weights after the affine-scaling step, which aims straight at the optimum, with zeros for the rows
// that are on their way out. The point must be the one last scored, and stays as it is.
func (m *Method) AffineStep(weights []float64) bool {
	ready := m.prepare()
	if !ready {
		return false
	}
	clear(m.goal)
	primal, _ := m.direction()
	if !(primal > 0) {
		return false
	}
	for i, x := range m.Point.Weights {
		weights[i] = x + m.dx[i]
		if weights[i] < leavingShare*x {
			weights[i] = 0
		}
	}
	return !m.f.Stopped()
}
