package mpi

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// LibrarySetting is the environment variable that names the library.
const LibrarySetting = "ALPHACAP_MPI_LIBRARY"

// Intel MPI, MVAPICH and Cray MPICH share the binary interface of MPICH.
var (
	openMPINames = []string{"libmpi.so.40"}
	mpichNames   = []string{"libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12"}
)

// candidates puts first the kind of library that the launcher belongs to.
func candidates(getenv func(string) string) []string {
	const anyVersion = "libmpi.so"
	switch {
	case getenv(LibrarySetting) != "":
		return []string{getenv(LibrarySetting)}
	case getenv("PMI_RANK") != "" && getenv("OMPI_COMM_WORLD_SIZE") == "":
		return slices.Concat(mpichNames, openMPINames, []string{anyVersion})
	}
	return slices.Concat(openMPINames, mpichNames, []string{anyVersion})
}

func find(getenv func(string) string, load func(name string) (*library, error)) (*library, error) {
	var failures []string
	for _, name := range candidates(getenv) {
		l, err := load(name)
		if err == nil {
			return l, nil
		}
		if errors.Is(err, errors.ErrUnsupported) {
			return nil, err
		}
		failures = append(failures, err.Error())
	}
	return nil, fmt.Errorf(`no MPI library could be loaded. Load your site's module, as in "module load openmpi", or install Open MPI or MPICH, `+
		"as in \"apt-get install openmpi-bin\" or \"apt-get install mpich\", or set %s to the library's path. These were tried:\n  %s",
		LibrarySetting, strings.Join(failures, "\n  "))
}

// checkLaunch notices a library that does not know the launcher, and takes each process for a world of its own.
func checkLaunch(getenv func(string) string, l *library, size int) error {
	for _, setting := range []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"} {
		started, err := strconv.Atoi(getenv(setting))
		if err != nil {
			continue
		}
		if started > 1 && size == 1 {
			return fmt.Errorf("%d processes were started, but %s sees only one: it does not belong to this launcher. Set %s to the one that does, or under srun choose another --mpi",
				started, l.path, LibrarySetting)
		}
		break
	}
	return nil
}
