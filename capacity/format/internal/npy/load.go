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
	var values []float64
	if sizeChecked {
		values = memory.Make[float64](h.Rows * h.Cols)[:0]
	}
	values, err := h.read(values, r, h.Rows*h.Cols)
	if err == io.ErrUnexpectedEOF {
		return nil, h.cutShort(int64(len(values)))
	} else if err != nil {
		return nil, err
	}
	// Reaching the end also verifies the checksum of compressed data.
	if _, err := io.ReadFull(r, make([]byte, 1)); err == nil {
		return nil, h.overlong()
	} else if err != io.EOF {
		return nil, err
	}
	return &grid.Grid{Rows: h.Rows, Cols: h.Cols, Values: values, ByColumn: h.ByColumn, Format: Format}, nil
}

// ReadValues reads so many bare values of a NumPy type such as "<f8". Too few
// give io.ErrUnexpectedEOF.
func ReadValues(r io.Reader, descr string, count int64) ([]float64, error) {
	e, err := parseElement(descr)
	if err != nil {
		return nil, err
	}
	if err := memory.Check("the array", 8*float64(count)); err != nil {
		return nil, err
	}
	return e.read(nil, r, int(count))
}

// read extends values to the total. If the data ends early, their length says where.
func (e element) read(values []float64, r io.Reader, total int) ([]float64, error) {
	const step = 1 << 15
	for len(values) < total {
		n := min(step, total-len(values))
		if err := grid.ReserveUpTo(&values, n, total); err != nil {
			return nil, err
		}
		part := values[len(values) : len(values)+n]
		if got, err := io.ReadFull(r, e.space(part)); err == io.EOF || err == io.ErrUnexpectedEOF {
			return values[:len(values)+got/e.size], io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
		e.widen(part)
		values = values[:len(values)+n]
	}
	return values, nil
}
