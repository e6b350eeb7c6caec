package capacity

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// A Channel has one row for each input and one column for each output, and each
// row is a distribution. It is checked when it is built and never changes, so
// any number of goroutines may use it at once.
type Channel struct{ inner pipeline.Channel }

// internal is nil if c is.
func (c *Channel) internal() *pipeline.Channel {
	if c == nil {
		return nil
	}
	return &c.inner
}

// A ChannelOption changes how a channel is built. By default the data is
// copied, a row that sums to within 1% of 1 is rescaled, and any other row is
// refused.
type ChannelOption int

const (
	// NormalizeRows accepts any weights or counts and rescales each row.
	NormalizeRows ChannelOption = iota + 1
	// KeepRows leaves rows unscaled, to reproduce figures computed from a rounded
	// matrix. They must still sum to within 1% of 1. The bounds then concern the
	// defining formula applied to that matrix, which diverges as α nears 1.
	KeepRows
	// NoCopy hands the slices over to the channel, which may rearrange them.
	// The caller must not use them again.
	NoCopy
	// Borrow lets a dense channel read the caller's slice where it lies, and never write it. The slice
	// may be in read-only memory or outside Go's heap. It must stay valid and unchanged for as long as
	// the channel is used. Other constructors copy as usual.
	Borrow
)

// settle reads the options and checks the size of a channel.
func settle(rows, cols int, options []ChannelOption) (s stored.Rules, err error) {
	for _, option := range options {
		switch option {
		case NormalizeRows:
			s.Normalize = true
		case KeepRows:
			s.Keep = true
		case NoCopy:
			s.NoCopy = true
		case Borrow:
			s.Borrow = true
		default:
			return s, fault.Invalid("unknown channel option %d", option)
		}
	}
	if s.Normalize && s.Keep {
		return s, fault.Invalid("NormalizeRows and KeepRows exclude each other")
	}
	if s.NoCopy && s.Borrow {
		return s, fault.Invalid("NoCopy and Borrow exclude each other")
	}
	return s, stored.CheckSize(rows, cols)
}

// Dims returns the numbers of inputs and outputs.
func (c *Channel) Dims() (rows, cols int) { return c.inner.Matrix.Rows, c.inner.Matrix.Cols }

// Row writes the distribution of outputs for input x to dst, which must have
// one element for each output.
func (c *Channel) Row(dst []float64, x int) error {
	if err := c.internal().Check(); err != nil {
		return err
	}
	if x < 0 || x >= c.inner.Matrix.Rows || len(dst) != c.inner.Matrix.Cols {
		return fault.Invalid("cannot write row %d of a %d×%d channel to %d elements", x, c.inner.Matrix.Rows, c.inner.Matrix.Cols, len(dst))
	}
	if c.inner.Part != nil {
		return c.inner.Part.Expand(dst, x)
	}
	return c.inner.Matrix.Expand(dst, x)
}

// WorstRowSum returns the row whose sum, as given, was furthest from 1.
func (c *Channel) WorstRowSum() (row int, sum float64) {
	return c.inner.Matrix.WorstRow, c.inner.Matrix.WorstSum
}
