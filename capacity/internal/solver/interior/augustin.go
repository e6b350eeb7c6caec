package interior

import (
	"cmp"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A tiltedSystem solves the Newton system of Augustin's information by way of Sibson's.
//
// Let e = α−1, p̃ be the input whose best output the point has, and G be Sibson's negated Hessian at the tilted input,
// divided on both sides by the gains. A change u of the tilted input, in the scale of p̃, moves the divergences
// by −G·u and p̃ by dx = u − e·p̃·G·u. So with the diagonal d = z/x and γ = 1 − e·p̃·d,
//
//	G·u + d·dx = b        becomes        (G + d/γ)·u = b/γ
//
// That is a system of the usual kind. The equalities bind dx and not u, so they are met here.
type tiltedSystem struct {
	matrix    linear.Matrix // with one idle variable, on which its only equality lies
	border    linear.Border
	gains     []float64
	feedbacks []float64 // e·p̃
	factors   []float64 // γ
	lags      []float64 // p − p̃

	tilted, allowed              []float64
	idleResidual, idleMultiplier [1]float64
}

const (
	// γ is raised to this, which keeps the system definite. The row's feedback is then set so that its step is
	// still exact at both extremes: if it has its outputs to itself, and if it has no effect on them.
	leastFactor = 0.1
	// The gains and the diagonal are kept within float64.
	leastGain, greatestDiagonal = 1e-130, 1e300
	// Beyond this multiple of its weight, a row's p̃ is no place to linearise at.
	greatestLead = 3
)

func (m *Method) prepareTilted() bool {
	t, a, k := m.tilted, m.f.Augustin, len(m.Point.Rows)
	e := a.Sibson.E
	scale := math.Exp(-a.Sibson.LogLift) // a lifted V has gains whose squares would overflow
	kernel.Affine(m.matrix.Weights, m.matrix.Weights, scale*scale, 0)
	memory.ResizeAll(k, &t.gains, &t.feedbacks, &t.factors, &t.lags)
	diagonal := memory.Grow(&t.matrix.Diagonal, k+1)
	a.Gains(t.gains)
	for i, p := range m.Point.Weights {
		d := m.matrix.Diagonal[i]
		own := min(t.gains[i]*a.Tilted.Weights[i]/a.Tilted.Total*m.Point.Total, greatestLead*p)
		t.lags[i], t.feedbacks[i], t.factors[i] = p-own, e*own, 1-e*own*d
		if t.factors[i] < leastFactor {
			t.feedbacks[i], t.factors[i] = own*(a.Sibson.Alpha-leastFactor)/(1+own*d), leastFactor
		}
		t.gains[i] = max(scale*t.gains[i], leastGain)
		diagonal[i] = d / t.factors[i] * t.gains[i] * t.gains[i]
		if diagonal[i] > greatestDiagonal { // its dual outweighs its curvature, so its step is b/d
			diagonal[i], t.gains[i], t.feedbacks[i], t.factors[i] = math.MaxFloat64/4, 0, -1/d, 1
		}
	}
	idle := memory.ResizeTable(&t.matrix.Equalities, 1, k+1)[0]
	clear(idle)
	idle[k], diagonal[k] = 1, 1
	t.matrix.Weights, t.matrix.Masses = m.matrix.Weights, m.matrix.Masses
	t.matrix.Negligible, t.matrix.Urgent = m.matrix.Negligible*scale*scale, m.matrix.Urgent
	t.matrix.Magnification = 2 * max(e, 0) // dx is a difference of terms α times as large
	ready := m.system.Prepare(&t.matrix)
	if ready {
		m.allowForUnitStep()
		t.border.Eliminate(m.matrix.Equalities, m.invertTilted)
	}
	return ready
}

// stretch is γ + e·p̃·d for row i, without that sum's cancellation. It is 1 unless γ has been raised.
func (m *Method) stretch(i int) float64 {
	return max(leastFactor+m.tilted.feedbacks[i]*m.matrix.Diagonal[i], 1)
}

// invertTilted replaces b by dx, without regard to the equalities.
func (m *Method) invertTilted(b []float64) {
	t, k := m.tilted, len(m.Point.Rows)
	u, allowed := memory.Grow(&t.tilted, k+1), memory.Grow(&t.allowed, k+1)
	for i, gain := range t.gains {
		u[i], allowed[i] = gain*b[i]/t.factors[i], cmp.Or(gain, math.Inf(1))*m.allowed[i]/t.factors[i]
	}
	u[k], allowed[k] = 0, 1
	m.system.Solve(u, t.idleResidual[:], t.idleMultiplier[:], allowed)
	for i, gain := range t.gains {
		b[i] = (gain*u[i]*m.stretch(i) - t.feedbacks[i]*b[i]) / t.factors[i]
	}
	for i := k; i < len(b); i++ {
		b[i] /= m.matrix.Diagonal[i]
	}
}

// solveTilted stands in for the system's Solve. The divergences are those of an input that lags behind p, so the step goes from there.
func (m *Method) solveTilted() {
	t, rows := m.tilted, m.dx[:len(m.Point.Rows)]
	for i, lag := range t.lags {
		rows[i] += m.matrix.Diagonal[i] * lag
	}
	m.invertTilted(m.dx)
	kernel.AddScaled(rows, rows, -1, t.lags)
	clear(m.dy)
	t.border.Meet(m.dx, m.residual, m.dy)
}

// expectDivergences moves the estimates to where that much of the step will take the divergences.
func (m *Method) expectDivergences(share float64) {
	a := m.f.Augustin
	for i, x := range m.Point.Rows {
		fall := m.gradient[i] + m.z[i] + m.dz[i]
		for j, row := range m.matrix.Equalities {
			fall -= m.dy[j] * row[i]
		}
		a.Expect(x, share*(a.Misses[i]-fall/m.stretch(i)))
	}
}
