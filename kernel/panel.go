package kernel

import "fmt"

// PanelRows is the height of a panel.
const PanelRows = 8

const tileSize = PanelRows * PanelRows

// Panels is a matrix laid out for multiplication: panels of eight rows, each
// stored column after column. Entry (i, j) is Data[i/8*Stride + j*8 + i%8].
// Its methods may treat subnormals as zero.
type Panels struct {
	Data   []float64
	Stride int
}

// A chunk of three panels by 1024 columns takes AVX2 about 25 µs.
const (
	chunkPanels = 3
	chunkDepth  = 1024 * PanelRows
)

func (m Panels) check(count, width int) {
	if count != 0 && !within(count-1, m.Stride, width, len(m.Data)) {
		panic(fmt.Sprintf("kernel: %d panels of %d elements at stride %d lie outside %d elements", count, width, m.Stride, len(m.Data)))
	}
}

// SubtractProduct subtracts a·bᵀ from the first eight columns of the first
// count panels. b is one panel, and its length sets how many columns of a count.
func (m Panels) SubtractProduct(count int, a Panels, b []float64) {
	same(len(b), len(b)/PanelRows*PanelRows)
	m.check(count, tileSize)
	a.check(count, len(b))
	for p := 0; p < count; p += chunkPanels {
		chunks(len(b), chunkDepth, func(i, j int) {
			subtractPanelProductChunk(m.Data[p*m.Stride:], m.Stride, a.Data[p*a.Stride+i:], a.Stride, min(chunkPanels, count-p), b[i:j])
		})
	}
}

// Solve multiplies the first eight columns of the first count panels by L⁻ᵀ.
// factor is the 8×8 lower triangle L as a panel, with reciprocals on its diagonal.
func (m Panels) Solve(count int, factor []float64) {
	same(len(factor), tileSize)
	m.check(count, tileSize)
	chunks(count, chunkLength/tileSize, func(i, j int) { solvePanelsChunk(m.Data[i*m.Stride:], m.Stride, j-i, factor) })
}

// PackPanel copies eight rows into panel, with column k multiplied by scale[k].
// It may treat subnormals as zero.
func (m *Dense) PackPanel(panel []float64, rows []int32, scale []float64) {
	same(len(rows), PanelRows)
	same(len(panel), PanelRows*len(scale))
	checkRows(rows, m.Stride, len(scale), len(m.Data))
	chunks(len(scale), chunkLength/2, func(i, j int) {
		packPanelChunk(panel[i*PanelRows:], m.Data[i:], m.Stride, rows, scale[i:j])
	})
}

// SubtractPanelColumns subtracts panel·x from y, where panel has a column for each
// element of x. It may treat subnormals as zero, and y must not overlap x.
func SubtractPanelColumns(y *[PanelRows]float64, panel, x []float64) {
	same(len(panel), PanelRows*len(x))
	chunks(len(x), chunkLength, func(i, j int) { subtractPanelColumnsChunk(y[:], panel[i*PanelRows:], x[i:j]) })
}

// SubtractPanelRows subtracts panelᵀ·y from x, on the terms of [SubtractPanelColumns].
func SubtractPanelRows(x, panel []float64, y *[PanelRows]float64) {
	same(len(panel), PanelRows*len(x))
	chunks(len(x), chunkLength, func(i, j int) { subtractPanelRowsChunk(x[i:j], panel[i*PanelRows:], y[:]) })
}
