// Package ordering orders the rows of a sparse matrix A so that the Cholesky
// factor of A·Aᵀ stays sparse. It walks the bipartite graph of rows and columns,
// and never forms A·Aᵀ.
//
// An order is meant to be cut into panels of [kernel.PanelRows] rows. Rows that
// are alike share a panel, and [Gap] keeps unrelated ones apart.
package ordering

import (
	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

const height = kernel.PanelRows

// Gap is a place in an order that holds no row.
const Gap = -1

// Align fills the last panel of order with gaps.
func Align(order []int32) []int32 {
	for len(order)%height != 0 {
		order = append(order, Gap)
	}
	return order
}

// A Graph orders some rows of one pattern. The zero value is ready for Reset,
// and its buffers are reused.
type Graph struct {
	team      *team.Team
	a         kernel.Sparse
	cols      int
	members   []int32
	byColumns kernel.Sparse // the pattern alone

	// The last search.
	level          []int32 // of each row
	queue          []int32 // the rows that it reached
	columns        []int32 // and the columns
	reached        []bool  // false between searches
	columnDistance []float64
	rowDistance    []float64

	rowPoint, columnPoint []point
	sides                 []uint64 // of each column, under each cut
	onBorder              []bool   // columns that a separator touches
	inFront               []bool   // false between uses
	colour                []uint8

	// The order being built.
	work       []int32
	seeds      []int32
	components []component
	order      []int32
	aligned    int     // its length after the last gaps
	saved      []int32 // the band orders of the components that are being cut
	limit      float64 // on its operations
}

// Reset sets the pattern, and the rows of it that are to be ordered.
func (g *Graph) Reset(t *team.Team, a kernel.Sparse, cols int, rows []int32) {
	g.team, g.a, g.cols, g.members = t, a, cols, rows
	g.byColumns.Start = g.byColumns.Start[:0]
}

func (g *Graph) row(r int32) []int32 { return g.a.Index[g.a.Start[r]:g.a.Start[r+1]] }

func (g *Graph) column(y int32) []int32 {
	return g.byColumns.Index[g.byColumns.Start[y]:g.byColumns.Start[y+1]]
}

func (g *Graph) entries(rows []int32) (count int) {
	for _, r := range rows {
		count += len(g.row(r))
	}
	return count
}

// prepare readies the buffers for an order. It fails if they do not fit, or if the team stops.
func (g *Graph) prepare() bool {
	const bytesPerLine = 48 // for all the vectors over rows or columns
	rows := len(g.a.Start) - 1
	if len(g.byColumns.Start) == 0 {
		entries := g.entries(g.members)
		grows := entries > cap(g.byColumns.Index)
		if grows && memory.Check("the graph", 4*float64(entries)+bytesPerLine*float64(rows+g.cols)) != nil {
			return false
		}
		g.transpose()
	}
	memory.Resize(&g.level, rows)
	memory.Resize(&g.rowDistance, rows)
	memory.Resize(&g.columnDistance, g.cols)
	clear(memory.Resize(&g.reached, g.cols))
	clear(memory.Resize(&g.inFront, rows))
	clear(memory.Resize(&g.onBorder, g.cols))
	memory.Copy(&g.work, g.members)
	g.components, g.aligned = g.components[:0], 0
	return !g.team.Stopped()
}

// The team is asked whether it has stopped once in this many rows.
const pollRows = 1 << 10

func (g *Graph) stopsAt(count int) bool { return count%pollRows == pollRows-1 && g.team.Stopped() }

func (g *Graph) transpose() {
	linalg.TransposeRows(g.team, &g.byColumns, g.cols, len(g.members), func(i int) ([]float64, []int32) { return nil, g.row(g.members[i]) })
	if g.team.Stopped() {
		return
	}
	for k, i := range g.byColumns.Index {
		g.byColumns.Index[k] = g.members[i]
	}
}
