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
	derivatives          []float64
	dx                   []float64 // the step for δ = 1, apart from b
	dy, noResidual       [1]float64
	mean, variance, goal float64 // of the test channel's exponents, and what that mean should be
	change, spare        float64 // δ, and that of the spare direction

	reach, lastChange float64 // log β may move this far in a step; and the last δ that was not 0
	gramSlope         float64 // the slope when the system last saw the rows
}

const (
	// The steps aim this share of the target inside the limit, so that they end within it.
	limitClearance = 0.05
	// The gap counts at least this much of the share by which the limit is broken.
	overshootWeight = 0.1
	// The complementarity stays above this share of the mean's miss. Rows that another slope will need then still show in the step.
	aimOfMiss = 0.1
	// Each turn of the slope shrinks its reach, so that it cannot circle, and any other move lets that grow back.
	greatestReach, reachAfterTurn, reachAfterMove = 1.4, 0.5, 1.2
	// A change of the slope by less than this share of its reach leaves the Gram matrix good enough.
	// A matrix that is too old makes the slope turn, which shrinks the reach until it is renewed.
	harmlessChange = 2e-3
)

// measureLimit finds how far the test channel is from the limit.
func (m *Method) measureLimit() {
	s, allowed := m.slope, m.f.Rate.Allowed()
	s.mean, s.variance = m.f.SlopeDerivatives(memory.Grow(&s.derivatives, len(m.x)), &m.Point)
	clearance := min(limitClearance*m.Target, allowed/2)
	s.goal = allowed - clearance
	m.Feasible = s.mean <= allowed-clearance/2
	m.LimitGap = math.Abs(s.mean - s.goal)
	if s.mean > allowed {
		// A slope that is far too gentle would make any overshoot look small.
		m.LimitGap = max(m.LimitGap, overshootWeight*(1-allowed/s.mean))
	}
}

// prepareWithSlope readies the system, and solves for the step that a change of the slope asks for.
func (m *Method) prepareWithSlope() bool {
	s := m.slope
	if math.Abs(m.f.Rate.Slope/s.gramSlope-1) > harmlessChange*s.reach {
		s.gramSlope = m.f.Rate.Slope
		m.system.ForgetEntries()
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
	s := m.slope
	// It goes by the ratio to the goal, because at steep slopes the mean falls exponentially.
	overshoot := s.mean*math.Log(s.mean/s.goal) - kernel.Dot(s.derivatives, m.dx)
	s.change = min(overshoot/(s.variance+max(kernel.Dot(s.derivatives, s.dx), 0)), math.Expm1(s.reach))
	if least := math.Expm1(-s.reach); !(s.change > least) { // as is NaN, which comes from a slope too steep to leave any variance
		s.change = least
	}
	kernel.AddScaled(m.dx, m.dx, s.change, s.dx)
	kernel.AddScaled(m.dy, m.dy, s.change, s.dy[:])
}

// moveSlope takes that share of the step.
func (m *Method) moveSlope(share float64) {
	s, r := m.slope, m.f.Rate
	r.Slope = min(max(r.Slope*(1+share*s.change), distortion.LeastSlope), distortion.GreatestSlope)
	switch {
	case s.change*s.lastChange < 0:
		s.reach, s.lastChange = reachAfterTurn*s.reach, s.change
	case s.change != 0:
		s.reach, s.lastChange = min(reachAfterMove*s.reach, greatestReach), s.change
	}
}
