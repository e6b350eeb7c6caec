//go:build !linux || !(amd64 || arm64)

package mpi

import (
	"errors"
	"fmt"
	"os"
)

func load(string) (*library, error) {
	return nil, fmt.Errorf("%w: MPI is loaded only on Linux, on amd64 and arm64", errors.ErrUnsupported)
}

func guardSignals() (restore func()) { return func() {} }

// Exit ends the process.
func Exit(status int) { os.Exit(status) }
