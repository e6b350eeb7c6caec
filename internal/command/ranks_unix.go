//go:build unix

package command

import (
	"os"
	"syscall"
)

// Open MPI's launcher passes these on and waits, whereas it follows SIGTERM with SIGKILL too soon for a long save.
var forwardedSignals = []os.Signal{syscall.SIGUSR1}
