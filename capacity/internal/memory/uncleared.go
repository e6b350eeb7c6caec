package memory

import (
	"strings"
	"unsafe"
)

// Overwrite is Resize for a large buffer whose every element will be written before it is read.
// It spares the clearing of reused memory, which takes one thread as long as several passes.
func Overwrite[T float64 | float32](s *[]T, n int) []T {
	bytes := n * int(unsafe.Sizeof(*new(T)))
	if cap(*s) >= n || bytes < hugeFrom {
		return Resize(s, n)
	}
	buffer := uncleared(bytes + cacheLine)
	adviseHugePages(buffer)
	skip := -uintptr(unsafe.Pointer(&buffer[0])) & (cacheLine - 1)
	*s = unsafe.Slice((*T)(unsafe.Pointer(&buffer[skip])), n)
	return *s
}

// uncleared borrows the buffer of a strings.Builder, the one allocation that Go does not clear.
func uncleared(bytes int) []byte {
	var builder strings.Builder
	builder.Grow(bytes)
	builder.WriteString("ab")
	first := builder.String()
	builder.WriteByte('c')
	// Two strings of different lengths start at one address only if both are views of the buffer.
	if unsafe.StringData(first) != unsafe.StringData(builder.String()) {
		return make([]byte, bytes)
	}
	return unsafe.Slice(unsafe.StringData(first), bytes)
}
