package linear

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// conjugateGradients solves the system with E·dx = 0. The sums Vᵀ·direction give the step
// length before the pass. So with the diagonal as preconditioner each row can update its
// residual and add to the next sums while it is in cache, and an iteration is one pass.
type conjugateGradients struct {
	residual, smoothed []float64 // smoothed is P⁻¹·residual
	direction, product []float64
	length, turn       float64   // of the step, and the share of the last direction in the next
	curvatures         []float64 // along the direction, for each part of the vectors

	solution, diagonal, weights []float64 // not copies
	inverse                     []float64 // of P if that is diagonal, and otherwise nil

	directionSums, weighted, smoothedSums []float64
	borderSums                            [][]float64
	owed                                  []float64 // the multiples of those that smoothedSums has yet to lose
}

// The squared residual must fall by this factor at least.
const leastReduction = 10

func (c *conjugateGradients) reserve(n, outputs int) { c.resize(n, outputs, 1) }

func (c *conjugateGradients) resize(n, outputs, equalities int) {
	for _, vector := range [...]*[]float64{&c.residual, &c.smoothed, &c.direction, &c.product} {
		memory.Grow(vector, n)
	}
	memory.ResizeAll(outputs, &c.directionSums, &c.weighted, &c.smoothedSums)
	memory.ResizeTable(&c.borderSums, equalities, outputs)
	memory.Resize(&c.curvatures, max(n, outputs)/turnPart+1)
}

// solve replaces b by dx, adds to dy, and reports whether it finished within limit steps.
func (c *conjugateGradients) solve(s *System, b, dy, allowed []float64, limit int) (steps int, finished bool) {
	n, k := len(b), len(s.rows)
	c.resize(n, s.outputs, len(dy))
	c.solution, c.diagonal, c.weights, c.inverse, c.turn = b, s.matrix.Diagonal, s.matrix.Weights, nil, 0
	copy(c.residual, b)
	clear(b)
	clear(c.direction)
	clear(c.directionSums)
	c.smooth(s)
	pass := channel.Pass{Rows: s.rows, X: c.weighted, Dots: c.product[:k], Visitor: c}
	if s.method == Diagonal {
		c.inverse, pass.Weights, pass.Sum = s.jacobi.inverse, c.smoothed[:k], c.smoothedSums
	}
	size := c.project(s, dy)
	enough := size / leastReduction
	for ; size > 0 && !s.team.Stopped(); steps++ {
		// The size is dominated by rows on their way out, so each entry, which the next gap will show, counts too.
		if size <= enough && within(c.residual, allowed) {
			break
		}
		if steps == limit {
			return steps, false
		}
		c.findSums(s, steps)
		c.length = size / c.turnDirection(s)
		s.v.Run(pass)
		for i := k; i < n; i++ {
			c.solution[i] += c.length * c.direction[i]
			c.residual[i] -= c.length * c.diagonal[i] * c.direction[i]
			c.smoothed[i] = c.residual[i] / c.diagonal[i]
		}
		if c.inverse == nil {
			c.smooth(s)
		}
		next := c.project(s, dy)
		size, c.turn = next, next/size
	}
	return steps, true
}

func within(residual, allowed []float64) bool {
	for i, r := range residual {
		if r > allowed[i] {
			return false
		}
	}
	return true
}

func (c *conjugateGradients) smooth(s *System) {
	copy(c.smoothed, c.residual)
	s.precondition(c.smoothed)
}

// findSums readies the sums of the smoothed residual, as the last projection has left it.
func (c *conjugateGradients) findSums(s *System, steps int) {
	k := len(s.rows)
	if steps == 0 || c.inverse == nil {
		s.v.Run(channel.Pass{Rows: s.rows, Weights: c.smoothed[:k], Sum: c.smoothedSums})
		c.owed = nil
		return
	}
	// The last pass has added up the residual as it was before.
	c.owed = s.border.changes
	for j := 0; j < len(c.owed) && steps == 1; j++ {
		s.v.Run(channel.Pass{Rows: s.rows, Weights: s.border.solved[j][:k], Sum: c.borderSums[j]})
	}
}

const (
	// The vectors are turned in parts of up to this length, which stay in cache from one operation to the next.
	turnPart = 1 << 12
	// Nanoseconds for each element. Shorter vectors than this are better left in one core's cache.
	turnCost, leastSharedTurn = 1, 1 << 16
)

// turnDirection finds the next direction and its sums, and returns the curvature along it.
func (c *conjugateGradients) turnDirection(s *System) float64 {
	elements, cost := len(c.direction)+len(c.weighted), 0.0
	if elements >= leastSharedTurn {
		cost = turnCost * float64(elements)
	}
	s.team.Run((*turnJob)(c), len(c.curvatures), cost)
	return kernel.Sum(c.curvatures)
}

type turnJob conjugateGradients

func (c *turnJob) Do(_, part int) {
	cut := func(x []float64) []float64 {
		return x[team.Cut(len(x), len(c.curvatures), part):team.Cut(len(x), len(c.curvatures), part+1)]
	}
	direction, product := cut(c.direction), cut(c.product)
	kernel.AddScaled(direction, cut(c.smoothed), c.turn, direction)
	kernel.Mul(product, direction, cut(c.diagonal))
	smoothedSums, sums, weighted := cut(c.smoothedSums), cut(c.directionSums), cut(c.weighted)
	for j, owed := range c.owed {
		kernel.AddScaled(smoothedSums, smoothedSums, -owed, cut(c.borderSums[j]))
	}
	kernel.AddScaled(sums, smoothedSums, c.turn, sums)
	kernel.Mul(weighted, sums, cut(c.weights))
	c.curvatures[part] = kernel.Dot(weighted, sums) + kernel.Dot(product, direction)
}

// Visit takes the step in the variables whose products are known.
func (c *conjugateGradients) Visit(from, to int) {
	diagonal, solution, residual, product := c.diagonal[from:to], c.solution[from:to], c.residual[from:to], c.product[from:to]
	for i, d := range c.direction[from:to] {
		solution[i] += c.length * d
		residual[i] -= c.length * (product[i] + diagonal[i]*d)
	}
	if c.inverse != nil {
		kernel.Mul(c.smoothed[from:to], residual, c.inverse[from:to])
	}
}

func (*conjugateGradients) Finish(_, _, _ int) {}

// project moves the part of the residual that the equalities can absorb into
// dy, and returns the squared size of the rest.
func (c *conjugateGradients) project(s *System, dy []float64) float64 {
	s.border.project(c.smoothed, nil, dy)
	for j, change := range s.border.changes {
		kernel.AddScaled(c.residual, c.residual, -change, s.border.basis[j])
	}
	return kernel.Dot(c.residual, c.smoothed)
}
