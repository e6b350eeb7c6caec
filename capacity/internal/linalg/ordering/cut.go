package ordering

import (
	"math"
	"math/bits"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A separator of more than this many times its smaller side saves nothing.
const thickestSeparator = 2

// A cut parts the columns by a plane through their points. The rows with columns
// on both sides are its separator. Each cut is one bit, so one pass tries them all.
var (
	// A difference of distances is straighter than either, and on a tree it cuts one branch.
	normals = [...]point{
		{1, -1, 0, 0}, {1, 0, -1, 0}, {1, 0, 0, -1}, {0, 1, -1, 0}, {0, 1, 0, -1}, {0, 0, 1, -1},
		{1, 1, -1, -1}, {1, -1, 1, -1}, {1, -1, -1, 1},
		{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1},
	}
	// In standard deviations from the mean.
	offsets = [...]float64{0, -0.35, 0.35}
)

const (
	planes = len(normals)
	cuts   = planes * len(offsets)
)

func (p *point) along(normal *point) float64 {
	return float64(p[0]*normal[0] + p[1]*normal[1] + p[2]*normal[2] + p[3]*normal[3])
}

// bestCut returns the bit of the best cut, or −1 if none is good.
func (g *Graph) bestCut(rows []int32) int {
	g.placeColumns(rows)
	var above, across [cuts]int
	for _, r := range rows {
		all, some := g.sidesOf(r)
		countBits(&above, all)
		countBits(&across, some&^all)
	}
	best, bestRatio := -1, math.Inf(1)
	for cut := range cuts {
		below := len(rows) - above[cut] - across[cut]
		// Even one row takes a panel, so among tiny separators balance decides.
		ratio := float64(across[cut]+height) / (float64(below) * float64(above[cut]))
		if across[cut] <= thickestSeparator*min(below, above[cut]) && ratio < bestRatio {
			best, bestRatio = cut, ratio
		}
	}
	return best
}

// separate removes the best separator of the component that was last embedded, and
// moves it to the end of rows. It is empty if no cut is good.
func (g *Graph) separate(rows []int32) []int32 {
	best := g.bestCut(rows)
	if best < 0 || g.team.Stopped() {
		return nil
	}
	kept := 0
	for i, r := range rows {
		all, some := g.sidesOf(r)
		if (some&^all)>>best&1 == 0 {
			rows[i], rows[kept] = rows[kept], r
			kept++
			continue
		}
		g.level[r] = removed
		for _, y := range g.row(r) {
			g.onBorder[y] = true
		}
	}
	return rows[kept:]
}

// placeColumns finds the side of each column under each cut.
func (g *Graph) placeColumns(rows []int32) {
	var thresholds [planes][len(offsets)]float64
	for n := range normals {
		var sum, squares float64
		for _, r := range rows {
			x := g.rowPoint[r].along(&normals[n])
			sum, squares = sum+x, squares+x*x
		}
		mean := sum / float64(len(rows))
		deviation := math.Sqrt(max(squares/float64(len(rows))-mean*mean, 0))
		for i, offset := range offsets {
			thresholds[n][i] = mean + offset*deviation
		}
	}
	memory.Resize(&g.sides, g.cols)
	for _, y := range g.columns {
		var sides uint64
		for n := range normals {
			x := g.columnPoint[y].along(&normals[n])
			for i, threshold := range &thresholds[n] {
				sides |= math.Float64bits(threshold-x) >> 63 << (n*len(offsets) + i)
			}
		}
		g.sides[y] = sides
	}
}

// sidesOf returns the cuts that have all, and some, of a row's columns above them.
func (g *Graph) sidesOf(r int32) (all, some uint64) {
	all = 1<<cuts - 1
	for _, y := range g.row(r) {
		all, some = all&g.sides[y], some|g.sides[y]
	}
	return all, some
}

func countBits(counts *[cuts]int, set uint64) {
	for ; set != 0; set &= set - 1 {
		counts[bits.TrailingZeros64(set)]++
	}
}
