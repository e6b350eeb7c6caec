package memory

import (
	"sync/atomic"
	"unsafe"
)

// The first solve of a process writes some dozens of vectors to memory that nothing has touched, and the faults of sixty
// small pages take as long as that of a huge one. So the first vectors are cut from a slab of huge pages, which is never reused.
const (
	hugePage  = 2 << 20
	slabBytes = 2 * hugePage
	// The vectors of a solve repay a huge page once one has this many bytes. Buffers of the second size would fill the slab too soon.
	slabOpensAt, largestInSlab = 4 << 10, slabBytes / 4
)

var slab struct {
	bytes [slabBytes + hugePage]byte // with room to start on a huge page
	used  atomic.Int64
}

// fromSlab returns that many zero bytes at the start of a cache line, or nil.
func fromSlab(size int) unsafe.Pointer {
	used := slab.used.Load()
	isOpen := used > 0 || size >= slabOpensAt
	if !isOpen || used >= slabBytes || size > largestInSlab {
		return nil
	}
	size = (size + cacheLine - 1) &^ (cacheLine - 1)
	end := int(slab.used.Add(int64(size)))
	if end > slabBytes {
		return nil
	}
	pages := slab.bytes[-uintptr(unsafe.Pointer(&slab.bytes))&(hugePage-1):][:slabBytes]
	if end == size {
		adviseHugePages(pages)
	}
	return unsafe.Pointer(&pages[end-size])
}
