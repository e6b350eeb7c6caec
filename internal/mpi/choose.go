package mpi

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// LibrarySetting is the environment variable that names the library.
const LibrarySetting = "ALPHACAP_MPI_LIBRARY"

var (
	openMPINames = []string{"libmpi.so.40"}
	// Intel MPI, MVAPICH and Cray MPICH share the binary interface of MPICH.
	mpichNames = []string{"libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12"}
	// These may belong to any launcher.
	otherNames = []string{"libmpi_abi.so.1", "libmpi.so", "libmpi_abi.so"}
)

// candidates puts first what the user has chosen, then what is installed with the launchers, and last what the system has.
func candidates(getenv func(string) string, launchers []string) []string {
	if getenv(LibrarySetting) != "" {
		return []string{getenv(LibrarySetting)}
	}
	likely, unlikely := namesFor(getenv)
	all := slices.Concat(likely, unlikely, otherNames)
	chosen := filesIn(filepath.SplitList(getenv("LD_LIBRARY_PATH")), likely)
	return slices.Concat(chosen, filesIn(libraryFolders(launchers), all), all)
}

// namesFor goes by the kind of launcher, as far as the environment tells it.
func namesFor(getenv func(string) string) (likely, unlikely []string) {
	switch {
	case getenv("OMPI_COMM_WORLD_SIZE") != "":
		return openMPINames, mpichNames
	case getenv("PMI_RANK") != "":
		return mpichNames, openMPINames
	}
	return slices.Concat(openMPINames, mpichNames), nil
}

func filesIn(folders, names []string) (files []string) {
	for _, folder := range folders {
		for _, name := range names {
			file := filepath.Join(folder, name)
			_, err := os.Stat(file)
			if err == nil && !slices.Contains(files, file) {
				files = append(files, file)
			}
		}
	}
	return files
}

func find(candidates []string, load func(name string) (*library, error)) (*library, error) {
	var failures []string
	for _, name := range candidates {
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
