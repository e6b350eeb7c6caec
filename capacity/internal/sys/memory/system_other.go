//go:build !linux

package memory

import (
	"math"
	"runtime/debug"
)

// Without a portable measure of free memory, GOMEMLIMIT stands in for it.
func systemAvailable() float64 {
	const unsetLimit = 64 << 30
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return float64(limit)
	}
	return unsetLimit
}

func mappingsAreLimited() bool { return false }

func adviseHugePages([]byte) {}
