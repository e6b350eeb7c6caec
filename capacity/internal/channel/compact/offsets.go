package compact

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// offsets are those of the rows. At α = 1 their logarithms would cost more than the whole copy, so each
// is rough until an exact score needs it.
type offsets struct {
	values  []float64 // nil unless the power has any
	isRough []bool    // empty if none is
	pending []int32
}

// Nanoseconds for an entry of an exact offset, and the rows that a thread takes at a time.
const offsetCost, offsetRows = 1.5, 4

func (o *offsets) begin(values []float64, alpha float64) {
	o.values, o.isRough = values, o.isRough[:0]
	if values != nil && alpha == 1 {
		memory.Fill(memory.Resize(&o.isRough, len(values)), true)
	}
}

// write gives row x its first offset. It overwrites scratch.
func (o *offsets) write(x int32, row []float64, alpha float64, scratch []float64) {
	switch {
	case len(o.isRough) > 0:
		o.values[x] = roughXLogX(row)
	case o.values != nil:
		o.values[x] = stored.Offset(row, alpha-1, scratch)
	}
}

// errorOf bounds how far the offset of row x is from the exact one.
func (o *offsets) errorOf(x int32) float64 {
	if len(o.isRough) == 0 || !o.isRough[x] {
		return 0
	}
	return entropyError * (1 + math.Abs(o.values[x]))
}

// largest bounds the magnitude of every offset, rough or exact.
func (o *offsets) largest() float64 {
	if o.values == nil {
		return 0
	}
	largest := stored.LargestMagnitude(o.values)
	return largest + entropyError*(1+largest)
}

// sharpenOffsets makes those of the listed rows exact.
func (c *Channel) sharpenOffsets(rows []int32) {
	o := &c.offsets
	if len(o.isRough) == 0 {
		return
	}
	o.pending = memory.Grow(&o.pending, len(rows))[:0]
	for _, x := range rows {
		if o.isRough[x] {
			o.pending = append(o.pending, x)
		}
	}
	parts := (len(o.pending) + offsetRows - 1) / offsetRows
	c.team.Run((*sharpening)(c), parts, offsetCost*float64(len(o.pending))*float64(c.Cols))
}

type sharpening Channel

func (c *sharpening) Do(worker, part int) {
	o, w := &c.offsets, c.pass.workers[worker]
	for _, x := range o.pending[part*offsetRows : min((part+1)*offsetRows, len(o.pending))] {
		row, err := c.Read(int(x), &w.room)
		if err != nil {
			c.team.Fail(err)
			return
		}
		o.values[x], o.isRough[x] = stored.Offset(row.Values, 0, nil), false
	}
}
