package constraints

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// Newton's method needs a handful of steps.
	mostProjectionSteps = 60
	// A line search can halve or double its step this often.
	mostRescalings = 100
	// A step that leaves less than this share of its slope needs no line search.
	flatEnough = 0.25
	// A cost with a smaller share of its square left follows from the others.
	dependent = 1e-13
	// No exponent overflows below this.
	greatestExponent = 600
)

// A projector is Newton's method for the shifts ν that minimise Σ p/unit·e^(−unit·ν·(cost − aim)).
type projector struct {
	units         []float64   // of the rows at hand
	costs         [][]float64 // theirs, less the aim
	basis         [][]float64 // the free costs, made orthogonal
	mixing        [][]float64 // basis = mixing·costs
	squares       []float64
	excess, step  []float64 // each mean less its aim, and Newton's step
	free          []bool
	change, trial []float64 // Σ_j step_j·cost_j, and the weights that a share of the step gives
}

// Project tilts each weight on the listed rows by e^(−Unit·Σ_j shifts[j]·Costs[j]), until they meet
// the constraints with their clearance, and normalises them. Among ordinary rows that is the nearest such
// point by relative entropy. It reports false if these rows cannot meet the constraints.
//
// An inequality's shift is at least least[j], which is not positive; nil means 0. Above that
// bound the weights end at its boundary.
func (s *Set) Project(rows []int32, weights []float64, background float64, least, shifts []float64) bool {
	p := &s.projector
	p.resize(s.Count(), len(rows))
	kernel.Normalize(weights, weights)
	for i, x := range rows {
		p.units[i] = s.Unit(x)
		weights[i] = min(weights[i], p.units[i])
		if !s.Affordable(x) {
			weights[i] = 0
		}
	}
	kernel.Normalize(weights, weights)
	clear(shifts)
	bound := func(j int) float64 {
		switch {
		case j >= s.Inequalities:
			return math.Inf(-1)
		case least == nil:
			return 0
		}
		return least[j]
	}
	for range mostProjectionSteps {
		settled := true
		for j, costs := range p.costs {
			spend := s.Spend(j, rows, weights, background)
			clearance, tolerance := 0.0, spend.Clearance()/2
			if j < s.Inequalities {
				clearance = spend.Clearance()
			}
			s.Gather(costs, j, rows)
			kernel.Affine(costs, costs, 1, clearance+background*s.baseSpend[j].Mean)
			p.excess[j] = spend.Mean + clearance
			p.free[j] = shifts[j] > bound(j) || p.excess[j] > tolerance
			settled = settled && (!p.free[j] || math.Abs(p.excess[j]) <= tolerance)
		}
		if settled {
			return true
		}
		p.chooseStep(weights, shifts, bound)
		moved := p.takeStep(weights, shifts, bound)
		if !moved {
			break
		}
	}
	return false
}

func (p *projector) resize(count, n int) {
	memory.ResizeTable(&p.costs, count, n)
	memory.ResizeTable(&p.basis, count, n)
	memory.ResizeTable(&p.mixing, count, count)
	memory.ResizeAll(count, &p.squares, &p.excess, &p.step)
	memory.Resize(&p.free, count)
	memory.ResizeAll(n, &p.units, &p.change, &p.trial)
}

// takeStep goes as far along the step as gains and the bounds allow.
func (p *projector) takeStep(weights, shifts []float64, bound func(int) float64) bool {
	longest := math.Inf(1)
	for j, step := range p.step {
		if step < 0 {
			longest = min(longest, (bound(j)-shifts[j])/step)
		}
	}
	length := p.search(weights, longest)
	for j, step := range p.step {
		reachesBound := step < 0 && length >= (bound(j)-shifts[j])/step
		shifts[j] += length * step
		if reachesBound {
			shifts[j] = bound(j)
		}
	}
	return length > 0
}

// chooseStep finds Newton's step in the shifts that it does not push against their bounds.
func (p *projector) chooseStep(weights, shifts []float64, bound func(int) float64) {
	for {
		p.solve(weights)
		blocked := false
		for j, step := range p.step {
			if step < 0 && shifts[j] <= bound(j) {
				p.free[j], blocked = false, true
			}
		}
		if !blocked {
			return
		}
	}
}

// solve solves Hessian·step = excess in the free shifts, by making their costs orthogonal.
func (p *projector) solve(weights []float64) {
	clear(p.step)
	clear(p.squares)
	innerProduct := func(a, b []float64) float64 {
		kernel.Mul(p.trial, weights, p.units)
		kernel.Mul(p.trial, p.trial, a)
		return kernel.Dot(p.trial, b)
	}
	for j, costs := range p.costs {
		if !p.free[j] {
			continue
		}
		own, mixing := p.basis[j], p.mixing[j]
		copy(own, costs)
		clear(mixing)
		mixing[j] = 1
		whole := innerProduct(own, own)
		for i, earlier := range p.basis[:j] {
			if p.squares[i] > 0 {
				share := innerProduct(own, earlier) / p.squares[i]
				kernel.AddScaled(own, own, -share, earlier)
				kernel.AddScaled(mixing, mixing, -share, p.mixing[i])
			}
		}
		left := innerProduct(own, own)
		if left > dependent*whole {
			excess := kernel.Dot(mixing, p.excess)
			p.squares[j] = left
			kernel.AddScaled(p.step, p.step, excess/left, mixing)
		}
	}
}

// search takes a good share of the step, and returns that share, or 0 if none gains. It goes by
// the slope, because the last steps are too small to show in the value.
func (p *projector) search(weights []float64, longest float64) float64 {
	clear(p.change)
	for j, step := range p.step {
		kernel.AddScaled(p.change, p.change, step, p.costs[j])
	}
	first := -kernel.Dot(p.step, p.excess)
	if !(first < 0) {
		return 0
	}
	length := min(1, longest)
	slope := p.slope(weights, length)
	switch left := slope / first; {
	case left > flatEnough:
		for tries := 0; length < longest && tries < mostRescalings; tries++ {
			longer := min(2*length, longest)
			slope = p.slope(weights, longer)
			if !(slope < 0) {
				break
			}
			length = longer
		}
		p.slope(weights, length)
	case !(left > -flatEnough):
		for tries := 0; !(slope < 0); tries++ {
			if tries == mostRescalings {
				return 0
			}
			length /= 2
			slope = p.slope(weights, length)
		}
	}
	kernel.Normalize(weights, p.trial)
	return length
}

// slope writes the trial weights at that length of the step, and returns the derivative there.
func (p *projector) slope(weights []float64, length float64) float64 {
	kernel.Mul(p.trial, p.change, p.units)
	kernel.Affine(p.trial, p.trial, -length, 0)
	kernel.Clamp(p.trial, p.trial, -math.MaxFloat64, greatestExponent)
	kernel.Exp(p.trial, p.trial)
	kernel.Mul(p.trial, p.trial, weights)
	return -kernel.Dot(p.trial, p.change) / kernel.Sum(p.trial)
}
