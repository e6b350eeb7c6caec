package message

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// A Reply is written as the pickle of a dict, which Python reads several times faster than any format that
// it would have to take apart itself. It holds only plain data. The zero value is ready.
type Reply struct{ pickle []byte }

// The opcodes of pickle's protocol 4, which Python's module pickletools documents.
const (
	opMark    = '('
	opTuple   = 't' // of everything since the mark, as are the next two
	opList    = 'l'
	opDict    = 'd'
	opStop    = '.'
	opFloat   = 'G'
	opInteger = 0x8a
	opTrue    = 0x88
	opFalse   = 0x89
	opText    = 0x8d
	opBytes   = 0x8e
)

// Bytes finishes the reply.
func (r *Reply) Bytes() []byte {
	r.begin()
	return append(r.pickle, opDict, opStop)
}

// Number adds a float.
func (r *Reply) Number(name string, value float64) {
	r.key(name)
	r.pickle = binary.BigEndian.AppendUint64(append(r.pickle, opFloat), math.Float64bits(value))
}

// Integer adds an int.
func (r *Reply) Integer(name string, value int) {
	r.key(name)
	r.integer(value)
}

// Flag adds a bool.
func (r *Reply) Flag(name string, value bool) {
	r.key(name)
	if value {
		r.op(opTrue)
	} else {
		r.op(opFalse)
	}
}

// Word adds a str.
func (r *Reply) Word(name, value string) {
	r.key(name)
	r.text(value)
}

// Numbers adds an array of float64. A vector goes as its bare bytes, which are quicker to read.
func (r *Reply) Numbers(name string, shape []int, values []float64) {
	r.key(name)
	if len(shape) == 1 {
		r.bytes(bytesOf(values))
	} else {
		r.array(shape, "d", bytesOf(values))
	}
}

// Integers adds an array of intp.
func (r *Reply) Integers(name string, shape []int, values []int) {
	r.key(name)
	r.array(shape, "p", bytesOf(values))
}

// Flags adds an array of bool.
func (r *Reply) Flags(name string, shape []int, values []bool) {
	r.key(name)
	r.array(shape, "?", bytesOf(values))
}

// Words adds an array of str that has at most 256 different ones. It goes as a list of those and an array of places in it.
func (r *Reply) Words(name string, shape []int, word func(i int) string) {
	var different []string
	places := make([]byte, Size(shape))
	for i := range places {
		w := word(i)
		place := slices.Index(different, w)
		if place < 0 {
			place, different = len(different), append(different, w)
		}
		places[i] = byte(place)
	}
	r.key(name)
	r.op(opMark)
	for _, w := range different {
		r.text(w)
	}
	r.array(shape, "B", places)
	r.op(opList)
}

// array writes a tuple of the arguments of numpy.ndarray.
func (r *Reply) array(shape []int, dtype string, data []byte) {
	r.op(opMark)
	r.op(opMark)
	for _, length := range shape {
		r.integer(length)
	}
	r.op(opTuple)
	r.text(dtype)
	r.bytes(data)
	r.op(opTuple)
}

func (r *Reply) bytes(data []byte) {
	r.sized(opBytes, len(data))
	r.pickle = append(r.pickle, data...)
}

func (r *Reply) begin() {
	// A small channel's result fits without growing.
	const usualSize = 768
	if r.pickle == nil {
		r.pickle = append(make([]byte, 0, usualSize), opMark)
	}
}

func (r *Reply) key(name string) {
	r.begin()
	r.text(name)
}

func (r *Reply) text(value string) {
	r.sized(opText, len(value))
	r.pickle = append(r.pickle, value...)
}

func (r *Reply) integer(value int) {
	const width = 8
	r.pickle = binary.LittleEndian.AppendUint64(append(r.pickle, opInteger, width), uint64(value))
}

func (r *Reply) sized(op byte, size int) {
	r.pickle = binary.LittleEndian.AppendUint64(append(r.pickle, op), uint64(size))
}

func (r *Reply) op(op byte) { r.pickle = append(r.pickle, op) }

func bytesOf[T float64 | int | bool](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}
