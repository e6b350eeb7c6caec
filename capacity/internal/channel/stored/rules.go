package stored

import (
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// Rules say how the caller's weights become a channel.
type Rules struct {
	Normalize bool // rows may have any sum
	Keep      bool // rows are not rescaled
	NoCopy    bool // the caller's slices may be taken over
	Borrow    bool // they may be kept, but not written
}

// CheckSize refuses what cannot be indexed.
func CheckSize(rows, cols int) error {
	if rows < 1 || cols < 1 {
		return fault.Invalid("a channel needs at least one row and one column, not %d×%d", rows, cols)
	}
	if max(rows, cols) > math.MaxInt32-8 {
		return fmt.Errorf("a %d×%d channel is %w: the limit is %d rows or columns", rows, cols, memory.ErrTooLarge, math.MaxInt32-8)
	}
	return nil
}

// Reserve checks that a channel's vectors and that many bytes of entries fit in memory.
func Reserve(rows, cols int, bytes float64) error {
	return memory.Check(fmt.Sprintf("a %d×%d channel", rows, cols), bytes+8*(float64(rows)+float64(cols)))
}

// A row must sum to within 1% of 1. The rest lets one that sums to 0.99 on paper through.
const rowSumSlack = 0.01 + 1e-12

// AllowsSum reports whether a row may have that sum.
func (s Rules) AllowsSum(sum float64) bool {
	return sum != 0 && (s.Normalize || math.Abs(sum-1) <= rowSumSlack)
}

// checkRow returns the sum of row x, or why that row cannot be a distribution.
func (s Rules) checkRow(x int, values []float64, columns []int32) (float64, error) {
	sum := kernel.Sum(values)
	if low, _ := kernel.Range(values); low < 0 || !probability.Valid(sum) {
		for k, v := range values {
			if !probability.Valid(v) {
				if columns != nil {
					k = int(columns[k])
				}
				return sum, &fault.RowError{Row: x, Col: k, Value: v, Err: fault.ErrEntry}
			}
		}
	}
	if !s.AllowsSum(sum) {
		return sum, &fault.RowError{Row: x, Col: -1, Value: sum, Err: fault.ErrRowSum}
	}
	return sum, nil
}

// RescaleRow makes a checked row a distribution, unless rows are kept, and appends its
// subnormal entries. The search for those is left out if it is known to find none.
func (s Rules) RescaleRow(values []float64, sum float64, subnormal []probability.Subnormal, mayBeSubnormal bool) []probability.Subnormal {
	if s.Keep {
		return subnormal
	}
	if mayBeSubnormal {
		subnormal = probability.FindSubnormals(subnormal, values, sum)
	}
	probability.Divide(values, sum, subnormal)
	return subnormal
}

// RescalingError bounds the relative error that RescaleRow gives an entry, in units of 2⁻⁵³.
// Of a row's terms only the stored ones count, since adding a zero is exact.
func RescalingError(terms, stored int) float64 {
	return min(channel.SumDepth(terms), float64(stored)) + probability.Rounding
}
