// Package mapped reads a large file at random places while keeping little of
// it resident.
package mapped

import (
	"errors"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/internal/pagefault"
)

// ErrChanged says that the file is no longer the one that was opened.
var ErrChanged = errors.New("the file was truncated or changed while it was in use")

const (
	windowSize      = 2 << 20
	residentWindows = 16
)

// File is an io.ReaderAt over a read-only mapping, or over plain reads where
// the file cannot be mapped.
type File struct {
	file   *os.File
	opened os.FileInfo

	// use keeps Close from unmapping what is being read.
	use    sync.RWMutex
	closed bool
	data   []byte
	lent   bool // the mapping has been handed out, so reads of it go unchecked

	// resident marks the windows in queue, which lists them oldest first.
	resident []atomic.Bool
	mutex    sync.Mutex
	queue    []int
}

// New takes over an open file. It is mapped if that is wanted and possible.
func New(file *os.File, info os.FileInfo, wantMapping bool) *File {
	f := &File{file: file, opened: info, resident: make([]atomic.Bool, info.Size()/windowSize+1)}
	if size := int(info.Size()); wantMapping && int64(size) == info.Size() {
		f.data = mapFile(file, size)
	}
	return f
}

// Bytes is the whole mapping, or nil if there is none. Close then reports whether the file has changed.
func (f *File) Bytes() []byte {
	f.lent = true
	return f.data
}

// Unmap gives up a File that nobody reads, and leaves the open file to the caller.
func (f *File) Unmap() {
	_ = unmap(f.data) // it fails only for what was never mapped
	f.data = nil
}

// ReadAt fills p or returns an error. It may be called concurrently.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	f.use.RLock()
	defer f.use.RUnlock()
	if f.closed {
		return 0, os.ErrClosed
	}
	if offset < 0 || offset > f.opened.Size()-int64(len(p)) {
		return 0, io.ErrUnexpectedEOF
	}
	for done := 0; done < len(p); {
		at := offset + int64(done)
		part := p[done:min(len(p), done+int(windowSize-at%windowSize))]
		if err := f.readInWindow(part, at); err != nil {
			return done, err
		}
		if err := f.admit(int(at / windowSize)); err != nil {
			return done, err
		}
		done += len(part)
	}
	// A small file stays in the queue, so admit would never look at it again.
	if offset+int64(len(p)) == f.opened.Size() {
		if err := f.checkUnchanged(); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

func (f *File) readInWindow(p []byte, offset int64) (err error) {
	// The page in which a truncated file ends reads as zeros without a fault.
	// Only the page after it faults, so the last page is read the plain way.
	page := int64(os.Getpagesize())
	nextPage := (offset + int64(len(p)) + page - 1) &^ (page - 1)
	if nextPage >= int64(len(f.data)) {
		_, err = f.file.ReadAt(p, offset)
		if err == io.EOF {
			return ErrChanged
		}
		return err
	}
	err = pagefault.Catch(func() {
		copy(p, f.data[offset:])
		touch(&f.data[nextPage])
	})
	if err != nil {
		return ErrChanged
	}
	return nil
}

//go:noinline
func touch(b *byte) byte { return *b }

// admit notes that a window has been read, and releases the oldest.
func (f *File) admit(window int) error {
	if f.resident[window].Load() || f.resident[window].Swap(true) {
		return nil
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.queue = append(f.queue, window)
	if len(f.queue) > residentWindows {
		oldest := f.queue[0]
		f.queue = f.queue[1:]
		f.resident[oldest].Store(false)
		if f.data != nil {
			// Touching, and the kernel's read-around, reach into both neighbours.
			rest := f.data[max(0, oldest-1)*windowSize:]
			release(rest[:min(len(rest), 3*windowSize)])
		}
	}
	return f.checkUnchanged()
}

func (f *File) checkUnchanged() error {
	now, err := f.file.Stat()
	if err == nil && (now.Size() != f.opened.Size() || !now.ModTime().Equal(f.opened.ModTime())) {
		return ErrChanged
	}
	return err
}

// Close waits for reads in progress. Later ones fail, and a second Close does nothing.
func (f *File) Close() error {
	f.use.Lock()
	defer f.use.Unlock()
	if f.closed {
		return nil
	}
	f.closed = true
	var err error
	if f.data != nil {
		err = unmap(f.data)
	}
	if f.lent {
		err = errors.Join(err, f.checkUnchanged())
	}
	return errors.Join(err, f.file.Close())
}
