package ascent

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// Nesterov's momentum after k good steps is k/(k + momentumLag).
	momentumLag = 3
	// A change in value below this share may be rounding. The point then
	// counts as worse if its gap is this many times the least.
	valueNoise, gapRebound = 2e-14, 5

	// A step that keeps nearly all the gain that its gradient predicted was far too short.
	// By the share kept, the next one is this much longer.
	keptNearlyAll, growthIfNearlyAll = 0.9, 3
	keptMost, growthIfMost           = 0.7, 1.4
	usualGrowth                      = 1.03 // otherwise, so that a length that has become too short recovers
	// One that keeps little swings from side to side, which can go on for long without a fall.
	keptLittle, growthIfLittle = 0.15, 0.7
	// Each fall costs the momentum, so no later step comes nearer than this share to a length that failed.
	longestOfFailed = 0.6
)

var leastLog, greatestLog = math.Log(objective.LeastWeight), math.Log(objective.GreatestWeight)

// Momentum is the paper's step on log p, made longer and given Nesterov's momentum.
// It restarts from the best point whenever the value falls. Calls of Evaluate and
// Move alternate.
type Momentum struct {
	// Point has the scores of the last Evaluate. After Move its weights are the next ones.
	Point objective.Point
	// Gap is how far the best row of that point lies above its value.
	Gap float64
	// Multipliers estimate those of the constraints.
	Multipliers []float64
	// Accelerate turns on the momentum and the longer steps.
	Accelerate bool
	// Stuck says that not even a plain step from the best point raised the value. Only constraints cause that.
	Stuck bool
	// BestValue and LeastGap are the records since Begin or Shrink.
	BestValue, LeastGap float64

	f           *objective.Function
	constraints *constraints.Set
	subset      []int32

	logs, nextLogs, ahead []float64
	next                  []float64
	nextTotal             float64
	excess                []float64 // α·(D − I), up to a constant
	bestLogs, bestExcess  []float64
	projection            projection

	length, longest float64 // of the step, in plain steps
	goodSteps       float64
	restarted       bool // the point comes from Restart
	lastValue       float64
	predictedGain   float64 // the gain that the gradient predicts for the last step

	momentum, shift, logTotal float64 // for the pass under way
}

// Reserve allocates now what that many rows may need.
func (m *Momentum) Reserve(rows int) {
	memory.Resize(&m.subset, rows)
	memory.Resize(&m.Point.Scores, rows)
	m.resize(rows)
}

func (m *Momentum) resize(rows int) {
	memory.ResizeAll(rows, &m.Point.Weights, &m.logs, &m.nextLogs, &m.ahead, &m.next, &m.excess, &m.bestLogs, &m.bestExcess)
}

// Begin starts from a point on all rows that has been spread and meets the constraints, and from
// a guess at the multipliers.
func (m *Momentum) Begin(f *objective.Function, set *constraints.Set, start *objective.Point, multipliers []float64) {
	m.f, m.constraints = f, set
	m.resize(len(start.Rows))
	copy(m.Point.Weights, start.Weights)
	m.Point.Rows, m.Point.Total, m.Point.Background = start.Rows, start.Total, 0
	m.Point.Rough = start.Rough
	memory.Copy(&m.Multipliers, multipliers)
	m.Accelerate, m.BestValue, m.LeastGap = false, math.Inf(-1), math.Inf(1)
	m.length, m.goodSteps, m.lastValue, m.predictedGain = 1, 0, 0, 0
	m.Stuck, m.restarted, m.longest = false, false, math.Inf(1)
	kernel.Clamp(m.logs, start.Weights, objective.LeastWeight, objective.GreatestWeight)
	kernel.Log(m.logs, m.logs)
	copy(m.ahead, m.logs)
}

// Release drops the references to the problem and keeps the buffers.
func (m *Momentum) Release() { m.constraints = nil }

// Evaluate scores the point. Without constraints it finds the next in the same pass.
func (m *Momentum) Evaluate() {
	if m.constraints != nil {
		m.f.Score(&m.Point, nil, nil)
		m.findConstrainedExcess()
		return
	}
	m.nextTotal = m.f.Score(&m.Point, m, m.next)
	m.Gap = m.f.Gap(&m.Point)
}

// Ready implements objective.Rule. It estimates the value of the point under way, from its
// sums if it can, because a long step would magnify a poor estimate into overflow.
func (m *Momentum) Ready(normalizer float64) {
	m.beginStep()
	m.shift = m.lastValue - m.Point.LogZ
	if m.f.Form == objective.General {
		m.shift = m.f.Divergence(normalizer)
	}
}

func (m *Momentum) beginStep() {
	m.momentum = m.goodSteps / (m.goodSteps + momentumLag)
	m.logTotal = math.Log(m.Point.Total)
}

// Step implements objective.Rule.
func (m *Momentum) Step(from, to int, next []float64) {
	m.f.Excesses(m.excess[from:to], m.Point.Scores[from:to], m.f.Alpha, m.shift)
	m.advance(from, to, next)
}

