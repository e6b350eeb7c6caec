// Package exponent finds error exponents, by a search over solves at many orders.
package exponent

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/measure"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
)

// Exponents are those of package capacity, at one rate.
type Exponents struct{ RandomCoding, SpherePacking, CorrectDecoding Exponent }

// An Exponent is that of package capacity.
type Exponent struct {
	Value, Rho, Accuracy float64
	Truncated            bool
}

// Search returns no exponents only with an error that leaves none. The options' tolerance applies to the exponents.
func Search(ctx context.Context, ch *pipeline.Channel, rates []float64, o pipeline.Options) ([]Exponents, error) {
	plain, err := ch.Plain(context.WithoutCancel(ctx), 1)
	if err != nil {
		return nil, err
	}
	if u := ch.Matrix.Unscaled; u != nil && max(-u.Least, u.Greatest) > roundedSum {
		return nil, fault.Invalid("error exponents need rows that sum to 1, not rows left unscaled")
	}
	for _, rate := range rates {
		if !probability.Valid(rate) {
			return nil, fault.Invalid("a rate is %v; it must be finite and not negative", rate)
		}
	}
	e := &reliability{ctx: ctx, ch: ch, plain: plain, options: o, tolerance: o.Tolerance, samples: []sample{{}}}
	const gridSteps = 16
	for i := gridSteps; i >= -gridSteps && len(rates) > 0; i-- {
		// Augustin's information has no solve at ρ = −1.
		if i != 0 && (i > -gridSteps || !e.isAugustin) {
			e.add(float64(i) / gridSteps)
		}
	}
	all := make([]Exponents, len(rates))
	for i, rate := range rates {
		all[i] = Exponents{e.maximize(rate, 0, 1), e.spherePacking(rate), e.correctDecoding(rate)}
	}
	if e.failure != nil {
		return nil, e.failure
	}
	return all, cmp.Or(ctx.Err(), e.early)
}

// Rows that were kept with sums this near 1 move no exponent by more.
const roundedSum = 2e-14

// A reliability is E(ρ), sampled as the searches ask.
type reliability struct {
	ctx       context.Context
	ch        *pipeline.Channel
	plain     *stored.Source
	options   pipeline.Options
	tolerance float64
	solver    pipeline.Solver
	samples   []sample // by increasing ρ

	zeroOrder      float64         // at most C_0, below which sphere packing is infinite
	farthest       pipeline.Resume // the solve at the greatest ρ
	isAugustin     bool            // the solves are of Augustin's information, and Sibson's does not stand for it
	exhausted      bool            // no greater ρ can be solved
	cutShort       bool            // a sample that was asked for is missing, because the context ended
	early, failure error
}

type sample struct{ rho, value, gap float64 }

// Up to supportedRho, which is α = 0.01, a solve that ends early is an error.
// Beyond, it marks the end of the range.
const supportedRho, greatestRho = 99, 1 << 20

const (
	// Beyond ρ = 1 the grid grows by this factor. Where solves are not supported it takes fewer, and shorter ones.
	stepFactor, unsupportedStepFactor, mostUnsupportedIterations = 1.125, 1.5, 1000
	// A stall within the first number of tolerances hardly shows in an exponent. Beyond the second a solve tells nothing.
	harmlessGap, uselessGap = 100, 1000
	// A curvature from three samples errs by up to this many of their gaps.
	gapMargin = 4
	// An interval narrower than this share of 1 + ρ would show only that error.
	finestStep = 1e-7
	// The measures are accurate to this.
	measureError = 1e-12
)

func (e *reliability) stopped() bool { return e.failure != nil || e.ctx.Err() != nil }

func (e *reliability) add(rho float64) *pipeline.Result {
	if e.stopped() {
		e.cutShort = true
		return nil
	}
	o := &e.solver.Options
	*o = e.options
	o.Tolerance = e.tolerance / max(math.Abs(rho), 1)
	if rho > supportedRho {
		o.MaxIterations = min(o.MaxIterations, mostUnsupportedIterations)
	}
	r, err := e.solver.Solve(e.ctx, new(pipeline.Result), e.ch, 1/(1+rho))
	if r == nil {
		e.failure = err
		return nil
	}
	e.isAugustin = r.Objective == pipeline.Augustin
	gap, isSupported := math.Abs(rho)*(r.Upper-r.Lower), rho <= supportedRho
	e.cutShort = r.Outcome == solver.Canceled
	if e.cutShort || !isSupported && gap > uselessGap*e.tolerance {
		return nil
	}
	nearlyConverged := r.Outcome == solver.Stalled && gap <= harmlessGap*e.tolerance
	if err != nil && isSupported && !nearlyConverged {
		e.early = cmp.Or(e.early, fmt.Errorf("at ρ = %v: %w", rho, err))
	}
	e.options.Initial, e.options.Resume = nil, r.AsHint()
	if rho == -1 {
		e.options.Resume = pipeline.Resume{}
	}
	e.samples = slices.Insert(e.samples, e.index(rho), sample{rho, rho * r.Value, gap})
	return r
}

