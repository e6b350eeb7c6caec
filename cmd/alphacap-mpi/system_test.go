//go:build mpi

package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func checkpointIn(folder string) string { return " --checkpoint " + filepath.Join(folder, "run.ckpt") }

func TestAShortResultIsPrintedOnce(t *testing.T) {
	const channel = "--channel deletion:4,2"
	underEach(t, func(t *testing.T, launcher string) {
		words := strings.Fields(strings.ReplaceAll(launcher, "{ranks}", "2"))
		words = append(words, filepath.Join(programs, "alphacap-mpi"), "solve", "--json")
		overlap(t, channel, start(t, append(words, strings.Fields(channel)...)...).result(t, 0), alone(t, channel))
	})
}

func TestALongResultIsWholeInOutput(t *testing.T) {
	underEach(t, func(t *testing.T, launcher string) {
		j := launch(t, launcher, 2, t.TempDir(), "--channel deletion:16,8 --max-iter 3")
		if got := j.result(t, 3); len(got.Input) != 1<<16 || strings.Contains(j.stdout.String(), "{") {
			t.Errorf("got %d inputs, and %d bytes were printed", len(got.Input), j.stdout.Len())
		}
	})
}

func TestOutputHasTheResultAfterASignalToTheLauncher(t *testing.T) {
	const channel = "--channel deletion:8,4" // quick to save, as Open MPI 5 allows a quarter of a second
	want := alone(t, channel)
	underEach(t, func(t *testing.T, launcher string) {
		for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGUSR1} {
			folder := t.TempDir()
			j := launch(t, launcher, 2, folder, channel+endless+checkpointIn(folder))
			awaitCheckpoint(t, folder)
			j.Process.Signal(signal)
			overlap(t, "the result so far", j.result(t, anyStatus), want)
			t.Logf("%v: %v", signal, j.ProcessState)
		}
	})
}

// useLibrary compiles a library, which the test's jobs then load.
func useLibrary(t *testing.T, source string, linked ...string) {
	path := filepath.Join(t.TempDir(), "libmade.so")
	compiler := exec.Command("gcc", append([]string{"-shared", "-fPIC", "-o", path, "-xc", "-", "-Wl,--no-as-needed"}, linked...)...)
	compiler.Stdin = strings.NewReader(source)
	said, err := compiler.CombinedOutput()
	if strings.Contains(string(said), "cannot find -l") {
		t.Skipf("%s", said)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	t.Setenv("ALPHACAP_MPI_LIBRARY", path)
}

func TestTheLibrarysExitHandlersRun(t *testing.T) {
	useLibrary(t, `#include <stdio.h>
		#include <stdlib.h>
		static void leave(void) { fputs("taking leave", stderr); }
		__attribute__((constructor)) static void arrive(void) { atexit(leave); }`, "-l:libmpich.so.12")
	j := launch(t, "mpiexec.mpich"+hydraFlags, 1, t.TempDir(), "--channel deletion:4,2")
	if j.result(t, 0); !strings.Contains(j.stderr.String(), "taking leave") {
		t.Error("the handler did not run")
	}
}

func TestALibraryCannotTakeTheSignals(t *testing.T) {
	for name, c := range map[string]struct{ source, linked string }{
		"libinfinipath": {"", "-l:libinfinipath.so.4"},
		"any other": {`#include <signal.h>
			#include <unistd.h>
			__attribute__((constructor)) static void take(void) { signal(SIGTERM, _exit); }`, "-lc"},
	} {
		t.Run(name, func(t *testing.T) {
			useLibrary(t, c.source, "-l:libmpich.so.12", c.linked)
			folder := t.TempDir()
			j := launch(t, "mpiexec.mpich"+hydraFlags, 2, folder, "--channel deletion:12,6"+endless+checkpointIn(folder))
			signalOnceSaved(t, folder, syscall.SIGTERM)
			if got := j.result(t, 3); got.Status != "canceled" {
				t.Errorf("the status is %q", got.Status)
			}
		})
	}
}

func TestAnUnknownLibraryIsRefusedByName(t *testing.T) {
	source := `int MPI_Get_library_version(char *text, int *length) { __builtin_strcpy(text, "Acme MPI 7"); *length = 10; return 0; }`
	for _, function := range strings.Fields("Init_thread Finalize Comm_rank Comm_size Iallgather Iallgatherv Test") {
		source += "\nint MPI_" + function + "() { __builtin_trap(); }"
	}
	useLibrary(t, source)
	j := start(t, filepath.Join(programs, "alphacap-mpi"), "solve", "--channel", "deletion:4,2")
	j.Wait()
	if j.ProcessState.ExitCode() != 1 || !strings.Contains(j.stderr.String(), `libmade.so ("Acme MPI 7")`) {
		t.Errorf("%v\n%s", j.ProcessState, &j.stderr)
	}
}
