package sparsefactor

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
)

// A Cost is the estimated nanoseconds of each method on one thread, and the bytes
// of the buffers. It depends on the pattern alone. As a limit, +Inf allows anything.
// A solve that needs refinement, which only dense columns can cause, takes about three times as long.
type Cost struct{ SetWeights, Factorize, Solve, Bytes float64 }

func (c Cost) within(limit Cost) bool {
	return c.SetWeights <= limit.SetWeights && c.Factorize <= limit.Factorize && c.Solve <= limit.Solve && c.Bytes <= limit.Bytes
}

// An order is chosen for this many steps, each with this many solves. The count
// is half what is usual, so that a search costs less than it is likely to save.
const stepsServed, solvesPerStep = 8, 4

// step is the time of one step of an interior-point method.
func (c Cost) step() float64 { return c.SetWeights + c.Factorize + solvesPerStep*c.Solve }

// Nanoseconds, on the scale of densefactor.FlopCost.
const (
	// Single panels multiply a little more slowly than the dense code's groups of three.
	flopCost = 1.15 * densefactor.FlopCost
	// A column of one panel times that of another.
	columnCost = 2 * tile * flopCost
	// To find an overlap and call the kernel on it.
	callCost = 30
	// To pass over a run that overlaps nothing.
	runCost = 4
	// To copy a tile of the factor, multiply into it, and divide it by the diagonal.
	tileCost = 85
	// To factor a diagonal tile.
	pivotCost = 200
	// To clear a tile of the Gram matrix.
	clearCost = 20
	// To weight a packed column.
	weightCost = 5
	// For a tile, and for a panel, in both halves of a solve.
	solveTileCost, solvePanelCost = 22, 80
	// More for each tile beyond those that the last cache holds.
	fetchCost, cachedTiles = 40, 1 << 15
	// For one row of one rank-one factor, applied to one vector.
	rankOneCost = 3

	// For an entry and for a row, to find each order and its cost.
	levelEntryCost, levelRowCost     = 20, 200
	dissectEntryCost, dissectRowCost = 100, 3000
)

// triangleCost is for a factor of that many panels and tiles, with that many
// products of two tiles, and for that many dense columns beside it.
func triangleCost(panels, tiles, products float64, rank int) Cost {
	const bytesPerPanel = 256 // its runs, its order, and the vectors
	r, rows := float64(rank), height*panels
	solve := solvePanelCost*panels + solveTileCost*tiles + fetchCost*max(tiles-cachedTiles, 0)
	return Cost{
		SetWeights: clearCost*tiles + rankOneCost*r*rows,
		Factorize:  pivotCost*panels + tileCost*tiles + height*columnCost*products + r*(solve/2+rankOneCost*rows*(r+8)/2),
		Solve:      solve + 2*rankOneCost*r*rows,
		Bytes:      2*8*tile*tiles + bytesPerPanel*panels + 3*8*r*rows,
	}
}

// idealCost is about the least that a factorisation takes in any order: that of a band
// as wide as a typical column is long, or of the dense block that the longest one fills.
func idealCost(p *pattern) float64 {
	panels, rank := math.Ceil(float64(p.rows())/height), len(p.dense)
	typical := 2 * p.pairs() / float64(max(p.entries(), 1))
	beside := min(math.Ceil(typical/height), panels/3)
	band := triangleCost(panels, panels*(beside+1), panels*beside*(beside+1)/2, rank)
	side := float64(p.longestColumn()) / height
	block := triangleCost(panels, side*side/2, side*side*side/6, rank)
	return max(band.Factorize, block.Factorize)
}

// largestSeparator is the size of the dense triangle that uses up a limit.
func largestSeparator(limit Cost) float64 {
	return min(math.Cbrt(3*limit.Factorize/flopCost), math.Sqrt(limit.Bytes/8), height*math.Sqrt(2*limit.Solve/solveTileCost))
}