// index is the position of the first sample at or beyond rho.
func (e *reliability) index(rho float64) int {
	i, _ := slices.BinarySearchFunc(e.samples, rho, func(s sample, rho float64) int { return cmp.Compare(s.rho, rho) })
	return i
}

func (e *reliability) last() sample { return e.samples[len(e.samples)-1] }

func (e *reliability) correctDecoding(rate float64) Exponent {
	best := e.maximize(rate, -1, 0)
	best.Truncated = best.Rho > -1 && best.Rho < 0 && best.Rho == e.samples[0].rho && !e.cutShort
	return best
}

func (e *reliability) spherePacking(rate float64) Exponent {
	// C_α falls as ρ grows, so nothing beyond a ρ with C_α ≤ rate can do better.
	for e.last().value > e.last().rho*rate+e.last().gap && rate >= e.zeroOrder && !e.exhausted {
		e.extend()
	}
	if rate < e.zeroOrder {
		return Exponent{Value: math.Inf(1), Rho: math.Inf(1)}
	}
	best := e.maximize(rate, 0, e.last().rho)
	best.Truncated = e.exhausted && !e.cutShort && best.Rho == e.last().rho
	return best
}

func (e *reliability) extend() {
	rho := e.last().rho * stepFactor
	if rho > supportedRho {
		rho = e.last().rho * unsupportedStepFactor
	}
	if e.farthest.IsSet {
		e.options.Resume = e.farthest
	}
	r := e.add(min(rho, greatestRho))
	e.exhausted = r == nil || rho >= greatestRho
	if r == nil {
		return
	}
	e.farthest = r.AsHint()
	joint := measure.New(e.ctx, e.plain, probability.New(r.Input))
	if joint.Err != nil {
		return
	}
	information := joint.Sibson(0)
	if e.isAugustin {
		if own, converged := joint.Augustin(0); converged {
			information = own
		}
	}
	if joint.Err == nil {
		e.zeroOrder = max(e.zeroOrder, information-measureError)
	}
}

// maximize splits the most promising interval until none could hide a better value.
func (e *reliability) maximize(rate, from, to float64) (best Exponent) {
	for {
		samples := e.samples[e.index(from):min(e.index(to)+1, len(e.samples))]
		best = Exponent{Accuracy: e.tolerance}
		for _, s := range samples {
			if value := s.value - s.rho*rate; value > best.Value {
				best = Exponent{Value: value, Rho: s.rho, Accuracy: s.gap + e.tolerance}
			}
		}
		highest, split := best.Value+e.tolerance, math.NaN()
		for i := 1; i < len(samples); i++ {
			a, b := samples[i-1], samples[i]
			// Differences within the solves' own gaps mean nothing.
			ceiling := e.ceiling(e.index(a.rho), rate) - gapMargin*max(a.gap, b.gap)
			if ceiling > highest && b.rho-a.rho > finestStep*(1+b.rho) {
				highest, split = ceiling, (a.rho+b.rho)/2
			}
		}
		if split != split || e.add(split) == nil {
			if e.cutShort {
				best.Accuracy = math.Inf(1)
			}
			return best
		}
	}
}

// ceiling estimates the most that E(ρ) − ρ·rate can be between samples i and i+1.
func (e *reliability) ceiling(i int, rate float64) float64 {
	// The margin allows for curvature that varies, or is partly hidden by a kink.
	const margin = 4
	slope := func(i int) float64 {
		return (e.samples[i+1].value - e.samples[i].value) / (e.samples[i+1].rho - e.samples[i].rho)
	}
	bend := 0.0
	for k := max(i-1, 1); k <= min(i+2, len(e.samples)-2); k++ {
		bend = max(bend, margin*math.Abs(slope(k)-slope(k-1))/(e.samples[k+1].rho-e.samples[k-1].rho))
	}
	a, b := e.samples[i], e.samples[i+1]
	width, rise := b.rho-a.rho, slope(i)-rate
	// The top of the parabola through both samples with that bend.
	t := width * (1 + math.Copysign(1, rise)) / 2
	if math.Abs(rise) < bend*width {
		t = (width + rise/bend) / 2
	}
	return a.value - a.rho*rate + t*(rise+bend*(width-t))
}
