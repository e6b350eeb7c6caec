package main

import (
	"os"
	"syscall"
)

// peakMemory is in bytes, with mapped pages. Linux starts a child's peak at its parent's, so this program must stay small until then.
func peakMemory(state *os.ProcessState) float64 {
	return 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
