package npy

import (
	"fmt"
	"io"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// Load reads the data that follows the header. If CheckSize has shown that
// the data is there, it is allocated at once; otherwise as it arrives.
func (h *Header) Load(r io.Reader, sizeChecked bool) (*grid.Grid, error) {
	if err := memory.Check(fmt.Sprintf("a %d×%d array", h.Rows, h.Cols), h.Loaded()); err != nil {
		return nil, err
	}
	total := h.Rows * h.Cols
	var values []float64
	if sizeChecked {
		values = memory.Make[float64](total)[:0]
	}
	const step = 1 << 15
	for len(values) < total {
		n := min(step, total-len(values))
		if err := grid.ReserveUpTo(&values, n, total); err != nil {
			return nil, err
		}
		part := values[len(values) : len(values)+n]
		if got, err := io.ReadFull(r, h.space(part)); err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil, h.cutShort(int64(len(values) + got/h.size))
		} else if err != nil {
			return nil, err
		}
		h.widen(part)
		values = values[:len(values)+n]
	}
	// Reaching the end also makes gzip verify its checksum.
	if _, err := io.ReadFull(r, make([]byte, 1)); err == nil {
		return nil, h.overlong()
	} else if err != io.EOF {
		return nil, err
	}
	return &grid.Grid{Rows: h.Rows, Cols: h.Cols, Values: values, ByColumn: h.ByColumn, Format: Format}, nil
}
