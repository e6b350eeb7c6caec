package verify

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
)

// A Distortion is a source and its distortions, as they were given to capacity.NewDistortion.
type Distortion struct {
	Letters, Reproductions int
	Source                 []float64 // weights, which are scaled to sum to 1 exactly; nil means uniform
	Distortions            []float64 // letter after letter; +Inf forbids a pair
}

// A RateClaim is two bounds on the rate R(Limit), in nats, with what is meant to prove them.
// Its fields are named as in capacity.RateResult.
type RateClaim struct {
	Limit        float64
	Lower, Upper float64
	Slope        float64   // from 0 to +Inf
	Reproduction []float64 // weights, which are scaled to sum to 1 exactly
}

// A RateReport says what a claim's reproduction and slope prove.
type RateReport struct {
	Lower, Upper Bound
	// Distortion holds the mean of the test channel.
	Distortion Interval
}

// Confirmed reports whether both bounds are.
func (r *RateReport) Confirmed() bool { return r.Lower.Confirmed && r.Upper.Confirmed }

// Rate checks a claim about a rate–distortion function. With the source P, the slope β, the reproduction q, and each
// distortion d taken less the least of its letter, let K = exp(−β·d), s = K·q and g = Kᵀ·(P/s). Then for D, which is Limit
// less the least possible distortion,
//
//	Lower ≤ −β·D − Σ P·log s − log max g ≤ R(Limit) ≤ I + θ·H ≤ Upper
//
// where I is the information of the test channel q·K/s. If that channel's mean exceeds D, then θ is the share of
// a channel of least distortion that must be mixed in to meet D, and H is the logarithm of the smaller alphabet's size.
// The inner two inequalities are theorems, and it tests the outer two. Any claim proves 0 ≤ R(Limit) ≤ H.
//
// A limit below the least possible distortion is an [ErrClaim], unless it is within [EqualityTolerance] of the mean
// magnitude of the letters' least distortions. The bounds are then confirmed for that least. Other errors are as for [Capacity].
func Rate(ctx context.Context, problem Distortion, claim RateClaim, options *Options) (*RateReport, error) {
	c := &rateCheck{Distortion: problem, RateClaim: claim}
	if err := c.readProblem(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrChannel, err)
	}
	if err := c.readClaim(); err != nil {
		return nil, err
	}
	letters := Matrix{rows: problem.Letters, newReader: c.newReader}
	if err := letters.eachRow(ctx, options, c.addLetter); err != nil {
		return nil, err
	}
	lower, upper, mean := c.bounds()
	return &RateReport{lowerBound(claim.Lower, lower.outward()), upperBound(claim.Upper, upper.outward()), mean.outward()}, nil
}

// A rateCheck gathers both sides of the proof from the letters.
type rateCheck struct {
	Distortion
	RateClaim
	leasts         []float64
	greatestExcess interval
	sourceScale    interval
	q              []interval
	least, excess  interval // the least possible distortion, and D

	gains []column // g, as their weights

	mutex         sync.Mutex
	logSums, mean interval
	isUncovered   atomic.Bool // some letter has s = 0, or too near it
}

func (c *rateCheck) row(x int) []float64 { return c.Distortions[x*c.Reproductions:][:c.Reproductions] }

func (c *rateCheck) readProblem() error {
	if c.Letters < 1 || c.Reproductions < 1 || len(c.Distortions)/c.Reproductions != c.Letters || len(c.Distortions)%c.Reproductions != 0 {
		return fmt.Errorf("%d distortions do not make %d×%d", len(c.Distortions), c.Letters, c.Reproductions)
	}
	if c.Source == nil {
		c.Source = slices.Repeat([]float64{1}, c.Letters)
	}
	if validateWeights("the source", c.Source, c.Letters) != nil {
		return fmt.Errorf("the source needs %d weights that are finite, not negative and not all 0", c.Letters)
	}
	c.sourceScale = total(c.Source).inverse()
	for x := range c.Letters {
		least, greatest := math.Inf(1), math.Inf(-1)
		for y, d := range c.row(x) {
			if isFinite(d) {
				least, greatest = min(least, d), max(greatest, d)
			} else if !math.IsInf(d, 1) {
				return fmt.Errorf("row %d: column %d is %v; a distortion must be finite, or +Inf", x, y, d)
			}
		}
		if !isFinite(least) {
			return fmt.Errorf("row %d: all its pairs are forbidden", x)
		}
		c.leasts = append(c.leasts, least)
		c.least = c.least.add(c.probability(x).mul(exact(least)))
		c.greatestExcess = c.greatestExcess.hull(exact(greatest).sub(exact(least)))
	}
	return nil
}

func (c *rateCheck) probability(x int) interval { return exact(c.Source[x]).mul(c.sourceScale) }

func (c *rateCheck) readClaim() error {
	switch {
	case math.IsNaN(c.Lower) || math.IsNaN(c.Upper) || !(c.Limit >= -math.MaxFloat64):
		return badClaim("the bounds are %v and %v, at the limit %v; they must be numbers", c.Lower, c.Upper, c.Limit)
	case !(c.Slope >= 0):
		return badClaim("the slope is %v; it must not be negative", c.Slope)
	}
	if err := validateWeights("the reproduction", c.Reproduction, c.Reproductions); err != nil {
		return err
	}
	scale := total(c.Reproduction).inverse()
	for _, weight := range c.Reproduction {
		c.q = append(c.q, exact(weight).mul(scale))
	}
	c.gains = make([]column, c.Reproductions)
	return c.findExcess()
}

