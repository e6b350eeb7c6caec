package memory

import (
	"math"
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

// mappingLimits count what is mapped, whether or not it is ever touched. The Go runtime dies when it meets one.
type mappingLimits struct {
	addressSpace float64 // ulimit -v
	data         float64 // ulimit -d, which covers every private writable mapping since Linux 4.7
	noOvercommit bool    // all processes' writable mappings must fit in the machine's commit limit
}

var overcommitIsOff = sync.OnceValue(func() bool {
	const never = 2
	return thisSystem.number("/proc/sys/vm/overcommit_memory", "", 0) == never
})

func currentMappingLimits() mappingLimits {
	return mappingLimits{resourceLimit(unix.RLIMIT_AS), resourceLimit(unix.RLIMIT_DATA), overcommitIsOff()}
}

func resourceLimit(resource int) float64 {
	var limit unix.Rlimit
	err := unix.Getrlimit(resource, &limit)
	if err != nil || limit.Cur == unix.RLIM_INFINITY {
		return math.Inf(1)
	}
	return float64(limit.Cur)
}

func (l mappingLimits) apply() bool {
	return l.noOvercommit || !math.IsInf(min(l.addressSpace, l.data), 1)
}

const (
	// Go reserves address space for its heap in arenas, and makes it writable in chunks.
	arena, chunk = 64 << 20, 4 << 20
	// The runtime's own tables take about this share of the heap's size.
	bookkeeping = 1.0 / 512
	// Unchecked small allocations need this much to be left.
	smallChange = 8 << 20
)

// mappingRoom is the largest allocation that the limits allow, if threads will map that many bytes of
// stacks, and the heap has unused bytes within what it has mapped already.
func (s systemFiles) mappingRoom(limits mappingLimits, stacks, unused float64) float64 {
	inWhole := func(unit, spare float64) float64 {
		return unit * math.Floor((spare-stacks)*(1-bookkeeping)/unit)
	}
	addresses := limits.addressSpace - kilobyte*s.number("/proc/self/status", "VmSize:", 0)
	writable := limits.data - kilobyte*s.number("/proc/self/status", "VmData:", 0)
	if limits.noOvercommit {
		writable = min(writable, s.commitRoom())
	}
	fresh := min(inWhole(arena, addresses), inWhole(chunk, writable))
	// The unused bytes may lie in pieces, so they only excuse small requests.
	return max(fresh-smallChange, min(unused/4, smallChange))
}

// commitRoom leaves out what the kernel keeps back for the administrator and for other processes.
func (s systemFiles) commitRoom() float64 {
	limit := s.number("/proc/meminfo", "CommitLimit:", math.Inf(1))
	committed := s.number("/proc/meminfo", "Committed_AS:", 0)
	reserves := s.number("/proc/sys/vm/admin_reserve_kbytes", "", 0) + s.number("/proc/sys/vm/user_reserve_kbytes", "", 0)
	return kilobyte * (limit - committed - reserves)
}

// futureStacks is what the threads that have yet to start will map. Only with cgo
// do they get their stacks from the C library, which goes by ulimit -s.
func futureStacks() float64 {
	const (
		// Beside one for each processor, the runtime has threads that monitor, take signals, or wait in system calls.
		otherThreads = 6
		// Another may be started at any time.
		leastToCome = 2
		// No less than glibc takes when ulimit -s is unlimited.
		usualStack = 8 << 20
	)
	// A program with cgo makes its first call to C as it starts.
	if runtime.NumCgoCall() == 0 {
		return 0
	}
	stack := resourceLimit(unix.RLIMIT_STACK)
	if math.IsInf(stack, 1) {
		stack = usualStack
	}
	started := thisSystem.number("/proc/self/status", "Threads:", 0)
	return stack * max(float64(runtime.GOMAXPROCS(0)+otherThreads)-started, leastToCome)
}
