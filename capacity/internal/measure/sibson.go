package measure

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// Entropy is Rényi's entropy of a distribution.
func Entropy(p probability.Distribution, alpha float64) float64 {
	terms := make([]float64, len(p.Values))
	if alpha <= 1-probability.NearOne {
		// Tiny entries count here, and their powers are more accurate than their logarithms.
		p.Power(terms, alpha)
		return max(math.Log(kernel.Sum(terms))/(1-alpha), 0)
	}
	p.Logs(terms)
	return max(-probability.Mean(p.Values, terms, alpha-1), 0)
}

// Divergence is Rényi's divergence between two distributions.
func Divergence(p, q probability.Distribution, alpha float64) float64 {
	n := len(p.Values)
	ratios, logP := make([]float64, n), make([]float64, n)
	p.Logs(logP)
	q.Logs(ratios)
	kernel.AddScaled(ratios, logP, -1, ratios)
	divergence := probability.Mean(p.Values, slices.Clone(ratios), alpha-1)
	// Away from these orders, a huge power of its ratio can make a subnormal weight count.
	plainOrder := math.Abs(alpha-1) < probability.NearOne || math.IsInf(alpha, 1)
	// It also counts if q is zero wherever p is not subnormal.
	littleOverlap := (1-alpha)*divergence > 1
	if len(p.Subnormal) > 0 && (!plainOrder || littleOverlap) {
		divergence = probability.MeanByLogs(logP, ratios, alpha-1)
	}
	return max(divergence, 0)
}

// Sibson is I_α(p). It takes any order from 0 to ∞.
func (j *Joint) Sibson(alpha float64) float64 {
	if alpha < 1+probability.NearOne {
		return j.fromWeights(j.p, alpha)
	}
	roots := make([]float64, len(j.p))
	j.input.Power(roots, 1/alpha)
	return j.fromRoots(roots, alpha)
}

// Arimoto is I_α of the α-tilt of p.
func (j *Joint) Arimoto(alpha float64) float64 {
	tilted := make([]float64, len(j.p))
	if alpha < 1+probability.NearOne {
		j.input.Power(tilted, alpha)
		kernel.Normalize(tilted, tilted)
		return j.fromWeights(tilted, alpha)
	}
	// The tilt may underflow, but its root p/‖p‖_α does not.
	kernel.Affine(tilted, j.p, math.Exp((1-1/alpha)*Entropy(j.input, alpha)), 0)
	return j.fromRoots(tilted, alpha)
}

// powerSums returns Σ_x weights_x·W^α, where 0^0 is 0.
func (j *Joint) powerSums(weights []float64, alpha float64) []float64 {
	sums := j.outputVector()
	for r := range j.rows {
		r.Power(r.a, max(alpha, math.SmallestNonzeroFloat64))
		r.AddTo(sums, weights[r.x], r.a)
	}
	return sums
}

// logOutput is the logarithm of the distribution ∝ sums^(1/α).
func logOutput(sums []float64, alpha float64) []float64 {
	logQ := make([]float64, len(sums))
	kernel.Clamp(logQ, sums, 1e-300, math.MaxFloat64)
	kernel.Log(logQ, logQ)
	kernel.Affine(logQ, logQ, 1/alpha, 0)
	kernel.Affine(logQ, logQ, 1, -probability.Softmax(sums, logQ))
	return logQ
}

func (j *Joint) fromWeights(weights []float64, alpha float64) float64 {
	sums := j.powerSums(weights, alpha)
	if alpha <= 1-probability.NearOne {
		_, top := kernel.Range(sums)
		for y := range sums {
			sums[y] /= top
		}
		kernel.Pow(sums, sums, 1/alpha)
		return (math.Log(top) + alpha*math.Log(kernel.Sum(sums))) / (alpha - 1)
	}
	logQ, divergences := logOutput(sums, alpha), make([]float64, len(weights))
	for r := range j.rows {
		divergences[r.x] = r.divergence(logQ, alpha)
	}
	return probability.Mean(weights, divergences, alpha-1)
}

// fromRoots is α/(α−1)·log Σ_y ‖roots·W_y‖_α, with each column scaled by its maximum.
func (j *Joint) fromRoots(roots []float64, alpha float64) float64 {
	top, sums := j.outputVector(), j.outputVector()
	for r := range j.rows {
		kernel.Affine(r.a, r.Values, roots[r.x], 0)
		stored.RaiseMaxima(top, r.a, r.Columns)
	}
	for r := range j.rows {
		for k, greatest := range r.pick(top) {
			r.a[k] = roots[r.x] * r.Values[k] / max(greatest, math.SmallestNonzeroFloat64)
		}
		kernel.Pow(r.a, r.a, alpha)
		r.AddTo(sums, 1, r.a)
	}
	return math.Log(kernel.PowDot(top, sums, 1/alpha)) / (1 - 1/alpha)
}
