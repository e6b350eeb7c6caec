package densefactor

import "github.com/alphacap/alphacap/kernel"

// Solve replaces b by the solution of the factored system.
func (m *Matrix) Solve(b []float64) { m.SolveBeyond(b, 0) }

// SolveBeyond is Solve, less the solution of the system of the first rows alone.
func (m *Matrix) SolveBeyond(b []float64, first int) {
	x := m.padded[:m.panels*height]
	clear(x[copy(x, b[:m.size]):])
	for p := range m.panels {
		own, panel := (*[height]float64)(x[p*height:]), m.panel(p)
		kernel.SubtractPanelColumns(own, panel[:p*tile], x[:p*height])
		ForwardTile(own, (*[tile]float64)(panel[p*tile:]))
	}
	clear(x[:first])
	for p := m.panels - 1; p >= 0; p-- {
		own, panel := (*[height]float64)(x[p*height:]), m.panel(p)
		BackwardTile(own, (*[tile]float64)(panel[p*tile:]))
		kernel.SubtractPanelRows(x[:p*height], panel[:p*tile], own)
	}
	copy(b, x[:m.size])
}

// The solves with a diagonal tile are written out, since loops would take longer
// than the rest of a narrow band. Entry (i, j) is t[8·j+i].

// ForwardTile replaces x by L⁻¹·x, for a tile L that FactorTile has made.
func ForwardTile(x *[height]float64, t *[tile]float64) {
	x0 := x[0] * t[0]
	x1 := (x[1] - t[1]*x0) * t[9]
	x2 := (x[2] - t[2]*x0 - t[10]*x1) * t[18]
	x3 := (x[3] - t[3]*x0 - t[11]*x1 - t[19]*x2) * t[27]
	x4 := (x[4] - t[4]*x0 - t[12]*x1 - t[20]*x2 - t[28]*x3) * t[36]
	x5 := (x[5] - t[5]*x0 - t[13]*x1 - t[21]*x2 - t[29]*x3 - t[37]*x4) * t[45]
	x6 := (x[6] - t[6]*x0 - t[14]*x1 - t[22]*x2 - t[30]*x3 - t[38]*x4 - t[46]*x5) * t[54]
	x7 := (x[7] - t[7]*x0 - t[15]*x1 - t[23]*x2 - t[31]*x3 - t[39]*x4 - t[47]*x5 - t[55]*x6) * t[63]
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
}

// BackwardTile replaces x by L⁻ᵀ·x.
func BackwardTile(x *[height]float64, t *[tile]float64) {
	x7 := x[7] * t[63]
	x6 := (x[6] - t[55]*x7) * t[54]
	x5 := (x[5] - t[47]*x7 - t[46]*x6) * t[45]
	x4 := (x[4] - t[39]*x7 - t[38]*x6 - t[37]*x5) * t[36]
	x3 := (x[3] - t[31]*x7 - t[30]*x6 - t[29]*x5 - t[28]*x4) * t[27]
	x2 := (x[2] - t[23]*x7 - t[22]*x6 - t[21]*x5 - t[20]*x4 - t[19]*x3) * t[18]
	x1 := (x[1] - t[15]*x7 - t[14]*x6 - t[13]*x5 - t[12]*x4 - t[11]*x3 - t[10]*x2) * t[9]
	x0 := (x[0] - t[7]*x7 - t[6]*x6 - t[5]*x5 - t[4]*x4 - t[3]*x3 - t[2]*x2 - t[1]*x1) * t[0]
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
}
