//go:build amd64 || arm64

package mpi

import (
	"fmt"
	"os"
	"syscall"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

func load(name string) (*library, error) {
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
		if !sharedObject(file).bind(function, symbol) {
			return nil, fmt.Errorf("%s: it is no library of MPI 3 or later", name)
		}
	}
	l.abi, err = abiOf(name, sharedObject(file).identify())
	return l, err
}

type sharedObject uintptr

// address is 0 for a symbol that is not there.
func (o sharedObject) address(symbol string) uintptr {
	address, _ := purego.Dlsym(uintptr(o), symbol)
	return address
}

func (o sharedObject) bind(function any, symbol string) (found bool) {
	address := o.address(symbol)
	if address != 0 {
		purego.RegisterFunc(function, address)
	}
	return address != 0
}

// identify makes only calls that take no handle, and that MPI allows before it is started.
func (o sharedObject) identify() identity {
	// MPI_MAX_LIBRARY_VERSION_STRING is at most 8192 in the known libraries, but this one may be unknown.
	const longestDescription = 1 << 16
	id := identity{mpiVersion: o.majorVersion("MPI_Get_version"), abiVersion: o.majorVersion("MPI_Abi_get_version"), address: o.address}
	var describe func(text *byte, length *int32) int32
	if o.bind(&describe, "MPI_Get_library_version") {
		text := make([]byte, longestDescription)
		describe(&text[0], new(int32))
		id.description = unix.ByteSliceToString(text)
	}
	return id
}

func (o sharedObject) majorVersion(symbol string) (major int32) {
	var get func(major, minor *int32) int32
	if o.bind(&get, symbol) {
		get(&major, new(int32))
	}
	return major
}

// Exit ends the process through the C library. MPICH 5 takes leave of its launcher only in an atexit handler,
// which os.Exit would skip. The launcher then loses the exit status, or kills the other ranks.
func Exit(status int) {
	var exit func(status int32)
	if sharedObject(purego.RTLD_DEFAULT).bind(&exit, "exit") {
		exit(int32(status))
	}
	os.Exit(status)
}
