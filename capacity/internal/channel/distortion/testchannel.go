package distortion

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// The slopes that a solve at a limit may try.
const LeastSlope, GreatestSlope = 0x1p-1022, 0x1p1020

// WriteTestChannel writes rows ∝ q_y·exp(−slope·d_xy), letter after letter.
func (p *Problem) WriteTestChannel(dst, q []float64, slope float64) {
	logs := make([]float64, len(q))
	kernel.Log(logs, q)
	for x := range p.Letters {
		p.writeRow(dst[x*len(q):][:len(q)], x, logs, slope)
	}
}

// writeRow writes the test channel's row for letter x. If q has no reproduction for it, it takes one of least distortion.
func (p *Problem) writeRow(row []float64, x int, logQ []float64, slope float64) {
	nearest := 0
	for y := range row {
		excess := p.excess[y*p.Letters+x]
		row[y] = logQ[y] - exponent(slope, excess)
		if excess == 0 {
			nearest = y
		}
	}
	if _, top := kernel.Range(row); math.IsInf(top, -1) {
		row[nearest] = 0
	}
	probability.Softmax(row, row)
}

// exponent is slope·excess, where an excess of 0 or +Inf prevails over any slope.
func exponent(slope, excess float64) float64 {
	if excess == 0 || math.IsInf(excess, 1) {
		return excess
	}
	return slope * excess
}

// GuessSlope bisects for the slope at which the test channel of a start has the given excess. A nil start is uniform.
func (p *Problem) GuessSlope(start []float64, excess float64) float64 {
	// The Newton steps will correct a guess that is off by this share anyway.
	const closeEnough = 0.02
	// So much even weight lets any start reach any limit.
	const evenShare = 1e-3
	// Entries at the GreatestExponent add nearly this much to any mean exponent, so slope·excess must be more.
	const leastAllowed = 1e-190
	logs, even := make([]float64, p.Reproductions), evenShare/float64(p.Reproductions)
	copy(logs, start)
	kernel.Affine(logs, logs, 1, even)
	kernel.Log(logs, logs)
	// A gentler slope changes no entry by that share, and no mean exponent exceeds −log of the least weight.
	low, high := max(closeEnough/p.GreatestExcess, leastAllowed/excess, LeastSlope), min(-math.Log(even)/excess, GreatestSlope)
	for high > (1+closeEnough)*low {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if p.sampledExcess(logs, middle) > excess {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// sampledExcess estimates a test channel's mean from letters at about even quantiles of the source, or from all if they are few.
func (p *Problem) sampledExcess(logQ []float64, slope float64) (mean float64) {
	const sampleSize = 32
	row, passed := make([]float64, p.Reproductions), 0.0
	for x, probability := range p.Source {
		passed += probability
		if passed < 1.0/sampleSize && p.Letters > 2*sampleSize {
			continue
		}
		p.writeRow(row, x, logQ, slope)
		for y, share := range row {
			if share > 0 {
				mean += passed * share * p.excess[y*p.Letters+x]
			}
		}
		passed = 0
	}
	return mean
}
