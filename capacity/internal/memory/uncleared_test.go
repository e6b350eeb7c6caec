package memory

import (
	"runtime"
	"testing"
	"unsafe"
)

func TestOverwriteGivesAlignedMemoryThatSurvivesACollection(t *testing.T) {
	const n = hugeFrom/8 + 3
	var buffers [3][]float64
	for i := range buffers {
		Fill(Overwrite(&buffers[i], n), float64(i))
		runtime.GC()
	}
	for i, buffer := range buffers {
		if len(buffer) != n || uintptr(unsafe.Pointer(&buffer[0]))%cacheLine != 0 {
			t.Fatalf("buffer %d has %d elements at %p", i, len(buffer), buffer)
		}
		if buffer[0] != float64(i) || buffer[n-1] != float64(i) {
			t.Errorf("buffer %d holds %v to %v", i, buffer[0], buffer[n-1])
		}
		if &Overwrite(&buffers[i], n-1)[0] != &buffer[0] {
			t.Errorf("buffer %d was not reused", i)
		}
	}
}
