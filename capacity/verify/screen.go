package verify

import "math"

// Most rows of a large channel have no weight, and a divergence far below the greatest. A bound in float64 shows that in a
// small part of the time. It rests on Go's four operations, which round to nearest, and on no function of package math that rounds.
//
// With u = 2⁻⁵³, a row has n ≤ 2¹⁸ entries, and no logarithm of a weight, of their sum or of Q exceeds 2¹¹ in magnitude. So
//
//	the sum s errs by (n + 2)·u of itself, and each logarithm by 2⁻⁴⁰
//	log W = log w − log s and v = log W − log Q err by δ = n·u + 2⁻³⁷
//	D_1 = Σ W·v errs by δ + (2n + 6)·u·Σ W·|v|
//	t = log W + e·v errs by (1 + |e|)·(δ + 2⁻³⁸), and log Σ exp(t) by n·u + 2⁻³⁸ more
//
// and D_α = log(Σ exp(t))/e errs by less than 2⁻³³·(1 + 1/|e|). That has room for a rate that stands in for a greater one.
const (
	longestScreened = 1 << 18
	screenError     = 0x1p-32
	// Each t is cut off here. That changes a sum in the range below by less than u of itself.
	greatestExponent      = 600
	leastSum, greatestSum = 0x1p-500, 0x1p500
)

// isOutdone reports whether row x, which is not yet rescaled, is sure to have a lower bound than a row before it.
func (c *capacityCheck) isOutdone(x int, row []entry) bool {
	ceiling := c.roughCeiling(row)
	if math.IsInf(ceiling, 1) {
		return false
	}
	bound := c.constraints.bound(c.e, x, exact(ceiling)).outward()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return bound.High < c.greatest.Low
}

// roughCeiling is at least the row's divergence. It is +Inf in any case that the errors above do not cover.
func (c *capacityCheck) roughCeiling(row []entry) float64 {
	if c.keepRows || len(row) > longestScreened {
		return math.Inf(1)
	}
	sum := 0.0
	for i := range row {
		if c.output[row[i].column] == 0 {
			return math.Inf(1)
		}
		sum += row[i].weight.lo.rough()
	}
	if sum > greatestSum {
		return math.Inf(1)
	}
	e, logSum := c.e.t.lo.rough(), roughLog(sum)
	var total, magnitude float64
	for i := range row {
		weight := row[i].weight.lo.rough()
		logWeight := roughLog(weight) - logSum
		v := logWeight - c.logOutput[row[i].column].lo.rough()
		if c.isShannon() {
			total += weight / sum * v
			magnitude += weight / sum * math.Abs(v)
		} else {
			total += roughExp(min(max(logWeight+e*v, -greatestExponent), greatestExponent))
		}
	}
	switch {
	case c.isShannon():
		return total + screenError*(1+magnitude)
	case total < leastSum || total > greatestSum:
		return math.Inf(1)
	}
	return roughLog(total)/e + screenError*(1+1/math.Abs(e))
}

// roughLog is within 2⁻⁴⁰ of log x. With x = m·2ⁿ and z = (m − 1)/(m + 1), log m = 2·(z + z³/3 + …) and |z| < 0.172.
func roughLog(x float64) float64 {
	m, n := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, n = 2*m, n-1
	}
	z := (m - 1) / (m + 1)
	square, series := z*z, 0.0
	for _, c := range [...]float64{1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1} {
		series = series*square + c
	}
	return float64(n)*math.Ln2 + 2*z*series
}

// roughExp is within 2⁻⁴⁰ of e^t, relatively, for |t| ≤ greatestExponent. It is 2ⁿ·e^r, where |r| < 0.347.
func roughExp(t float64) float64 {
	n := math.Round(t / math.Ln2)
	r, series := t-n*math.Ln2, 0.0
	for _, c := range [...]float64{1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1} {
		series = series*r + c
	}
	return math.Ldexp(series, int(n))
}
