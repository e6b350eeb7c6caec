package ordering

import (
	"math"
	"math/bits"
)

const (
	// Smaller pieces fill their few panels whatever the order.
	leastDissected = 8 * height
	// Cuts that only peel a piece must end somewhere.
	deepest = 48
	// A cut takes as long as this many operations of a factorisation for each entry and
	// each row, over the few times that the saving recurs.
	cutFlopsPerEntry, cutFlopsPerRow = 300, 4000
	// A separator of more than this many times its smaller side saves nothing.
	thickestSeparator = 2
)

// Dissect appends to dst[:0] an order by nested dissection. It fails if the
// separators alone take more than that many operations to factor, if memory is
// short, or if the team stops.
func (g *Graph) Dissect(dst []int32, flops float64) (order []int32, ok bool) {
	if !g.prepare() {
		return dst, false
	}
	g.order, g.flops = dst[:0], flops
	g.dissect(g.work, 0, 0)
	return g.order, g.flops >= 0 && !g.team.Stopped()
}

// dissect orders rows that a separator of border rows has cut off.
func (g *Graph) dissect(rows []int32, border, depth int) {
	pushed := len(g.pieces)
	for _, p := range g.split(rows) {
		if g.flops < 0 {
			break
		}
		g.begin(p)
		if depth == deepest || !g.worthCutting(p, border) {
			g.sweep(p, depth > 0)
			continue
		}
		g.embed(p)
		separator := g.separate(p.rows)
		if len(separator) == 0 {
			g.sweep(p, true)
			continue
		}
		g.flops -= math.Pow(float64(len(separator)), 3) / 3
		if g.flops < 0 {
			break
		}
		g.dissect(p.rows[:len(p.rows)-len(separator)], len(separator), depth+1)
		g.cluster(separator)
		if len(separator) >= leastAligned {
			g.order = Align(g.order)
		}
		g.order = append(g.order, separator...)
	}
	g.pieces = g.pieces[:pushed]
}

func (g *Graph) worthCutting(p piece, border int) bool {
	if len(p.rows) < leastDissected {
		return false
	}
	rows, front := float64(len(p.rows)), float64(p.front+border)
	return rows*front*front > cutFlopsPerEntry*float64(g.entries(p.rows))+cutFlopsPerRow*rows
}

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

const cuts = len(normals) * len(offsets)

func (p *point) along(normal *point) float64 {
	return float64(p[0]*normal[0] + p[1]*normal[1] + p[2]*normal[2] + p[3]*normal[3])
}

// separate removes the best separator of the piece that was last embedded, and
// moves it to the end of rows. It is empty if no cut is good.
func (g *Graph) separate(rows []int32) []int32 {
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
		ratio := float64(across[cut]) / (float64(below) * float64(above[cut]))
		if across[cut] <= thickestSeparator*min(below, above[cut]) && ratio < bestRatio {
			best, bestRatio = cut, ratio
		}
	}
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
	var thresholds [len(normals)][len(offsets)]float64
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
	resize(&g.sides, g.cols)
	for _, y := range g.columns {
		var sides uint64
		for n := range normals {
			x := g.columnPoint[y].along(&normals[n])
			for _, threshold := range &thresholds[n] {
				sides = sides<<1 | math.Float64bits(threshold-x)>>63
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
