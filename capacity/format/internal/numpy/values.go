package numpy

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// element is the type of an array's values.
type element struct {
	code      string // as NumPy has it, of a real number or of one part of a complex one
	bigEndian bool
}

func (e element) size() int { return int(e.code[1] - '0') }

// wideners has a function for each code that converts the bytes at the start of dst to its values.
var wideners = map[string]func(dst []float64){
	"i1": widen[int8], "i2": widen[int16], "i4": widen[int32], "i8": widen[int64],
	"u1": widen[uint8], "u2": widen[uint16], "u4": widen[uint32], "u8": widen[uint64],
	"b1": widen[uint8], "f2": widenHalves, "f4": widen[float32], "f8": func([]float64) {},
}

var complexParts = map[string]string{"c8": "f4", "c16": "f8"}

func parseElement(descr string) (element, error) {
	code := strings.TrimLeft(descr, "<>|=")
	code = cmp.Or(complexParts[code], code)
	switch {
	case descr == "":
		return element{}, errors.New("the array has named fields; save a plain array of numbers")
	case wideners[code] == nil:
		return element{}, fmt.Errorf("the array's type is %s; convert it with astype(float) before saving", fault.Quote(descr))
	}
	return element{code, descr[0] == '>' || descr[0] != '<' && cpu.IsBigEndian}, nil
}

// ReadValues reads so many bare values of a NumPy type such as "f8". Too few give io.ErrUnexpectedEOF.
func ReadValues(r io.Reader, code string, bigEndian bool, count float64) ([]float64, error) {
	if err := memory.Check("the array", 8*count); err != nil {
		return nil, err
	}
	return element{code, bigEndian}.read(nil, r, int(count))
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
			return values[:len(values)+got/e.size()], io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
		e.decode(part)
		values = values[:len(values)+n]
	}
	return values, nil
}

// space returns the start of dst's own memory, where the file's bytes for
// those values go before decode. This spares a buffer and a copy.
func (e element) space(dst []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), e.size()*len(dst))
}

func (e element) decode(dst []float64) {
	if e.bigEndian != cpu.IsBigEndian {
		for number := range slices.Chunk(e.space(dst), e.size()) {
			slices.Reverse(number)
		}
	}
	wideners[e.code](dst)
}

// widen runs backwards, so that no value overwrites bytes that are still needed.
func widen[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32](dst []float64) {
	for i, value := range slices.Backward(unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst))) {
		dst[i] = float64(value)
	}
}

func widenHalves(dst []float64) {
	widen[uint16](dst)
	for i, word := range dst {
		dst[i] = fromHalf(uint64(word))
	}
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

// RowReader returns a function that reads one row from the whole file. It
// may be called concurrently. If the array is stored by column, it caches
// rows in at most budget bytes, or in one row for each thread if that is more.
func (h Header) RowReader(file io.ReaderAt, budget float64) func(x int, row []float64) error {
	if !h.ByColumn {
		return func(x int, row []float64) error { return h.readAt(file, row, int64(x)*int64(h.Cols)) }
	}
	// 512 float64s make each read a whole page.
	const tallest = 512
	c := &bandCache{Header: &h, file: file, most: runtime.GOMAXPROCS(0) + 1}
	c.height = int(max(1, min(budget/float64(c.most)/(8*float64(h.Cols)), tallest)))
	return c.readRow
}

// readAt fills dst with the values that are stored from index on.
func (h *Header) readAt(file io.ReaderAt, dst []float64, index int64) error {
	raw := h.space(dst)
	if n, err := file.ReadAt(raw, h.Offset+index*int64(h.size())); n < len(raw) {
		return err
	}
	h.decode(dst)
	return nil
}

// bandCache reads rows of a column-major array in bands of neighbours,
// because one row alone costs as many reads as a whole band.
type bandCache struct {
	*Header
	file         io.ReaderAt
	height, most int

	mutex sync.Mutex
	bands []*band // the one used last comes last
}

type band struct {
	wanted int // the first row that it is meant for; guarded by the cache's mutex

	mutex  sync.Mutex
	first  int // the first row that it holds, or -1
	values []float64
}

func (c *bandCache) readRow(x int, row []float64) error {
	first := x - x%c.height
	height := min(c.height, c.Rows-first)
	b := c.bandFor(first)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.first != first {
		b.first, b.values = -1, slices.Grow(b.values[:0], height*c.Cols)[:height*c.Cols]
		column := make([]float64, height)
		for y := range c.Cols {
			if err := c.readAt(c.file, column, int64(y)*int64(c.Rows)+int64(first)); err != nil {
				return err
			}
			for i, value := range column {
				b.values[i*c.Cols+y] = value
			}
		}
		b.first = first
	}
	copy(row, b.values[(x-first)*c.Cols:])
	return nil
}

// bandFor returns the band meant for a first row, or else the least recently used.
func (c *bandCache) bandFor(first int) *band {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	i := slices.IndexFunc(c.bands, func(b *band) bool { return b.wanted == first })
	if i < 0 && len(c.bands) < c.most {
		c.bands = slices.Insert(c.bands, 0, &band{first: -1})
	}
	i = max(i, 0)
	b := c.bands[i]
	b.wanted, c.bands = first, append(slices.Delete(c.bands, i, i+1), b)
	return b
}
