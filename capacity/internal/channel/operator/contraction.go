package operator

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A contraction multiplies by a Kronecker product, one digit of the index at a time. A step combines whole
// slices of the digits that follow its own, which are too short for vectors at the last digits. So the
// array is transposed halfway, and the last digits come first.
type contraction struct {
	first *factor
	// rest are the other factors, and back their transposes.
	rest, back []*factor
	// The sizes of a slice behind the first digit, and the greatest on the way from one to the other.
	inputs, outputs, greatest int
	cost                      float64 // of one slice
}

func newContraction(factors []*factor) *contraction {
	const stepCost, entryCost = 0.5, 0.25
	c := &contraction{first: factors[0], rest: factors[1:], inputs: 1, outputs: 1}
	for _, f := range c.rest {
		c.back = append(c.back, f.transposed())
		c.inputs, c.outputs = c.inputs*f.Rows, c.outputs*f.Cols
	}
	forward, backward := c.outputs, c.inputs
	c.greatest = max(forward, backward)
	for _, f := range c.rest {
		c.cost += float64(forward/f.Cols) * (stepCost*float64(f.Rows) + entryCost*float64(len(f.Values)))
		forward, backward = forward/f.Cols*f.Rows, backward/f.Rows*f.Cols
		c.greatest = max(c.greatest, forward, backward)
	}
	return c
}

func (f *factor) transposed() *factor {
	var t kernel.Sparse
	linalg.TransposeRows(nil, &t, f.Cols, f.Rows, f.row)
	return &factor{stored.Source{Rows: f.Cols, Cols: f.Rows, Start: t.Start, Index: t.Index, Values: t.Values}}
}

func (c *contraction) operator() *Operator {
	const transposeCost = 2
	slice := c.cost + transposeCost*float64(c.greatest)
	return &Operator{
		NewProducts: func() Products {
			return &contractor{c, memory.Make[float64](c.greatest), memory.Make[float64](c.greatest)}
		},
		Cost:  float64(c.first.Rows)*slice + float64(len(c.first.Values))*float64(c.outputs),
		Bytes: 2 * 8 * float64(c.greatest),
	}
}

type contractor struct {
	*contraction
	now, next []float64
}

func (c *contractor) Average(dst, x []float64, from int) error {
	for at := 0; at < len(dst); at += c.inputs {
		values, columns := c.first.row((from + at) / c.inputs)
		combine(c.now[:c.outputs], x, values, columns)
		copy(dst[at:], c.contract(c.rest, c.outputs))
	}
	return nil
}

func (c *contractor) Spread(sum, p []float64, from int) error {
	for at := 0; at < len(p); at += c.inputs {
		copy(c.now, p[at:][:c.inputs])
		slice := c.contract(c.back, c.inputs)
		values, columns := c.first.row((from + at) / c.inputs)
		for k, y := range columns {
			part := sum[int(y)*c.outputs:][:c.outputs]
			kernel.AddScaled(part, part, values[k], slice)
		}
	}
	return nil
}

// contract multiplies the first size elements of c.now by the product of the factors.
func (c *contractor) contract(factors []*factor, size int) []float64 {
	early, late := 0, size
	for ; early < len(factors) && late*late > size; early++ {
		late /= factors[early].Cols
	}
	// After each half, its digits go to the back.
	for _, half := range [...][]*factor{factors[:early], factors[early:]} {
		outer, inner := 1, size
		for _, f := range half {
			inner /= f.Cols
			for o := range outer {
				for x := range f.Rows {
					values, columns := f.row(x)
					combine(c.next[(o*f.Rows+x)*inner:][:inner], c.now[o*f.Cols*inner:], values, columns)
				}
			}
			outer *= f.Rows
			c.now, c.next = c.next, c.now
		}
		size = outer * inner
		transpose(c.next, c.now, outer, inner)
		c.now, c.next = c.next, c.now
	}
	return c.now[:size]
}

// combine sets dst to the sum of the listed slices of src, each as long as dst, with their weights.
func combine(dst, src, weights []float64, listed []int32) {
	clear(dst)
	slices := kernel.Dense{Data: src, Stride: len(dst)}
	slices.AccumulateRows(dst, listed, weights)
}

func transpose(dst, src []float64, rows, cols int) {
	// A tile this high reads and writes whole cache lines.
	const tile = 8
	for top := 0; top < rows; top += tile {
		height := min(tile, rows-top)
		for j := range cols {
			column := dst[j*rows+top:][:height]
			for i := range column {
				column[i] = src[(top+i)*cols+j]
			}
		}
	}
}
