package grid

import (
	"math"
	"unsafe"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Reserve makes room to append n more elements to *s, or says that they
// cannot fit. Parsers grow their slices as data arrives, so that the size
// which a header claims costs nothing.
func Reserve[T memory.Number](s *[]T, n int) error { return ReserveUpTo(s, n, math.MaxInt) }

// ReserveUpTo is Reserve for a slice whose length will not exceed final.
func ReserveUpTo[T memory.Number](s *[]T, n, final int) error {
	if cap(*s)-len(*s) >= n {
		return nil
	}
	size := min(max(2*float64(len(*s)), float64(len(*s))+float64(n)), float64(final))
	if err := memory.Check("the data", size*float64(unsafe.Sizeof(T(0)))); err != nil {
		return err
	}
	*s = append(memory.Make[T](int(size))[:0], *s...)
	return nil
}

// Append adds one element to *s, or says that it cannot fit.
func Append[T memory.Number](s *[]T, value T) error {
	if err := Reserve(s, 1); err != nil {
		return err
	}
	*s = append(*s, value)
	return nil
}
