// Package densefactor has the symmetric rank-k update and the Cholesky factorisation,
// on the panel layout that the multiplication kernel reads.
package densefactor

import (
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

const (
	height = kernel.PanelRows
	tile   = height * height
	// The kernel is fastest on this many panels, which therefore share a stride.
	group = 3
)

// Depth is how many columns go into one update.
const Depth = 192

// FlopCost is the nanoseconds that one thread needs for an operation in a matrix multiplication.
const FlopCost = 0.02

// A Matrix holds a lower triangle, padded to whole panels.
type Matrix struct {
	team         *team.Team
	size, panels int
	data         []float64
	update       update
	block        [2]int    // the panels of the columns being factored
	padded       []float64 // the vector of a solve, in whole panels
}

// Bytes is the memory that a matrix of that size needs.
func Bytes(size int) float64 { return 4 * float64(size+2*group*height) * float64(size+2*group*height) }

// Reset sets the size and leaves the contents arbitrary.
func (m *Matrix) Reset(t *team.Team, size int) {
	m.team, m.size, m.panels = t, size, (size+height-1)/height
	m.Reserve(size)
}

// Reserve allocates all that a matrix of that size needs.
func (m *Matrix) Reserve(size int) {
	memory.Resize(&m.data, groupStart((size+group*height-1)/(group*height)))
	memory.Resize(&m.padded, size+height)
}

// Size is the number of rows.
func (m *Matrix) Size() int { return m.size }

func groupStart(g int) int { return group * group * tile * (g * (g + 1) / 2) }

// from returns the panels from p to the end of its group, starting at a column of tiles.
func (m *Matrix) from(p, column int) kernel.Panels {
	stride := group * tile * (p/group + 1)
	return kernel.Panels{Data: m.data[groupStart(p/group)+p%group*stride+column*tile:], Stride: stride}
}

// panel is panel p up to its diagonal tile.
func (m *Matrix) panel(p int) []float64 { return m.from(p, 0).Data[:(p+1)*tile] }

// At returns the entry in row i and column j ≤ i.
func (m *Matrix) At(i, j int) float64 { return m.panel(i / height)[j*height+i%height] }

// Clear sets every entry to zero.
func (m *Matrix) Clear() {
	for p := 0; p < m.panels && !m.team.Stopped(); p++ {
		clear(m.panel(p))
	}
}

// SubtractFromRow subtracts scale·values[k] from the entry in row i and column columns[k] ≤ i.
func (m *Matrix) SubtractFromRow(i int, scale float64, columns []int32, values []float64) {
	row := m.panel(i / height)[i%height:]
	for k, j := range columns {
		row[int(j)*height] -= scale * values[k]
	}
}

// SetDifference makes m the diagonal matrix minus other, which may be m.
func (m *Matrix) SetDifference(diagonal []float64, other *Matrix) {
	m.Reset(other.team, other.size)
	for p := 0; p < m.panels && !m.team.Stopped(); p++ {
		panel := m.panel(p)
		kernel.Affine(panel, other.panel(p), -1, 0)
		for i := p * height; i < min((p+1)*height, m.size); i++ {
			panel[i*height+i%height] += diagonal[i]
		}
	}
}

// SetNegatedSum makes m minus the sum of itself and other, which has its size.
func (m *Matrix) SetNegatedSum(other *Matrix) {
	for p := range m.panels {
		panel := m.panel(p)
		kernel.AddScaled(panel, panel, 1, other.panel(p))
		kernel.Affine(panel, panel, -1, 0)
	}
}
