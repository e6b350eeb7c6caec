package orbits

import (
	"errors"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// ErrTruncated is for an order at which entries that underflow would count.
var ErrTruncated = errors.New("the channel may have entries below 1e-300, which its rows cannot hold, and at orders below 1/8 those count")

// A RowChannel is some inputs of a source, by their rows. It stores V if that fits, and otherwise caches what does.
type RowChannel struct {
	stored.Powered
	fold   *Fold
	inputs []int
	facts  channel.Facts
}

// ByRows takes inputs that lead their orbits, and what Fold.ColumnMax gives.
func ByRows(fold *Fold, inputs []int, columnMax []float64) *RowChannel {
	return &RowChannel{fold: fold, inputs: inputs, facts: fold.Facts(len(inputs), columnMax)}
}

// Facts implements channel.Channel.
func (l *RowChannel) Facts() channel.Facts { return l.facts }

// Raise implements channel.Channel.
func (l *RowChannel) Raise(t *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	if l.fold.Source.LacksRows(power.Alpha) {
		return channel.Raised{}, ErrTruncated
	}
	r := l.fold.raise(power)
	shape, err := r.measure(l.inputs)
	if err != nil {
		return channel.Raised{}, err
	}
	var offsets []float64
	if power.Offsets {
		offsets = make([]float64, len(l.inputs))
	}
	// As for any stored channel, V may take as much again as W.
	bytes, stored, withOffsets := float64(len(l.inputs))*shape.RowBytes(), l.fold.Source.StoredBytes(), power.Offsets
	v := r.computed(l.inputs, offsets, &withOffsets)
	if bytes <= max(power.Budget, stored) {
		v, err = r.store(t, l.inputs, shape, offsets)
		if err != nil {
			return channel.Raised{}, err
		}
	}
	own, err := l.Adopt(t, v, offsets, power.Budget, weights, sum)
	withOffsets = false
	raised := r.bounds(own.Depth)
	raised.Wide, raised.Cached = own.Wide, own.Cached
	if v.Fill == nil && bytes > stored {
		raised.Cached = bytes
	}
	return raised, err
}
