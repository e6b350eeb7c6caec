package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
)

// RateBounds are those on a rate R(D) that one point proves. With its sums u, its scores g, the slope β, and all
// distortions as excesses,
//
//	−β·D − Σ P_x·log u_x − log max g ≤ R(D) ≤ −β·mean − Σ P_x·log u_x
//
// The right side is above the information of the test channel, and holds if that channel's mean is at most D.
type RateBounds struct {
	Value, Lower, Upper float64
	Slope               float64
	// Mean is the test channel's distortion, and Limit is above that. The bounds are for Limit unless the rate has its own.
	Mean, Limit float64
	Feasible    bool // the test channel meets the limit
	allowance   float64
}

// Gap is Upper − Lower.
func (b *RateBounds) Gap() float64 { return b.Upper - b.Lower }

// BeginRate starts from the bound that the test channel of least distortion proves.
func (p *Proof) BeginRate(r *objective.Rate) {
	p.facts, p.alpha, p.constraints, p.rows = r.Facts(), 1, nil, p.rows[:0]
	p.HasInput, p.hasOutput = false, false
	p.setRate(RateBounds{Upper: greatestRate(r.Problem), Slope: r.Slope, Mean: math.NaN(), Limit: r.Least + r.GreatestExcess})
}

func greatestRate(p *distortion.Problem) float64 {
	return UniformBound(min(p.Letters, p.Reproductions))
}

func (p *Proof) setRate(b RateBounds) {
	p.Rate, p.Value, p.Lower, p.Upper, p.Allowance = b, b.Value, b.Lower, b.Upper, b.allowance
}

// HasRate reports whether Rate comes from a point, which is then Input.
func (p *Proof) HasRate() bool { return p.hasOutput && p.Rate.Slope > 0 }

// OfferRate keeps a point if its bounds are the closest so far. One that breaks the limit
// cannot end a solve, so it must be better by the tolerance.
func (p *Proof) OfferRate(at *objective.Point, b RateBounds, tolerance float64) {
	rank := func(b *RateBounds) float64 {
		if b.Feasible {
			return b.Gap()
		}
		return b.Gap() + tolerance
	}
	if rank(&b) < rank(&p.Rate) || !p.hasOutput && b.Gap() < math.Inf(1) {
		p.TakeRate(at, b)
	}
}

// TakeRate keeps a point with its bounds, even if another was better.
func (p *Proof) TakeRate(at *objective.Point, b RateBounds) {
	p.TakeInput(at, b.Lower)
	p.setRate(b)
	p.HasInput, p.hasOutput = b.Feasible, true
}

// BoundRate takes the point last scored, and the greatest score of all rows. Its gap is infinite if it proves nothing.
func BoundRate(f *objective.Function, at *objective.Point, greatestScore float64) RateBounds {
	mean := f.MeanExponent(at)
	if !f.CoversSource() || f.Stopped() {
		return RateBounds{Upper: math.Inf(1)}
	}
	return rateErrorsAt(f).bounds(f.Rate, at.LogZ-f.Rate.Allowed(), mean, greatestScore)
}

// bounds takes Σ P·log u, the mean exponent and the greatest score, as they were computed.
func (e rateErrors) bounds(r *objective.Rate, logSums, mean, greatestScore float64) RateBounds {
	b := RateBounds{Slope: r.Slope, Mean: r.Least + mean/r.Slope, Limit: r.Least}
	meanAbove, allowed, share := mean*(1+e.ofMean), r.Allowed(), 0.0
	switch {
	case r.HasLimit:
		share = brokenShare(meanAbove, allowed)
	case !math.IsInf(r.Slope, 1):
		b.Limit, allowed = limitAbove(r.Least, meanAbove, r.Slope)
		b.allowance = allowed - meanAbove
	}
	rounding := spare*e.ofSum + unit*e.sumUnits*(math.Abs(logSums)+allowed+mean)
	b.Value, b.Feasible = -allowed-logSums, share == 0
	lower := b.Value - math.Log(greatestScore) - spare*e.ofScore - rounding
	upper := -mean*(1-e.ofMean) - logSums + rounding + share*greatestRate(r.Problem)
	b.Lower, b.Upper = max(lower, 0), min(upper, greatestRate(r.Problem))
	b.allowance += 2*rounding + e.ofScore + 2*mean*e.ofMean
	return b
}

// rateErrors are relative ones.
type rateErrors struct {
	ofSum, ofScore, ofMean float64
	sumUnits               float64 // of a mean over the letters
}

func rateErrorsAt(f *objective.Function) (e rateErrors) {
	// Entries whose exponents exceed the logarithm of a sum by this are lost in it.
	const lostBeyond = 45
	// The source's own rounding, the logarithm, the product, and the few terms that are added in the end.
	const termUnits = 16
	entry := distortion.EntryUnits(min(lostBeyond-math.Log(f.LeastSum()), distortion.GreatestExponent))
	e.sumUnits = 2*channel.SumDepth(f.Facts.Outputs) + float64(f.Facts.Outputs)/channel.MaxStripes + termUnits
	// The sum itself, and the total of the weights that divides it.
	adding := float64(f.Facts.Inputs) + min(float64(f.Facts.Inputs), channel.MaxStripes) + channel.SumDepth(f.Facts.Inputs) + meanUnits
	e.ofSum = unit * (entry + adding)
	e.ofScore = e.ofSum + unit*(entry+e.sumUnits)
	// A mean may consist of entries that are lost in the sums.
	e.ofMean = e.ofSum + unit*(f.Facts.Rounding+adding+e.sumUnits)
	return e
}

// limitAbove returns a limit that is above the distortion with that mean exponent, and a bound above its own exponent.
// The least distortion has been rounded down, by less than two units.
func limitAbove(least, mean, slope float64) (limit, allowed float64) {
	step := 4*unit*(math.Abs(least)+mean/slope) + 2*math.SmallestNonzeroFloat64
	return least + mean/slope + step, mean + 2*slope*step
}

// brokenShare is how much of the test channel of least distortion must be mixed into one with that mean, to meet the limit.
// Information is convex, so that adds at most this share of the greatest rate.
func brokenShare(mean, allowed float64) float64 {
	// The limit's excess, and its product with the slope, have been rounded.
	allowed *= 1 - 4*unit
	if mean <= allowed {
		return 0
	}
	return min(spare*(mean-allowed)/mean, 1)
}

// SingleRate has the bounds that the best single reproduction proves for a limit's excess. It is feasible if it meets that to rounding.
func SingleRate(p *distortion.Problem, excess float64) RateBounds {
	// The source, the excess and their product are rounded too.
	meanError := unit * (2*channel.SumDepth(p.Letters) + meanUnits)
	share := brokenShare(p.SingleExcess*(1+meanError), excess)
	return RateBounds{Upper: share * greatestRate(p), Mean: p.Least + min(p.SingleExcess, excess), Feasible: p.SingleExcess*(1-meanError) <= excess}
}
