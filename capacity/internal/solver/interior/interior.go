// Package interior takes primal–dual interior-point steps on given rows, under given
// constraints. It knows nothing of how its system is solved.
package interior

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A System solves M·dx + Eᵀ·dy = b with E·dx = r, as linear.System does.
type System interface {
	UseRows(rows []int32)
	ForgetEntries()
	Prepare(m *linear.Matrix) bool
	Direct() bool
	// SpareSolves is how many more solves cost little beside Prepare.
	SpareSolves() int
	Solve(b, r, dy, allowed []float64)
}

// A Method has the variables x, which are the weights and then one slack for each inequality,
// and their duals z. The equalities E·x = r, with multipliers y, are Σp = 1 and the constraints;
// they need not hold at the start. It keeps its buffers from one problem to the next.
type Method struct {
	// Point is evaluated after Start, Revise and Step.
	Point objective.Point
	// ReducedCosts are its gradient less Σ_j Multipliers[j]·cost_j, and Gap is the greatest, for a costly row per unit of its weight.
	ReducedCosts []float64
	Gap          float64
	// LimitGap is what a rate's distance from its limit adds to that.
	LimitGap float64
	// Multipliers are those of the constraints. Those of inequalities are not negative.
	Multipliers []float64
	// Feasible says that the point meets the constraints.
	Feasible bool
	// Target is the gap that the steps should aim at.
	Target float64

	f           *objective.Function
	system      System
	constraints *constraints.Set
	matrix      linear.Matrix
	tilted      *tiltedSystem // for Augustin's information
	slope       *slopeSearch  // for a rate at a limit

	x, z, y                []float64
	dx, dz, dy             []float64
	spareX, spareZ, spareY []float64 // another direction
	gradient               []float64 // of the Lagrangian: the objective's, less Eᵀ·y
	residual               []float64 // r − E·x
	inverse                []float64 // 1/x
	goal                   []float64 // what each x·z should become

	aim            float64   // the mean complementarity x·z that a step aims at
	allowed        []float64 // in the residual of an inexact solve
	oldMultipliers []float64
}

// Begin starts on a problem. Each point will have that background.
func (m *Method) Begin(f *objective.Function, system System, set *constraints.Set, background float64) {
	m.f, m.system, m.constraints = f, system, set
	m.Point.Background, m.LimitGap, m.slope = background, 0, nil
	if f.Augustin != nil && m.tilted == nil {
		m.tilted = new(tiltedSystem)
	}
	if f.SeeksSlope() {
		m.slope = new(slopeSearch)
	}
	memory.ResizeAll(1+set.Count(), &m.y, &m.dy, &m.spareY, &m.residual)
	memory.Resize(&m.Multipliers, set.Count())
	memory.Resize(&m.matrix.Weights, f.Facts.Outputs)
}

// Reserve allocates now what a channel of that size may need without constraints.
func (m *Method) Reserve(inputs, outputs int) {
	m.resize(inputs, 0)
	memory.ResizeAll(inputs, &m.x, &m.z, &m.Point.Scores)
	memory.ResizeAll(1, &m.y, &m.dy, &m.spareY, &m.residual)
	memory.Resize(&m.matrix.Weights, outputs)
}

// Release drops the references to the problem and keeps the buffers.
func (m *Method) Release() { m.constraints = nil }

func (m *Method) resize(k, slacks int) {
	for _, vector := range [...]*[]float64{&m.dx, &m.dz, &m.spareX, &m.spareZ, &m.allowed, &m.gradient, &m.inverse, &m.goal, &m.matrix.Diagonal} {
		memory.Grow(vector, k+slacks)
	}
	memory.Grow(&m.ReducedCosts, k)
	memory.ResizeTable(&m.matrix.Equalities, 1+m.constraints.Count(), k+slacks)
}

