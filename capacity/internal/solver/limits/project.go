package limits

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// Newton's method needs a handful of steps, and one more for each scale of cost that it must cross.
	mostProjectionSteps = 60
	// A line search can halve or double its step this often, which spans the range of the costs.
	mostRescalings = 250
	// A step that tilts the weights by less than this standard deviation needs no line search.
	safeTilt = 1e-3
	// A cost with a smaller share of its variance left follows from the others.
	dependent = 1e-13
	// No exponent overflows below this.
	greatestExponent = 600
)

// A projector is Newton's method for the shifts ν that minimise log Σ p·e^(−ν·(cost − aim)).
type projector struct {
	costs           [][]float64 // of the rows at hand
	basis           [][]float64 // the free costs, centred and made orthogonal
	mixing          [][]float64 // basis[j] = Σ mixing[j][i]·costs[i], plus a constant
	variances       []float64
	excess, step    []float64 // each mean less its aim, and Newton's step
	free            []bool
	exponent, trial []float64
}

// Project tilts weights on the listed rows by e^(−Σ_j shifts[j]·Costs[j]), until they meet the
// limits just clear of doubt, and normalises them. That is the nearest such point by relative
// entropy. It reports false if these rows cannot meet the limits.
//
// An inequality's shift is at least least[j], which is not positive; nil means 0. Above that
// bound the weights end at its boundary.
func (l *Limits) Project(rows []int32, weights []float64, background float64, least, shifts []float64) bool {
	p := &l.projector
	p.load(l, rows)
	for i, x := range rows {
		if !l.Affordable(x) {
			weights[i] = 0
		}
	}
	kernel.Normalize(weights, weights)
	clear(shifts)
	bound := func(j int) float64 {
		switch {
		case j >= l.Inequalities:
			return math.Inf(-1)
		case least == nil:
			return 0
		}
		return least[j]
	}
	for range mostProjectionSteps {
		settled := true
		for j := range p.costs {
			spend := l.Spend(j, rows, weights, background)
			p.excess[j] = spend.Mean
			if j < l.Inequalities {
				p.excess[j] += spend.Clearance()
			}
			tolerance := spend.Clearance() / 2
			p.free[j] = shifts[j] > bound(j) || p.excess[j] > tolerance
			settled = settled && (!p.free[j] || math.Abs(p.excess[j]) <= tolerance)
		}
		if settled {
			return true
		}
		tilt := p.chooseStep(weights, shifts, bound)
		longest := math.Inf(1)
		for j, step := range p.step {
			if step < 0 {
				longest = min(longest, (bound(j)-shifts[j])/step)
			}
		}
		length := p.search(weights, tilt, longest)
		if !(length > 0) {
			return false
		}
		for j, step := range p.step {
			reachesBound := step < 0 && length >= (bound(j)-shifts[j])/step
			shifts[j] += length * step
			if reachesBound {
				shifts[j] = bound(j)
			}
		}
	}
	return false
}

func (p *projector) load(l *Limits, rows []int32) {
	count, n := l.Count(), len(rows)
	for j := range memory.ResizeTable(&p.costs, count, n) {
		l.Gather(p.costs[j], j, rows)
	}
	memory.ResizeTable(&p.basis, count, n)
	memory.ResizeTable(&p.mixing, count, count)
	memory.ResizeAll(count, &p.variances, &p.excess, &p.step)
	memory.Resize(&p.free, count)
	memory.ResizeAll(n, &p.exponent, &p.trial)
}

// chooseStep finds Newton's step in the shifts that it does not push against their bounds,
// and returns the standard deviation of its tilt.
func (p *projector) chooseStep(weights, shifts []float64, bound func(int) float64) float64 {
	for {
		variance := p.solve(weights)
		blocked := false
		for j, step := range p.step {
			if step < 0 && shifts[j] <= bound(j) {
				p.free[j], blocked = false, true
			}
		}
		if !blocked {
			return math.Sqrt(variance)
		}
	}
}

// solve solves covariance·step = excess in the free shifts, by making their costs orthogonal.
func (p *projector) solve(weights []float64) (variance float64) {
	clear(p.step)
	clear(p.variances)
	covariance := func(a, b []float64) float64 {
		kernel.Mul(p.trial, weights, a)
		return kernel.Dot(p.trial, b)
	}
	for j, costs := range p.costs {
		if !p.free[j] {
			continue
		}
		own, mixing := p.basis[j], p.mixing[j]
		kernel.Affine(own, costs, 1, -kernel.Dot(weights, costs))
		clear(mixing)
		mixing[j] = 1
		whole := covariance(own, own)
		for i, earlier := range p.basis[:j] {
			if p.variances[i] > 0 {
				share := covariance(own, earlier) / p.variances[i]
				kernel.AddScaled(own, own, -share, earlier)
				kernel.AddScaled(mixing, mixing, -share, p.mixing[i])
			}
		}
		if left := covariance(own, own); left > dependent*whole {
			excess := kernel.Dot(mixing, p.excess)
			p.variances[j] = left
			kernel.AddScaled(p.step, p.step, excess/left, mixing)
			variance += excess * excess / left
		}
	}
	return variance
}

// search takes a good share of the step, and returns that share, or 0 if none gains.
func (p *projector) search(weights []float64, tilt, longest float64) float64 {
	if !(tilt > 0) {
		return 0
	}
	clear(p.exponent)
	for j, step := range p.step {
		aim := kernel.Dot(weights, p.costs[j]) - p.excess[j]
		kernel.Affine(p.trial, p.costs[j], -step, step*aim)
		kernel.AddScaled(p.exponent, p.exponent, 1, p.trial)
	}
	// try returns what is being minimised, which is 1 at length 0.
	try := func(length float64) float64 {
		kernel.Affine(p.trial, p.exponent, length, 0)
		kernel.Clamp(p.trial, p.trial, -math.MaxFloat64, greatestExponent)
		kernel.Exp(p.trial, p.trial)
		kernel.Mul(p.trial, p.trial, weights)
		return kernel.Sum(p.trial)
	}
	length := min(1, longest)
	reached := try(length)
	if safe := tilt*length < safeTilt && reached < 1+safeTilt*safeTilt; !safe {
		length = refine(try, length, reached, longest)
		try(length)
	}
	if !(kernel.Sum(p.trial) > 0) {
		return 0
	}
	kernel.Normalize(weights, p.trial)
	return length
}

// refine halves a length until it gains, or else doubles it for as long as that gains more.
func refine(try func(float64) float64, length, reached, longest float64) float64 {
	if reached < 1 {
		for range mostRescalings {
			longer := min(2*length, longest)
			further := try(longer)
			if !(further < reached && further > 0) {
				break
			}
			length, reached = longer, further
		}
		return length
	}
	for range mostRescalings {
		length /= 2
		if try(length) < 1 {
			return length
		}
	}
	return 0
}
