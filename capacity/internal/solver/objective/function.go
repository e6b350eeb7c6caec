// Package objective finds the value, gradient and curvature of Sibson's
// information I_α at a point. It knows nothing of how points are chosen.
package objective

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A Point is an input distribution on some rows, and what a pass finds out about it.
type Point struct {
	Rows    []int32   // increasing
	Weights []float64 // they sum to Total
	Total   float64
	// Background is the weight on top of these that all rows share, by the function's base.
	Background float64
	// Rough lets the passes for this point read the channel's rough copy. The bounds then allow for its error.
	Rough bool

	Scores     []float64
	Mean, Best float64 // the scores that give I_α(p), and the greatest D_α(W_x‖Q) among the rows
	Z, LogZ    float64
	Value      float64 // I_α(p)
	// MeanDepth bounds the relative error of a sum over the rows, in units of 2⁻⁵³.
	MeanDepth float64
}

// A Function is I_α on one channel. It holds the vectors over the outputs of the
// point last scored, and keeps its buffers from one channel to the next.
type Function struct {
	Order
	Channel channel.Channel
	Facts   channel.Facts
	Raised  channel.Raised
	// At most one of these is set, and the function is then that objective.
	Augustin *Augustin
	Rate     *Rate
	// LogLift is the logarithm of the greatest entry of each column of V, if the columns are scaled. It is set before Prepare.
	LogLift float64
	team    *team.Team

	sums, nextSums []float64
	sumFactor      float64 // by which the sums were scaled
	leastSum       float64 // 0 until it is asked for
	response       []float64
	top, scale     []float64 // column maxima and their reciprocals; empty if not needed
	base, baseSums []float64
	rough          roughParts

	pass    scoring
	pricing channel.Pricing
}

// Prepare raises the channel to a working order, with budget bytes for its rows. In the
// same pass it spreads start, which has a weight for every row, and it lists those rows in it.
func (f *Function) Prepare(t *team.Team, ch channel.Channel, alpha, budget float64, start *Point) (err error) {
	f.begin(t, ch, NewOrder(alpha))
	power := channel.Power{Alpha: alpha, Offsets: f.Form != General, Budget: budget}
	if ScalesColumns(alpha) {
		memory.ResizeAll(f.Facts.Outputs, &f.top, &f.scale)
		shrink := math.Exp(-f.LogLift / alpha)
		for y, top := range f.Facts.ColumnMax {
			f.top[y] = max(shrink*top, leastColumnScale)
			f.scale[y] = 1 / f.top[y]
		}
		power.Scale = f.scale
	}
	f.Raised, err = ch.Raise(t, power, start.Weights, f.nextSums)
	if alpha < scaleSumsBelow {
		f.Raised.Wide = nil // its pass responds before the greatest sum is known
	}
	start.Rough = f.Raised.Rough != nil
	f.rough = roughParts{nextSums: start.Rough}
	start.Rows, start.Total, start.Background = ch.Inputs(), kernel.Sum(start.Weights), 0
	return err
}

func (f *Function) begin(t *team.Team, ch channel.Channel, order Order) {
	f.Order, f.Channel, f.Facts, f.team = order, ch, ch.Facts(), t
	f.Augustin, f.Rate, f.top, f.base = nil, nil, f.top[:0], nil
	if f.pass.summaries == nil {
		f.pass.summaries = new([channel.MaxStripes]summary)
	}
	memory.ResizeAll(f.Facts.Outputs, &f.sums, &f.nextSums, &f.response)
}

// Release drops the references to the channel and keeps the buffers.
func (f *Function) Release() {
	f.Channel, f.Facts, f.Raised, f.base = nil, channel.Facts{}, channel.Raised{}, nil
	f.pricing, f.Rate, f.Augustin = channel.Pricing{}, nil, nil
}

// Stopped reports whether the team has stopped, so that the last results are incomplete.
func (f *Function) Stopped() bool { return f.team.Stopped() }

// SetBase says how the rows share a point's background: by the distribution base, or
// evenly if that is nil. It uses scratch, which has an element for every row.
func (f *Function) SetBase(base, scratch []float64) {
	f.base = base
	if base == nil {
		base = scratch
		memory.Fill(base, 1/float64(len(base)))
	}
	f.Channel.Run(channel.Pass{Rows: f.Channel.Inputs(), Weights: base, Sum: memory.Resize(&f.baseSums, f.Facts.Outputs), Rough: true})
}

// KeepUniformBase is SetBase for the even share, straight after Prepare from the uniform input.
func (f *Function) KeepUniformBase() { memory.Copy(&f.baseSums, f.nextSums) }

// Whole reports whether p lists every row.
func (f *Function) Whole(p *Point) bool { return len(p.Rows) == f.Facts.Inputs }

