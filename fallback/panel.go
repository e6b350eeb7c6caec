package fallback

// A panel holds eight rows, column after column.
const panelRows = 8

// SubtractPanelProduct subtracts a·bᵀ from the first eight columns of c, for
// count panels of a and c and the one panel b.
func SubtractPanelProduct(c []float64, cStride int, a []float64, aStride, count int, b []float64) {
	for p := range count {
		for j := 0; j < panelRows; j += 2 {
			for i := 0; i < panelRows; i += 4 {
				subtractTile(c[p*cStride+j*panelRows+i:], a[p*aStride:][:len(b)], b, i, j)
			}
		}
	}
}

// subtractTile handles four rows from i and two columns from j.
func subtractTile(c, a, b []float64, i, j int) {
	var s0, s1, s2, s3, t0, t1, t2, t3 float64
	i, j = i&4, j&6 // tells the compiler that the indices below are in range
	for ; len(a) >= panelRows && len(b) >= panelRows; a, b = a[panelRows:], b[panelRows:] {
		x, y := (*[panelRows]float64)(a), (*[panelRows]float64)(b)
		s, t := y[j], y[j+1]
		s0, t0 = s0+x[i]*s, t0+x[i]*t
		s1, t1 = s1+x[i+1]*s, t1+x[i+1]*t
		s2, t2 = s2+x[i+2]*s, t2+x[i+2]*t
		s3, t3 = s3+x[i+3]*s, t3+x[i+3]*t
	}
	c[0], c[1], c[2], c[3] = c[0]-s0, c[1]-s1, c[2]-s2, c[3]-s3
	c[8], c[9], c[10], c[11] = c[8]-t0, c[9]-t1, c[10]-t2, c[11]-t3
}

// SolvePanels replaces the first eight columns of count panels of c by c·L⁻ᵀ.
// factor is the lower triangle L as a panel, with reciprocals on its diagonal.
func SolvePanels(c []float64, stride, count int, factor []float64) {
	for p := range count {
		column := func(j int) *[panelRows]float64 { return (*[panelRows]float64)(c[p*stride+j*panelRows:]) }
		for k := range panelRows {
			x := column(k)
			for i := range x {
				x[i] *= factor[k*panelRows+k]
			}
			for j := k + 1; j < panelRows; j++ {
				later, entry := column(j), factor[k*panelRows+j]
				for i := range x {
					later[i] -= entry * x[i]
				}
			}
		}
	}
}

// PackPanel copies eight rows of data into a panel, with column k multiplied by scale[k].
func PackPanel(panel, data []float64, stride int, rows []int32, scale []float64) {
	for i, r := range rows[:panelRows] {
		for k, v := range data[int(r)*stride:][:len(scale)] {
			panel[k*panelRows+i] = v * scale[k]
		}
	}
}

// SubtractPanelColumns subtracts panel·x from the eight elements of y.
func SubtractPanelColumns(y, panel, x []float64) {
	for i := 0; i < panelRows; i += 4 {
		var s0, s1, s2, s3 float64
		for k, weight := range x {
			part := (*[4]float64)(panel[k*panelRows+i:])
			s0, s1, s2, s3 = s0+weight*part[0], s1+weight*part[1], s2+weight*part[2], s3+weight*part[3]
		}
		y[i], y[i+1], y[i+2], y[i+3] = y[i]-s0, y[i+1]-s1, y[i+2]-s2, y[i+3]-s3
	}
}

// SubtractPanelRows subtracts panelᵀ·y from x, where y has eight elements.
func SubtractPanelRows(x, panel, y []float64) {
	w := *(*[panelRows]float64)(y)
	for k := range x {
		c := (*[panelRows]float64)(panel[k*panelRows:])
		x[k] -= (w[0]*c[0] + w[1]*c[1] + w[2]*c[2] + w[3]*c[3]) + (w[4]*c[4] + w[5]*c[5] + w[6]*c[6] + w[7]*c[7])
	}
}
