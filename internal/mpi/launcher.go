package mpi

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The names of the launchers, and of the daemons that start their ranks, begin with these.
var launcherPrefixes = []string{"mpirun", "mpiexec", "orterun", "orted", "prte", "hydra_"}

// findLaunchers returns the launcher's programs that this process descends from, and then those on PATH.
func findLaunchers() (programs []string) {
	for process := os.Getppid(); process > 0; process = parentOf(process) {
		program, _ := os.Readlink(fmt.Sprintf("/proc/%d/exe", process))
		isNamed := func(prefix string) bool { return strings.HasPrefix(filepath.Base(program), prefix) }
		if slices.ContainsFunc(launcherPrefixes, isNamed) {
			programs = append(programs, program)
		}
	}
	for _, name := range []string{"mpirun", "mpiexec"} {
		program, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if target, err := filepath.EvalSymlinks(program); err == nil {
			programs = append(programs, target, program)
		}
	}
	return programs
}

// parentOf returns 0 if there is none, or Linux does not tell.
func parentOf(process int) int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process))
	_, rest, _ := strings.Cut(string(status), "\nPPid:")
	number, _, _ := strings.Cut(rest, "\n")
	parent, _ := strconv.Atoi(strings.TrimSpace(number))
	return parent
}

// libraryFolders is where the installations that have these programs keep their libraries.
func libraryFolders(programs []string) (folders []string) {
	// The last are Intel's and Debian's.
	layouts := []string{"lib", "lib64", "lib/release", "lib/x86_64-linux-gnu", "lib/aarch64-linux-gnu"}
	for _, program := range programs {
		for _, layout := range layouts {
			folders = append(folders, filepath.Join(filepath.Dir(program), "..", layout))
		}
	}
	return folders
}
