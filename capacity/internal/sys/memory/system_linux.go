package memory

import (
	"os"
	"runtime/metrics"
	"unsafe"

	"golang.org/x/sys/unix"
)

var thisSystem = systemFiles{os.DirFS("/")}

// systemAvailable is the least of what the machine, the control groups and the limits on mappings leave.
func systemAvailable() float64 {
	heap := []metrics.Sample{
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(heap)
	idle, released := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64())
	physical := max(min(thisSystem.machineRoom(), thisSystem.groupRoom()), 0) + idle
	if limits := currentMappingLimits(); limits.apply() {
		return min(physical, thisSystem.mappingRoom(limits, futureStacks(), idle+released))
	}
	return physical
}

func mappingsAreLimited() bool { return currentMappingLimits().apply() }

// adviseHugePages makes first touches and strided reads of a buffer several times cheaper. It covers the whole
// huge pages that the buffer touches, or its ends and its small neighbours would be touched page by page.
// It is only advice, so failure is ignored.
func adviseHugePages(buffer []byte) {
	first := uintptr(unsafe.Pointer(unsafe.SliceData(buffer)))
	from, to := first&^(hugePage-1), (first+uintptr(len(buffer))+hugePage-1)&^(hugePage-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, from, to-from, unix.MADV_HUGEPAGE)
}
