package linear

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// localInverse is a factorised sparse approximate inverse, in blocks (Vecchia's approximation). Under noise
// with a cusp or heavy tails the Gram matrix has full rank, yet once a row's near neighbours
// are known the far ones say little more of it. So the rows are cut into cells of like ones, and
// each cell is eliminated against only its neighbours among the cells before it.
type localInverse struct {
	squarer channel.Squarer
	rows    []int32
	cells   []cell
	// For one cell after another, the positions among the rows of its neighbours and then of its members.
	positions []int32
	current   bool // the cells are those of the rows in use
	diagonal  []float64
	claim     memory.Claim

	cross crossProduct
	// Each row's correlation with each cell's centre, times the row's own norm, and the greatest of them.
	affinities, greatest []float64
	home                 []int32 // the centre of that, or placed once the row is in a cell
	roots, centres       []float64
	list                 []int32
	work, solution       []float64
}

// A cell has the positions from first to end, and its own members from firstMember on.
type cell struct {
	first, firstMember, end int
	denseFactor
}

const (
	// Cells have this many rows on average, and about this many neighbours. On a plane that is a rim two
	// or three rows deep. Twice as many of each save an iteration, and double the cost of the Gram matrices.
	cellRows, cellNeighbours = 32, 64
	// A larger cell is split, or many equal rows would make one that costs as much as a dense factor.
	largestCell = 4 * cellRows
	placed      = -1
)

func (l *localInverse) use(p *Planner, weights []float64) *localInverse {
	l.squarer, l.rows, l.cross.team, l.cross.v = p.squarer, p.rows, p.team, p.v
	if !l.current {
		l.findAffinities(weights)
		l.formCells()
		l.current = true
	}
	return l
}

func (l *localInverse) release() {
	l.squarer, l.rows, l.cross.v = nil, nil, nil
	for c := range l.cells[:cap(l.cells)] {
		l.cells[:c+1][c].v = nil
	}
}

// findAffinities takes scattered rows as centres, and multiplies all rows by them.
func (l *localInverse) findAffinities(weights []float64) {
	k, outputs := len(l.rows), len(weights)
	count := (k-1)/cellRows + 1
	squareRoots(memory.Resize(&l.roots, outputs), weights)
	memory.Grow(&l.affinities, count*k)
	for first := 0; first < count; first += blockWidth {
		width := min(blockWidth, count-first)
		memory.Resize(&l.centres, width*outputs)
		for j := range width {
			centre := l.centres[j*outputs:][:outputs]
			scaledRow(centre, l.cross.v, l.rows, int(scattered(first+j, k)), l.roots)
			kernel.Affine(centre, centre, 1/math.Sqrt(max(kernel.Dot(centre, centre), leastWeight)), 0)
		}
		l.cross.multiply(l.affinities[first*k:], l.rows, l.centres, l.roots)
	}
}

// formCells gives each row to its nearest centre. The neighbours of a cell are the rows that came closest to being in it.
func (l *localInverse) formCells() {
	k := len(l.rows)
	memory.Fill(memory.Grow(&l.greatest, k), leastWeight)
	clear(memory.Grow(&l.home, k))
	centres := len(l.affinities) / k
	for j := range centres {
		for i, affinity := range l.affinities[j*k:][:k] {
			if affinity > l.greatest[i] {
				l.greatest[i], l.home[i] = affinity, int32(j)
			}
		}
	}
	l.cells, l.positions = l.cells[:0], l.positions[:0]
	for j := 0; j < centres; {
		closeness, members := memory.Grow(&l.work, k), l.list[:0]
		for i, home := range l.home {
			closeness[i] = 0
			if home == placed {
				closeness[i] = l.affinities[j*k+i] / l.greatest[i]
			} else if int(home) == j && len(members) < largestCell {
				members, l.home[i] = append(members, int32(i)), placed
			}
		}
		l.list = members
		if len(members) > 0 {
			l.addCell(members, closeness)
		}
		if len(members) < largestCell {
			j++
		}
	}
}

func (l *localInverse) addCell(members []int32, closeness []float64) {
	l.cells = slices.Grow(l.cells, 1)[:len(l.cells)+1] // which keeps the buffers of an earlier cell
	c := &l.cells[len(l.cells)-1]
	c.first = len(l.positions)
	// The rim of a cell on a plane grows as the root of its area.
	l.positions = appendGreatest(l.positions, closeness, int(cellNeighbours*math.Sqrt(float64(len(members))/cellRows)))
	c.firstMember = len(l.positions)
	l.positions = append(l.positions, members...)
	c.end = len(l.positions)
}

func (l *localInverse) SetWeights(w []float64) {
	memory.Grow(&l.diagonal, len(l.rows))
	for n := range l.cells {
		c := &l.cells[n]
		positions := l.positions[c.first:c.end]
		for at := range memory.Grow(&l.list, len(positions)) {
			l.list[at] = l.rows[positions[at]]
		}
		c.use(l.squarer, l.list, false).SetWeights(w)
		for at, i := range positions {
			l.diagonal[i] = -c.negated.At(at, at)
		}
	}
}

func (l *localInverse) Diagonal(dst []float64) { copy(dst, l.diagonal) }

// gather returns the elements of x at a cell's positions.
func (l *localInverse) gather(c *cell, x []float64) []float64 {
	for at := range memory.Grow(&l.work, c.end-c.first) {
		l.work[at] = x[l.positions[c.first+at]]
	}
	return l.work
}

func (l *localInverse) Factorize(d []float64) bool {
	for n := range l.cells {
		if !l.cells[n].Factorize(l.gather(&l.cells[n], d)) {
			return false
		}
	}
	return true
}

// Solve adds up, over the cells, the inverse on members and neighbours less that on the neighbours alone.
func (l *localInverse) Solve(b []float64) {
	clear(memory.Grow(&l.solution, len(b)))
	for n := range l.cells {
		c := &l.cells[n]
		x := l.gather(c, b)
		c.factor.SolveBeyond(x, c.firstMember-c.first)
		for at, i := range l.positions[c.first:c.end] {
			l.solution[i] += x[at]
		}
	}
	copy(b, l.solution)
}
