package message

import (
	"encoding"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unsafe"
)

// largestWhole is the greatest number that both a float64 and an int are sure to hold exactly.
const largestWhole = min(1<<53-1, math.MaxInt)

func storeNumber(destination any, value float64) error {
	natural := value >= 0 && value <= largestWhole && value == math.Trunc(value)
	var valid bool
	switch d := destination.(type) {
	case *float64:
		*d, valid = value, true
	case *Array:
		*d, valid = Array{Values: []float64{value}}, true
	case *bool:
		*d, valid = value == 1, value == 0 || value == 1
	case *Positive:
		*d, valid = Positive(value), value > 0
	case *int:
		*d, valid = int(value), natural
	case *uint64:
		*d, valid = uint64(value), natural
	case *Count:
		*d, valid = Count(value), natural && value > 0
	}
	if !valid {
		return mismatch(destination, fmt.Sprint(value))
	}
	return nil
}

func storeWord(destination any, word []byte) error {
	switch d := destination.(type) {
	case *string:
		*d = string(word)
		return nil
	case encoding.TextUnmarshaler:
		return d.UnmarshalText(word)
	}
	return mismatch(destination, fmt.Sprintf("%q", word))
}

func storeArray(destination any, kind byte, first unsafe.Pointer, shape []int) error {
	var valid bool
	switch d := destination.(type) {
	case *Array:
		*d = Array{Shape: shape}
		valid = view(&d.Values, kind == kindFloat64s, first, shape) || view(&d.Singles, kind == kindFloat32s, first, shape)
	case *[]float64:
		valid = view(d, kind == kindFloat64s && len(shape) == 1, first, shape)
	case *[]int32:
		valid = view(d, kind == kindInt32s && len(shape) == 1, first, shape)
	case *[]int:
		valid = view(d, kind == kindInts && len(shape) == 1, first, shape)
	}
	if !valid {
		return mismatch(destination, "an array of shape "+FormatTuple(shape))
	}
	return nil
}

// view points destination at the caller's elements if they suit it, and reports that.
func view[T any](destination *[]T, suits bool, first unsafe.Pointer, shape []int) bool {
	if suits {
		*destination = unsafe.Slice((*T)(first), Size(shape))
	}
	return suits
}

func mismatch(destination any, given string) error {
	return fmt.Errorf("expected %s, not %s", expectation(destination), given)
}

func expectation(destination any) string {
	switch destination.(type) {
	case *float64:
		return "a number"
	case *Array:
		return "numbers"
	case *bool:
		return "True or False"
	case *Positive:
		return "a positive number"
	case *int, *uint64:
		return fmt.Sprint("a whole number from 0 to ", largestWhole)
	case *Count:
		return "a positive whole number"
	case *string, encoding.TextUnmarshaler:
		return "a name"
	case *[]float64, *[]int32, *[]int:
		return "an array of one dimension"
	}
	return "no such field"
}

// FormatTuple writes a shape or an index as Python does.
func FormatTuple(items []int) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = strconv.Itoa(item)
	}
	if len(words) == 1 {
		return "(" + words[0] + ",)"
	}
	return "(" + strings.Join(words, ", ") + ")"
}
