// Package probability turns weights of any scale into distributions, and has the operations on them that
// must stay accurate at every order. It loses nothing that a small power or a logarithm could bring back.
package probability

import (
	"math"

	"github.com/alphacap/alphacap/kernel"
)

// A Distribution is weights divided by their sum.
type Distribution struct {
	// Values are positive exactly where the weights are. Those listed in Subnormal are inexact.
	Values    []float64
	Subnormal []Subnormal
}

// A Subnormal is a probability below the normal range of float64. It can be as small as 2^-2130.
type Subnormal struct {
	At     int32
	Lifted float64 // the probability times 2^lift
}

const (
	// lift brings every subnormal probability into the normal range, and half of it is in that range too.
	lift = 1536
	// leastNormal has a factor of two to spare, for the rounding of the sum.
	leastNormal = 0x1p-1021
	// From this power on, a subnormal probability stays below 1e-38.
	harmlessPower = 0.125
	// Within this range a sum and its reciprocal are both normal.
	leastPlainSum, greatestPlainSum = 0x1p-900, 0x1p900
	// Shrinking by this many bits keeps the sum of 2^31 weights finite.
	headroom = 64
)

// Rounding bounds the relative error that Divide adds to that of the sum, in units of 2⁻⁵³.
const Rounding = 4

// Valid reports whether a weight is finite and not negative.
func Valid(weight float64) bool { return weight >= 0 && weight <= math.MaxFloat64 }

// New returns the distribution of weights that are finite, not negative and not all zero.
func New(weights []float64) Distribution {
	values := append([]float64(nil), weights...)
	sum := kernel.Sum(values)
	subnormal := FindSubnormals(nil, values, sum)
	Divide(values, sum, subnormal)
	return Distribution{values, subnormal}
}

// FindSubnormals appends the weights that would lose accuracy if divided by their sum,
// which may have overflowed.
func FindSubnormals(subnormal []Subnormal, weights []float64, sum float64) []Subnormal {
	mantissa, exponent := math.Frexp(sum)
	if math.IsInf(sum, 1) {
		mantissa, exponent = math.Frexp(shrunkSum(weights))
		exponent += headroom
	}
	limit := math.Ldexp(leastNormal, exponent)
	if low, _ := kernel.Range(weights); low > limit {
		return subnormal
	}
	// Less one, the bits of zero are the greatest of all, so one comparison does.
	limitBits := math.Float64bits(limit)
	for i, w := range weights {
		if math.Float64bits(w)-1 < limitBits {
			subnormal = append(subnormal, Subnormal{int32(i), math.Ldexp(w, lift-exponent) / mantissa})
		}
	}
	return subnormal
}

// Plain reports, faster than FindSubnormals can, that weights with that sum are finite and not negative,
// and that none is subnormal. It may miss some that are so.
func Plain(weights []float64, sum float64) bool {
	// No ratio of numbers in this range is subnormal.
	const least, greatest = 0x1p-900, 0x1p100
	// Less one, the bits of zero are the greatest of all, and those of a negative number have the top bit.
	smallest, signs := uint64(math.MaxUint64), uint64(0)
	for _, w := range weights {
		smallest, signs = min(smallest, math.Float64bits(w)-1), signs|math.Float64bits(w)
	}
	areOrdinary := signs>>63 == 0 && smallest >= math.Float64bits(least)
	return areOrdinary && sum > 0 && sum < greatest
}

func shrunkSum(weights []float64) float64 {
	shrunk := make([]float64, len(weights))
	kernel.Affine(shrunk, weights, math.Ldexp(1, -headroom), 0)
	return kernel.Sum(shrunk)
}

// Divide divides weights by their sum. subnormal is what FindSubnormals found in them.
func Divide(weights []float64, sum float64, subnormal []Subnormal) {
	switch {
	case math.Abs(sum-1) <= Rounding*0x1p-53:
	case sum > leastPlainSum && sum < greatestPlainSum:
		kernel.Affine(weights, weights, 1/sum, 0)
	case sum > 1:
		kernel.Affine(weights, weights, math.Ldexp(1, -headroom), 0)
		kernel.Normalize(weights, weights)
	default:
		kernel.Normalize(weights, weights)
	}
	for _, f := range subnormal {
		weights[f.At] = max(math.Ldexp(f.Lifted, -lift), math.SmallestNonzeroFloat64)
	}
}

// PowerRounding bounds the relative error of Power, in units of 2⁻⁵³, beyond that of the
// probabilities: a subnormal one takes three powers of 1.5 ULP and two products.
const PowerRounding = 11

// SubnormalsMatter reports whether Power can differ from a plain power of the values.
func SubnormalsMatter(power float64) bool { return power < harmlessPower }

// Power sets dst, which may be Values, to the probabilities raised to a positive power.
func (d Distribution) Power(dst []float64, power float64) {
	kernel.Pow(dst, d.Values, power)
	if len(d.Subnormal) == 0 || !SubnormalsMatter(power) {
		return
	}
	halfDrop := [1]float64{math.Ldexp(1, -lift/2)}
	kernel.Pow(halfDrop[:], halfDrop[:], power)
	for _, f := range d.Subnormal {
		entry := dst[f.At : f.At+1]
		entry[0] = f.Lifted
		kernel.Pow(entry, entry, power)
		entry[0] = entry[0] * halfDrop[0] * halfDrop[0]
	}
}

// Logs sets dst to the logarithms of the probabilities, with −Inf for zeros.
func (d Distribution) Logs(dst []float64) {
	kernel.Log(dst, d.Values)
	for _, f := range d.Subnormal {
		dst[f.At] = math.Log(f.Lifted) - lift*math.Ln2
	}
}
