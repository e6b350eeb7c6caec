package capacity

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// An Operator describes a channel by functions, so that it needs no matrix, and may have more inputs than
// fit in memory. They are called from several goroutines at once, must give the same numbers every time,
// and must not keep their slices. An error that they return, or a panic in them, ends the solve.
type Operator struct {
	Rows, Cols int
	// Row writes the entries of row x into row, which arrives full of zeros.
	Row func(x int, row []float64) error

	// Average and Spread are the two products, or are both nil. With them a solve at α = 1 reads each row
	// once, for its entropy, and then only those that it gives weight. Other orders use the rows.
	//
	// Average sets dst[i] = Σ_y W[from+i][y]·values[y].
	Average func(dst, values []float64, from int) error
	// Spread adds Σ_i weights[i]·W[from+i][y] to sum[y].
	Spread func(sum, weights []float64, from int) error
	// Block is the number of rows in each call of a product, but for the last: from is a multiple of it. Threads and
	// ranks share the work by blocks, and each thread needs memory for one. 0 means all rows at once.
	Block int
	// Accuracy bounds the error of each element of a product, relative to the magnitudes of its terms, and how far a
	// row's sum is from 1. The bounds rest on it. 0 means [DefaultAccuracy]. A product by FFT has no such bound.
	Accuracy float64
}

// DefaultAccuracy allows for some nine hundred roundings in a row.
const DefaultAccuracy = 1e-13

// NewOperator builds a channel from functions. It checks a sample of the rows, and of the products against
// them, and a mismatch is an [ErrOperator]. Every row is checked when a solve reads it. That the products agree
// with the rows everywhere else is the caller's promise, and the bounds are proven on that assumption.
//
// The only option is [NormalizeRows], for an operator without products.
func NewOperator(ctx context.Context, op Operator, options ...ChannelOption) (*Channel, error) {
	settings, err := settle(1, 1, options)
	err = cmp.Or(checkOperatorSize(float64(op.Rows), float64(op.Cols)), err)
	if err != nil {
		return nil, err
	}
	switch {
	case op.Row == nil:
		return nil, fault.Invalid("the row function is nil")
	case (op.Average == nil) != (op.Spread == nil):
		return nil, fault.Invalid("an operator needs both products or neither")
	case settings.Keep || settings.Normalize && op.Average != nil:
		return nil, fault.Invalid("an operator cannot keep its rows unscaled, and with products its rows must sum to 1 as they are")
	case op.Block < 0 || !(op.Accuracy >= 0 && op.Accuracy <= coarsestAccuracy):
		return nil, fault.Invalid("Block (%d) must not be negative, and Accuracy (%v) must be from 0 to %v", op.Block, op.Accuracy, coarsestAccuracy)
	}
	op.Accuracy = cmp.Or(op.Accuracy, DefaultAccuracy)
	source, err := operator.FromCaller(ctx, operator.Functions(op), settings)
	if err != nil {
		return nil, err
	}
	return fromSource(source), nil
}

// The allowance for rounding is of first order, which holds up to this error.
const coarsestAccuracy = 1e-6

// checkOperatorSize takes float64s, so that a product of sizes cannot overflow.
func checkOperatorSize(rows, cols float64) error {
	const mostRows, mostCols = min(1<<52, math.MaxInt/2), math.MaxInt32 - 8
	if rows < 1 || cols < 1 {
		return fault.Invalid("a channel needs at least one row and one column, not %.0f×%.0f", rows, cols)
	}
	if rows > mostRows || cols > mostCols {
		return fmt.Errorf("a %.15g×%.15g channel is %w: an operator's limits are %d rows and %d columns", rows, cols, ErrTooLarge, mostRows, mostCols)
	}
	return nil
}

func fromSource(source *operator.Source) *Channel { return &Channel{pipeline.FromOperator(source)} }

// asSource describes a channel that is to be part of another.
func (c *Channel) asSource() (*operator.Source, error) {
	switch err := c.internal().Check(); {
	case err != nil:
		return nil, err
	case c.inner.Cluster != nil:
		return nil, fault.Invalid("a channel that belongs to a cluster can only be solved")
	case c.inner.Matrix.Unscaled != nil:
		return nil, fault.Invalid("this needs rows that sum to 1, not rows left unscaled")
	}
	return c.inner.AsOperator(), nil
}