// LastScored is the point whose sums the function holds.
func (f *Function) LastScored() *Point { return f.pass.at }

// Sums are the scaled column sums u of the point last scored.
func (f *Function) Sums() []float64 {
	if f.Augustin != nil {
		return f.Augustin.Sibson.sums
	}
	return f.sums
}

// LeastSum is the least of them.
func (f *Function) LeastSum() float64 {
	if f.leastSum == 0 {
		f.leastSum, _ = kernel.Range(f.sums)
	}
	return f.leastSum
}

// SetLeastSum stands in for the sums of a point that was evaluated elsewhere.
func (f *Function) SetLeastSum(least float64) { f.leastSum = least }

// RaisedShare is the part of p's output distribution whose sums lay below the floor. p is the point
// last scored. Unless the order is large enough for the columns to be scaled, that part is below
// 1e-37 for each output, and counts as none.
func (f *Function) RaisedShare(p *Point) float64 {
	if len(f.top) == 0 || f.LeastSum() > f.floor {
		return 0
	}
	raised := 0.0
	for y, u := range f.sums {
		if u <= f.floor {
			raised += f.response[y]
		}
	}
	return raised * f.floor / p.Z
}

// rootOverSum is Q_y·Z/u_y.
func (f *Function) rootOverSum(y int) float64 {
	switch f.Form {
	case Shannon:
		return 1
	case NearOne:
		return 1 + f.response[y]
	}
	return f.response[y]
}

// Masses writes the output distribution of p, the point last scored.
func (f *Function) Masses(dst []float64, p *Point) {
	for y, u := range f.sums {
		dst[y] = u * f.rootOverSum(y) / p.Z
	}
}

// ToOutput turns sums into the output distribution that they stand for, up to a factor.
func (f *Function) ToOutput(sums []float64) {
	if f.Augustin != nil {
		f = &f.Augustin.Sibson
	}
	if f.Form != Shannon {
		kernel.Pow(sums, sums, 1/f.Alpha)
	}
	if len(f.top) > 0 {
		kernel.Mul(sums, sums, f.top)
	}
}

// Gap is how far the greatest divergence among p's rows lies above its value.
func (f *Function) Gap(p *Point) float64 { return f.Excess(f.Slope(p.Mean) * (p.Best - p.Mean)) }

// Lagrangian gives each row's reduced cost: the gradient of I_α at p, shifted to have mean 0, less Σ_j multipliers[j]·costs[j].
func (f *Function) Lagrangian(p *Point, costs [][]float64, multipliers []float64) channel.Lagrangian {
	return channel.Lagrangian{Slope: f.Slope(p.Mean), Centre: p.Mean, Costs: costs, Multipliers: multipliers}
}

// Gradient writes the gradient of I_α at p, shifted to have mean 0.
func (f *Function) Gradient(dst []float64, p *Point) {
	slope := f.Slope(p.Mean)
	kernel.Affine(dst, p.Scores, slope, -slope*p.Mean)
}

// Shares writes how much of its own outputs each row of p, the point last scored, supplies: about
// Σ_y P(y|x)·P(x|y). Outputs with a mass below least count as having that. It overwrites scratch,
// which has an element for each output.
func (f *Function) Shares(dst []float64, p *Point, least float64, scratch []float64) {
	if f.Augustin != nil {
		f.Augustin.shares(dst, scratch)
		return
	}
	f.Curvature(scratch, p)
	for y, u := range f.sums {
		mass := u * f.rootOverSum(y) / p.Z
		scratch[y] *= f.Alpha * min(mass/least, 1)
	}
	f.Channel.Run(channel.Pass{Rows: p.Rows, X: scratch, Dots: dst, Squared: true, Rough: p.Rough})
	kernel.Mul(dst, dst, p.Weights)
	kernel.Affine(dst, dst, 1/p.Total, 0)
}

// Curvature writes the weights Q/(α·u²) of p, the point last scored, in the scale of its
// normalised input. Along directions that keep the total, the Hessian of I_α is
// −V·diag(weights)·Vᵀ − (α−1)/α·g·gᵀ, and the gradient g vanishes at the optimum.
func (f *Function) Curvature(weights []float64, p *Point) {
	if f.Augustin != nil {
		f, p = &f.Augustin.Sibson, &f.Augustin.Tilted
	}
	ratio := f.sumFactor * (p.Total + p.Background)
	factor := ratio * ratio / (f.Alpha * p.Z)
	for y, u := range f.sums {
		weights[y] = factor * f.rootOverSum(y) / u
	}
	if f.Rate != nil {
		// Woodbury's identity divides by the weights, and a letter may have none.
		kernel.Clamp(weights, weights, LeastWeight, math.MaxFloat64)
	}
}
