package derived

import (
	"errors"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/rescale"
	"github.com/alphacap/alphacap/capacity/internal/rows"
	"github.com/alphacap/alphacap/capacity/internal/team"
)

// ErrTruncated is for an order at which entries that underflow would count.
var ErrTruncated = errors.New("the channel may have entries below 1e-300, which its rows cannot hold, and at orders below 1/8 those count")

var errOpaque = errors.New("the rows of this form cannot be expanded")

// Listed is some inputs of a source, by their rows. It stores V if that fits, and otherwise caches what does.
type Listed struct {
	matrix.Powered
	fold   *Fold
	inputs []int
	facts  rows.Facts
}

// NewListed takes inputs that lead their orbits, and what Fold.ColumnMax gives.
func NewListed(fold *Fold, inputs []int, columnMax []float64) *Listed {
	return &Listed{fold: fold, inputs: inputs, facts: fold.Facts(len(inputs), columnMax)}
}

// Facts implements rows.Channel.
func (l *Listed) Facts() rows.Facts { return l.facts }

// Expand implements rows.Channel.
func (l *Listed) Expand([]float64, int) error { return errOpaque }

func (f *Fold) hasRowsAt(alpha float64) bool {
	return !f.Source.Truncated || !rescale.FaintMatters(alpha)
}

// Raise implements rows.Channel.
func (l *Listed) Raise(t *team.Team, power rows.Power, weights, sum []float64) (rows.Raised, error) {
	if !l.fold.hasRowsAt(power.Alpha) {
		return rows.Raised{}, ErrTruncated
	}
	r := l.fold.raise(power)
	shape, err := r.measure(l.inputs)
	if err != nil {
		return rows.Raised{}, err
	}
	var offsets []float64
	if power.Offsets {
		offsets = make([]float64, len(l.inputs))
	}
	// As for any stored channel, V may take as much again as W.
	bytes, stored, withOffsets := float64(len(l.inputs))*shape.rowBytes(), l.fold.Source.StoredBytes, power.Offsets
	v := r.computed(l.inputs, offsets, &withOffsets)
	if bytes <= max(power.Budget, stored) {
		if v, err = r.store(t, l.inputs, shape, offsets); err != nil {
			return rows.Raised{}, err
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
