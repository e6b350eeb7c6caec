package densefactor

import "math"

// Factor replaces m by its Cholesky factor, with reciprocals on the diagonal.
// It fails if m is not positive definite in floating point, or if the team stops.
func (m *Matrix) Factor() bool {
	width := Depth / height
	if m.panels <= 4*width {
		width /= 2 // less of the work falls to one thread
	}
	for first := 0; first < m.panels; first += width {
		end := min(first+width, m.panels)
		m.block = [2]int{first, end}
		for i := first; i < end; i += group {
			if !m.eliminate(i) {
				return false
			}
		}
		if end < m.panels {
			cost := FlopCost * tile * height * float64((m.panels-end)*width*width)
			m.team.Run((*eliminateJob)(m), (m.panels-end+group-1)/group, 2*cost)
			m.subtract(update{column: first, depth: width * height, first: end})
		}
	}
	m.clearPadding()
	return !m.team.Stopped()
}

// clearPadding lets Solve take the last panel whole.
func (m *Matrix) clearPadding() {
	used, last := m.rowsIn(m.panels-1), m.panel(m.panels-1)
	for ; used < height && len(last) > 0; last = last[height:] {
		clear(last[used:height])
	}
}

type eliminateJob Matrix

func (j *eliminateJob) Do(_, part int) { (*Matrix)(j).eliminate(j.block[1] + part*group) }

// eliminate finishes the block's columns in the group that starts at panel i.
func (m *Matrix) eliminate(i int) bool {
	first, end := m.block[0], min(i+group, m.panels)
	for j := first; j < min(m.block[1], end); j++ {
		from, row := max(i, j), m.panel(j)
		if j > first {
			m.from(from, j).SubtractProduct(end-from, m.from(from, first), row[first*tile:j*tile])
		}
		if from == j {
			if !FactorTile((*[tile]float64)(row[j*tile:]), m.rowsIn(j)) {
				return false
			}
			from++
		}
		if from < end {
			m.from(from, j).Solve(end-from, row[j*tile:])
		}
	}
	return true
}

// rowsIn leaves out the padding, whose entries are never used.
func (m *Matrix) rowsIn(panel int) int { return min(height, m.size-panel*height) }

// LeastEntry is the size below which an entry of a factor counts as 0, because its products would be subnormal, which is slow.
const LeastEntry = 1e-150

// FactorTile replaces the leading n×n lower triangle of a panel by its Cholesky
// factor, with reciprocals on the diagonal. It fails if that is not positive definite.
func FactorTile(t *[tile]float64, n int) bool {
	for k := range n {
		column := t[k*height:][:n]
		if !(column[k] > 0 && column[k] <= math.MaxFloat64) {
			return false
		}
		inverse := 1 / math.Sqrt(column[k])
		column[k] = inverse
		for i := k + 1; i < n; i++ {
			column[i] *= inverse
			if math.Abs(column[i]) < LeastEntry {
				column[i] = 0
			}
		}
		for j := k + 1; j < n; j++ {
			later, entry := t[j*height:][:n], column[j]
			for i := j; i < n; i++ {
				later[i] -= entry * column[i]
			}
		}
	}
	return true
}
