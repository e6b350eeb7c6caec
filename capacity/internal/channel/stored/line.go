package stored

import (
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// Column is that of entry k.
func (l *Line) Column(k int) int32 {
	if l.Columns == nil {
		return int32(k)
	}
	return l.Columns[k]
}

// NonZeros yields the column and the value of each entry that is not 0.
func (l *Line) NonZeros(yield func(column int32, value float64) bool) {
	for k, value := range l.Values {
		if value != 0 && !yield(l.Column(k), value) {
			return
		}
	}
}

// Pick returns the elements of a vector over the outputs that the entries meet, if need be in *room.
func (l *Line) Pick(vector []float64, room *[]float64) []float64 {
	if l.Columns == nil {
		return vector
	}
	picked := memory.Grow(room, len(l.Columns))
	for k, y := range l.Columns {
		picked[k] = vector[y]
	}
	return picked
}

// Dot is the product with a vector, for where its rounding does not count.
func (l *Line) Dot(vector []float64) (dot float64) {
	if l.Columns == nil {
		return kernel.Dot(l.Values, vector)
	}
	for k, y := range l.Columns {
		dot += l.Values[k] * vector[y]
	}
	return dot
}

// AddTo adds weight times values, one for each entry, to a vector over the outputs.
func (l *Line) AddTo(vector []float64, weight float64, values []float64) {
	if l.Columns == nil {
		kernel.AddScaled(vector, vector, weight, values)
	}
	for k, y := range l.Columns {
		vector[y] += weight * values[k]
	}
}

// Expand writes the line to dst in full, and appends its subnormal entries.
func (l *Line) Expand(dst []float64, subnormal []probability.Subnormal) []probability.Subnormal {
	if l.Columns == nil {
		copy(dst, l.Values)
	} else {
		clear(dst)
	}
	for k, y := range l.Columns {
		dst[y] = l.Values[k]
	}
	for _, f := range l.Subnormal {
		subnormal = append(subnormal, probability.Subnormal{At: l.Column(int(f.At)), Lifted: f.Lifted})
	}
	return subnormal
}
