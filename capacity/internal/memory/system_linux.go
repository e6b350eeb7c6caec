package memory

import (
	"math"
	"os"
	"runtime/metrics"
	"unsafe"

	"golang.org/x/sys/unix"
)

// systemAvailable is the least of what the machine, the control groups and the
// address-space limit leave.
func systemAvailable() float64 {
	system := systemFiles{os.DirFS("/")}
	heap := []metrics.Sample{
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(heap)
	idle, released := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64())
	physical := max(min(system.machineRoom(), system.groupRoom()), 0) + idle
	if limit := addressSpaceLimit(); !math.IsInf(limit, 1) {
		return min(physical, system.addressRoom(limit, idle+released))
	}
	return physical
}

func addressSpaceLimit() float64 {
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) != nil || space.Cur == unix.RLIM_INFINITY {
		return math.Inf(1)
	}
	return float64(space.Cur)
}

func addressSpaceIsLimited() bool { return !math.IsInf(addressSpaceLimit(), 1) }

// adviseHugePages makes first touches and strided reads of a large buffer
// several times cheaper. It is only advice, so failure is ignored.
func adviseHugePages(buffer []byte) {
	page := uintptr(os.Getpagesize())
	skip := -uintptr(unsafe.Pointer(unsafe.SliceData(buffer))) & (page - 1)
	_ = unix.Madvise(buffer[skip:], unix.MADV_HUGEPAGE)
}