// Start begins anew from positive weights on some rows, which stay unchanged until the next Start
// or Revise. gap says how far the weights are from the optimum, and multipliers are a guess.
func (m *Method) Start(rows []int32, weights, multipliers []float64, gap float64) {
	n := len(rows) + m.constraints.Slacks()
	copy(memory.Grow(&m.x, n), weights)
	memory.Grow(&m.z, n)
	copy(m.y[1:], multipliers)
	m.useRows(rows)
	m.restart(gap)
}

// Revise changes the rows. origins has each one's position among the old, or −1 if it is new.
// gap is that of all rows. If the new ones are many, or with restart, the duals begin anew.
func (m *Method) Revise(rows, origins []int32, gap float64, restart bool) {
	k, old, slacks := len(rows), len(m.Point.Rows), m.constraints.Slacks()
	x, z := memory.Grow(&m.dx, k+slacks), memory.Grow(&m.dz, k+slacks)
	added := 0
	for i, origin := range origins {
		x[i], z[i] = 0, 0
		if origin >= 0 {
			x[i], z[i] = m.x[origin], m.z[origin]
		} else {
			added++
		}
	}
	copy(x[k:], m.x[old:])
	copy(z[k:], m.z[old:])
	m.x, m.dx, m.z, m.dz = x, m.x, z, m.z
	m.useRows(rows)
	share := float64(added) / float64(k)
	if restart || share > fewNewRows {
		copy(m.y[1:], m.Multipliers)
		m.restart(gap)
		return
	}
	if added > 0 {
		m.recentre(share * gap)
	}
	kernel.Normalize(m.Point.Weights, m.Point.Weights)
	m.evaluate()
}

// The duals are worth keeping only if at most this share of the rows is new.
const fewNewRows = 0.1

func (m *Method) useRows(rows []int32) {
	k, slacks := len(rows), m.constraints.Slacks()
	m.resize(k, slacks)
	m.Point.Rows, m.Point.Weights = rows, m.x[:k]
	for j, row := range m.matrix.Equalities {
		clear(row[k:])
		if j == 0 {
			memory.Fill(row[:k], 1)
			continue
		}
		m.constraints.Gather(row[:k], j-1, rows)
		if j <= slacks {
			row[k+j-1] = 1
		}
	}
	if m.slope != nil {
		m.slope.reach = greatestReach
	}
	m.f.Channel.Focus(rows)
	m.system.UseRows(rows)
}

// recentre makes room for a few new rows, and keeps what the duals know. It
// raises each complementarity x·z to at least its share of gap, by way of the smaller factor.
func (m *Method) recentre(gap float64) {
	k := float64(len(m.Point.Rows))
	mu := max(gap, kernel.Dot(m.x, m.z)) / k
	for i, x := range m.Point.Weights {
		switch z := m.z[i]; {
		case x*z >= mu:
		case x*k > z && x*x*k > mu:
			m.z[i] = mu / x
		case z*z > mu*k:
			m.x[i] = mu / z
		default:
			m.x[i] = math.Sqrt(mu/k) * m.constraints.Unit(m.Point.Rows[i])
			m.z[i] = mu / m.x[i]
		}
	}
	for i := len(m.Point.Rows); i < len(m.x); i++ {
		m.x[i] = max(m.x[i], min(mu/m.z[i], m.constraints.Margin/2))
	}
}

const (
	// A restart mixes in a share of even weights, which loses about its square in value, and more at
	// orders below 1. So it is the root of the gap, within these limits.
	leastMixing, greatestMixing = 1e-6, 0.01
	// The multiplier of the total starts this factor above the best row's reduced cost.
	dualHeadroom = 1.5
)