func (m *Momentum) advance(from, to int, next []float64) {
	logs, ahead, nextLogs := m.logs[from:to], m.ahead[from:to], m.nextLogs[from:to]
	for i, d := range m.excess[from:to] {
		reached := logs[i] + m.length*d
		pushed := reached + m.momentum*(reached-ahead[i]) - m.logTotal
		reached -= m.logTotal
		if pushed < leastLog {
			pushed, reached = leastLog, leastLog
		} else if pushed > greatestLog {
			pushed, reached = greatestLog, greatestLog
		}
		ahead[i], nextLogs[i] = reached, pushed
	}
	kernel.Exp(next, nextLogs)
}

// Move goes on to the next point and reports true, or if the value fell, to one near the best.
func (m *Momentum) Move() (rose bool) {
	p := &m.Point
	if m.fell() {
		m.Stuck = m.length == 1 && m.restarted
		m.longest = max(min(m.longest, longestOfFailed*m.length), 1)
		m.length = max(m.length/2, 1)
		m.Restart()
		return false
	}
	m.restarted = false
	kept := (p.Value - m.BestValue) / m.predictedGain
	if m.predictedGain < valueNoise {
		kept = 0
	}
	if m.constraints != nil {
		m.stepConstrained()
	} else {
		m.predictedGain = (kernel.Dot(m.next, m.excess)/m.nextTotal - kernel.Dot(p.Weights, m.excess)/p.Total) / m.f.Alpha
		p.Weights, m.next, p.Total = m.next, p.Weights, m.nextTotal
	}
	m.BestValue, m.lastValue, m.LeastGap = p.Value, p.Value, min(m.LeastGap, m.Gap)
	m.bestExcess, m.excess = m.excess, m.bestExcess
	m.bestLogs, m.logs, m.nextLogs = m.logs, m.nextLogs, m.bestLogs
	if m.Accelerate {
		m.lengthen(kept)
	}
	return true
}

func (m *Momentum) fell() bool {
	gain, noise := m.Point.Value-m.BestValue, valueNoise*(1+math.Abs(m.Point.Value))
	if math.Abs(gain) <= noise && !m.restarted {
		return m.Gap > gapRebound*m.LeastGap
	}
	return !(gain >= -noise)
}

func (m *Momentum) lengthen(kept float64) {
	growth := usualGrowth
	if kept > keptNearlyAll {
		growth = growthIfNearlyAll
	} else if kept > keptMost {
		growth = growthIfMost
	} else if kept > 0 && kept < keptLittle {
		growth = growthIfLittle
	}
	m.length = max(min(m.length*growth, m.longest), 1)
	m.goodSteps++
}

// Restart takes a step without momentum from the best point.
func (m *Momentum) Restart() {
	m.goodSteps, m.momentum, m.predictedGain, m.restarted = 0, 0, math.Inf(1), true
	kernel.AddScaled(m.logs, m.bestLogs, m.length, m.bestExcess)
	_, top := kernel.Range(m.logs)
	kernel.Affine(m.logs, m.logs, 1, -top)
	kernel.Clamp(m.logs, m.logs, leastLog, 0)
	copy(m.ahead, m.logs)
	kernel.Exp(m.Point.Weights, m.logs)
	if m.constraints != nil {
		copy(m.Multipliers, m.projection.bestMultipliers)
		m.project(m.logs)
	}
	m.f.Spread(&m.Point)
}

// Shrink goes on with some of the rows and a background, and keeps their momentum.
func (m *Momentum) Shrink(rows []int32, background float64) {
	for _, vector := range [...][]float64{m.logs, m.ahead, m.bestLogs, m.bestExcess} {
		from := 0
		for i, x := range rows {
			for m.Point.Rows[from] != x {
				from++
			}
			vector[i] = vector[from]
		}
	}
	m.resize(len(rows))
	m.Point.Rows, m.Point.Background = memory.Copy(&m.subset, rows), background
	// The best value may have needed a row that has gone.
	m.forgetRecords()
	kernel.Exp(m.Point.Weights, m.logs)
	if m.constraints != nil {
		m.project(m.logs)
	}
	m.Focus()
	m.f.Spread(&m.Point)
}

// Focus readies the channel for the passes. A rough copy has every row at hand.
func (m *Momentum) Focus() {
	if !m.Point.Rough {
		m.f.Channel.Focus(m.Point.Rows)
	}
}

// Sharpen evaluates the point again, and all later ones, with exact rows. It stands between Evaluate and Move.
func (m *Momentum) Sharpen() {
	m.Point.Rough, m.Stuck = false, false
	m.forgetRecords()
	m.goodSteps = 0
	copy(m.ahead, m.logs)
	m.Focus()
	m.f.Spread(&m.Point)
	m.Evaluate()
}

func (m *Momentum) forgetRecords() {
	m.BestValue, m.LeastGap, m.predictedGain = math.Inf(-1), math.Inf(1), math.NaN()
}
