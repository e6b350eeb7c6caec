package ordering

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// The levels of rows that a search has yet to reach, and of those in a separator.
const (
	unseen  = -1
	removed = math.MaxInt32
)

// forget readies rows for a search.
func (g *Graph) forget(rows []int32) {
	for _, r := range rows {
		g.level[r] = unseen
	}
}

// searchFrom searches from one row.
func (g *Graph) searchFrom(r int32) {
	g.queue = append(g.queue[:0], r)
	g.search(false)
}

// search goes breadth first from the rows in the queue, and returns the size of
// the widest level. A column's distance is the mean level of its rows, in which
// removed rows count only if the search starts from them.
func (g *Graph) search(fromBorder bool) (widest int) {
	level, reached := g.level, g.reached
	for _, r := range g.queue {
		level[r] = 0
	}
	g.columns = g.columns[:0]
	for done, depth := 0, int32(0); done < len(g.queue); depth++ {
		end := len(g.queue)
		widest = max(widest, end-done)
		for ; done < end; done++ {
			if g.stopsAt(done) {
				done = math.MaxInt
				break
			}
			for _, y := range g.row(g.queue[done]) {
				if !reached[y] {
					reached[y] = true
					g.visitColumn(y, depth, fromBorder)
				}
			}
		}
	}
	g.forgetColumns()
	return widest
}

func (g *Graph) forgetColumns() {
	for _, y := range g.columns {
		g.reached[y] = false
	}
}

// visitColumn queues the new rows of a column that was reached from that depth.
func (g *Graph) visitColumn(y, depth int32, fromBorder bool) {
	level, rows := g.level, g.column(y)
	var ahead int64
	for _, r := range rows {
		l := level[r]
		if l == unseen {
			l = depth + 1
			level[r], g.queue = l, append(g.queue, r)
		}
		ahead += int64(l - depth)
	}
	// A row is level with the search, one ahead, or removed. Counting each kind in the loop would be slower.
	removedRows, later := ahead/int64(removed-depth), ahead%int64(removed-depth)
	counted := int64(len(rows)) - removedRows
	if fromBorder {
		later, counted = later-removedRows, int64(len(rows))
	}
	g.columnDistance[y] = float64(depth) + float64(later)/float64(counted)
	g.columns = append(g.columns, y)
}

// measureDistances gives each row of the last search the mean distance of its columns,
// and returns the farthest. Unlike levels, these tell apart the rows of a wide stencil.
func (g *Graph) measureDistances() (farthest int32) {
	farthest = g.queue[0]
	distance := g.columnDistance
	for _, r := range g.queue {
		row, sum := g.row(r), 0.0
		for _, y := range row {
			sum += distance[y]
		}
		g.rowDistance[r] = sum / float64(max(len(row), 1))
		if g.rowDistance[r] > g.rowDistance[farthest] {
			farthest = r
		}
	}
	return farthest
}

// A point is the distances from a few rows that lie far apart, which serve as coordinates.
type point [landmarks]float32

// Four are the corners of a plane, and enough to span a solid.
const landmarks = 4

// embed gives a point to every row and column of a component.
func (g *Graph) embed(p component) {
	memory.Resize(&g.rowPoint, len(g.level))
	memory.Resize(&g.columnPoint, g.cols)
	landmark := p.peripheral
	for axis := range landmarks {
		g.forget(p.rows)
		g.searchFrom(landmark)
		g.measureDistances()
		for _, y := range g.columns {
			g.columnPoint[y][axis] = float32(g.columnDistance[y])
		}
		var farthest float32
		for _, r := range p.rows {
			at := &g.rowPoint[r]
			at[axis] = float32(g.rowDistance[r])
			nearest := at[0]
			for _, distance := range at[1 : axis+1] {
				nearest = min(nearest, distance)
			}
			if nearest > farthest {
				landmark, farthest = r, nearest
			}
		}
	}
}
