// Package memory refuses sizes that cannot fit and allocates the large buffers.
package memory

import (
	"errors"
	"fmt"
	"math"
)

// ErrTooLarge is wrapped by every refusal.
var ErrTooLarge = errors.New("too large for memory")

const (
	// Smaller requests skip reading the system's files, which takes as long as touching a few megabytes.
	usuallyFits = 32 << 20
	// A limit on mappings, such as ulimit -v or -d, is hard and often near, so under one only these skip it.
	alwaysFits = 1 << 20
)

// Check returns an error that names what and its size if that many more bytes
// cannot be allocated. The size is a float64 so that products cannot overflow.
func Check(what string, bytes float64) error {
	if bytes <= alwaysFits || bytes <= usuallyFits && !mappingsAreLimited() {
		return nil
	}
	if free := Available(); bytes > free {
		return fmt.Errorf("%s is %w: it needs %s, and %s is available", what, ErrTooLarge, Format(bytes), Format(free))
	}
	return nil
}

// A Claim is the most bytes that a buffer has been found room for. Asking the system again would allocate.
type Claim float64

// Extend reports whether there is room for the buffer at that size.
func (c *Claim) Extend(bytes float64) bool {
	if bytes > float64(*c) && Check("a buffer", bytes) != nil {
		return false
	}
	*c = max(*c, Claim(bytes))
	return true
}

// Available estimates how many more bytes the process can use.
func Available() float64 {
	const addressable = min(math.MaxInt/2, 1<<40)
	return min(systemAvailable(), addressable)
}

// Format writes a number of bytes in decimal units.
func Format(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB", "EB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
