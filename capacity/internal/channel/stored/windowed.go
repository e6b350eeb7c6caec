package stored

// runWindowed does the rows [from, to) of a pass, which are one stripe.
func (c *focusCopy) runWindowed(pass *rowPass, sum []float64, from, to int) {
	if pass.X != nil {
		clear(pass.Dots[from:to])
		c.inPieces(windowedDotsChunk, pass.Dots[from:to], pass.X, from, to)
	}
	for i := from; i < to; i += longestBlock {
		pass.visit(i, min(i+longestBlock, to))
	}
	if pass.Weights != nil {
		c.inPieces(windowedSumChunk, pass.Weights[from:to], sum, from, to)
	}
}

// A windowedKernel does not check its indices: sortStripe has kept them within the vectors.
type windowedKernel func(overRows, overColumns []float64, position []uint16, index []int32, values []float64, window int)

func (c *focusCopy) inPieces(runWindowed windowedKernel, overRows, overColumns []float64, from, to int) {
	// Assembly cannot be pre-empted, and a piece this long takes some microseconds.
	const piece = 1 << 13
	overColumns = overColumns[:c.v.Cols]
	for at, end := c.Start[from], c.Start[to]; at < end && !c.v.team.Stopped(); at += piece {
		stop := min(at+piece, end)
		runWindowed(overRows, overColumns, c.position[at:stop], c.Index[at:stop], c.Values[at:stop], 1<<windowShift)
	}
}

func windowedDotsGeneric(dots, x []float64, position []uint16, index []int32, values []float64, _ int) {
	addProducts(dots, position, x, index, values)
}

func windowedSumGeneric(weights, sum []float64, position []uint16, index []int32, values []float64, _ int) {
	addProducts(sum, index, weights, position, values)
}

// addProducts is dst[to[k]] += values[k]·x[from[k]].
func addProducts[T, F int32 | uint16](dst []float64, to []T, x []float64, from []F, values []float64) {
	to, from = to[:len(values)], from[:len(values)]
	for k, value := range values {
		dst[to[k]] += value * x[from[k]]
	}
}
