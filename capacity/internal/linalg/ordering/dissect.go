package ordering

import "math"

const (
	// Smaller components fill their few panels whatever the order.
	leastDissected = 8 * height
	// Cuts that only peel a component must end somewhere.
	maxDepth = 48
	// A cut is tried where the band order takes this many operations for each entry and each
	// row. Its share of the saving, over several factorisations, then pays for it.
	cutFlopsPerEntry, cutFlopsPerRow = 300, 4000
	// Besides its arithmetic, an entry of the factor takes as long as this many operations.
	entryFlops = 60
)

// Dissect appends to dst[:0] an order by nested dissection, in which a component is sorted by level
// instead if that is cheaper. It fails if some component alone takes more than that many
// operations to factor, if memory is short, or if the team stops.
func (g *Graph) Dissect(dst []int32, flops float64) (order []int32, ok bool) {
	if !g.prepare() {
		return dst, false
	}
	g.order, g.limit, g.saved = dst[:0], flops, g.saved[:0]
	ok = g.dissect(g.work, 0) <= flops
	return g.order, ok && !g.team.Stopped()
}

// dissect orders any set of rows, and returns the operations that they take.
func (g *Graph) dissect(rows []int32, depth int) (flops float64) {
	pushed := len(g.components)
	for _, p := range g.split(rows, depth > 0) {
		if flops > g.limit || g.team.Stopped() {
			break
		}
		g.alignFor(p)
		flops += g.dissectComponent(p, depth)
	}
	g.components = g.components[:pushed]
	return flops
}

func (g *Graph) dissectComponent(p component, depth int) float64 {
	g.sortByLevel(&p, depth > 0)
	banded, border := g.bandFlops(p.rows)
	cutFlops := cutFlopsPerEntry*float64(g.entries(p.rows)) + cutFlopsPerRow*float64(len(p.rows))
	cutMayPay := len(p.rows) >= leastDissected && depth < maxDepth && banded >= cutFlops
	if !cutMayPay || g.team.Stopped() {
		g.clusterSlabs(p, depth > 0)
		g.order = append(g.order, p.rows...)
		return banded
	}
	g.embed(p)
	g.clusterSlabs(p, true)
	saved, ordered, aligned := len(g.saved), len(g.order), g.aligned
	g.saved = append(g.saved, p.rows...)
	flops := g.cut(p.rows, border, min(banded, g.limit), depth)
	if flops >= banded {
		g.order, g.aligned = append(g.order[:ordered], g.saved[saved:]...), aligned
	}
	g.saved = g.saved[:saved]
	return min(flops, banded)
}

// cut orders the sides of an embedded component, and then its separator. It returns
// the operations, or +Inf if they would pass the limit.
func (g *Graph) cut(rows []int32, border int, limit float64, depth int) float64 {
	separator := g.separate(rows)
	s, b := float64(len(separator)), float64(border)
	flops := s * (s*s/3 + s*b + b*b + entryFlops*(s/2+b))
	if len(separator) == 0 || flops > limit {
		return math.Inf(1)
	}
	flops += g.dissect(rows[:len(rows)-len(separator)], depth+1)
	g.cluster(separator)
	if len(separator) >= leastAligned {
		g.order = Align(g.order)
	}
	g.order = append(g.order, separator...)
	return flops
}

// bandFlops returns the operations that a component takes in its present order, and
// the number of removed rows that it touches. Each row takes the square of the
// front: the rows that earlier ones have touched, and that are still to come.
func (g *Graph) bandFlops(rows []int32) (flops float64, border int) {
	inFront, touched := g.inFront, g.queue[:0]
	g.columns = g.columns[:0]
	for done, r := range rows {
		for _, y := range g.row(r) {
			if g.reached[y] {
				continue
			}
			g.reached[y], g.columns = true, append(g.columns, y)
			for _, other := range g.column(y) {
				if !inFront[other] {
					inFront[other], touched = true, append(touched, other)
				}
			}
		}
		front := float64(len(touched) - done)
		flops += front * (front + entryFlops)
	}
	for _, r := range touched {
		inFront[r] = false
	}
	g.forgetColumns()
	g.queue = touched
	return flops, len(touched) - len(rows)
}
