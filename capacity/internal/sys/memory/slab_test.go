package memory

import (
	"slices"
	"sync"
	"testing"
)

func TestBuffersAreZeroAndDisjointInTheSlabAndBeyond(t *testing.T) {
	const goroutines, each, length = 4, 40, 5001 // which is half again as much as the slab holds
	var buffers [goroutines * each][]float64
	var makers sync.WaitGroup
	for g := range goroutines {
		makers.Go(func() {
			for i := g * each; i < (g+1)*each; i++ {
				buffers[i] = Make[float64](length)
				if slices.Max(buffers[i]) != 0 || cap(buffers[i]) != length {
					t.Errorf("buffer %d is not new", i)
				}
				Fill(buffers[i], float64(i+1))
			}
		})
	}
	makers.Wait()
	for i, buffer := range buffers {
		if slices.Min(buffer) != float64(i+1) || slices.Max(buffer) != float64(i+1) {
			t.Errorf("buffer %d overlaps another", i)
		}
	}
}
