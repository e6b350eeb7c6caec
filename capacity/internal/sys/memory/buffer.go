package memory

import "unsafe"

// Element is a type without pointers.
type Element interface {
	Number | bool | uint64 | ~[4]float32
}

// Number is an Element with arithmetic.
type Number interface {
	float64 | float32 | uint8 | uint16 | int32 | int
}

const (
	cacheLine   = 64
	alignedFrom = 1 << 10
	hugeFrom    = 128 << 10
)

// Make returns n zeros. Large slices start on a cache line.
func Make[T Element](n int) []T {
	width := int(unsafe.Sizeof(*new(T)))
	if n*width < alignedFrom {
		return make([]T, n, (n+7)&^7)
	}
	if start := fromSlab(n * width); start != nil {
		return unsafe.Slice((*T)(start), n)
	}
	s := make([]T, n+cacheLine/width)
	first := unsafe.Pointer(unsafe.SliceData(s))
	if n*width >= hugeFrom {
		adviseHugePages(unsafe.Slice((*byte)(first), n*width))
	}
	skip := int(-uintptr(first)&(cacheLine-1)) / width
	return s[skip : skip+n : skip+n]
}

// Resize sets the length of *s to n and returns it. It allocates only if the
// capacity is too small, and the contents are then arbitrary.
func Resize[T Element](s *[]T, n int) []T {
	if cap(*s) < n {
		*s = Make[T](n)
	}
	*s = (*s)[:n]
	return *s
}

// ResizeAll is Resize for several slices.
func ResizeAll[T Element](n int, slices ...*[]T) {
	for _, s := range slices {
		Resize(s, n)
	}
}

// ResizeTable gives a list of vectors that shape, keeping their storage.
func ResizeTable(table *[][]float64, count, length int) [][]float64 {
	for cap(*table) < count {
		*table = append((*table)[:cap(*table)], nil)
	}
	*table = (*table)[:count]
	for j := range *table {
		Resize(&(*table)[j], length)
	}
	return *table
}

// Grow is Resize for a length that creeps up, and leaves room for that.
func Grow[T Element](s *[]T, n int) []T {
	if cap(*s) < n && cap(*s) > 0 {
		*s = Make[T](n + n/2)
	}
	return Resize(s, n)
}

// Stretch is Resize for a large buffer that may come to need more, by that share of n. Pages
// that are never written cost nothing, unless mappings are limited.
func Stretch[T Element](s *[]T, n int, share float64) []T {
	if cap(*s) < n && share > 0 && !mappingsAreLimited() {
		*s = Make[T](n + int(share*float64(n)))
	}
	return Resize(s, n)
}

// Copy makes *dst a copy of src, reusing its storage.
func Copy[T Element](dst *[]T, src []T) []T {
	copy(Resize(dst, len(src)), src)
	return *dst
}

// Indices is Resize for the numbers from 0 to n − 1.
func Indices(s *[]int32, n int) []int32 {
	for i := range Resize(s, n) {
		(*s)[i] = int32(i)
	}
	return *s
}

// Fill sets every element of s to value.
func Fill[T Element](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
