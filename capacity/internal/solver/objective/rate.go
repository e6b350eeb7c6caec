package objective

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A Rate is the objective of a rate–distortion problem with the source P. A point's weights are the
// reproduction's distribution q, and the sums are u = K·q. With the slope β and the limit's excess D,
//
//	value = Σ_x P_x·log u_x + β·D        score = Σ_x K_xy·P_x/u_x
//
// Its maximum over q is −R(D) at the β that makes it least. That is the general form with the response P/u,
// e = 1, a step of order 1, and the value in the place of log Z.
type Rate struct {
	distortion.Matrix
	// HasLimit says that the slope must be found, so that the test channel's mean excess is Excess.
	// Otherwise the slope is given, and Excess is 0.
	HasLimit bool
	Excess   float64

	baseSlope float64          // that of the function's baseSums
	baseFirst []float64        // the first moments that go with them
	sweep     distortion.Sweep // of the point last spread
	logs      []float64
}

// PrepareRate is Prepare for a rate whose matrix has been allocated.
func (f *Function) PrepareRate(t *team.Team, r *Rate, start *Point, isUniform bool) (err error) {
	f.begin(t, r, Order{Alpha: 1, E: 1, Form: General, floor: leastSum})
	f.Rate, r.baseSlope = r, math.NaN()
	f.Raised, err = r.Raise(t, channel.Power{Alpha: 1}, nil, nil)
	if err != nil {
		return err
	}
	memory.ResizeAll(r.Letters, &f.baseSums, &r.baseFirst, &r.logs, &r.sweep.First, &r.sweep.Second, &r.sweep.X)
	start.Rows, start.Total, start.Background = r.Inputs(), kernel.Sum(start.Weights), 0
	f.FollowSlope()
	copy(f.nextSums, f.baseSums)
	if !isUniform {
		f.Spread(start)
	}
	return nil
}

// FollowSlope makes all rows and the background with the present slope, as a pricing needs them.
// It reports whether they had another, in which case points must be evaluated again.
func (f *Function) FollowSlope() (changed bool) {
	r := f.Rate
	if r.baseSlope == r.Slope {
		return false
	}
	r.baseSlope = r.Slope
	even := slices.Repeat([]float64{1 / float64(r.Reproductions)}, r.Reproductions)
	r.Sweep(distortion.Sweep{Rows: r.Inputs(), Weights: even, Sum: f.baseSums, First: r.baseFirst})
	return true
}

// SeeksSlope reports whether the function changes as the Newton steps move its slope.
func (f *Function) SeeksSlope() bool { return f.Rate != nil && f.Rate.HasLimit }

// spreadWithMoments is Spread while the slope moves. One sweep serves SlopeDerivatives too, by taking the response of the point before.
func (f *Function) spreadWithMoments(p *Point) {
	s := &f.Rate.sweep
	s.Rows, s.Weights, s.Sum = p.Rows, p.Weights, f.nextSums
	copy(s.X, f.response)
	memory.Grow(&s.Dots, len(p.Rows))
	f.Rate.Sweep(*s)
}

// respond writes the response to the sums u of the letters from that one on, and returns their share of the value.
func (r *Rate) respond(t, u []float64, from int) float64 {
	source, logs := r.Source()[from:][:len(u)], r.logs[from:][:len(u)]
	for x, probability := range source {
		t[x] = probability / u[x]
	}
	kernel.Log(logs, u)
	return kernel.Dot(source, logs)
}

// Source is P.
func (r *Rate) Source() []float64 { return r.Problem.Source }

// Allowed is β·D, or 0 without a limit.
func (r *Rate) Allowed() float64 {
	if r == nil || !r.HasLimit {
		return 0
	}
	return r.Slope * r.Excess
}

// MeanExponent is β times the mean excess of the test channel of p, the point last scored.
// If p has a background, that must have followed the slope.
func (f *Function) MeanExponent(p *Point) float64 {
	r := f.Rate
	if math.IsInf(r.Slope, 1) {
		return 0
	}
	r.Sweep(distortion.Sweep{Rows: p.Rows, Weights: p.Weights, Sum: r.logs, First: r.sweep.First})
	kernel.AddScaled(r.sweep.First, r.sweep.First, p.Background, r.baseFirst)
	// Products with exponents that are all but 0 may have underflowed, by less than this over any sum.
	const underflow = 1e-300
	return f.sumFactor*kernel.Dot(f.response, r.sweep.First) + underflow*kernel.Sum(f.response)
}

// SlopeDerivatives writes the derivative of each row's score by log β, for p, the point last evaluated. It returns the mean
// exponent of its test channel, which falls by that times the row's weight too, and the mean variance within a letter.
func (f *Function) SlopeDerivatives(dst []float64, p *Point) (mean, variance float64) {
	r, s := f.Rate, &f.Rate.sweep
	for x, probability := range r.Source() {
		perSum := f.sumFactor / f.sums[x]
		own := (s.First[x] + p.Background*r.baseFirst[x]) * perSum
		mean += probability * own
		variance += probability * max(s.Second[x]*perSum-own*own, 0)
		s.X[x] *= own
	}
	r.Run(channel.Pass{Rows: p.Rows, X: s.X, Dots: dst})
	kernel.AddScaled(dst, dst, -1, s.Dots)
	return mean, variance
}

// CoversSource reports whether the point last scored has no sum at the floor for a letter that can occur.
func (f *Function) CoversSource() bool {
	for x, probability := range f.Rate.Source() {
		if probability > 0 && !(f.sums[x] > f.floor) {
			return false
		}
	}
	return true
}
