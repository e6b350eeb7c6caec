//go:build amd64 || arm64

package mpi

import (
	"fmt"
	"os"
	"syscall"

	"github.com/ebitengine/purego"
)

// The constants of MPICH's mpi.h.
const mpichWorld, mpichBytes, mpichIgnoreStatus = 0x44000000, 0x4c00010d, 1

func load(name string) (*library, error) {
	// UCX, below either MPI, would replace the handlers that turn a fault in a mapped file into an error.
	if _, isSet := os.LookupEnv("UCX_ERROR_SIGNALS"); !isSet {
		os.Setenv("UCX_ERROR_SIGNALS", "")
	}
	// Open MPI's plug-ins need its symbols to be global.
	file, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_GLOBAL)
	if err != nil {
		return nil, err
	}
	l := &library{path: name, yield: func() { syscall.Syscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }}
	for symbol, function := range map[string]any{
		"MPI_Init_thread": &l.initThread, "MPI_Finalize": &l.finalize, "MPI_Comm_rank": &l.commRank, "MPI_Comm_size": &l.commSize,
		"MPI_Iallgather": &l.iallgather, "MPI_Test": &l.test, "MPI_Iallgatherv": &l.iallgatherv,
	} {
		address, err := purego.Dlsym(file, symbol)
		if err != nil {
			return nil, fmt.Errorf("%s: it is no library of MPI 3 or later", name)
		}
		purego.RegisterFunc(function, address)
	}
	if l.world, err = purego.Dlsym(file, "ompi_mpi_comm_world"); err != nil {
		l.world, l.bytes, l.ignoreStatus = mpichWorld, mpichBytes, mpichIgnoreStatus
		return l, nil
	}
	l.bytes, err = purego.Dlsym(file, "ompi_mpi_byte")
	return l, err
}
