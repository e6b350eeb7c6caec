package densefactor

import "github.com/alphacap/alphacap/kernel"

// An update subtracts A·Aᵀ from the trailing panels of a matrix, in square blocks.
type update struct {
	m *Matrix
	// A is packed, or if that is empty, columns of m itself from the tile column.
	packed        kernel.Panels
	column, depth int
	first         int // panel
	side, blocks  int // panels in a block, and blocks in a row
}

// SubtractSquare subtracts A·Aᵀ, where A has m's rows and depth columns.
func (m *Matrix) SubtractSquare(a kernel.Panels, depth int) {
	m.subtract(update{packed: a, depth: depth})
}

func (m *Matrix) subtract(p update) {
	panels := m.panels - p.first
	// Large blocks reuse more of the cache, and small ones share out better.
	const blocksInRow, mostGroups = 5, 8
	p.m, p.side = m, group*min(max(panels/(blocksInRow*group), 1), mostGroups)
	p.blocks = (panels + p.side - 1) / p.side
	m.update = p
	m.team.Run(&m.update, p.blocks*p.blocks, FlopCost*tile*float64(panels*panels)*float64(p.depth))
}

func (p *update) operand(panel, k int) kernel.Panels {
	if p.packed.Data == nil {
		return p.m.from(panel, p.column+k/height)
	}
	return kernel.Panels{Data: p.packed.Data[panel*p.packed.Stride+k*height:], Stride: p.packed.Stride}
}

func (p *update) Do(_, part int) {
	m, top, left := p.m, p.first+(p.blocks-1-part%p.blocks)*p.side, p.first+part/p.blocks*p.side
	if left > top {
		return
	}
	for k := 0; k < p.depth; k += Depth {
		length := height * min(Depth, p.depth-k)
		for i := top; i < min(top+p.side, m.panels) && !m.team.Stopped(); i += group {
			end := min(i+group, m.panels)
			for j := left; j < min(left+p.side, end); j++ {
				from := max(i, j)
				m.from(from, j).SubtractProduct(end-from, p.operand(from, k), p.operand(j, k).Data[:length])
			}
		}
	}
}
