package command

import (
	"os"
	"runtime"
	"runtime/debug"
)

// delayFirstCollection lets the heap grow to 64 MB instead of 4 before the collector first runs. A short
// solve would otherwise lose a thread to it several times, to free next to nothing.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const firstPercent = 1600
	usual := debug.SetGCPercent(firstPercent)
	// An object with a pointer has an allocation to itself, which the first collection frees.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
