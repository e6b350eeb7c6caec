package fallback

import "math"

// These do not use math.Exp, Log or Pow, which are neither accurate enough nor
// right for subnormals everywhere, nor math.FMA, which some platforms emulate.

const (
	smallestNormalBits = 1 << 52
	infinityBits       = 0x7ff << 52
	oneBits            = 0x3ff << 52
)

// Exp sets dst[i] = e^x[i].
func Exp(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = exp(v, 0)
	}
}

// Expm1 sets dst[i] = e^x[i] − 1.
func Expm1(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		if !(math.Abs(v) < 40) {
			dst[i] = exp(v, 0) - 1
			continue
		}
		k, t, p := reduceExp(v, 0)
		t *= twoTo(k)
		dst[i] = (t - 1) + t*p
	}
}

// Log sets dst[i] = log x[i].
func Log(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = log(v)
	}
}

// Pow sets dst[i] = x[i]^e.
func Pow(dst, x []float64, e float64) {
	if usualPower(dst, x, e) {
		return
	}
	for i, v := range x[:len(dst)] {
		dst[i] = pow(v, e)
	}
}

// SumXLogX returns Σ x[i]·log x[i], with 0·log 0 = 0.
func SumXLogX(x []float64) float64 { return weightedSum(x, x, log) }

// PowDot returns Σ w[i]·q[i]^e, to which a zero w[i] adds nothing.
func PowDot(w, q []float64, e float64) float64 {
	return weightedSum(w, q, func(v float64) float64 { return pow(v, e) })
}

func weightedSum(weights, x []float64, f func(float64) float64) float64 {
	var sums [4]float64
	for i, w := range weights[:len(x)] {
		if w != 0 {
			sums[i&3] += w * f(x[i])
		}
	}
	return (sums[0] + sums[1]) + (sums[2] + sums[3])
}

func twoTo(k int) float64 { return math.Float64frombits(uint64(k+1023) << 52) }

// head keeps the leading 26 bits of x, so that products of heads are exact.
func head(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1)) }

// reduceExp returns k, t and p such that e^(hi+lo) = 2^k·t·(1+p).
func reduceExp(hi, lo float64) (k int, t, p float64) {
	const roundToInteger = 0x1.8p52
	shifted := hi*(tableSize/math.Ln2) + roundToInteger
	steps, n := int(int32(math.Float64bits(shifted))), shifted-roundToInteger
	r := (hi - n*expStepHi) + (lo - n*expStepLo)
	entry, r2 := &expTable[steps&(tableSize-1)], r*r
	p = r + (entry.tail + r2*((exp2+exp3*r)+r2*((exp4+exp5*r)+r2*exp6)))
	return (steps &^ (tableSize - 1)) / tableSize, entry.value, p
}

// exp returns e^(hi+lo), for |lo| far below 1.
func exp(hi, lo float64) float64 {
	if !(math.Abs(hi) < 750) {
		if hi < 0 {
			return 0
		}
		return hi + math.Inf(1)
	}
	k, t, p := reduceExp(hi, lo)
	// Two factors reach both the subnormals and infinity.
	return (t + t*p) * twoTo(k>>1) * twoTo(k-k>>1)
}

// reduceLog returns log x = hi + lo + log(1+r) − r for a finite x > 0.
func reduceLog(x float64) (hi, lo, r float64) {
	bits, bias := math.Float64bits(x), 1023
	if bits < smallestNormalBits {
		bits, bias = math.Float64bits(math.Float64frombits(bits|oneBits)-1), 1023+1022
	}
	shifted := bits + (oneBits - logStartBits)
	k := float64(int(shifted>>52) - bias)
	entry := &logTable[shifted/(smallestNormalBits/tableSize)%tableSize]
	m := math.Float64frombits(shifted%smallestNormalBits + logStartBits)
	r = (head(m)*entry.inverse - 1) + (m-head(m))*entry.inverse
	exact := k*ln2Hi + entry.hi
	hi = exact + r
	return hi, (exact - hi + r) + (k*ln2Lo + entry.lo), r
}

// logTail is log(1+r) − r + r²/2.
func logTail(r float64) float64 {
	r2 := r * r
	return r2 * r * ((log3 + log4*r) + r2*((log5+log6*r)+r2*(log7+log8*r)))
}

func positiveFinite(x float64) bool { return math.Float64bits(x)-1 < infinityBits-1 }

func log(x float64) float64 {
	if !positiveFinite(x) {
		return math.Log(x)
	}
	hi, lo, r := reduceLog(x)
	return hi + (lo - 0.5*r*r + logTail(r))
}

func pow(x, e float64) float64 {
	if !positiveFinite(x) || !(math.Abs(e) < 0x1p70) {
		return powSpecial(x, e)
	}
	hi, lo, r := reduceLog(x)
	square := -0.5 * head(r) * head(r)
	sum := hi + square
	lo += (hi - sum + square) - 0.5*(r-head(r))*(r+head(r)) + logTail(r)
	hi = head(sum + lo)
	lo += sum - hi
	return exp(head(e)*hi, (e-head(e))*hi+e*lo)
}

// powSpecial covers all that is not a positive number to a moderate power.
func powSpecial(x, e float64) float64 {
	size := math.Abs(x)
	isComplex := x < 0 && positiveFinite(size) && e != math.Floor(e)
	switch {
	case e == 0 || x == 1:
		return 1
	case x != x || e != e || isComplex:
		return math.NaN()
	case math.Signbit(x) && math.Abs(e) < 0x1p53 && e/2-math.Floor(e/2) == 0.5:
		return -pow(size, e)
	case x < 0:
		return pow(size, e)
	case (size > 1) == (e > 0):
		return math.Inf(1)
	}
	return 0
}
