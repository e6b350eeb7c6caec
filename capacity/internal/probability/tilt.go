package probability

import (
	"math"

	"github.com/alphacap/alphacap/kernel"
)

// NearOne is how close to 1 an order must be for the expm1 forms to be used.
// Outside, dividing by α−1 costs at most five bits.
const NearOne = 1.0 / 32

// Tilt sets dst to p^alpha/Σp^alpha. Zeros stay zero. p has a positive entry.
func Tilt(dst, p []float64, alpha float64) {
	_, top := kernel.Range(p)
	if alpha == 1 && top <= 1 {
		kernel.Normalize(dst, p)
		return
	}
	ratios := Distribution{Values: dst}
	if SubnormalsMatter(alpha) {
		ratios.Subnormal = FindSubnormals(nil, p, top)
	}
	// Division makes the greatest entry exactly 1, whatever the power.
	for i, v := range p {
		dst[i] = v / top
	}
	ratios.Power(dst, max(alpha, math.SmallestNonzeroFloat64))
	kernel.Normalize(dst, dst)
}

// Log is the logarithm of one number. Unlike math.Log it is right for subnormals.
func Log(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}

// LogZero stands for log 0, and leaves room to multiply by an order.
const LogZero = -1e250

// Logs sets dst to the logarithms of p, with LogZero for zeros.
func Logs(dst []float64, p Distribution) {
	p.Logs(dst)
	kernel.Clamp(dst, dst, LogZero, math.MaxFloat64)
}

// Softmax sets dst to the distribution ∝ e^logs, and returns log Σ e^logs.
func Softmax(dst, logs []float64) float64 {
	_, top := kernel.Range(logs)
	kernel.Affine(dst, logs, 1, -top)
	kernel.Exp(dst, dst)
	return top + math.Log(kernel.Normalize(dst, dst))
}

// Mean returns log(Σ w·e^(β·x))/β for weights w that sum to 1: the mean of x at
// β = 0, and its extremes at β = ±∞. Entries without weight are ignored, whatever
// their x. It overwrites x.
func Mean(w, x []float64, beta float64) float64 { return UnscaledMean(w, 0, x, beta) }

// UnscaledMean is Mean for weights that sum to 1 + excess. At β = 0 it is Σ w·x.
func UnscaledMean(w []float64, excess float64, x []float64, beta float64) float64 {
	sign := math.Copysign(1, beta)
	top, bottom := math.Inf(-1), math.Inf(1)
	for i, v := range x {
		v *= sign
		if w[i] > 0 {
			top, bottom = max(top, v), min(bottom, v)
		}
	}
	if beta == 0 && math.IsInf(bottom, 0) {
		return sign * bottom
	}
	if math.IsInf(top, 0) || math.IsInf(beta, 0) {
		return sign * top
	}
	for i := range x {
		if w[i] == 0 {
			x[i] = 0
		}
	}
	mean := kernel.Dot(w, x)
	// Below this the result differs from its limit by less than rounding.
	if math.Abs(beta) < 1e-200 && !math.IsInf(bottom, 0) {
		return mean
	}
	// The top may be far out and have next to no weight, so the mean is the
	// better centre as long as nothing overflows.
	centre := sign * top
	if beta*(centre-mean) < 30 {
		centre = mean
	}
	for i := range x {
		if w[i] > 0 {
			x[i] = beta * (x[i] - centre)
		}
	}
	// The sum is then at least 1/(2e), so log1p loses nothing.
	if centre == mean || nearlyWhole(w, x) {
		kernel.Expm1(x, x)
		return centre + math.Log1p(kernel.Dot(w, x)+excess)/beta
	}
	kernel.Exp(x, x)
	return centre + Log(kernel.Dot(w, x))/beta
}

// MeanByLogs is Mean for weights given as logarithms, which may be too small for
// float64. It suits a finite β that is not near 0, and overwrites x.
func MeanByLogs(logW, x []float64, beta float64) float64 {
	extreme := math.Copysign(math.Inf(1), -beta)
	for i, v := range x {
		if logW[i] > LogZero/2 && (v > extreme) == (beta > 0) {
			extreme = v
		}
	}
	if math.IsInf(extreme, 0) {
		return extreme
	}
	for i, v := range x {
		x[i] = LogZero
		if logW[i] > LogZero/2 {
			x[i] = logW[i] + beta*(v-extreme)
		}
	}
	return extreme + Softmax(x, x)/beta
}

// nearlyWhole reports whether most of the weight lies on exponents near 0.
func nearlyWhole(w, x []float64) bool {
	near := 0.0
	for i, v := range x {
		if v > -1 {
			near += w[i]
		}
	}
	return near > 0.5
}
