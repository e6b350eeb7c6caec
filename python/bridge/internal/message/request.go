// Package message reads the requests of the Python package and writes the replies. Both are named fields.
// The other side is in alphacap/_message.py.
package message

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"unsafe"
)

// A request's field is its name, a zero byte, its kind and then its value, in the machine's byte order.
const (
	kindNumber = 'n' // a float64
	kindWord   = 'w' // a length as an int64, and that much UTF-8
	// An array lies in the caller's memory, in C order. Its value is its address, the
	// number of its dimensions and each of them, as int64s.
	kindFloat64s = 'd'
	kindFloat32s = 'f'
	kindInt32s   = 'i'
	kindInts     = 'p' // as wide as a pointer
)

// An Array is a number, or numbers in the caller's memory. Of Values and Singles it has one, unless it was not given.
type Array struct {
	Shape   []int
	Values  []float64
	Singles []float32
}

// Positive is a number above 0, unless it was not given.
type Positive float64

// Count is a whole number above 0, unless it was not given.
type Count int

// Parse stores each field of a request where destination says. That is a pointer to a bool, float64, uint64, int, Positive,
// Count, string, Array, []float64, []int32 or []int, or an encoding.TextUnmarshaler. Its errors are meant for users.
func Parse(request []byte, destination func(name string) any) error {
	r := reader{request}
	for len(r.rest) > 0 {
		name := r.name()
		var err error
		switch kind := r.take(1)[0]; kind {
		case kindNumber:
			err = storeNumber(destination(name), math.Float64frombits(r.uint64()))
		case kindWord:
			err = storeWord(destination(name), r.take(int(r.uint64())))
		default:
			err = storeArray(destination(name), kind, r.address(), r.shape())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

type reader struct{ rest []byte }

func (r *reader) take(n int) []byte {
	front := r.rest[:n]
	r.rest = r.rest[n:]
	return front
}

func (r *reader) name() string {
	name := r.take(bytes.IndexByte(r.rest, 0))
	r.take(1)
	return string(name)
}

func (r *reader) uint64() uint64 { return binary.NativeEndian.Uint64(r.take(8)) }

// address points outside Go's heap, so the garbage collector need not have seen it.
func (r *reader) address() unsafe.Pointer {
	address := uintptr(r.uint64())
	return *(*unsafe.Pointer)(unsafe.Pointer(&address))
}

func (r *reader) shape() []int {
	shape := make([]int, r.uint64())
	for axis := range shape {
		shape[axis] = int(r.uint64())
	}
	return shape
}

// Size is the number of elements in an array of that shape.
func Size(shape []int) int {
	size := 1
	for _, length := range shape {
		size *= length
	}
	return size
}
