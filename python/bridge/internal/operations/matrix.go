package operations

import (
	"errors"
	"fmt"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// A matrix lies in the caller's memory and is never written. It is dense, a stack of dense ones, or compressed sparse rows.
type matrix struct {
	entries message.Array
	// Only a sparse one has these. Its entries are float64.
	rowStarts []int
	columns   []int32
	width     int

	normalize, keepRows bool
}

func (m *matrix) isSparse() bool { return m.rowStarts != nil }

func (m *matrix) dims() (rows, cols int) {
	if m.isSparse() {
		return len(m.rowStarts) - 1, m.width
	}
	shape := m.entries.Shape
	return shape[len(shape)-2], shape[len(shape)-1]
}

// size counts the entries, zeros included.
func (m *matrix) size() float64 {
	if m.isSparse() {
		return float64(len(m.rowStarts)-1) * float64(m.width)
	}
	return float64(message.Size(m.entries.Shape))
}

// stackShape is empty for a single matrix.
func (m *matrix) stackShape() []int { return m.entries.Shape[:max(len(m.entries.Shape)-2, 0)] }

// member is the matrix of a stack with that flat index.
func (m *matrix) member(i int) *matrix {
	rows, cols := m.dims()
	member := *m
	member.entries.Shape = []int{rows, cols}
	if m.entries.Singles != nil {
		member.entries.Singles = m.entries.Singles[i*rows*cols:][:rows*cols]
	} else {
		member.entries.Values = m.entries.Values[i*rows*cols:][:rows*cols]
	}
	return &member
}

// float64s returns the entries with flat indices in [from, to). Those in float32 are widened into room, which must be long enough.
func (m *matrix) float64s(room []float64, from, to int) []float64 {
	if m.entries.Singles == nil {
		return m.entries.Values[from:to]
	}
	for i, single := range m.entries.Singles[from:to] {
		room[i] = float64(single)
	}
	return room[:to-from]
}

// eachEntry visits those that a single matrix stores.
func (m *matrix) eachEntry(visit func(x, y int, entry float64)) {
	rows, cols := m.dims()
	if m.isSparse() {
		for x := range rows {
			for k := m.rowStarts[x]; k < m.rowStarts[x+1]; k++ {
				visit(x, int(m.columns[k]), m.entries.Values[k])
			}
		}
		return
	}
	room := make([]float64, cols)
	for x := range rows {
		for y, entry := range m.float64s(room, x*cols, (x+1)*cols) {
			visit(x, y, entry)
		}
	}
}

func (m *matrix) channelOptions() []capacity.ChannelOption {
	options := []capacity.ChannelOption{capacity.Borrow}
	if m.normalize {
		options = append(options, capacity.NormalizeRows)
	}
	if m.keepRows {
		options = append(options, capacity.KeepRows)
	}
	return options
}

// channel builds that of a single matrix.
func (m *matrix) channel() (*capacity.Channel, error) {
	ch, err := m.build()
	if errors.Is(err, capacity.ErrRowSum) && !m.normalize && m.looksTransposed() {
		err = fmt.Errorf("%w; the columns do sum to 1, so try the transpose", err)
	}
	return ch, err
}

func (m *matrix) build() (*capacity.Channel, error) {
	rows, cols := m.dims()
	switch {
	case m.isSparse():
		return capacity.NewSparse(rows, cols, m.rowStarts, m.columns, m.entries.Values, m.channelOptions()...)
	case m.entries.Singles != nil:
		return capacity.NewDense32(rows, cols, m.entries.Singles, m.channelOptions()...)
	}
	return capacity.NewDense(rows, cols, m.entries.Values, m.channelOptions()...)
}

// looksTransposed reports whether every column has a sum that a row may have.
func (m *matrix) looksTransposed() bool {
	_, cols := m.dims()
	if m.isSparse() && cols > len(m.columns) {
		return false
	}
	sums := make([]float64, cols)
	m.eachEntry(func(_, y int, entry float64) {
		// The library stopped at the bad row, and has not checked the columns of the later ones.
		if y >= 0 && y < cols {
			sums[y] += entry
		}
	})
	_, err := capacity.NewDense(cols, 1, sums, capacity.NoCopy)
	return err == nil
}

// weights is a single matrix as the checker takes it.
func (m *matrix) weights() verify.Matrix {
	rows, cols := m.dims()
	if m.isSparse() {
		return verify.Sparse(rows, cols, m.rowStarts, m.columns, m.entries.Values)
	}
	return verify.Computed(rows, cols, func(x int, row []float64) error {
		copy(row, m.float64s(row, x*cols, (x+1)*cols))
		return nil
	})
}
