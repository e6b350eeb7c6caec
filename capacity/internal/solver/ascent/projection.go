package ascent

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// Under constraints a step follows the reduced costs, and is then projected onto
// them. What the projection had to do corrects the multipliers, so at the optimum it does nothing.
type projection struct {
	gradient        []float64
	least, shifts   []float64
	bestMultipliers []float64
}

// findConstrainedExcess finds each row's excess and the gap.
func (m *Momentum) findConstrainedExcess() {
	f, p := m.f, &m.Point
	gradient := memory.Resize(&m.projection.gradient, len(p.Rows))
	f.Gradient(gradient, p)
	lagrangian := f.Lagrangian(p, m.constraints.Costs, m.Multipliers)
	top := lagrangian.Rate(m.excess, p.Scores, p.Rows).ReducedCost
	m.Gap = max(f.Excess(top), 0)
	for i, reducedCost := range m.excess {
		// This makes the step a ratio of a row's gradient to its charge Σ_j λ_j·cost_j, as the paper's is of its gain to 1.
		charge := gradient[i] - reducedCost
		m.excess[i] = f.Alpha * f.Excess(reducedCost/(1+max(f.E*charge, 0)))
	}
	kernel.Clamp(m.excess, m.excess, leastLog, -leastLog)
}

func (m *Momentum) stepConstrained() {
	p, s := &m.Point, &m.projection
	memory.Copy(&s.bestMultipliers, m.Multipliers)
	m.beginStep()
	m.advance(0, len(p.Rows), p.Weights)
	m.project(m.nextLogs)
	m.predictedGain = kernel.Dot(p.Weights, s.gradient)
	m.f.Spread(p)
}

// project projects the weights, whose logarithms are logs, onto the constraints.
func (m *Momentum) project(logs []float64) {
	p, s := &m.Point, &m.projection
	memory.ResizeAll(len(m.Multipliers), &s.least, &s.shifts)
	// A unit of a multiplier has tilted this step by so much.
	effect := m.f.Alpha * m.length * (1 + m.momentum)
	kernel.Affine(s.least, m.Multipliers, -effect, 0)
	feasible := m.constraints.Project(p.Rows, p.Weights, p.Background, s.least, s.shifts)
	if !feasible {
		// These rows cannot meet the constraints, and the proof will turn the point down.
		kernel.Exp(p.Weights, logs)
		return
	}
	for j, shift := range s.shifts {
		m.Multipliers[j] += shift / effect
		if j < m.constraints.Inequalities {
			m.Multipliers[j] = max(m.Multipliers[j], 0)
		}
	}
	// The point without momentum moves by the share that the corrected multipliers explain.
	kernel.AddScaled(m.ahead, m.ahead, -1/(1+m.momentum), logs)
	kernel.Clamp(logs, p.Weights, math.Exp(leastLog), 1)
	kernel.Log(logs, logs)
	kernel.AddScaled(m.ahead, m.ahead, 1/(1+m.momentum), logs)
}
