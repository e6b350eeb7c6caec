// Package npy reads NumPy's .npy format, versions 1.0 to 3.0.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
)

// Format is the grid.Grid.Format of these files.
const Format = "a .npy array"

// Is reports whether a file that starts with head is a .npy file.
func Is(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Header describes the array. One of fewer than two dimensions is one row.
type Header struct {
	Rows, Cols int
	ByColumn   bool
	// Offset is where the data starts in the file.
	Offset int64
	element
}

var (
	descrKey = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
)

// ReadHeader reads up to the start of the data.
func ReadHeader(r io.Reader) (*Header, error) {
	var start [len(magic) + 2]byte
	if err := readHeaderPart(r, start[:]); err != nil {
		return nil, err
	}
	major, minor := start[len(magic)], start[len(magic)+1]
	if major < 1 || major > 3 || minor != 0 {
		return nil, fmt.Errorf("version %d.%d of the .npy format is unknown", major, minor)
	}
	var length [4]byte
	lengthSize := min(2*int(major), 4)
	if err := readHeaderPart(r, length[:lengthSize]); err != nil {
		return nil, err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeader {
		return nil, fmt.Errorf("the .npy header claims %d bytes; the limit is %d", size, maxHeader)
	}
	dictionary := make([]byte, size)
	if err := readHeaderPart(r, dictionary); err != nil {
		return nil, err
	}
	descr, order, shape := descrKey.FindSubmatch(dictionary), orderKey.FindSubmatch(dictionary), shapeKey.FindSubmatch(dictionary)
	if descr == nil || order == nil || shape == nil {
		return nil, fmt.Errorf("the .npy header %s lacks descr, fortran_order or shape", fault.Quote(dictionary))
	}
	h := &Header{ByColumn: string(order[1]) == "True", Offset: int64(len(start) + lengthSize + len(dictionary))}
	var err error
	if h.element, err = parseElement(string(descr[1])); err != nil {
		return nil, err
	}
	return h, h.parseShape(string(shape[1]))
}

func readHeaderPart(r io.Reader, part []byte) error {
	_, err := io.ReadFull(r, part)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errors.New("the .npy file ends inside its header")
	}
	return err
}

func (h *Header) parseShape(shape string) error {
	sides := strings.Fields(strings.ReplaceAll(shape, ",", " "))
	if len(sides) > 2 {
		return fmt.Errorf("the array has %d dimensions, but a matrix has two", len(sides))
	}
	h.Rows, h.Cols = 1, 1
	for _, side := range sides {
		n, err := strconv.ParseUint(strings.TrimSuffix(side, "L"), 10, 64) // Python 2 wrote 3L
		switch {
		case n > grid.MaxSide:
			return fmt.Errorf("an array of shape %s is %w: the limit is %d rows or columns", fault.Quote(shape), memory.ErrTooLarge, grid.MaxSide)
		case err != nil:
			return fmt.Errorf("the array's shape %s is not a list of sizes", fault.Quote(shape))
		case n == 0:
			return fmt.Errorf("the array is empty: its shape is %s", fault.Quote(shape))
		}
		h.Rows, h.Cols = h.Cols, int(n)
	}
	return nil
}

// Loaded is the size of the array in bytes once it is in memory.
func (h *Header) Loaded() float64 { return 8 * float64(h.count()) }

func (h *Header) count() int64 { return int64(h.Rows) * int64(h.Cols) }

// CheckSize compares the header's promise with the size of the whole file.
func (h *Header) CheckSize(fileSize int64) error {
	data := fileSize - h.Offset
	switch present := data / int64(h.size); {
	case present < h.count():
		return h.cutShort(present)
	case data > h.count()*int64(h.size):
		return h.overlong()
	}
	return nil
}

func (h *Header) cutShort(present int64) error {
	return fmt.Errorf("the file ends after %d of the %d×%d values that its header promises", present, h.Rows, h.Cols)
}

func (h *Header) overlong() error {
	return fmt.Errorf("the file goes on after its %d×%d values; save one array to a file", h.Rows, h.Cols)
}
