package stored

import "github.com/alphacap/alphacap/capacity/internal/sys/memory"

// A rowCache places some rows of V in the storage, if they are computed or raised on demand. Before its
// size rows come two blocks for each worker, for the rows that it lacks. So the storage is written from its start.
type rowCache struct {
	size   int
	slots  []int32 // for each row its place, or absent; empty if every row is in its own place
	owners []int32 // for each place its row, or absent
	wanted []bool  // for each place, whether the set in focus holds its row
	places []int32 // the workers' lists for their blocks
	loads  []int32
}

const absent = -1

// planCache returns how many rows of storage are needed.
func (v *Powered) planCache(onDemand bool) int {
	c := &v.cache
	c.size = int(min(float64(v.Rows), v.power.Budget/(8*float64(v.Cols))))
	if c.size == v.Rows && !onDemand {
		return c.size
	}
	first := len(memory.Resize(&c.places, 2*v.team.Workers()*v.blockRows()))
	memory.Fill(memory.Resize(&c.slots, v.Rows), absent)
	memory.Fill(memory.Resize(&c.owners, first+c.size), absent)
	for x := 0; x < c.size && !onDemand; x++ {
		c.slots[x], c.owners[first+x] = int32(first+x), int32(x)
	}
	return len(c.owners)
}

// Recomputes reports whether some rows must be computed again for each pass.
func (v *Powered) Recomputes() bool { return len(v.cache.slots) > 0 }

// Capacity is how many rows can be in memory at once.
func (v *Powered) Capacity() int {
	if v.Recomputes() {
		return v.cache.size
	}
	return v.Rows
}

// fetch makes a block of rows available and returns their places. A worker
// holds two blocks at a time, told apart by turn.
func (v *Powered) fetch(worker, turn int, rows []int32, prepare bool) []int32 {
	if !v.Recomputes() {
		if prepare {
			v.prepareBlock(worker, rows)
		}
		return rows
	}
	c := &v.cache
	first := (2*worker + turn&1) * v.blockRows()
	places := c.places[first:][:len(rows)]
	for i, x := range rows {
		places[i] = c.slots[x]
		if places[i] == absent {
			places[i] = int32(first + i)
		} else if !prepare {
			continue
		}
		if !v.team.Stopped() {
			v.computeRow(worker, x, places[i], prepare)
		}
	}
	return places
}

// Focus prepares for many passes over these rows, and must be called again if
// the slice changes. It brings as many into memory as fit, in place of others.
func (v *Powered) Focus(rows []int32) {
	if !v.Recomputes() {
		v.focus.copy(v, rows)
		return
	}
	c := &v.cache
	clear(memory.Resize(&c.wanted, len(c.owners)))
	for _, x := range rows {
		if c.slots[x] != absent {
			c.wanted[c.slots[x]] = true
		}
	}
	c.loads = memory.Resize(&c.loads, c.size)[:0]
	place := len(c.places)
	for _, x := range rows {
		for place < len(c.wanted) && c.wanted[place] {
			place++
		}
		if c.slots[x] != absent || place == len(c.wanted) {
			continue
		}
		if c.owners[place] != absent {
			c.slots[c.owners[place]] = absent
		}
		c.slots[x], c.owners[place], c.wanted[place] = int32(place), x, true
		c.loads = append(c.loads, x)
	}
	v.team.Run((*loadJob)(v), len(c.loads), computedCost*float64(len(c.loads))*float64(v.Cols))
}

type loadJob Powered

func (j *loadJob) Do(worker, part int) {
	x := j.cache.loads[part]
	(*Powered)(j).computeRow(worker, x, j.cache.slots[x], false)
}

// place is where a row in focus lies in the storage.
func (v *Powered) place(x int32) int32 {
	if v.Recomputes() {
		return v.cache.slots[x]
	}
	return x
}

// roomForRows is the bytes for the rows of V, beside others that are spoken for. It is for a matrix in memory,
// whose rows may take what there is: a caller's budget limits only those that are computed.
func (v *Powered) roomForRows(others float64) float64 {
	// The scratch rows, the vectors of the solver and its Newton system need room too.
	const shareOfFree = 0.75
	whole := 8 * v.Entries()
	if memory.Check("", others+whole/shareOfFree) == nil {
		return whole
	}
	return max(shareOfFree*(memory.Available()-others), 0)
}
