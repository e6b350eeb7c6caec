// Package measure computes information measures at a given input. It streams
// the rows of W, because a cached W^α suits only inputs without tiny weights.
package measure

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/rescale"
	"github.com/alphacap/alphacap/capacity/internal/tilt"
	"github.com/alphacap/alphacap/kernel"
)

// A Joint is a channel with an input distribution.
type Joint struct {
	ctx    context.Context
	source *matrix.Source
	p      []float64
	input  rescale.Distribution // p, with its faint weights
	// Err is the first failure. Results mean nothing once it is set.
	Err error

	row, gathered, a, b []float64
	faint               []rescale.Faint
}

// New takes a distribution p on the source's rows.
func New(ctx context.Context, source *matrix.Source, p rescale.Distribution) *Joint {
	buffer := func() []float64 { return make([]float64, source.LongestRow) }
	return &Joint{ctx: ctx, source: source, p: p.Values, input: p, row: buffer(), gathered: buffer(), a: buffer(), b: buffer()}
}

// A row is the stored entries of W_x, with two scratch vectors of their length.
type row struct {
	x       int
	w, a, b []float64
	exact   rescale.Distribution // w, with its faint entries
	columns []int32
	joint   *Joint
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
		var line matrix.Line
		line, j.Err = j.source.Read(x, j.row, &j.faint)
		n := len(line.Values)
		if j.Err != nil || !yield(row{x, line.Values, j.a[:n], j.b[:n], line.Distribution, line.Columns, j}) {
			return
		}
	}
}

func (j *Joint) outputVector() []float64 { return make([]float64, j.source.Cols) }

func (r row) column(k int) int {
	if r.columns == nil {
		return k
	}
	return int(r.columns[k])
}

// pick returns the elements of a vector over the outputs that the row's entries meet.
func (r row) pick(vector []float64) []float64 {
	if r.columns == nil {
		return vector
	}
	for k, y := range r.columns {
		r.joint.gathered[k] = vector[y]
	}
	return r.joint.gathered[:len(r.columns)]
}

// addTo adds weight times values, one for each entry, to a vector over the outputs.
func (r row) addTo(vector []float64, weight float64, values []float64) {
	if r.columns == nil {
		kernel.AddScaled(vector, vector, weight, values)
	}
	for k, y := range r.columns {
		vector[y] += weight * values[k]
	}
}

// logRatios writes log(W/Q) to r.a and returns it.
func (r row) logRatios(logQ []float64) []float64 {
	tilt.Logs(r.a, r.exact)
	kernel.AddScaled(r.a, r.a, -1, r.pick(logQ))
	return r.a
}

// divergence is D_α(W_x‖Q). It overwrites r.a.
func (r row) divergence(logQ []float64, alpha float64) float64 {
	return tilt.UnscaledMean(r.w, r.joint.source.RowExcess(r.x), r.logRatios(logQ), alpha-1)
}
