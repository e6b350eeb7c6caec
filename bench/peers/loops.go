//go:build peers

package main

// #cgo CFLAGS: -O3 -fopenmp-simd
// #include "loops.h"
import "C"

import (
	"time"
	"unsafe"

	"github.com/alphacap/alphacap/bench"
)

// A loop is one pass of plain C over a matrix.
type loop func(rows, cols C.long, x, sums *C.double)

func vectorLoop(m *bench.Matrix) loop {
	return func(rows, cols C.long, x, sums *C.double) { C.dot_then_add(doubles(m.Data), rows, cols, x, sums) }
}

func scalarLoop(m *bench.Matrix) loop {
	return func(rows, cols C.long, x, sums *C.double) {
		C.scalar_dot_then_add(doubles(m.Data), rows, cols, x, sums)
	}
}

func float32Loop(m *bench.Matrix) loop {
	// Bases gives the same huge pages as the other contestants have.
	narrow := unsafe.Slice((*C.float)(unsafe.Pointer(&bench.Bases(len(m.Data) / 2)[0])), len(m.Data))
	for i, v := range m.Data {
		narrow[i] = C.float(v)
	}
	return func(rows, cols C.long, x, sums *C.double) { C.pipelined_float32(&narrow[0], rows, cols, x, sums) }
}

// time is for one of count passes, after one that fills the caches.
func (l loop) time(m *bench.Matrix, count int) time.Duration {
	x, sums := bench.Bases(m.Cols), bench.Bases(m.Cols)
	pass := func() { l(C.long(m.Rows), C.long(m.Cols), doubles(x), doubles(sums)) }
	pass()
	return timed(func() {
		for range count {
			pass()
		}
	}) / time.Duration(count)
}