// restart moves the weights away from the boundary, as rows that are new need, and makes the
// point dual feasible, with a complementarity x·z about as large as the gap asks.
func (m *Method) restart(gap float64) {
	p, k := &m.Point, len(m.Point.Rows)
	share := min(max(math.Sqrt(gap), leastMixing), greatestMixing*min(m.f.Alpha, 1))
	kernel.Normalize(p.Weights, p.Weights)
	for i, x := range p.Rows {
		p.Weights[i] += share * (m.constraints.Unit(x)/float64(k) - p.Weights[i])
	}
	m.y[0] = 0
	m.f.Evaluate(p)
	m.findReducedCosts()
	top := max(m.Gap, m.Target)
	m.y[0] = dualHeadroom * top
	for i, x := range p.Rows {
		m.z[i] = max(m.y[0]-m.ReducedCosts[i], (m.y[0]-top)/m.constraints.Unit(x))
	}
	mu := kernel.Dot(p.Weights, m.z[:k]) / float64(k)
	for j := range m.constraints.Slacks() {
		spare := -m.constraints.Spend(j, p.Rows, p.Weights, p.Background).Mean
		// The mixing may have overspent by far more than the margin. A slack as small as that would blow up the multipliers.
		m.x[k+j] = max(spare, min(mu/m.Multipliers[j], greatestMixing))
		m.z[k+j] = max(m.Multipliers[j], mu/m.x[k+j])
	}
	m.measureResiduals()
}

func (m *Method) evaluate() {
	m.f.Evaluate(&m.Point)
	m.findReducedCosts()
	m.measureResiduals()
}

func (m *Method) findReducedCosts() {
	p := &m.Point
	copy(m.Multipliers, m.y[1:])
	for j := range m.constraints.Slacks() {
		m.Multipliers[j] = max(m.Multipliers[j], m.constraints.LeastMultiplier(j))
	}
	lagrangian := m.f.Lagrangian(p, m.constraints.CostRows(), m.Multipliers)
	m.Gap = lagrangian.Rate(m.ReducedCosts, p.Scores, p.Rows).ReducedCost
	if m.constraints != nil {
		m.Gap = math.Inf(-1)
		for i, x := range p.Rows {
			m.Gap = max(m.Gap, m.ReducedCosts[i]*m.constraints.Unit(x))
		}
	}
	m.Feasible = true
	if m.slope != nil {
		m.measureLimit()
	}
}

// SafeMultipliers writes the multipliers, raised just enough that no costly row's reduced cost is positive
// even if its terms err by errorBound. That reduced cost is a difference of huge numbers, so the raise is
// tiny, whereas its rounding alone would spoil the upper bound.
func (m *Method) SafeMultipliers(dst []float64, errorBound float64) {
	raise := 0.0
	for i, x := range m.Point.Rows {
		charge := 0.0
		for j, costs := range m.constraints.CostRows() {
			charge += m.Multipliers[j] * costs[x]
		}
		if m.constraints.Unit(x) < 1 && charge > 0 {
			raise = max(raise, m.ReducedCosts[i]/charge+2*errorBound)
		}
	}
	// Twice as much is safe, and beyond doubling the multipliers are simply wrong.
	kernel.Affine(dst, m.Multipliers, 1+min(2*raise, 1), 0)
}

func (m *Method) measureResiduals() {
	p, k := &m.Point, len(m.Point.Rows)
	m.f.Gradient(m.gradient[:k], p)
	clear(m.gradient[k:])
	for j, row := range m.matrix.Equalities {
		kernel.AddScaled(m.gradient, m.gradient, -m.y[j], row)
	}
	m.residual[0] = 1 - p.Total
	for j := range m.constraints.Count() {
		spend := m.constraints.Spend(j, p.Rows, p.Weights, p.Background)
		if j < m.constraints.Inequalities {
			m.residual[1+j] = -spend.Mean - spend.Clearance() - m.x[k+j]
			m.Feasible = m.Feasible && spend.Mean <= -spend.Clearance()/2
		} else {
			m.residual[1+j] = -spend.Mean
			m.Feasible = m.Feasible && math.Abs(spend.Mean) <= spend.Clearance()
		}
	}
}
