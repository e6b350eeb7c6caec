// Package compact is the form for a large dense channel of which few rows end up mattering. It keeps V in
// 16 bits an entry, and raises rows exactly only when they are asked for.
//
// The copy is read by the passes that allow rough values, and by pricings, to rule rows out.
// Everything else is exact.
package compact

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A Channel keeps its small buffers from one source to the next.
type Channel struct {
	// Powered has the exact rows. Its source must be dense and rescaled, and is set before Raise.
	stored.Powered

	team    *team.Team
	alpha   float64
	offsets offsets

	region memory.Region[uint16]
	codes  []uint16 // nil while there is no copy
	stride int      // of a row, in whole lines
	// An entry of V is about its code times the unit of its column. The code is the power of W times the scale.
	scale, unit []float64
	roughness   channel.Roughness
	depth       float64 // of an exact product

	pass      roughPass
	estimates estimates
}

var (
	_ channel.Channel  = (*Channel)(nil)
	_ channel.RowMaker = (*Channel)(nil)
	_ channel.Squarer  = (*Channel)(nil)
)

const (
	// A column's maximum is raised to this, so that nothing is scaled up from near the end of float64's range.
	leastTop = 0x1p-300
	// A pass over the copy, with its work for each row, takes about this share of the time of an exact one.
	passCostShare = 0.4
	// This covers whatever underflows in float64 on the way to a rough or an exact entry.
	underflow = 0x1p-1000
)

// Raise implements channel.Channel. Its sum is rough, unless the order is one that the copy cannot serve.
func (c *Channel) Raise(t *team.Team, power channel.Power, weights, sum []float64) (raised channel.Raised, err error) {
	c.team, c.alpha = t, power.Alpha
	if power.Alpha < LeastOrder || power.Alpha > GreatestOrder {
		c.dropCopy()
		c.offsets.begin(nil, power.Alpha)
		return c.Powered.Raise(t, power, weights, sum)
	}
	c.stride = (c.Cols + line - 1) &^ (line - 1)
	c.codes, err = c.region.Resize("the channel's compact copy", c.Rows*c.stride)
	if err != nil {
		return raised, err
	}
	raised, offsets, err := c.RaiseOnDemand(t, power, 2*float64(len(c.codes)))
	if err != nil {
		return raised, err
	}
	c.offsets.begin(offsets, c.alpha)
	c.scaleColumns(power.Scale)
	c.estimates.forget()
	c.runRough(channel.Pass{Rows: c.All, Weights: weights, Sum: sum}, true)
	raised.LargestOffset = c.offsets.largest()
	c.roughness.CostShare = passCostShare
	c.depth, raised.Rough = raised.Depth, &c.roughness
	return raised, nil
}

// scaleColumns has each column's greatest entry become 1. What is too small for a code is then small beside
// another row's entry for the same output, whatever that output's share. A scale that the power has does just that.
func (c *Channel) scaleColumns(given []float64) {
	clear(memory.Resize(&c.scale, c.stride))
	scale, unit := c.scale[:c.Cols], memory.Resize(&c.unit, c.Cols)
	if given != nil {
		copy(scale, given)
		memory.Fill(unit, 1)
	} else {
		kernel.Clamp(unit, c.ColumnMax, leastTop, math.MaxFloat64)
		for y, top := range unit {
			scale[y] = 1 / top
		}
		kernel.Pow(unit, unit, c.alpha)
	}
	for y, top := range c.ColumnMax {
		if top == 0 {
			unit[y] = 0
		}
	}
	// Half of the floor is for the entries that were raised to leastEntry, and half for what the products leave out.
	kernel.Affine(memory.Resize(&c.roughness.Floor, c.Cols), unit, 2*leastEntry, underflow)
	c.roughness.Relative = powerError(c.alpha) + productError
}

// Run implements channel.Matrix.
func (c *Channel) Run(pass channel.Pass) int {
	if pass.Rough && c.codes != nil {
		return c.runRough(pass, false)
	}
	if pass.Scoring != (channel.Scoring{}) {
		c.sharpenOffsets(pass.Rows)
	}
	return c.Powered.Run(pass)
}

// Focus implements channel.Matrix. Once the rows that are not wanted exactly would take less room
// than the copy, they replace it.
func (c *Channel) Focus(rows []int32) {
	const codesPerEntry = 4
	if codesPerEntry*(c.Rows-len(rows)) < c.Rows {
		c.replaceCopy()
	}
	c.Powered.Focus(rows)
}

// replaceCopy puts all of V in the place of the copy, if there is room, and reports whether it did.
func (c *Channel) replaceCopy() bool {
	if c.codes == nil || c.Capacity() < c.Rows {
		return false
	}
	c.dropCopy()
	c.Powered.Focus(c.All)
	return true
}

// CanHold implements channel.RowMaker.
func (c *Channel) CanHold(rows []int32) bool { return len(rows) <= c.Capacity() }

func (c *Channel) dropCopy() {
	c.region.Free()
	c.codes = nil
}

// Release drops the references to the source, and frees the large buffers.
func (c *Channel) Release() {
	c.dropCopy()
	c.Powered.Release()
}
