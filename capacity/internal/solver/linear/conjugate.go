package linear

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// conjugateGradients solves the system with E·dx = 0. The sums Vᵀ·direction give the step
// length before the pass. So with the diagonal as preconditioner each row can update its
// residual and add to the next sums while it is in cache, and an iteration is one pass.
type conjugateGradients struct {
	residual, preconditioned []float64 // the latter is P⁻¹·residual
	direction, product       []float64 // the latter is the matrix times the former
	stepLength, beta         float64   // beta is the share of the last direction in the next
	curvatures               []float64 // along the direction, for each part of the vectors

	solution, diagonal, weights []float64 // not copies
	inverse                     []float64 // of P if that is diagonal, and otherwise nil
	rough                       bool      // the passes may read a rough copy of V

	directionSums, weighted, preconditionedSums []float64
	borderSums                                  [][]float64
	pending                                     []float64 // the multiples of borderSums yet to be taken from preconditionedSums
}

// The squared residual must fall by this factor at least.
const leastReduction = 10

func (c *conjugateGradients) resize(n, outputs, equalities int) {
	for _, vector := range [...]*[]float64{&c.residual, &c.preconditioned, &c.direction, &c.product} {
		memory.Grow(vector, n)
	}
	memory.ResizeAll(outputs, &c.directionSums, &c.weighted, &c.preconditionedSums)
	memory.ResizeTable(&c.borderSums, equalities, outputs)
	memory.Resize(&c.curvatures, max(n, outputs)/partLength+1)
}

// solve replaces b by dx, adds to dy, and reports whether it finished within limit iterations.
func (c *conjugateGradients) solve(s *System, b, dy, allowed []float64, limit int) (iterations int, finished bool) {
	n, k := len(b), len(s.rows)
	c.resize(n, s.outputs, len(dy))
	c.solution, c.diagonal, c.weights, c.inverse, c.beta = b, s.matrix.Diagonal, s.matrix.Weights, nil, 0
	copy(c.residual, b)
	clear(b)
	clear(c.direction)
	clear(c.directionSums)
	c.precondition(s)
	// Short runs resolve only the large eigenvalues, which a rough copy has right.
	c.rough = s.method == Diagonal && !s.diagonalIsPoor()
	pass := channel.Pass{Rows: s.rows, X: c.weighted, Dots: c.product[:k], Visitor: c, Rough: c.rough}
	if s.method == Diagonal {
		c.inverse, pass.Weights, pass.Sum = s.jacobi.inverse, c.preconditioned[:k], c.preconditionedSums
	}
	normSquared := c.project(s, dy)
	enough := normSquared / leastReduction
	for ; normSquared > 0 && !s.team.Stopped(); iterations++ {
		// The norm is dominated by rows that are losing their weight. Any entry can show in the next gap, so each is checked too.
		if normSquared <= enough && within(c.residual, allowed) {
			break
		}
		if iterations == limit {
			return iterations, false
		}
		c.findSums(s, iterations)
		c.stepLength = normSquared / c.nextDirection(s)
		s.v.Run(pass)
		for i := k; i < n; i++ {
			c.solution[i] += c.stepLength * c.direction[i]
			c.residual[i] -= c.stepLength * c.diagonal[i] * c.direction[i]
			c.preconditioned[i] = c.residual[i] / c.diagonal[i]
		}
		if c.inverse == nil {
			c.precondition(s)
		}
		next := c.project(s, dy)
		normSquared, c.beta = next, next/normSquared
	}
	return iterations, true
}

func within(residual, allowed []float64) bool {
	for i, r := range residual {
		if r > allowed[i] {
			return false
		}
	}
	return true
}

func (c *conjugateGradients) precondition(s *System) {
	copy(c.preconditioned, c.residual)
	s.precondition(c.preconditioned)
}

// findSums readies the sums of the preconditioned residual, as the last projection has left it.
func (c *conjugateGradients) findSums(s *System, iterations int) {
	k := len(s.rows)
	if iterations == 0 || c.inverse == nil {
		s.v.Run(channel.Pass{Rows: s.rows, Weights: c.preconditioned[:k], Sum: c.preconditionedSums, Rough: c.rough})
		c.pending = nil
		return
	}
	// The last pass has added up the residual as it was before.
	c.pending = s.border.changes
	for j := 0; j < len(c.pending) && iterations == 1; j++ {
		s.v.Run(channel.Pass{Rows: s.rows, Weights: s.border.solved[j][:k], Sum: c.borderSums[j], Rough: c.rough})
	}
}

const (
	// The vectors are updated in parts of up to this length, which stay in cache from one operation to the next.
	partLength = 1 << 12
	// Nanoseconds for each element. Shorter vectors than this are better left in one core's cache.
	elementCost, leastSharedLength = 1, 1 << 16
)

// nextDirection finds the next direction and its sums, and returns the curvature along it.
func (c *conjugateGradients) nextDirection(s *System) float64 {
	elements, cost := len(c.direction)+len(c.weighted), 0.0
	if elements >= leastSharedLength {
		cost = elementCost * float64(elements)
	}
	s.team.Run((*directionJob)(c), len(c.curvatures), cost)
	return kernel.Sum(c.curvatures)
}

type directionJob conjugateGradients

func (c *directionJob) Do(_, part int) {
	piece := func(x []float64) []float64 {
		return x[team.Cut(len(x), len(c.curvatures), part):team.Cut(len(x), len(c.curvatures), part+1)]
	}
	direction, product := piece(c.direction), piece(c.product)
	kernel.AddScaled(direction, piece(c.preconditioned), c.beta, direction)
	kernel.Mul(product, direction, piece(c.diagonal))
	preconditionedSums, sums, weighted := piece(c.preconditionedSums), piece(c.directionSums), piece(c.weighted)
	for j, pending := range c.pending {
		kernel.AddScaled(preconditionedSums, preconditionedSums, -pending, piece(c.borderSums[j]))
	}
	kernel.AddScaled(sums, preconditionedSums, c.beta, sums)
	kernel.Mul(weighted, sums, piece(c.weights))
	c.curvatures[part] = kernel.Dot(weighted, sums) + kernel.Dot(product, direction)
}

// Visit takes the step in the variables whose products are known.
func (c *conjugateGradients) Visit(from, to int) {
	diagonal, solution, residual, product := c.diagonal[from:to], c.solution[from:to], c.residual[from:to], c.product[from:to]
	for i, d := range c.direction[from:to] {
		solution[i] += c.stepLength * d
		residual[i] -= c.stepLength * (product[i] + diagonal[i]*d)
	}
	if c.inverse != nil {
		kernel.Mul(c.preconditioned[from:to], residual, c.inverse[from:to])
	}
}

func (*conjugateGradients) Finish(_, _, _ int) {}

// project moves the part of the residual that the equalities can absorb into
// dy, and returns the squared norm of the rest.
func (c *conjugateGradients) project(s *System, dy []float64) float64 {
	s.border.project(c.preconditioned, nil, dy)
	for j, change := range s.border.changes {
		kernel.AddScaled(c.residual, c.residual, -change, s.border.basis[j])
	}
	return kernel.Dot(c.residual, c.preconditioned)
}
