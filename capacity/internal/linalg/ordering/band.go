package ordering

import (
	"cmp"
	"slices"
)

// A component is a connected set of rows.
type component struct {
	rows       []int32
	peripheral int32 // a row far from the others

	// Once it is sorted by level, the rows in its widest level and in a mean column.
	front, column int
}

const (
	// The order of so few rows makes no difference.
	tinyComponent = 2 * height
	// Gaps follow at least this many rows, so that they waste little.
	leastAligned = 4 * height
	// Rows change places within slabs of this share of the front, which widens it little.
	slabsPerFront = 12
	// A front of this many columns' rows is a surface, not the few points that it is on a line or ring.
	surfaceFront = 3
	// The Gram matrix of shorter columns is cheap however their rows lie.
	leastClusteredColumn = 16
)

// CuthillMcKee appends to dst[:0] the reverse Cuthill–McKee order, with ties settled by
// distance. It fails if memory is short or the team stops.
func (g *Graph) CuthillMcKee(dst []int32) (order []int32, ok bool) {
	if !g.prepare() {
		return dst, false
	}
	g.order = dst[:0]
	for _, p := range g.split(g.work, false) {
		if g.team.Stopped() {
			break
		}
		g.alignFor(p)
		g.sortByLevel(&p, false)
		g.clusterSlabs(p, false)
		g.order = append(g.order, p.rows...)
	}
	return g.order, !g.team.Stopped()
}

// split sorts rows into their connected components, and pushes those on g.components.
func (g *Graph) split(rows []int32, bordered bool) []component {
	g.forget(rows)
	first, done := len(g.components), 0
	seeds := append(g.seeds[:0], rows...)
	g.seeds = seeds
	for i, r := range seeds {
		if g.level[r] != unseen {
			continue
		}
		g.searchFrom(r)
		mayBeCutShort := len(g.queue) >= pollRows || i%pollRows == 0
		if mayBeCutShort && g.team.Stopped() {
			return nil
		}
		p := component{rows: rows[done:][:len(g.queue)]}
		done += copy(p.rows, g.queue)
		if len(p.rows) > tinyComponent && !bordered {
			p.peripheral = g.measureDistances()
		}
		g.components = append(g.components, p)
	}
	return g.components[first:]
}

// alignFor starts a new panel if that pays. A panel that two components share joins
// their borders, and so fills the factor.
func (g *Graph) alignFor(p component) {
	if len(p.rows) >= leastAligned || len(g.order)-g.aligned >= leastAligned {
		g.order = Align(g.order)
		g.aligned = len(g.order)
	}
}

// sortByLevel sorts a component towards its border, or if it has none, towards its peripheral row.
func (g *Graph) sortByLevel(p *component, bordered bool) {
	if len(p.rows) <= tinyComponent {
		slices.Reverse(p.rows)
		return
	}
	g.forget(p.rows)
	g.queue = g.queue[:0]
	if bordered {
		g.queueBorder(p.rows)
	} else {
		g.queue = append(g.queue, p.peripheral)
	}
	p.front = g.search(bordered)
	p.peripheral = g.measureDistances()
	if g.team.Stopped() {
		return
	}
	// The queue is nearly sorted already.
	slices.SortFunc(g.queue, func(a, b int32) int { return cmp.Compare(g.rowDistance[a], g.rowDistance[b]) })
	slices.Reverse(g.queue)
	copy(p.rows, g.queue)
	p.column = g.entries(p.rows) / len(g.columns)
}

// clusterSlabs brings close rows of a sorted component together, where its front is a surface.
func (g *Graph) clusterSlabs(p component, embedded bool) {
	isSurface := embedded || p.front > surfaceFront*p.column
	if p.column < leastClusteredColumn || !isSurface {
		return
	}
	if !embedded {
		g.embed(p)
	}
	for slab := range slices.Chunk(p.rows, height*(p.front/(slabsPerFront*height)+1)) {
		g.cluster(slab)
	}
}

func (g *Graph) queueBorder(rows []int32) {
	for _, r := range rows {
		if slices.ContainsFunc(g.row(r), func(y int32) bool { return g.onBorder[y] }) {
			g.queue = append(g.queue, r)
		}
	}
}

// cluster puts rows whose points are close in the same panel, by halving along the longest axis.
func (g *Graph) cluster(rows []int32) {
	if len(rows) <= height {
		return
	}
	low, high := g.rowPoint[rows[0]], g.rowPoint[rows[0]]
	for _, r := range rows {
		for axis, x := range g.rowPoint[r] {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	longest := 0
	for axis := range landmarks {
		if high[axis]-low[axis] > high[longest]-low[longest] {
			longest = axis
		}
	}
	slices.SortFunc(rows, func(a, b int32) int { return cmp.Compare(g.rowPoint[a][longest], g.rowPoint[b][longest]) })
	half := (len(rows) + height) / (2 * height) * height
	g.cluster(rows[:half])
	g.cluster(rows[half:])
}
