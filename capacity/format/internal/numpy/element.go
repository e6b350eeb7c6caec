package numpy

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// element is the type of an array's values.
type element struct {
	class     byte // f, i, u or b, as NumPy has them
	size      int  // of a real number, or of one part of a complex one
	bigEndian bool
}

var (
	supported    = []string{"f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}
	complexParts = map[string]string{"c8": "f4", "c16": "f8"}
)

func parseElement(descr string) (element, error) {
	if descr == "" {
		return element{}, errors.New("the array has named fields; save a plain array of numbers")
	}
	code := strings.TrimLeft(descr, "<>|=")
	code = cmp.Or(complexParts[code], code)
	if !slices.Contains(supported, code) {
		return element{}, fmt.Errorf("the array's type is %s; convert it with astype(float) before saving", fault.Quote(descr))
	}
	return element{code[0], int(code[1] - '0'), descr[0] == '>' || descr[0] != '<' && cpu.IsBigEndian}, nil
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

// space returns the start of dst's own memory, where the file's bytes for
// those values go before widen. This spares a buffer and a copy.
func (e element) space(dst []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), e.size*len(dst))
}

// widen converts the bytes in space(dst) to values. It runs backwards, so
// that no value overwrites bytes that are still needed.
func (e element) widen(dst []float64) {
	if e.class == 'f' && e.size == 8 && e.bigEndian == cpu.IsBigEndian {
		return
	}
	raw := e.space(dst)
	for i := len(dst) - 1; i >= 0; i-- {
		dst[i] = e.value(e.word(raw[i*e.size:]))
	}
}

func (e element) word(raw []byte) uint64 {
	var word uint64
	switch e.size {
	case 1:
		return uint64(raw[0])
	case 2:
		word = uint64(binary.LittleEndian.Uint16(raw))
	case 4:
		word = uint64(binary.LittleEndian.Uint32(raw))
	default:
		word = binary.LittleEndian.Uint64(raw)
	}
	if e.bigEndian {
		return bits.ReverseBytes64(word) >> (64 - 8*e.size)
	}
	return word
}

func (e element) value(word uint64) float64 {
	switch {
	case e.class == 'i':
		unused := 64 - 8*e.size
		return float64(int64(word<<unused) >> unused)
	case e.class != 'f':
		return float64(word)
	case e.size == 8:
		return math.Float64frombits(word)
	case e.size == 4:
		return float64(math.Float32frombits(uint32(word)))
	}
	return fromHalf(word)
}

// fromHalf decodes IEEE 754 binary16: a sign, 5 bits of exponent, 10 of fraction.
func fromHalf(word uint64) float64 {
	sign, exponent, fraction := 1-2*float64(word>>15), int(word>>10&31), float64(word&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
