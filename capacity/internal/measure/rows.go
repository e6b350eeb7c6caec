// Package measure computes information measures at a given input. It streams
// the rows of W, because a cached W^α suits only inputs without tiny weights.
package measure

import (
	"cmp"
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Joint is a channel with an input distribution.
type Joint struct {
	ctx    context.Context
	source *stored.Source
	p      []float64
	input  probability.Distribution // p, with its subnormal weights
	// Err is the first failure. Results mean nothing once it is set.
	Err error

	room         stored.Room
	a, b, picked []float64
}

// New takes a distribution p on the source's rows. The joint must not be used if its Err is set.
func New(ctx context.Context, source *stored.Source, p probability.Distribution) *Joint {
	j := &Joint{ctx: ctx, source: source, p: p.Values, input: p}
	// A closed formula holds this many vectors of each kind at once.
	const vectors = 3
	if !j.reserve(vectors, vectors*float64(source.LongestRow+source.Rows)) {
		return j
	}
	j.a, j.b = make([]float64, source.LongestRow), make([]float64, source.LongestRow)
	return j
}

// reserve reports whether that many vectors over the outputs fit, and that many more numbers. If not it sets Err.
func (j *Joint) reserve(outputVectors, more float64) bool {
	j.Err = cmp.Or(j.Err, memory.Check("a measure's work space", 8*(outputVectors*float64(j.source.Cols)+more)))
	return j.Err == nil
}

// A row is the stored entries of W_x, with two scratch vectors of their length.
type row struct {
	stored.Line
	x     int
	a, b  []float64
	joint *Joint
}

// rows yields each row that has weight.
func (j *Joint) rows(yield func(row) bool) {
	for x, weight := range j.p {
		if j.Err == nil {
			j.Err = j.ctx.Err()
		}
		if j.Err != nil {
			return
		}
		if weight == 0 {
			continue
		}
		var line stored.Line
		line, j.Err = j.source.Read(x, &j.room)
		n := len(line.Values)
		if j.Err != nil || !yield(row{line, x, j.a[:n], j.b[:n], j}) {
			return
		}
	}
}

func (j *Joint) outputVector() []float64 { return make([]float64, j.source.Cols) }

func (r row) pick(vector []float64) []float64 { return r.Pick(vector, &r.joint.picked) }

// logRatios writes log(W/Q) to r.a and returns it.
func (r row) logRatios(logQ []float64) []float64 {
	probability.Logs(r.a, r.Distribution)
	kernel.AddScaled(r.a, r.a, -1, r.pick(logQ))
	return r.a
}

// divergence is D_α(W_x‖Q). It overwrites r.a.
func (r row) divergence(logQ []float64, alpha float64) float64 {
	return probability.UnscaledMean(r.Values, r.joint.source.RowExcess(r.x), r.logRatios(logQ), alpha-1)
}
