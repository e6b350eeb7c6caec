//go:build mpi

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The launchers stay on this machine, over shared memory or loopback.
var launchers = map[string]string{
	"Open MPI": "mpirun.openmpi -n {ranks} --host localhost:{ranks} --bind-to none --mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo",
	"MPICH":    "mpiexec.mpich" + hydraFlags,
}

const hydraFlags = " -launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1 -n {ranks}"

var conda = flag.String("conda", "", "test the environments openmpi and mpich in this folder, in place of Debian's packages")

// condaLaunchers are not on PATH, and nor are their libraries known to the system.
func condaLaunchers(folder string) map[string]string {
	mpich := folder + "/mpich/bin/mpiexec" + hydraFlags
	return map[string]string{
		"Open MPI 5":   folder + "/openmpi/bin/mpirun -n {ranks} --host localhost:{ranks} --bind-to none --mca pml ob1 --mca btl self,sm",
		"MPICH 5":      mpich,
		"standard ABI": mpich + " -genv ALPHACAP_MPI_LIBRARY " + folder + "/mpich/lib/libmpi_abi.so.1",
	}
}

var environment = []string{"UCX_TLS=self,sm", "FI_PROVIDER=tcp", "FI_TCP_IFACE=lo", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"}

// A job that takes longer has hung.
const longestJob = 5 * time.Minute

var programs string // the folder

func TestMain(m *testing.M) {
	flag.Parse()
	if *conda != "" {
		launchers = condaLaunchers(*conda)
	}
	var err error
	if programs, err = os.MkdirTemp("", "alphacap"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(programs)
	if out, err := exec.Command("go", "build", "-o", programs, "../...").CombinedOutput(); err != nil {
		panic(string(out))
	}
	m.Run()
}

type job struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
	output         string // the file of the result, unless that is printed
}

func start(t *testing.T, words ...string) *job {
	ctx, cancel := context.WithTimeout(t.Context(), longestJob)
	t.Cleanup(cancel)
	j := &job{Cmd: exec.CommandContext(ctx, words[0], words[1:]...)}
	j.Env, j.Stdout, j.Stderr, j.WaitDelay = append(os.Environ(), environment...), &j.stdout, &j.stderr, time.Second
	if err := j.Start(); err != nil {
		t.Fatal(err)
	}
	return j
}

// launch has each rank write its process number into the folder, under its rank.
// The result goes there too, because Open MPI 5 may send part of a long one to standard error.
func launch(t *testing.T, launcher string, ranks int, folder, arguments string) *job {
	output := filepath.Join(folder, "result.json")
	words := strings.Fields(strings.ReplaceAll(launcher, "{ranks}", strconv.Itoa(ranks)))
	words = append(words, "sh", "-c", `echo $$ > "$0/${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"; exec "$@"`, folder)
	words = append(words, filepath.Join(programs, "alphacap-mpi"), "solve", "--json", "--workers", "1", "--output", output)
	j := start(t, append(words, strings.Fields(arguments)...)...)
	j.output = output
	return j
}

type result struct {
	Lower, Upper  float64
	Status        string
	Input, Output []float64
}

// anyStatus is for a launcher that has been signalled, as each then exits in its own way.
const anyStatus = -1

func (j *job) result(t *testing.T, status int) (r result) {
	t.Helper()
	j.Wait()
	text := j.stdout.Bytes()
	if j.output != "" {
		text, _ = os.ReadFile(j.output)
		os.Remove(j.output) // the folder's next job must write its own
	}
	if err := json.Unmarshal(text, &r); err != nil || status != anyStatus && j.ProcessState.ExitCode() != status {
		t.Fatalf("%v: %v, %v\n%s%s", j.Args, j.ProcessState, err, &j.stdout, &j.stderr)
	}
	return r
}

func alone(t *testing.T, arguments string) result {
	return start(t, append([]string{filepath.Join(programs, "alphacap"), "solve", "--json"}, strings.Fields(arguments)...)...).result(t, 0)
}

func overlap(t *testing.T, what string, got, want result) {
	t.Helper()
	if got.Lower > want.Upper || got.Upper < want.Lower {
		t.Errorf("%s: [%v, %v] misses [%v, %v]", what, got.Lower, got.Upper, want.Lower, want.Upper)
	}
}

func underEach(t *testing.T, test func(t *testing.T, launcher string)) {
	for name, launcher := range launchers {
		t.Run(name, func(t *testing.T) { test(t, launcher) })
	}
}

func TestRanksOverlapOneProcess(t *testing.T) {
	for _, arguments := range []string{
		"../../examples/paper.csv --alpha 1.5", // three rows
		"--channel gaussian:200,200,4 --alpha 0.5",
		"--channel band:300,300,9,1 --alpha inf",
		"--channel deletion:12,7",
		"--channel deletion:16,4 --memory 1MB", // by column generation
	} {
		want := alone(t, arguments)
		for _, ranks := range []int{1, 2, 3, 5} {
			var results []result
			underEach(t, func(t *testing.T, launcher string) {
				got := launch(t, launcher, ranks, t.TempDir(), arguments).result(t, 0)
				overlap(t, fmt.Sprint(arguments, " on ", ranks), got, want)
				results = append(results, got)
			})
			for _, got := range results {
				if !reflect.DeepEqual(got, results[0]) {
					t.Errorf("%s on %d ranks: the libraries give different bits", arguments, ranks)
				}
			}
		}
	}
}

func TestAFaultHasOneMessage(t *testing.T) {
	underEach(t, func(t *testing.T, launcher string) {
		j := launch(t, launcher, 3, t.TempDir(), "--channel random:9000000,9000000,1")
		j.Wait()
		if j.ProcessState.ExitCode() != 1 || strings.Count(j.stderr.String(), "too large for memory") != 1 {
			t.Errorf("%v\n%s", j.ProcessState, &j.stderr)
		}
	})
}

func awaitCheckpoint(t *testing.T, folder string) {
	for since := time.Now(); time.Since(since) < longestJob; time.Sleep(time.Millisecond) {
		if _, err := os.Stat(filepath.Join(folder, "run.ckpt")); err == nil {
			return
		}
	}
	t.Fatal("there is no checkpoint")
}

// signalOnceSaved waits for the first checkpoint, and then sends a signal to rank 1.
func signalOnceSaved(t *testing.T, folder string, signal syscall.Signal) {
	awaitCheckpoint(t, folder)
	text, _ := os.ReadFile(filepath.Join(folder, "1"))
	process, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || syscall.Kill(process, signal) != nil {
		t.Fatalf("rank 1 is not the process %q", text)
	}
}

const endless = " --algorithm s1 --tol 1e-300 --max-iter 1000000000"

func TestAJobGoesOnAfterASignalOrAKill(t *testing.T) {
	const channel = "--channel deletion:16,8"
	want := alone(t, channel)
	underEach(t, func(t *testing.T, launcher string) {
		for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
			folder := t.TempDir()
			arguments := channel + " --checkpoint-every 10ms --checkpoint " + filepath.Join(folder, "run.ckpt")
			j := launch(t, launcher, 2, folder, arguments+endless)
			signalOnceSaved(t, folder, signal)
			if signal == syscall.SIGTERM {
				overlap(t, "the result so far", j.result(t, 3), want)
			} else if j.Wait() == nil || j.ProcessState.ExitCode() < 0 {
				t.Fatalf("after a kill the launcher ends with %v", j.ProcessState)
			}
			overlap(t, "on three ranks", launch(t, launcher, 3, folder, arguments).result(t, 0), want)
		}
	})
}

func TestWithoutMPIThereIsAdviceAndHelp(t *testing.T) {
	t.Setenv("ALPHACAP_MPI_LIBRARY", filepath.Join(t.TempDir(), "libmpi.so"))
	program := filepath.Join(programs, "alphacap-mpi")
	if j := start(t, program, "solve", "--channel", "deletion:4,2"); j.Wait() == nil || !strings.Contains(j.stderr.String(), "apt-get install") {
		t.Errorf("got %s", &j.stderr)
	}
	if j := start(t, program, "solve", "--help"); j.Wait() != nil || !strings.Contains(j.stdout.String(), "--checkpoint") {
		t.Errorf("got %s", &j.stderr)
	}
}
