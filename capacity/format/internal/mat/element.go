package mat

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/numpy"
)

// Some types of element.
const (
	uint8Element      = 2
	int32Element      = 5
	doubleElement     = 9
	matrixElement     = 14
	compressedElement = 15
)

// numberTypes has NumPy's name for each type of element that holds numbers.
var numberTypes = map[uint32]string{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}

var errCutShort = errors.New("the MAT-file is cut short or damaged")

// A stream is a sequence of data elements.
type stream struct {
	r     io.Reader
	order binary.ByteOrder
	// padding follows the element that was read last.
	padding int64
}

// An element's content must be read to its end before the stream goes on.
type element struct {
	kind    uint32
	content *io.LimitedReader
}

// next returns io.EOF at the end of the stream.
func (s *stream) next() (element, error) {
	if _, err := io.CopyN(io.Discard, s.r, s.padding); err != nil {
		return element{}, err
	}
	var tag [8]byte
	if _, err := io.ReadFull(s.r, tag[:]); err != nil {
		return element{}, err
	}
	kind, size := s.order.Uint32(tag[:]), int64(s.order.Uint32(tag[4:]))
	s.padding = 0
	if small := int64(kind >> 16); small > 0 { // up to four bytes stand in the tag itself
		return element{kind & 0xffff, &io.LimitedReader{R: strings.NewReader(string(tag[4:])), N: small}}, nil
	}
	if kind != compressedElement {
		s.padding = -size & 7
	}
	return element{kind, &io.LimitedReader{R: s.r, N: size}}, nil
}

// finish passes over what is left of an element.
func (e element) finish() error {
	_, err := io.CopyN(io.Discard, e.content, e.content.N)
	return err
}

// numbers reads the next element, which may hold at most so many numbers.
func (s *stream) numbers(most float64) ([]float64, error) {
	e, err := s.next()
	if err != nil {
		return nil, err
	}
	return s.numbersOf(e, most)
}

func (s *stream) numbersOf(e element, most float64) ([]float64, error) {
	code, known := numberTypes[e.kind]
	if !known {
		return nil, fmt.Errorf("the MAT-file has data of type %d where numbers are due", e.kind)
	}
	size := int64(code[1] - '0')
	if e.content.N%size != 0 || float64(e.content.N/size) > most {
		return nil, errCutShort
	}
	order := map[binary.ByteOrder]string{binary.LittleEndian: "<", binary.BigEndian: ">"}[s.order]
	return numpy.ReadValues(e.content, order+code, e.content.N/size)
}

func (s *stream) text(longest int64) (string, error) {
	e, err := s.next()
	if err != nil {
		return "", err
	}
	if e.content.N > longest {
		return "", errCutShort
	}
	text := make([]byte, e.content.N)
	_, err = io.ReadFull(e.content, text)
	return string(text), err
}
