// Alphacap-mpi is alphacap solve on the ranks of an MPI job. Rank 0 prints the result.
//
//	mpirun -n 16 alphacap-mpi solve --channel deletion:29,14 --tol 1e-3 --checkpoint run.ckpt
//
// It loads the site's MPI library when it starts. The reference is docs/cluster.md.
package main

import (
	"runtime"

	"github.com/alphacap/alphacap/internal/command"
	"github.com/alphacap/alphacap/internal/mpi"
)

// MPI is called only from the thread that started it.
func init() { runtime.LockOSThread() }

func main() {
	mpi.Exit(command.MainOnRanks(func() (command.World, error) { return mpi.Open() }))
}
