package distortion

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Moments describe the exponent Slope·excess under a test channel.
type Moments struct {
	Mean     float64
	Variance float64 // the mean of that within each letter
}

// MomentsOf takes a sweep's results, and leaves each letter's own mean in First.
func (p *Problem) MomentsOf(s *Sweep) (m Moments) {
	for x, probability := range p.Source {
		s.First[x] /= s.Sum[x]
		m.Mean += probability * s.First[x]
		m.Variance += probability * max(s.Second[x]/s.Sum[x]-s.First[x]*s.First[x], 0)
	}
	return m
}

// Overshoot is about Mean − goal. It goes by their ratio, because at steep slopes the mean falls exponentially.
func (m Moments) Overshoot(goal float64) float64 { return m.Mean * math.Log(m.Mean/goal) }

// ClampChange limits the share of itself by which the slope may change in one step.
func ClampChange(share float64) float64 {
	const least, greatest = -0.75, 2
	if !(share > least) { // as is NaN, which comes from a slope too steep to leave any variance
		return least
	}
	return min(share, greatest)
}

// The slopes that a solve at a limit may try.
const (
	LeastSlope    = 0x1p-1022
	GreatestSlope = 0x1p1020
)

// GuessSlope finds about that at which the test channel of a start has the given excess. It looks only at a sample
// of the letters, and overwrites the matrix. The start may be nil, for the uniform one.
func (m *Matrix) GuessSlope(t *team.Team, p *Problem, start []float64, excess float64) (float64, error) {
	// The Newton steps will correct a guess that is off by more than this share anyway.
	const closeEnough, mostSteps = 0.01, 200
	// So much even weight lets any start reach any limit.
	const evenShare = 1e-3
	sample := p.sampleOfLetters()
	if err := m.Begin(sample, min(max(1/excess, LeastSlope), GreatestSlope)); err != nil {
		return 0, err
	}
	if _, err := m.Raise(t, channel.Power{}, nil, nil); err != nil {
		return 0, err
	}
	sweep := Sweep{Rows: m.Inputs(), X: sample.Source}
	memory.ResizeAll(p.Reproductions, &sweep.Weights, &sweep.Dots)
	memory.ResizeAll(sample.Letters, &sweep.Sum, &sweep.First, &sweep.Second)
	copy(sweep.Weights, start)
	kernel.Affine(sweep.Weights, sweep.Weights, 1, evenShare/float64(p.Reproductions))
	for range mostSteps {
		m.Sweep(sweep)
		moments, goal := sample.MomentsOf(&sweep), m.Slope*excess
		change := ClampChange(moments.Overshoot(goal) / moments.Variance)
		// Where pairs are forbidden, the start may meet the limit at any slope.
		hardlyMatters := moments.Variance < closeEnough*moments.Mean || m.Slope*p.GreatestExcess < closeEnough
		if math.Abs(change) < closeEnough || change < 0 && hardlyMatters || t.Stopped() {
			break
		}
		m.Slope = min(max(m.Slope*(1+change), LeastSlope), GreatestSlope)
	}
	return m.Slope, nil
}

// sampleOfLetters is the problem with letters at evenly spaced quantiles of the source, unless it has few.
func (p *Problem) sampleOfLetters() *Problem {
	const size = 48
	if p.Letters <= 2*size {
		return p
	}
	sample := &Problem{Letters: size, Reproductions: p.Reproductions, Source: make([]float64, size), excess: make([]float64, size*p.Reproductions)}
	x, passed := 0, p.Source[0]
	for i := range size {
		for ; passed < (float64(i)+0.5)/size; passed += p.Source[x] {
			x++
		}
		sample.Source[i] = 1.0 / size
		for y := range p.Reproductions {
			sample.Excesses(y)[i] = p.Excesses(y)[x]
		}
	}
	return sample
}
