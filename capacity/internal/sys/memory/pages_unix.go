//go:build unix

package memory

import "golang.org/x/sys/unix"

// mapPages returns nil if the system refuses.
func mapPages(size int) []byte {
	pages, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	adviseHugePages(pages)
	return pages
}

// unmapPages can fail only for what mapPages did not return.
func unmapPages(pages []byte) { _ = unix.Munmap(pages) }
