package memory

import (
	"runtime"
	"unsafe"
)

// A Region is a buffer that may be as large as a matrix. From some size on it comes straight from the
// system, which clears each page when it is first written and takes it back at Free. The collector would
// clear all of it before it returned, which nothing can interrupt, and keep it for minutes.
// Its slices are valid only until Free or the next Resize, and while the region is reachable.
type Region[T Element] struct {
	data   []T
	mapped *mapping
}

// A mapping is returned to the system even if its region is never freed.
type mapping struct {
	bytes   []byte
	cleanup runtime.Cleanup
}

// Below this size the next solve saves more by reusing a buffer than anyone loses by its being kept.
const mappedFrom = 16<<20 + 1

// Resize returns n elements with arbitrary contents. Its error names what they are for.
func (r *Region[T]) Resize(what string, n int) ([]T, error) {
	if n <= cap(r.data) {
		return r.data[:n], nil
	}
	r.Free()
	r.data = nil
	width := int(unsafe.Sizeof(*new(T)))
	if err := Check(what, float64(n)*float64(width)); err != nil {
		return nil, err
	}
	var bytes []byte
	if n*width >= mappedFrom {
		bytes = mapPages(n * width)
	}
	if bytes == nil {
		return Resize(&r.data, n), nil
	}
	r.mapped = &mapping{bytes: bytes}
	r.mapped.cleanup = runtime.AddCleanup(r.mapped, unmapPages, bytes)
	r.data = unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), n)
	return r.data, nil
}

// Free gives a large buffer back, and keeps a small one.
func (r *Region[T]) Free() {
	if r.mapped == nil {
		return
	}
	r.mapped.cleanup.Stop()
	unmapPages(r.mapped.bytes)
	*r = Region[T]{}
}
