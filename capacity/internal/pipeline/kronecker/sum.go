package kronecker

import (
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// DirectSum is the channel that has the inputs and the outputs of both, each for itself. It is nil if it does not fit, or cannot be read.
func DirectSum(ctx context.Context, first, second *operator.Source) *stored.Source {
	// append may double the room of each entry.
	const entryBytes = 2 * 12
	entries := float64(first.Inputs)*float64(first.LongestRow) + float64(second.Inputs)*float64(second.LongestRow)
	if memory.Check("the factors", entryBytes*entries) != nil {
		return nil
	}
	sum, _ := operator.Store(ctx, stored.Rules{}, entries, first, second)
	return sum
}

// SplitCost returns costs for the inputs of the direct sum, which add up to those of the rows, or nil if none do.
func (f *Factors) SplitCost(cost []float64) (parts []float64) {
	const rounding = 1e-12
	// Beside the cheapest row no huge cost hides a small one.
	var cheapest [2]int
	least := cost[f.Row(0, 0)]
	for i := range f.Inputs[0] {
		for j := range f.Inputs[1] {
			if cost[f.Row(i, j)] <= least {
				cheapest, least = [2]int{i, j}, cost[f.Row(i, j)]
			}
		}
	}
	for i := range f.Inputs[0] {
		parts = append(parts, cost[f.Row(i, cheapest[1])]-least/2)
	}
	for j := range f.Inputs[1] {
		parts = append(parts, cost[f.Row(cheapest[0], j)]-least/2)
	}
	for i, first := range parts[:f.Inputs[0]] {
		for j, second := range parts[f.Inputs[0]:] {
			whole := cost[f.Row(i, j)]
			size := min(math.Abs(whole)+math.Abs(least), math.MaxFloat64)
			if whole != first+second && !(math.Abs(whole-first-second) <= rounding*size) {
				return nil
			}
		}
	}
	return parts
}
