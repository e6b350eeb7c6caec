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
	// An output keeps at least e to this, and a tilted mass the second number, so that their logarithms and reciprocals are finite.
	leastLogOutput, leastMass = -600, 1e-300
	// The descent ends at this gap, which is about the rounding of the value.
	augustinGap = 1e-13
	// Below α = 1 the gap stands for the error only once every output is this near its tilted mass.
	nearMinimum = 1e-5
	// L-BFGS keeps this many steps. More gain little.
	history = 12
	// Each estimate is a pass over the rows. Beyond this many the caller is told that it has not converged.
	mostEstimates = 20_000
	// No logarithm moves further than this in a step, unless the plain step does.
	longestMove = 2
	// The line search wants this share of the fall that the slope promises, and halves the step at most this often.
	leastFall, mostHalvings = 1e-4, 40
)

func (j *Joint) estimate(logQ []float64, alpha float64) *estimate {
	q, t, squares := j.outputVector(), j.outputVector(), j.outputVector()
	kernel.Affine(logQ, logQ, 1, -probability.Softmax(q, logQ))
	kernel.Clamp(logQ, logQ, leastLogOutput, 0)
	e := &estimate{logQ: logQ, gradient: j.outputVector(), plainStep: j.outputVector(), inverse: j.outputVector()}
	divergences := make([]float64, len(j.p))
	for r := range j.rows {
		kernel.AddScaled(r.b, r.pick(logQ), alpha, r.logRatios(logQ))
		divergences[r.x] = probability.Softmax(r.b, r.b) / (alpha - 1)
		if math.Abs(alpha-1) < probability.NearOne {
			divergences[r.x] = r.divergence(logQ, alpha)
		}
		r.AddTo(t, j.p[r.x], r.b)
		kernel.Mul(r.b, r.b, r.b)
		r.AddTo(squares, j.p[r.x], r.b)
	}
	e.value = kernel.Dot(j.p, divergences)
	for y := range q {
		t[y], q[y] = max(t[y], leastMass), math.Exp(logQ[y])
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
	return e.worst <= gap || e.gap <= alpha*gap && e.worst <= nearMinimum
}

// noise is the rounding of the value, which dividing by α − 1 magnifies up to where the expm1 forms take over.
func (e *estimate) noise(alpha float64) float64 {
	const fewRoundings = 4e-16
	return fewRoundings * (1 + math.Abs(e.value)) * max(1, 1/max(math.Abs(alpha-1), probability.NearOne))
}

// A change is one step of L-BFGS and what it did to the gradient.
type change struct {
	step, gradient []float64
	curvature      float64 // their dot product
}

func difference(a, b []float64) []float64 {
	d := make([]float64, len(a))
	kernel.AddScaled(d, a, -1, b)
	return d
}

func (e *estimate) direction(changes []change) []float64 {
	d, shares := difference(make([]float64, len(e.gradient)), e.gradient), make([]float64, len(changes))
	for i, c := range slices.Backward(changes) {
		shares[i] = kernel.Dot(c.step, d) / c.curvature
		kernel.AddScaled(d, d, -shares[i], c.gradient)
	}
	kernel.Mul(d, d, e.inverse)
	for i, c := range changes {
		kernel.AddScaled(d, d, shares[i]-kernel.Dot(c.gradient, d)/c.curvature, c.step)
	}
	// Outputs with next to no mass are invisible to the updates, and must not be flung about.
	for y, plain := range e.plainStep {
		if math.Abs(d[y]) > longestMove && math.Abs(d[y]) > math.Abs(plain) {
			d[y] = math.Copysign(max(longestMove, math.Abs(plain)), d[y])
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
		slope, noise := kernel.Dot(d, now.gradient), now.noise(alpha)
		var next *estimate
		for length, tries := 1.0, 0; next == nil && slope < 0 && tries < mostHalvings; length, tries = length/2, tries+1 {
			if budget == 0 {
				return now, false
			}
			budget--
			trial := j.outputVector()
			kernel.AddScaled(trial, now.logQ, length, d)
			e := j.estimate(trial, alpha)
			falls := e.value < now.value+min(leastFall*length*slope, -noise)
			// Once the value is lost in rounding, the gap still tells.
			narrows := e.gap < now.gap || e.worst < now.worst && alpha < 1
			if falls || narrows && e.value < now.value+noise {
				next = e
			} else if isFlat := -length*slope < noise/8; isFlat {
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
		c.curvature = kernel.Dot(c.step, c.gradient)
		if c.curvature > 0 {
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
	// A smaller order gives the same value to rounding.
	const leastOrder = 1e-12
	// The milder orders are this factor apart, and each needs only a rough minimum.
	const stageFactor, stageGap, stageEstimates = 8, 1e-6, 100
	if alpha == 1 {
		return j.Sibson(1), true
	}
	// The history, and the vectors of two estimates.
	if !j.reserve(2*history+14, 0) {
		return 0, false
	}
	alpha = max(alpha, leastOrder)
	logQ := logOutput(j.powerSums(j.p, 1), 1)
	// Far from 1, each order starts from the minimum at a milder one.
	for step := float64(stageFactor); step < max(alpha, 1/alpha) && (alpha < 1 || step < marketAbove); step *= stageFactor {
		e, _ := j.descend(logQ, math.Pow(step, math.Copysign(1, alpha-1)), stageGap, stageEstimates)
		logQ = e.logQ
	}
	if alpha > marketAbove {
		logQ, converged = j.clearMarket(logQ)
		if alpha > exactAbove {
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
