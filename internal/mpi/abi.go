package mpi

import (
	"errors"
	"fmt"
	"strings"
)

// An abi is the constants that differ between binary interfaces, as their mpi.h has them.
type abi struct {
	world, bytes, ignoreStatus handle
	threadFunneled             int32
}

var (
	standardABI = abi{world: 0x101, bytes: 0x247, ignoreStatus: 0, threadFunneled: 1024}
	mpichABI    = abi{world: 0x44000000, bytes: 0x4c00010d, ignoreStatus: 1, threadFunneled: 1}
)

// An identity is what a library tells of itself before MPI is started. What it does not tell is zero.
type identity struct {
	description            string
	mpiVersion, abiVersion int32
	address                func(symbol string) uintptr
}

// abiOf refuses a library that it does not know, because a wrong handle would crash it.
func abiOf(path string, id identity) (abi, error) {
	// Libraries for earlier versions of MPI have drafts of the standard ABI, with other constants.
	const firstWithStandardABI, knownABIVersion = 5, 1
	// One built for its own ABI gives -1 as the version of the standard one.
	isNative := id.abiVersion <= 0
	openMPI := abi{world: id.address("ompi_mpi_comm_world"), bytes: id.address("ompi_mpi_byte"), threadFunneled: 1}
	switch {
	case id.abiVersion == knownABIVersion && id.mpiVersion >= firstWithStandardABI:
		return standardABI, nil
	case isNative && openMPI.world != 0 && openMPI.bytes != 0:
		return openMPI, nil
	case isNative && id.address("MPIR_Dup_fn") != 0:
		// That is MPI_DUP_FN in MPICH's mpi.h, so all who share its ABI export it, whatever they call themselves.
		return mpichABI, nil
	}
	firstLine, _, _ := strings.Cut(id.description, "\n")
	name := strings.Join(strings.Fields(firstLine), " ")
	if name != "" {
		path = fmt.Sprintf("%s (%q)", path, name)
	}
	return abi{}, fmt.Errorf("%w: %s has the binary interface of neither Open MPI nor MPICH, nor version %d of MPI's standard ABI. Set %s to a library that has",
		errors.ErrUnsupported, path, knownABIVersion, LibrarySetting)
}
