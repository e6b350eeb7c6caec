// Package distortion is a rate–distortion problem, and its matrix exp(−slope·distortion) as a form of channel.
// The solver's rows are the reproductions, and its columns the letters of the source.
package distortion

import (
	"math"
	"math/big"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Problem is a source and its distortions, checked. It never changes.
//
// An excess is a distortion less the least of its letter, or a mean distortion less the least possible.
// The solver works in excesses alone, so each letter has an entry of 1 however steep the slope is.
type Problem struct {
	Letters, Reproductions int
	Source                 []float64 // positive wherever the caller's weight is
	Least                  float64   // the least possible distortion, rounded down

	GreatestExcess float64 // of those that are finite
	// Single is the reproduction that does best alone, and SingleExcess its mean, which may be +Inf.
	Single       int
	SingleExcess float64

	excess    []float64 // reproduction after reproduction
	least     *big.Float
	leastSize float64 // the mean magnitude of the letters' least distortions
}

// A letter's probability is raised to this if it underflows, so that its forbidden pairs still count.
const leastProbability = 1e-300

// New takes weights that have been checked, and the distortions letter after letter.
func New(weights []float64, reproductions int, distortions []float64) (*Problem, error) {
	p := &Problem{Letters: len(weights), Reproductions: reproductions, Source: probability.New(weights).Values}
	leasts := make([]float64, p.Letters)
	for x, weight := range weights {
		var err error
		leasts[x], err = p.checkRow(x, distortions[x*reproductions:][:reproductions])
		if err != nil {
			return nil, err
		}
		if weight > 0 {
			p.Source[x] = max(p.Source[x], leastProbability)
		}
		p.leastSize += p.Source[x] * math.Abs(leasts[x])
	}
	p.least = exactMean(weights, leasts)
	least, accuracy := p.least.Float64()
	p.Least = least
	if accuracy == big.Above {
		p.Least = math.Nextafter(least, math.Inf(-1))
	}
	p.transpose(distortions, leasts)
	p.findSingle()
	return p, nil
}

// checkRow returns the row's least distortion, and raises GreatestExcess.
func (p *Problem) checkRow(x int, row []float64) (least float64, err error) {
	refuse := func(y int, format string, a ...any) error {
		return &fault.RowError{Row: x, Col: y, Err: fault.Invalid(format, a...)}
	}
	least, greatest := math.Inf(1), math.Inf(-1)
	for y, d := range row {
		if !(d >= -math.MaxFloat64) {
			return 0, refuse(y, "column %d is %v; a distortion must be finite, or +Inf to forbid the pair", y, d)
		}
		if d < least {
			least = d
		}
		if d > greatest && d <= math.MaxFloat64 {
			greatest = d
		}
	}
	switch {
	case math.IsInf(least, 1):
		return 0, refuse(-1, "all its pairs are forbidden, so this letter has no reproduction")
	case math.IsInf(greatest-least, 1):
		return 0, refuse(-1, "its distortions span more than float64 holds")
	}
	p.GreatestExcess = max(p.GreatestExcess, greatest-least)
	return least, nil
}

// This many bits hold any sum of products of two float64s, so a limit next to the least distortion loses nothing by cancellation.
const exactBits = 4400

func exactMean(weights, values []float64) *big.Float {
	var sum, total, term big.Float
	sum.SetPrec(exactBits)
	total.SetPrec(exactBits)
	term.SetPrec(exactBits)
	for x, weight := range weights {
		factor := big.NewFloat(weight)
		total.Add(&total, factor)
		sum.Add(&sum, term.Mul(factor, big.NewFloat(values[x])))
	}
	return sum.Quo(&sum, &total)
}

func (p *Problem) transpose(distortions, leasts []float64) {
	// This many letters fill whole cache lines of a reproduction, and their own lines stay in the first-level cache.
	const band = 32
	p.excess = memory.Make[float64](len(distortions))
	for first := 0; first < p.Letters; first += band {
		for y := range p.Reproductions {
			column := p.Excesses(y)
			for x := first; x < min(first+band, p.Letters); x++ {
				column[x] = distortions[x*p.Reproductions+y] - leasts[x]
			}
		}
	}
}

// Excesses are those of reproduction y for each letter, and must not be modified.
func (p *Problem) Excesses(y int) []float64 { return p.excess[y*p.Letters:][:p.Letters] }

func (p *Problem) findSingle() {
	p.SingleExcess = math.Inf(1)
	for y := range p.Reproductions {
		mean := kernel.Dot(p.Source, p.Excesses(y))
		// A letter of probability 0 may have met a forbidden pair, or products may have underflowed.
		if !(mean > leastProbability) {
			mean = 0
			for x, excess := range p.Excesses(y) {
				if p.Source[x] > 0 && excess > 0 {
					mean += p.Source[x]*excess + math.SmallestNonzeroFloat64
				}
			}
		}
		if mean < p.SingleExcess {
			p.Single, p.SingleExcess = y, mean
		}
	}
}

// A limit that falls short of the least distortion by this share of its terms agrees with it to rounding.
const sameAsLeast = 1e-14

// ExcessOf is a limit less the least distortion, to within one rounding. It is at most
// GreatestExcess, which any test channel meets.
func (p *Problem) ExcessOf(limit float64) (float64, error) {
	if math.IsNaN(limit) {
		return 0, fault.Invalid("the limit is NaN")
	}
	excess, _ := new(big.Float).Sub(big.NewFloat(limit), p.least).Float64()
	if excess < -sameAsLeast*p.leastSize {
		return 0, fault.Marked(fault.ErrInfeasible, "the limit %v is below the least possible distortion, %v", limit, p.Least)
	}
	return min(max(excess, 0), p.GreatestExcess), nil
}
