package measure

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// An estimate is f(Q) = Σ_x p_x·D_α(W_x‖Q) with its derivatives in log Q.
//
// With π_x ∝ W_x^α·Q^(1−α) and T = Σ_x p_x·π_x, the gradient is Q − T. The
// classical iteration moves log Q by log(T/Q), divided by α if α > 1; it
// converges, but ever more slowly far from α = 1. Its step serves here as the
// preconditioner of L-BFGS.
type estimate struct {
	logQ, gradient []float64
	plainStep      []float64
	inverse        []float64 // of the Hessian's diagonal, such that −inverse·gradient is plainStep
	value          float64
	// gap is D(T‖Q), which for α > 1 bounds f(Q) − min f. For α < 1 that is at
	// most worst = max log(T/Q), and near the minimum about gap/α.
	gap, worst float64
}

const (
	leastLogOutput = -600
	augustinGap    = 1e-13
	history        = 12
	mostEstimates  = 20_000
)

func (j *Joint) estimate(logQ []float64, alpha float64) *estimate {
	q, t, squares := j.outputVector(), j.outputVector(), j.outputVector()
	kernel.Affine(logQ, logQ, 1, -probability.Softmax(q, logQ))
	kernel.Clamp(logQ, logQ, leastLogOutput, 0)
	e := &estimate{logQ: logQ, gradient: j.outputVector(), plainStep: j.outputVector(), inverse: j.outputVector()}
	divergences := make([]float64, len(j.p))
	for r := range j.rows {
		kernel.AddScaled(r.b, r.pick(logQ), alpha, r.logRatios(logQ))
		if divergences[r.x] = probability.Softmax(r.b, r.b) / (alpha - 1); math.Abs(alpha-1) < probability.NearOne {
			divergences[r.x] = r.divergence(logQ, alpha)
		}
		r.addTo(t, j.p[r.x], r.b)
		kernel.Mul(r.b, r.b, r.b)
		r.addTo(squares, j.p[r.x], r.b)
	}
	e.value = kernel.Dot(j.p, divergences)
	for y := range q {
		t[y], q[y] = max(t[y], 1e-300), math.Exp(logQ[y])
		ratio := math.Log(t[y]) - logQ[y]
		// The logarithmic mean of T and Q turns their difference into that ratio.
		mean := q[y]
		if ratio != 0 {
			mean *= math.Expm1(ratio) / ratio
		}
		stiffness := 1 + (alpha-1)*(1-min(squares[y]/t[y], 1))
		e.gradient[y], e.plainStep[y], e.inverse[y] = -mean*ratio, ratio/stiffness, 1/(mean*stiffness)
		e.gap, e.worst = e.gap+(t[y]-mean)*ratio, max(e.worst, ratio)
	}
	return e
}

func (e *estimate) settled(alpha, gap float64) bool {
	if alpha > 1 {
		return e.gap <= gap
	}
	return e.worst <= gap || e.gap <= alpha*gap && e.worst <= 1e-5
}

// A change is one step of L-BFGS and what it did to the gradient.
type change struct {
	step, gradient []float64
	product        float64
}

func difference(a, b []float64) []float64 {
	d := make([]float64, len(a))
	kernel.AddScaled(d, a, -1, b)
	return d
}

func (e *estimate) direction(changes []change) []float64 {
	d, shares := difference(make([]float64, len(e.gradient)), e.gradient), make([]float64, len(changes))
	for i, c := range slices.Backward(changes) {
		shares[i] = kernel.Dot(c.step, d) / c.product
		kernel.AddScaled(d, d, -shares[i], c.gradient)
	}
	kernel.Mul(d, d, e.inverse)
	for i, c := range changes {
		kernel.AddScaled(d, d, shares[i]-kernel.Dot(c.gradient, d)/c.product, c.step)
	}
	// Outputs with next to no mass are invisible to the updates, and must not be flung about.
	for y, plain := range e.plainStep {
		if math.Abs(d[y]) > 2 && math.Abs(d[y]) > math.Abs(plain) {
			d[y] = math.Copysign(max(2, math.Abs(plain)), d[y])
		}
	}
	return d
}

// descend minimises f from logQ until the gap is small or rounding takes over.
// It reports false if it ran out of passes.
func (j *Joint) descend(logQ []float64, alpha, gap float64, budget int) (*estimate, bool) {
	now := j.estimate(logQ, alpha)
	var changes []change
	for !now.settled(alpha, gap) && j.Err == nil {
		d := now.direction(changes)
		slope, noise := kernel.Dot(d, now.gradient), 4e-16*(1+math.Abs(now.value))*max(1, min(1/math.Abs(alpha-1), 32))
		var next *estimate
		for length, tries := 1.0, 0; next == nil && slope < 0 && tries < 40; length, tries = length/2, tries+1 {
			if budget--; budget < 0 {
				return now, false
			}
			trial := j.outputVector()
			kernel.AddScaled(trial, now.logQ, length, d)
			e := j.estimate(trial, alpha)
			// Once the value is lost in rounding, the gap still tells.
			if e.value < now.value+min(1e-4*length*slope, -noise) || e.value < now.value+noise && (e.gap < now.gap || e.worst < now.worst && alpha < 1) {
				next = e
			} else if -length*slope < noise/8 {
				break
			}
		}
		if next == nil {
			if changes == nil {
				break
			}
			changes = nil
			continue
		}
		c := change{step: difference(next.logQ, now.logQ), gradient: difference(next.gradient, now.gradient)}
		if c.product = kernel.Dot(c.step, c.gradient); c.product > 0 {
			changes = append(changes[max(len(changes)-history+1, 0):], c)
		}
		now = next
	}
	return now, true
}

// Augustin is min_Q Σ_x p_x·D_α(W_x‖Q). If it has not converged, it is an upper bound.
func (j *Joint) Augustin(alpha float64) (value float64, converged bool) {
	// From marketAbove on the minimum at ∞ is the better start, and from exactAbove it is the answer.
	const marketAbove, exactAbove = 1024, 1e11
	if alpha == 1 {
		return j.Sibson(1), true
	}
	// The history, and the vectors of two estimates.
	if !j.reserve(2*history+14, 0) {
		return 0, false
	}
	alpha = max(alpha, 1e-12)
	logQ := logOutput(j.powerSums(j.p, 1), 1)
	// Far from 1, each order starts from the minimum at a milder one.
	for step := 8.0; step < max(alpha, 1/alpha) && (alpha < 1 || step < marketAbove); step *= 8 {
		e, _ := j.descend(logQ, math.Pow(step, math.Copysign(1, alpha-1)), 1e-6, 100)
		logQ = e.logQ
	}
	if alpha > marketAbove {
		if logQ, converged = j.clearMarket(logQ); alpha > exactAbove {
			divergences := make([]float64, len(j.p))
			for r := range j.rows {
				divergences[r.x] = r.divergence(logQ, alpha)
			}
			return kernel.Dot(j.p, divergences), converged
		}
	}
	e, converged := j.descend(logQ, alpha, augustinGap, mostEstimates)
	return e.value, converged
}
