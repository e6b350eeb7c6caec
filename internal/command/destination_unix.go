//go:build unix

package command

import (
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/alphacap/alphacap/internal/atomicfile"
)

// openDescriptor returns nil unless a path leads to a descriptor of this process, as /dev/stdout and
// /dev/fd/3 do. The file behind that must not be replaced: it may be a log that others append to.
func openDescriptor(path string) (*os.File, error) {
	chain, _ := atomicfile.Follow(path) // a bad path is refused later
	for _, step := range chain {
		folder, name := filepath.Split(step)
		descriptor, err := strconv.Atoi(name)
		isOwn := folder == "/dev/fd/" || folder == fmt.Sprintf("/proc/%d/fd/", os.Getpid())
		if err == nil && isOwn {
			return duplicate(descriptor, path)
		}
	}
	return nil, nil
}

func duplicate(descriptor int, path string) (*os.File, error) {
	// Writing nothing shows whether it is open for writing.
	_, err := syscall.Write(descriptor, nil)
	if err == nil {
		descriptor, err = syscall.Dup(descriptor)
	}
	if err != nil {
		return nil, &fs.PathError{Op: "write", Path: path, Err: err}
	}
	return os.NewFile(uintptr(descriptor), path), nil
}

// outliveClosedPipes keeps a warning or a line of progress from ending the process once the reader of standard error has gone.
func outliveClosedPipes() { signal.Ignore(syscall.SIGPIPE) }
