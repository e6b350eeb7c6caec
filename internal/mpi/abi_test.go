package mpi

import (
	"errors"
	"strings"
	"testing"
)

func TestOnlyAKnownABIIsAccepted(t *testing.T) {
	openMPI, mpich := map[string]uintptr{"ompi_mpi_comm_world": 70, "ompi_mpi_byte": 80}, map[string]uintptr{"MPIR_Dup_fn": 90}
	const refused = 0
	for name, c := range map[string]struct {
		mpiVersion, abiVersion int32
		symbols                map[string]uintptr
		world                  handle
	}{
		"Open MPI 4":                    {3, 0, openMPI, 70},
		"MPICH 4":                       {4, 0, mpich, 0x44000000},
		"MPICH 5":                       {5, -1, mpich, 0x44000000},
		"the standard ABI":              {5, 1, nil, 0x101},
		"the standard ABI on Open MPI":  {5, 1, openMPI, 0x101},
		"a draft of the standard ABI":   {4, 1, nil, refused},
		"the next standard ABI":         {6, 2, mpich, refused},
		"a library with its own handle": {3, 0, nil, refused},
	} {
		id := identity{"Acme MPI\t7\nbuilt today", c.mpiVersion, c.abiVersion, func(symbol string) uintptr { return c.symbols[symbol] }}
		got, err := abiOf("libacme.so", id)
		isNamed := errors.Is(err, errors.ErrUnsupported) && strings.Contains(err.Error(), `libacme.so ("Acme MPI 7")`)
		if got.world != c.world || isNamed != (c.world == refused) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}
