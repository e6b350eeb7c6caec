//go:build amd64 || arm64

package mpi

import (
	"os"
	"syscall"
	"unsafe"
)

// The libraries below MPI install handlers of their own as they are loaded, unless these are set.
var noHandlers = map[string]string{"UCX_ERROR_SIGNALS": "", "IPATH_NO_BACKTRACE": "1", "HFI_NO_BACKTRACE": "1"}

// The first three have a solve save and end. The others turn a fault in a mapped file into an error.
var guardedSignals = []syscall.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGUSR1, syscall.SIGBUS, syscall.SIGSEGV}

// guardSignals asks the libraries that are known to take signals not to. restore takes them back from any other.
func guardSignals() (restore func()) {
	for name, value := range noHandlers {
		if _, isSet := os.LookupEnv(name); !isSet {
			os.Setenv(name, value)
		}
	}
	saved := make([]signalAction, len(guardedSignals))
	for i, signal := range guardedSignals {
		sigaction(signal, nil, &saved[i])
	}
	return func() {
		for i, signal := range guardedSignals {
			sigaction(signal, &saved[i], nil)
		}
	}
}

// A signalAction is the kernel's struct sigaction.
type signalAction struct{ handler, flags, restorer, mask uint64 }

// sigaction cannot fail for a signal that may be caught.
func sigaction(signal syscall.Signal, set, get *signalAction) {
	syscall.RawSyscall6(syscall.SYS_RT_SIGACTION, uintptr(signal), uintptr(unsafe.Pointer(set)), uintptr(unsafe.Pointer(get)), unsafe.Sizeof(set.mask), 0, 0)
}
