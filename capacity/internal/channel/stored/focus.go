package stored

import (
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A focusCopy has the sparse rows in focus, which would otherwise be
// picked from all over a matrix far larger than the cache.
//
// If the vectors over the outputs outgrow the cache too, every entry of a
// scattered row misses it. Each stripe's entries are then sorted into windows of
// columns, so that a pass reads those vectors in order and jumps only within
// the stripe's own dots and weights.
type focusCopy struct {
	v    *Powered
	rows []int32 // the very slice that it copies, or nil
	kernel.Sparse
	stripes  int      // if sorted into windows, and otherwise 0
	position []uint16 // of each sorted entry's row in its stripe
	cursors  []int    // for each worker and window
}

const (
	// Smaller matrices stay in cache as they are.
	copiedFrom  = 1 << 19 // entries
	windowsFrom = 1 << 16 // columns
	windowShift = 12      // so that a window fills the first-level cache
	longRow     = 64      // entries
	// A position must fit in 16 bits.
	longestStripe = 1 << 16
	copiedBytes   = 14 // for each entry
)

// focusRoom is how many entries may be copied. With W at 12 bytes for each
// entry and any V at 8, this keeps the total within 24.
func (v *Powered) focusRoom() int {
	// Runs and long rows stream as fast from where they lie, unless the latter gain from windows.
	streams := v.runShare >= 0.5 || v.rowLength() >= longRow && v.Cols < windowsFrom
	if !v.IsSparse() || v.Entries() < copiedFrom || streams {
		return 0
	}
	if v.power.Alpha == 1 {
		return len(v.Values) / copiedBytes * 6
	}
	return len(v.Values) / copiedBytes * 3
}

// reserve allocates once for the largest copy, because growing would leave garbage.
func (c *focusCopy) reserve(v *Powered) {
	c.v, c.rows = v, nil
	if room := v.focusRoom(); room > 0 {
		memory.Resize(&c.Start, v.Rows+1)
		memory.Resize(&c.Index, room)
		memory.Resize(&c.Values, room)
		memory.Resize(&c.position, room)
		memory.Resize(&c.cursors, v.team.Workers()*c.windows())
	}
}

func (c *focusCopy) windows() int { return padded(c.v.Cols>>windowShift + 2) }

func (c *focusCopy) holds(rows []int32) bool {
	return len(c.rows) == len(rows) && &c.rows[0] == &rows[0]
}

func (c *focusCopy) copy(v *Powered, rows []int32) {
	room := v.focusRoom()
	c.reserve(v)
	if room == 0 {
		return
	}
	start, inRuns := c.Start[:len(rows)+1], 0
	start[0] = 0
	for i, x := range rows {
		from, to := v.Start[x], v.Start[x+1]
		start[i+1] = start[i] + to - from
		if start[i+1] > room {
			return
		}
		if i%16 == 0 && int(v.Index[to-1]-v.Index[from]) < 2*(to-from) {
			inRuns += 16
		}
	}
	c.rows, c.Flush, c.stripes = rows, true, 0
	parts := min(len(rows), maxStripes)
	stripes := 2 * ((len(rows)-1)/(2*longestStripe) + 1)
	isScattered := v.Cols >= windowsFrom && inRuns < len(rows)/2
	// Sorting pays only if it finds several entries in most cache lines.
	fillsLines := start[len(rows)]/stripes > v.Cols/2
	if isScattered && fillsLines && stripes <= parts {
		c.stripes, parts = stripes, stripes
	}
	v.team.Run(c, parts, 5*float64(start[len(rows)]))
}

// Do copies one part of the rows.
func (c *focusCopy) Do(worker, part int) {
	v, parts := c.v, min(len(c.rows), maxStripes)
	if c.stripes > 0 {
		c.sortStripe(worker, part)
		return
	}
	for i := team.Cut(len(c.rows), parts, part); i < team.Cut(len(c.rows), parts, part+1); i++ {
		x := c.rows[i]
		copy(c.Index[c.Start[i]:], v.Index[v.Start[x]:v.Start[x+1]])
		copy(c.Values[c.Start[i]:], v.stored(x))
	}
}

func (c *focusCopy) sortStripe(worker, stripe int) {
	v, from := c.v, team.Cut(len(c.rows), c.stripes, stripe)
	rows, cursors := c.rows[from:team.Cut(len(c.rows), c.stripes, stripe+1)], c.cursors[worker*c.windows():][:c.windows()]
	clear(cursors)
	for i := 0; i < len(rows) && !v.team.Stopped(); i++ {
		for _, y := range v.Index[v.Start[rows[i]]:v.Start[rows[i]+1]] {
			cursors[y>>windowShift+1]++
		}
	}
	cursors[0] = c.Start[from]
	for w := 1; w < len(cursors); w++ {
		cursors[w] += cursors[w-1]
	}
	for i := 0; i < len(rows) && !v.team.Stopped(); i++ {
		values := v.stored(rows[i])
		for k, y := range v.Index[v.Start[rows[i]]:][:len(values)] {
			at := cursors[y>>windowShift]
			cursors[y>>windowShift]++
			// No column, however wrong, may lead a windowed pass outside its vector.
			c.Index[at], c.position[at], c.Values[at] = min(y, int32(v.Cols-1)), uint16(i), values[k]
			// Dropping what is subnormal does what flushing would.
			if values[k] < 0x1p-1022 {
				c.Values[at] = 0
			}
		}
	}
}