// findExcess decides in exact arithmetic on which side of the least distortion the limit lies, because it may be just that.
func (c *rateCheck) findExcess() error {
	limit, sum, size := min(c.Limit, math.MaxFloat64), newExact(), newExact()
	for x, least := range c.leasts {
		weight := big.NewFloat(c.Source[x])
		above := newExact().Sub(big.NewFloat(limit), big.NewFloat(least))
		sum.Add(sum, above.Mul(above, weight))
		size.Add(size, newExact().Mul(weight, big.NewFloat(math.Abs(least))))
	}
	switch {
	case sum.Sign() > 0:
		c.excess = atLeastZero(exact(limit).sub(c.least))
		// Every test channel meets the greatest excess, so a higher limit allows nothing more.
		if greatest := c.greatestExcess.hi; !c.excess.lo.less(greatest) {
			c.excess = point(greatest)
		}
	case sum.Neg(sum).Cmp(size.Mul(size, big.NewFloat(EqualityTolerance))) > 0:
		return badClaim("the limit %v is below the least possible distortion, %v", c.Limit, c.least.outward().Low)
	}
	return nil
}

// newReader gives the pairs that are allowed. An entry's weight is K, and its log is the distortion less the letter's least.
func (c *rateCheck) newReader() reader {
	var entries []entry
	return func(x int) ([]entry, error) {
		entries = entries[:0]
		for y, d := range c.row(x) {
			isForbidden := !isFinite(d) || math.IsInf(c.Slope, 1) && d != c.leasts[x]
			if isForbidden || c.Source[x] == 0 {
				continue
			}
			e := entry{column: y, weight: one}
			if d != c.leasts[x] {
				e.log = exact(d).sub(exact(c.leasts[x]))
				e.weight = exact(-c.Slope).mul(e.log).exp()
			}
			entries = append(entries, e)
		}
		return entries, nil
	}
}

// addLetter may run on several goroutines at once.
func (c *rateCheck) addLetter(x int, row []entry) {
	if c.Source[x] == 0 {
		return
	}
	var sum, moment interval
	for _, k := range row {
		term := c.q[k.column].mul(k.weight)
		sum, moment = sum.add(term), moment.add(term.mul(k.log))
	}
	// Logarithms and inverses need a narrow interval, and nothing may grow as large as the stand-in for infinity.
	if !sum.lo.isPositive() || sum.lo.exponent < -leastInfinite || !sum.hi.less(sum.lo.scaled(1)) {
		c.isUncovered.Store(true)
		return
	}
	share := c.probability(x).mul(interval{point(sum.hi).inverse().lo, point(sum.lo).inverse().hi})
	for _, k := range row {
		c.gains[k.column].addWeight(share.mul(k.weight))
	}
	logSum := c.probability(x).mul(sum.log())
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.logSums, c.mean = c.logSums.add(logSum), c.mean.add(share.mul(moment))
}

// bounds also returns the test channel's mean distortion. That channel's output is q·g, so I = −β·mean − Σ P·log s − Σ q·g·log g.
func (c *rateCheck) bounds() (lower, upper, mean interval) {
	greatestRate := exact(float64(min(c.Letters, c.Reproductions))).log()
	if c.isUncovered.Load() {
		return interval{}, greatestRate, c.least.hull(infinity)
	}
	var greatestGain, divergence interval
	used := 0
	for y := range c.gains {
		gain := c.gains[y].weight
		greatestGain = interval{point(greatestGain.lo).hull(point(gain.lo)).hi, greatestGain.hull(gain).hi}
		if c.Reproduction[y] > 0 {
			used++
			divergence = divergence.add(c.q[y].mul(xLogX(gain)))
		}
	}
	lower = atLeastZero(c.timesSlope(c.excess).add(c.logSums).add(greatestGain.log()).neg())
	if used > 1 { // a single reproduction tells nothing
		upper = c.timesSlope(c.mean).add(c.logSums).add(divergence).neg()
	}
	if c.excess.lo.less(c.mean.hi) {
		mixing := one.sub(point(c.excess.lo).mul(point(c.mean.hi).inverse()))
		upper = upper.add(mixing.mul(greatestRate))
	}
	if greatestRate.hi.less(upper.hi) {
		upper = greatestRate
	}
	return lower, upper, c.least.add(c.mean)
}

func (c *rateCheck) timesSlope(excess interval) interval {
	switch {
	case excess.isZero():
		return excess
	case math.IsInf(c.Slope, 1):
		return infinity
	}
	return exact(c.Slope).mul(excess)
}

// xLogX is for x ≥ 0. An interval that reaches 0 has underflowed, and then −2⁻¹⁰⁰⁰ < x·log x ≤ 0.
func xLogX(x interval) interval {
	if x.lo.isPositive() {
		return x.mul(x.log())
	}
	return interval{lo: one.lo.scaled(-1000).neg()}
}
