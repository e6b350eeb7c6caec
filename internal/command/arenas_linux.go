package command

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// spareAddressSpace starts the command again with one malloc arena, if its address space is
// limited. A build with cgo links glibc, which reserves 64 MiB for each thread unless told
// otherwise at start-up, though the command never calls malloc. Failure only leaves less room.
func spareAddressSpace() {
	const setting = "MALLOC_ARENA_MAX"
	var space unix.Rlimit
	if _, isSet := os.LookupEnv(setting); isSet || unix.Getrlimit(unix.RLIMIT_AS, &space) != nil || space.Cur == unix.RLIM_INFINITY {
		return
	}
	if path, err := os.Executable(); err == nil {
		_ = syscall.Exec(path, os.Args, append(os.Environ(), setting+"=1"))
	}
}
