package sparsefactor

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/symmetric"
)

// A Cost is the estimated nanoseconds of each method on one thread, and the bytes
// of the buffers. It depends on the pattern alone. As a limit, +Inf allows anything.
type Cost struct{ SetWeights, Factorize, Solve, Bytes float64 }

func (c Cost) within(limit Cost) bool {
	return c.SetWeights <= limit.SetWeights && c.Factorize <= limit.Factorize && c.Solve <= limit.Solve && c.Bytes <= limit.Bytes
}

// An order is chosen for this many steps, each with this many solves. The count
// is half what is usual, so that a search costs less than it is likely to save.
const stepsServed, solvesPerStep = 8, 4

// step is the time of one step of an interior-point method.
func (c Cost) step() float64 { return c.SetWeights + c.Factorize + solvesPerStep*c.Solve }

// Nanoseconds, on the scale of symmetric.FlopCost.
const (
	// Single panels multiply a little more slowly than the dense code's groups of three.
	flopCost = 1.15 * symmetric.FlopCost
	// A column of one panel times that of another.
	columnCost = 2 * tile * flopCost
	// To find an overlap and call the kernel on it.
	callCost = 20
	// To pass over a run that overlaps nothing.
	runCost = 2
	// To copy a tile of the factor, multiply into it, and divide it by the diagonal.
	tileCost = 70
	// To factor a diagonal tile.
	pivotCost = 200
	// To clear a tile of the product.
	clearCost = 15
	// To weight a packed column.
	weightCost = 5
	// For an entry of A, and for a pair of them, in a product without panels.
	entryCost, pairCost = 6, 1.0
	// For a tile, and for a panel, in both halves of a solve.
	solveTileCost, solvePanelCost = 35, 120
	// For one row of one rank-one factor, applied to one vector.
	rankOneCost = 2

	// For an entry and for a row, to find each order and its cost.
	sweepEntryCost, sweepRowCost     = 12, 150
	dissectEntryCost, dissectRowCost = 60, 3000
)

// triangleCost is for a factor of that many panels and tiles, with that many
// products of two tiles, and for that many dense columns beside it.
func triangleCost(panels, tiles, products float64, rank int) Cost {
	const bytesPerPanel = 256 // its runs, its order, and the vectors
	r, rows := float64(rank), height*panels
	solve := solvePanelCost*panels + solveTileCost*tiles
	return Cost{
		SetWeights: clearCost*tiles + rankOneCost*r*rows,
		Factorize:  pivotCost*panels + tileCost*tiles + height*columnCost*products + r*(solve/2+rankOneCost*rows*(r+8)/2),
		Solve:      solve + 2*rankOneCost*r*rows,
		Bytes:      2*8*tile*tiles + bytesPerPanel*panels + 3*8*r*rows,
	}
}

// bandCost is for factoring a band of that half-width. No order does much better
// when columns of A have that many entries.
func bandCost(rows int, width float64, rank int) float64 {
	panels := math.Ceil(float64(rows) / height)
	beside := min(math.Ceil(width/height), panels/3)
	return triangleCost(panels, panels*(beside+1), panels*beside*(beside+1)/2, rank).Factorize
}

// largestSeparator is the size of the dense triangle that uses up a limit.
func largestSeparator(limit Cost) float64 {
	return min(math.Cbrt(3*limit.Factorize/flopCost), math.Sqrt(limit.Bytes/8), height*math.Sqrt(2*limit.Solve/solveTileCost))
}
