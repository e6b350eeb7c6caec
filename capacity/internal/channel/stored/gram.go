package stored

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

const height = kernel.PanelRows

type gramWork struct {
	v      *Powered
	target *densefactor.Matrix
	places []int32   // the rows, repeating the last to fill a panel
	roots  []float64 // of the weights
	packed []float64
	from   int // the first column packed
	depth  int

	// The sparse rows, transposed.
	columns    kernel.Sparse
	transposed bool
	parts      int
}

// GramCost estimates the nanoseconds that one thread needs for Gram on that many rows.
func (v *Powered) GramCost(rows int) float64 {
	return min(packedCost(rows, v.Cols), v.outerCost(rows, v.Cols))
}

// ColumnGramCost is the same for ColumnGram.
func (v *Powered) ColumnGramCost(rows int) float64 {
	return min(packedCost(v.Cols, rows), v.outerCost(rows, rows))
}

func packedCost(size, depth int) float64 {
	return float64(size) * float64(depth) * (0.7 + float64(size)*densefactor.FlopCost)
}

// outerCost is for adding up the outer products of that many lines, which share the rows' entries.
func (v *Powered) outerCost(rows, lines int) float64 {
	if !v.IsSparse() {
		return math.Inf(1)
	}
	entries := float64(rows) * v.rowLength()
	return entries*(8+0.8*entries/float64(lines)) + float64(lines)
}

// About this many entries are packed at a time.
const slabEntries = 1 << 16

// ReserveGram allocates what Gram and ColumnGram need for a target of up to that size.
func (v *Powered) ReserveGram(size int) {
	g, k, longest := &v.gram, float64(padded(size)), max(v.Rows, v.Cols)
	memory.Resize(&g.roots, longest)
	memory.Resize(&g.places, padded(v.Rows))
	memory.Resize(&g.packed, int(min(k*float64(longest), max(slabEntries, 2*densefactor.Depth*k))))
	v.focus.reserve(v)
	if v.IsSparse() {
		entries := int(min(v.Entries(), k*float64(v.LongestRow)))
		memory.Resize(&g.columns.Start, v.Cols+2)
		memory.Resize(&g.columns.Index, entries)
		memory.Resize(&g.columns.Values, entries)
	}
}

// Gram sets target to −V·diag(weights)·Vᵀ for rows that are in memory.
func (v *Powered) Gram(target *densefactor.Matrix, rows []int32, weights []float64) {
	g := v.beginGram(target, len(rows), rows, weights)
	if cost := v.outerCost(len(rows), v.Cols); cost < packedCost(len(rows), v.Cols) {
		linalg.TransposeRows(v.team, &g.columns, v.Cols, len(rows), func(i int) ([]float64, []int32) { return v.Row(rows[i]) })
		g.transposed = true
		g.addOuterProducts(cost)
	} else {
		g.addPacked((*packJob)(g), v.Cols)
	}
}

// ColumnGram sets target to −Vᵀ·diag(weights)·V for rows that are in memory.
func (v *Powered) ColumnGram(target *densefactor.Matrix, rows []int32, weights []float64) {
	g := v.beginGram(target, v.Cols, rows, weights)
	if cost := v.outerCost(len(rows), len(rows)); cost < packedCost(v.Cols, len(rows)) {
		g.transposed = false
		g.addOuterProducts(cost)
	} else {
		g.addPacked((*packColumnsJob)(g), len(rows))
	}
}

func (v *Powered) beginGram(target *densefactor.Matrix, size int, rows []int32, weights []float64) *gramWork {
	g := &v.gram
	g.v, g.target = v, target
	target.Reset(v.team, size)
	target.Clear()
	memory.Resize(&g.roots, len(weights))
	for i, w := range weights {
		g.roots[i] = math.Sqrt(w)
	}
	for i := range memory.Resize(&g.places, padded(len(rows))) {
		g.places[i] = v.place(rows[min(i, len(rows)-1)])
	}
	return g
}

// addPacked has pack fill one panel of a slab at a time, and squares each slab.
func (g *gramWork) addPacked(pack team.Job, depth int) {
	size := padded(g.target.Size())
	slab := max(slabEntries/size/densefactor.Depth, 2) * densefactor.Depth
	for g.from = 0; g.from < depth && !g.v.team.Stopped(); g.from += slab {
		g.depth = min(slab, depth-g.from)
		memory.Grow(&g.packed, size*g.depth)
		g.v.team.Run(pack, size/height, 0.7*float64(len(g.packed)))
		g.target.SubtractSquare(kernel.Panels{Data: g.packed, Stride: height * g.depth}, g.depth)
	}
}

func (g *gramWork) panel(part int) []float64 { return g.packed[part*height*g.depth:][:height*g.depth] }

type packColumnsJob gramWork

func (g *packColumnsJob) Do(_, part int) {
	v, panel, first := g.v, (*gramWork)(g).panel(part), part*height
	clear(panel)
	for k, place := range g.places[g.from:][:g.depth] {
		out, values, root := panel[k*height:][:height], v.stored(place), g.roots[g.from+k]
		if !v.IsSparse() {
			for i, value := range values[first:min(first+height, v.Cols)] {
				out[i] = root * max(value, tiny)
			}
			continue
		}
		index := v.Index[v.Start[place]:][:len(values)]
		for at, _ := slices.BinarySearch(index, int32(first)); at < len(index) && int(index[at]) < first+height; at++ {
			out[int(index[at])-first] = root * max(values[at], tiny)
		}
	}
}

// Entries are raised to this, so that plain Go meets no slow subnormal products.
const tiny = 1e-140

type packJob gramWork

func (g *packJob) Do(_, part int) {
	v, panel := g.v, (*gramWork)(g).panel(part)
	places := g.places[part*height:][:height]
	if !v.IsSparse() {
		m := kernel.Dense{Data: v.dense.Data[g.from:], Stride: v.Cols}
		m.PackPanel(panel, places, g.roots[g.from:][:g.depth])
		return
	}
	clear(panel)
	for i, place := range places {
		values := v.stored(place)
		for k, y := range v.Index[v.Start[place]:][:len(values)] {
			if j := int(y) - g.from; j >= 0 && j < g.depth {
				panel[j*height+i] = values[k] * g.roots[y]
			}
		}
	}
}
