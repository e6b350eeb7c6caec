// Package numpy reads .npy arrays, versions 1.0 to 3.0, and .npz archives of them.
package numpy

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
)

// IsArray reports whether a file that starts with head is a .npy file.
func IsArray(head string) bool { return strings.HasPrefix(head, magic) }

// Header describes the array.
type Header struct {
	grid.Variable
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
	h := &Header{}
	dictionary, err := h.readDictionary(r)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return nil, errors.New("the .npy file ends inside its header")
	} else if err != nil {
		return nil, err
	}
	descr, order, shape := descrKey.FindStringSubmatch(dictionary), orderKey.FindStringSubmatch(dictionary), shapeKey.FindStringSubmatch(dictionary)
	if descr == nil || order == nil || shape == nil {
		return nil, fmt.Errorf("the .npy header %s lacks descr, fortran_order or shape", fault.Quote(dictionary))
	}
	h.Format, h.ByColumn = "a .npy array", order[1] == "True"
	h.Load = func() (*grid.Grid, error) { return h.ReadData(r, false) }
	if strings.Contains(descr[1], "c") {
		h.Complex = descr[1]
	}
	sides := strings.Fields(strings.NewReplacer(",", " ", "L", "").Replace(shape[1])) // Python 2 wrote 3L
	if err := h.SetShape(number.Values(sides)...); err != nil {
		return nil, fmt.Errorf("the array of %s cannot be read: %w", fault.Quote(shape[1]), err)
	}
	h.element, err = parseElement(descr[1])
	return h, err
}

func (h *Header) readDictionary(r io.Reader) (string, error) {
	var start [len(magic) + 2]byte
	_, err := io.ReadFull(r, start[:])
	major, minor := start[len(magic)], start[len(magic)+1]
	switch {
	case err != nil:
		return "", err
	case !IsArray(string(start[:])):
		return "", errors.New("it is no .npy array")
	case major < 1 || major > 3 || minor != 0:
		return "", fmt.Errorf("version %d.%d of the .npy format is unknown", major, minor)
	}
	var length [4]byte
	lengthSize, lengthErr := io.ReadFull(r, length[:min(2*major, 4)])
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeader {
		return "", fmt.Errorf("the .npy header claims %d bytes; the limit is %d", size, maxHeader)
	}
	dictionary := make([]byte, size)
	_, err = io.ReadFull(r, dictionary)
	h.Offset = int64(len(start) + lengthSize + len(dictionary))
	return string(dictionary), cmp.Or(lengthErr, err)
}

// CheckSize compares the header's promise with the size of the whole file.
func (h *Header) CheckSize(fileSize int64) error {
	return h.checkCount(float64(fileSize-h.Offset) / float64(h.size()))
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
	return h.With(values), cmp.Or(h.checkCount(float64(len(values))+float64(extra)), err)
}

// NativeFloat is the size of the entries if they are float32 or float64 that this machine can read in place, and otherwise 0.
func (h *Header) NativeFloat() int {
	isFloat := h.code == "f4" || h.code == "f8"
	if !isFloat || h.bigEndian != cpu.IsBigEndian || h.Offset%int64(h.size()) != 0 {
		return 0
	}
	return h.size()
}
