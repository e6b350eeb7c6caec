package interior

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A slopeSearch makes the slope β of a rate–distortion problem a variable of the steps. It is the multiplier of the limit on the
// distortion, but the limit is not linear in the weights, and the gradient is not linear in β. With the scores' derivatives c
// by log β, a step changes β by the share δ that solves
//
//	M·dx + Eᵀ·dy = b + c·δ        c·dx + variance·δ = overshoot
//
// On a straight piece of the curve the first line alone fixes β, and the second then mixes the weights to meet the limit.
type slopeSearch struct {
	derivatives    []float64
	dx             []float64 // the step for δ = 1, apart from b
	dy, noResidual [1]float64
	moments        distortion.Moments
	goal           float64 // for the mean exponent
	change, spare  float64 // δ, and that of the spare direction

	gentlest, steepest float64 // that the present rows may ask for
	gramSlope          float64 // the slope when the system last saw the rows
}

const (
	// The steps aim this share of the target inside the limit, so that they end within it.
	limitClearance = 0.05
	// The gap counts at least this much of the share by which the limit is broken.
	overshootWeight = 0.1
	// The slope does not fall once all that the limit allows is below this share of the gap, as it may have to rise again.
	negligibleLimit = 0.1
	// Another slope needs other rows, so a pricing is due once it has changed by this factor.
	slopeReach = 8
	// A change of the slope by less than this share leaves the Gram matrix good enough.
	harmlessChange = 3e-3
)

// BeginRound allows the slope to move on, after a pricing.
func (m *Method) BeginRound() {
	if !m.f.SeeksSlope() {
		return
	}
	s := m.slope
	s.gentlest, s.steepest = distortion.LeastSlope, distortion.GreatestSlope
	if !m.f.Whole(&m.Point) {
		s.gentlest, s.steepest = max(m.f.Rate.Slope/slopeReach, s.gentlest), min(m.f.Rate.Slope*slopeReach, s.steepest)
	}
}

// NeedsRows reports whether the slope has gone as far as it may.
func (m *Method) NeedsRows() bool {
	// Steps stop short of their end, so the slope only comes near its own.
	const near = 1.1
	return m.f.SeeksSlope() && (m.f.Rate.Slope*near > m.slope.steepest || m.f.Rate.Slope < near*m.slope.gentlest)
}

// measureLimit adds to the gap what the test channel's distance from the limit does.
func (m *Method) measureLimit() {
	s, allowed := m.slope, m.f.Rate.Allowed()
	s.moments = m.f.SlopeDerivatives(memory.Grow(&s.derivatives, len(m.x)), &m.Point)
	clearance := min(limitClearance*m.Target, allowed/2)
	s.goal = allowed - clearance
	m.Feasible = s.moments.Mean <= allowed-clearance/2
	m.LimitGap = math.Abs(s.moments.Mean - s.goal)
	if s.moments.Mean > allowed {
		// A slope that is far too gentle would make any overshoot look small.
		m.LimitGap = max(m.LimitGap, overshootWeight*(1-allowed/s.moments.Mean))
	}
	m.Gap += m.LimitGap
}

// prepareWithSlope readies the system, and solves for the step that a change of the slope asks for.
func (m *Method) prepareWithSlope() bool {
	s := m.slope
	if math.Abs(m.f.Rate.Slope/s.gramSlope-1) > harmlessChange {
		s.gramSlope = m.f.Rate.Slope
		m.system.UseRows(m.Point.Rows)
	}
	ready := m.system.Prepare(&m.matrix)
	if ready {
		m.allowForUnitStep()
		m.system.Solve(memory.Copy(&s.dx, s.derivatives), s.noResidual[:], s.dy[:], m.allowed)
	}
	return ready
}

// addSlope completes a step that has been solved for b alone.
func (m *Method) addSlope() {
	s, slope := m.slope, m.f.Rate.Slope
	overshoot := s.moments.Overshoot(s.goal) - kernel.Dot(s.derivatives, m.dx)
	s.change = distortion.ClampChange(overshoot / (s.moments.Variance + max(kernel.Dot(s.derivatives, s.dx), 0)))
	s.change = max(min(s.change, s.steepest/slope-1), s.gentlest/slope-1)
	if s.goal < negligibleLimit*m.Gap && m.Feasible {
		s.change = max(s.change, 0)
	}
	kernel.AddScaled(m.dx, m.dx, s.change, s.dx)
	kernel.AddScaled(m.dy, m.dy, s.change, s.dy[:])
}
