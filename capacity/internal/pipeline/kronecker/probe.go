package kronecker

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/kernel"
)

// A probe is a row with its likeliest output. A look around that settles most splits for next to nothing.
type probe struct {
	stored.Line
	peak int
}

func newProbe(row stored.Line) probe {
	_, top := kernel.Range(row.Values)
	peak := max(slices.Index(row.Values, top), 0)
	if row.Columns != nil {
		peak = int(row.Columns[peak])
	}
	return probe{row, peak}
}

// mass is that of the outputs from first to end.
func (p probe) mass(first, end int) float64 {
	if p.Columns != nil {
		first, _ = slices.BinarySearch(p.Columns, int32(first))
		end, _ = slices.BinarySearch(p.Columns, int32(end))
	}
	return kernel.Sum(p.Values[first:max(first, end)])
}

// massOfPeakBlock is for blocks of that width.
func (p probe) massOfPeakBlock(width int) float64 {
	first := p.peak / width * width
	return p.mass(first, first+width)
}

// fitsAtPeak reports whether a square of four entries is a product, in blocks of that width.
func (p probe) fitsAtPeak(width int) bool {
	down, across := width, 1
	if p.peak/width > 0 {
		down = -down
	}
	if p.peak%width > 0 {
		across = -across
	}
	entry := func(offset int) float64 { return p.mass(p.peak+offset, p.peak+offset+1) }
	diagonal, other := entry(0)*entry(down+across), entry(down)*entry(across)
	return math.Abs(diagonal-other) <= 4*entryTolerance*diagonal+negligibleEntry
}
