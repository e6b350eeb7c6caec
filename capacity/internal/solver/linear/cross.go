package linear

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A crossProduct multiplies rows of V by many vectors. One reading of the rows serves a
// block of vectors, at the speed of a matrix multiplication, where each would take a pass.
type crossProduct struct {
	team *team.Team
	v    channel.Matrix

	// The multiplication under way.
	rows    []int32
	dst     []float64
	scale   []float64
	count   int       // of the vectors
	packed  []float64 // the vectors, in panels
	scratch []float64 // for each worker
}

const (
	height = kernel.PanelRows
	// With this many vectors, reading and packing the rows is about a quarter of the time.
	blockWidth = 6 * height
	// A worker takes this many panels of rows, on which the kernel is fastest,
	crossPanels = 3
	groupRows   = crossPanels * height
	// and this many of their columns at a time, which stay in cache.
	crossDepth = 512
	// Nanoseconds to read and pack an entry.
	packCost = 0.8
	// A worker's scratch has the rows of one panel, the packed panels, and their tiles of the result.
	crossScratch = (1+crossPanels)*height*crossDepth + groupRows*blockWidth
)

// blockCost is for k rows times up to blockWidth vectors, by a matrix multiplication.
func blockCost(k, outputs, vectors int) float64 {
	return float64(k) * float64(outputs) * (packCost + 2*densefactor.FlopCost*float64(vectors))
}

// blocksPay reports whether that many vectors take less time as a block than as passes.
func blocksPay(v channel.Matrix, list []int32, outputs, vectors int) bool {
	return blockCost(len(list), outputs, vectors) < float64(vectors)*v.PassCost(len(list)) && v.InMemory(list)
}

// multiply sets dst to X·diag(scale)·Vᵀ for the listed rows of V. Both X and dst are stored row after row.
func (c *crossProduct) multiply(dst []float64, list []int32, x, scale []float64) {
	k, outputs := len(list), len(scale)
	for block := range slices.Chunk(x, blockWidth*outputs) {
		c.rows, c.dst, c.scale, c.count = list, dst, scale, len(block)/outputs
		dst = dst[c.count*k:]
		if blocksPay(c.v, list, outputs, c.count) {
			c.multiplyBlock(block)
			continue
		}
		scaled := memory.Resize(&c.packed, outputs)
		for j := range c.count {
			kernel.Mul(scaled, block[j*outputs:][:outputs], scale)
			c.v.Run(channel.Pass{Rows: list, X: scaled, Dots: c.dst[j*k:][:k]})
		}
	}
}

func (c *crossProduct) multiplyBlock(block []float64) {
	outputs, panels := len(c.scale), (c.count+height-1)/height
	vectors := kernel.Dense{Data: block, Stride: outputs}
	memory.Resize(&c.packed, panels*height*outputs)
	for p := range panels {
		var list [height]int32
		for i := range list {
			list[i] = int32(min(p*height+i, c.count-1))
		}
		vectors.PackPanel(c.packed[p*height*outputs:][:height*outputs], list[:], c.scale)
	}
	memory.Resize(&c.scratch, c.team.Workers()*crossScratch)
	c.team.Run(c, (len(c.rows)-1)/groupRows+1, blockCost(len(c.rows), outputs, c.count))
}

// The kernel subtracts its products, so the rows are packed with their signs changed.
var minusOnes = slices.Repeat([]float64{-1}, crossDepth)

func (c *crossProduct) Do(worker, part int) {
	k, outputs, first := len(c.rows), len(c.scale), part*groupRows
	list := c.rows[first:min(first+groupRows, k)]
	panels := (len(list) + height - 1) / height
	scratch := c.scratch[worker*crossScratch:][:crossScratch]
	plain := kernel.Dense{Data: scratch[:height*crossDepth], Stride: crossDepth}
	packed := kernel.Panels{Data: scratch[height*crossDepth:], Stride: height * crossDepth}
	tiles := scratch[(1+crossPanels)*height*crossDepth:]
	clear(tiles)
	for from := 0; from < outputs; from += crossDepth {
		depth := min(crossDepth, outputs-from)
		for p := range panels {
			for i := range height {
				copyColumns(plain.Data[i*crossDepth:][:depth], c.v, list[min(p*height+i, len(list)-1)], from)
			}
			plain.PackPanel(packed.Data[p*packed.Stride:][:height*depth], []int32{0, 1, 2, 3, 4, 5, 6, 7}, minusOnes[:depth])
		}
		for j := 0; j < c.count; j += height {
			target := kernel.Panels{Data: tiles[j*height:], Stride: height * blockWidth}
			target.SubtractProduct(panels, packed, c.packed[j*outputs+from*height:][:height*depth])
		}
	}
	for j := range c.count {
		dst := c.dst[j*k+first:][:len(list)]
		for p := range panels {
			copy(dst[p*height:], tiles[(p*blockWidth+j)*height:][:height])
		}
	}
}

// copyColumns fills dst with the entries of a row in memory, from that column on.
func copyColumns(dst []float64, v channel.Matrix, x int32, from int) {
	values, columns := v.Row(x)
	if columns == nil {
		copy(dst, values[from:])
		return
	}
	clear(dst)
	at, _ := slices.BinarySearch(columns, int32(from))
	for ; at < len(columns) && int(columns[at]) < from+len(dst); at++ {
		dst[int(columns[at])-from] = values[at]
	}
}

var unitWeight = []float64{1}

// scaledRow writes row list[i] of V, which need not be in memory, times scale.
func scaledRow(dst []float64, v channel.Matrix, list []int32, i int, scale []float64) {
	v.Run(channel.Pass{Rows: list[i : i+1], Weights: unitWeight, Sum: dst})
	kernel.Clamp(dst, dst, densefactor.LeastEntry, math.MaxFloat64)
	kernel.Mul(dst, dst, scale)
}
