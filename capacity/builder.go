package capacity

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A Builder collects the entries of a sparse channel in any order. It is not
// safe for concurrent use.
type Builder struct {
	rows, cols int
	batches    [][]entry // growing one slice would briefly hold everything twice
	count      int
	err        error
}

type entry struct {
	row, col int32
	value    float64
}

// NewBuilder starts a channel of the given size with no entries.
func NewBuilder(rows, cols int) *Builder {
	return &Builder{rows: rows, cols: cols, err: stored.CheckSize(rows, cols)}
}

// Add adds weight to an entry. [Builder.Channel] reports the first bad call.
func (b *Builder) Add(input, output int, weight float64) {
	if b.err == nil && (input < 0 || input >= b.rows) {
		b.err = fault.Invalid("input %d is outside 0 to %d", input, b.rows-1)
	}
	if b.err == nil {
		b.err = stored.CheckEntry(input, output, b.cols, weight)
	}
	if b.err != nil {
		return
	}
	last := len(b.batches) - 1
	if last < 0 || len(b.batches[last]) == cap(b.batches[last]) {
		b.batches = append(b.batches, make([]entry, 0, min(64+b.count, 1<<20)))
		last++
	}
	b.batches[last] = append(b.batches[last], entry{int32(input), int32(output), weight})
	b.count++
}

// Channel builds the channel from the entries so far. The builder stays usable.
func (b *Builder) Channel(options ...ChannelOption) (*Channel, error) {
	if b.err != nil {
		return nil, b.err
	}
	if err := stored.Reserve(b.rows, b.cols, 12*float64(b.count)+8*float64(b.rows)); err != nil {
		return nil, err
	}
	// Counting two places ahead leaves each row's start in place after the fill.
	start := make([]int, b.rows+2)
	for _, batch := range b.batches {
		for _, e := range batch {
			start[e.row+2]++
		}
	}
	for x := 1; x < len(start); x++ {
		start[x] += start[x-1]
	}
	index, values := memory.Make[int32](b.count), memory.Make[float64](b.count)
	for _, batch := range b.batches {
		for _, e := range batch {
			index[start[e.row+1]], values[start[e.row+1]] = e.col, e.value
			start[e.row+1]++
		}
	}
	return NewSparse(b.rows, b.cols, start[:b.rows+1], index, values, append([]ChannelOption{NoCopy}, options...)...)
}
