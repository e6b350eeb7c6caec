// Package numpy reads .npy arrays, versions 1.0 to 3.0, and .npz archives of them.
package numpy

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
)

// Format is the grid.Grid.Format of these files.
const Format = "a .npy array"

// IsArray reports whether a file that starts with head is a .npy file.
func IsArray(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Header describes the array.
type Header struct {
	grid.Variable
	ByColumn bool
	// Offset is where the data starts in the file.
	Offset int64
	element
}

var (
	descrKey = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
)

// ReadArray offers the one array of a .npy file.
func ReadArray(r io.Reader, offer func(grid.Variable) error) error {
	h, err := ReadHeader(r)
	if err != nil {
		return err
	}
	return offer(h.Variable)
}

// ReadHeader reads up to the start of the data.
func ReadHeader(r io.Reader) (*Header, error) {
	var start [len(magic) + 2]byte
	if err := readHeaderPart(r, start[:]); err != nil {
		return nil, err
	}
	if !IsArray(start[:]) {
		return nil, errors.New("it is no .npy array")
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
	h.element, err = parseElement(string(descr[1]))
	if err != nil {
		return nil, err
	}
	if bytes.ContainsRune(descr[1], 'c') {
		h.Complex = string(descr[1])
	}
	h.Load = func() (*grid.Grid, error) { return h.ReadData(r, false) }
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
	var sides []int
	for side := range strings.FieldsSeq(strings.ReplaceAll(shape, ",", " ")) {
		n, err := strconv.ParseUint(strings.TrimSuffix(side, "L"), 10, 64) // Python 2 wrote 3L
		switch {
		case n > grid.MaxSide:
			return fmt.Errorf("an array of shape %s is %w: the limit is %d rows or columns", fault.Quote(shape), memory.ErrTooLarge, grid.MaxSide)
		case err != nil:
			return fmt.Errorf("the array's shape %s is not a list of sizes", fault.Quote(shape))
		}
		sides = append(sides, int(n))
	}
	h.SetShape(sides...)
	return nil
}

// CheckSize compares the header's promise with the size of the whole file.
func (h *Header) CheckSize(fileSize int64) error {
	return h.checkCount(float64(fileSize-h.Offset) / float64(h.size))
}

func (h *Header) checkCount(present float64) error {
	switch {
	case present < h.Count():
		return fmt.Errorf("the file ends after %d of the %s values that its header promises", int64(present), h.Sides())
	case present > h.Count():
		return fmt.Errorf("the file goes on after its %s values; save one array to a file", h.Sides())
	}
	return nil
}

// ReadData reads what follows the header. If CheckSize has shown that
// the data is there, it is allocated at once; otherwise as it arrives.
func (h *Header) ReadData(r io.Reader, sizeChecked bool) (*grid.Grid, error) {
	if err := memory.Check("a "+h.Sides()+" array", 8*h.Count()); err != nil {
		return nil, err
	}
	var values []float64
	if sizeChecked {
		values = memory.Make[float64](int(h.Count()))[:0]
	}
	values, err := h.read(values, r, int(h.Count()))
	if err != nil && err != io.ErrUnexpectedEOF {
		return nil, err
	}
	// Reaching the end also verifies the checksum of compressed data.
	extra, err := io.Copy(io.Discard, io.LimitReader(r, 1))
	g := h.Dense(values, h.ByColumn)
	g.Format = Format
	return g, cmp.Or(h.checkCount(float64(len(values))+float64(extra)), err)
}

// NativeFloat is the size of the entries if they are float32 or float64 that this machine can read in place, and otherwise 0.
func (h *Header) NativeFloat() int {
	if h.class != 'f' || h.size < 4 || h.bigEndian != cpu.IsBigEndian || h.Offset%int64(h.size) != 0 {
		return 0
	}
	return h.size
}
