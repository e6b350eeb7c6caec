package capacity

import (
	"cmp"
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// A Distortion is a source with a distortion measure. Its rate–distortion function R(D) is the least information
// of any test channel whose mean distortion is at most D. It is checked when it is built and never changes, so
// any number of goroutines may use it at once.
type Distortion struct{ inner *distortion.Problem }

// NewDistortion takes the weights of the source's letters, of any scale, or nil for a uniform source. The distortions have
// one row for each letter and one column for each reproduction, row after row. They may be negative, and +Inf forbids a
// pair. It neither changes nor keeps the slices.
//
// A NaN, a −Inf, or a row whose pairs are all forbidden gives a [RowError] that matches [ErrArgument].
func NewDistortion(source []float64, letters, reproductions int, distortions []float64) (*Distortion, error) {
	problem, err := pipeline.NewDistortion(source, letters, reproductions, distortions)
	if err != nil {
		return nil, err
	}
	return &Distortion{problem}, nil
}

func (d *Distortion) check() error {
	if d == nil || d.inner == nil {
		return fault.Invalid("the distortion problem is nil or was not built by NewDistortion")
	}
	return nil
}

// Dims returns the numbers of source letters and reproductions.
func (d *Distortion) Dims() (letters, reproductions int) {
	return d.inner.Letters, d.inner.Reproductions
}

// Range returns the ends of the curve: the least possible distortion, and that of the best single reproduction,
// from which on the rate is 0. The second is +Inf if each reproduction is forbidden for some letter.
func (d *Distortion) Range() (least, atRateZero float64) {
	return d.inner.Least, d.inner.Least + d.inner.SingleExcess
}

// A RateResult is a point of a rate–distortion function in nats, with its proof: Lower ≤ R(Limit) ≤ Upper.
// The bounds allow for rounding, and hold whatever the status. Both follow from Reproduction and Slope, as
// package verify describes.
type RateResult struct {
	Rate         float64 // an estimate within the bounds
	Lower, Upper float64

	// Limit is the one that was asked for. At a slope it is Distortion, rounded up.
	Limit float64
	// Distortion is the mean of the test channel, which is ∝ Reproduction[y]·exp(−Slope·d(x,y)) for each letter x.
	// It is at most Limit if the solve converged, and NaN if it was canceled before its first pass.
	Distortion float64
	// Slope is −R′(Limit), in nats per unit of distortion. It is +Inf at the least possible
	// distortion, and 0 where a single reproduction meets the limit.
	Slope        float64
	Reproduction []float64

	Status     Status
	Iterations int
}

// RateAtLimit finds R(limit). A limit below the least possible distortion gives [ErrInfeasible], unless
// the two agree to rounding: the result is then for that least.
//
// options may be nil. Its Initial is a start for the reproduction's distribution, and its Observer is told the bounds on the
// rate, with an order of 1. It must have no Algorithm, Information, Constraints, Resume or Checkpoint. Errors are as for [Compute].
func RateAtLimit(ctx context.Context, d *Distortion, limit float64, options *Options) (*RateResult, error) {
	return rateAt(ctx, d, pipeline.Goal{Value: limit}, options)
}

// RateAtSlope is [RateAtLimit] at a point where the curve falls with that slope, which must be positive or +Inf.
// If a straight piece has that slope, it is any point of the piece.
func RateAtSlope(ctx context.Context, d *Distortion, slope float64, options *Options) (*RateResult, error) {
	return rateAt(ctx, d, pipeline.Goal{Value: slope, IsSlope: true}, options)
}

func rateAt(ctx context.Context, d *Distortion, goal pipeline.Goal, options *Options) (*RateResult, error) {
	var solver pipeline.Solver
	if err := cmp.Or(d.check(), options.settle(1, &solver.Options)); err != nil {
		return nil, err
	}
	result, err := solver.Solve(ctx, new(pipeline.Result), pipeline.RateChannel(d.inner, goal), 1)
	return publicRate(result), err
}

// RateCurve is [RateAtLimit] for each limit, and returns the results in the order given. It solves
// from the least limit up, each from the result before. Errors are as for [Curve].
func RateCurve(ctx context.Context, d *Distortion, limits []float64, options *Options) ([]*RateResult, error) {
	var o pipeline.Options
	if err := cmp.Or(d.check(), options.settle(1, &o)); err != nil {
		return nil, err
	}
	solved, err := pipeline.RateCurve(ctx, d.inner, limits, o)
	var results []*RateResult
	for _, r := range solved {
		results = append(results, publicRate(r))
	}
	return results, err
}

func publicRate(r *pipeline.Result) *RateResult {
	if r == nil {
		return nil
	}
	return &RateResult{
		Rate: r.Value, Lower: r.Lower, Upper: r.Upper, Limit: r.Rate.Limit, Distortion: r.Rate.Mean,
		Slope: r.Rate.Slope, Reproduction: r.Input, Status: Status(r.Outcome), Iterations: r.Iterations,
	}
}

// TestChannel returns that of a result, with one row for each source letter, row after row. A letter of probability 0
// for which the result has no allowed reproduction gets one of its least distortion.
func (d *Distortion) TestChannel(r *RateResult) ([]float64, error) {
	if r == nil {
		return nil, fault.Invalid("the result is nil")
	}
	if err := d.check(); err != nil {
		return nil, err
	}
	return pipeline.TestChannel(d.inner, r.Reproduction, r.Slope)
}
