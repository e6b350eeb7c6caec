//go:build unix

package command

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"
)

func TestOutputTakesWhatWouldBePrinted(t *testing.T) {
	inFolder(t, nil)
	for _, line := range []string{"solve z.csv --csv", "info z.csv", "info z.csv --json", "curve z.csv --alpha 1,2 --csv", "exponent z.csv --rate 0.1 --csv"} {
		want := expectCode(t, 0, line).stdout
		if out := expectCode(t, 0, line+" --output out"); out.stdout != "" || read(t, "out") != want {
			t.Errorf("%s printed %q and wrote %q, want %q", line, out.stdout, read(t, "out"), want)
		}
		if got := expectCode(t, 0, line+" --output -").stdout; got != want {
			t.Errorf("%s --output - printed %q", line, got)
		}
	}
}

func TestANewSubcommandHasOutput(t *testing.T) {
	inFolder(t, nil)
	a := newApp(nil, io.Discard, io.Discard)
	root := a.rootCommand()
	root.AddCommand(&cobra.Command{Use: "new", Run: func(*cobra.Command, []string) { a.stdout.WriteString("result") }})
	if end := a.execute(t.Context(), root, []string{"new", "--output", "out"}); end.status != 0 || read(t, "out") != "result" {
		t.Errorf("got %+v", end)
	}
}

func TestABadOutputIsRefusedBeforeAnythingIsRead(t *testing.T) {
	inFolder(t, map[string]string{"folder/file": "", "locked": "", "cost": "0\n1\n"})
	if err := os.Chmod("locked", 0o444); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"absent/out", "folder", "locked", "/dev/fd/999"} {
		mentions(t, expectCode(t, exitBadInput, "solve absent.csv --output "+path).stderr, "--output", path)
	}
	for line, says := range map[string]string{
		"--output=": "needs the name", "--output a --output b": "twice", "--output ./z.csv": "to be read", "--output run --checkpoint folder/../run": "--checkpoint",
		"--output a.svg --plot a.svg": "--plot", "--output cost --cost cost --budget 1": "--cost",
	} {
		mentions(t, expectCode(t, exitBadUsage, "solve z.csv "+line).stderr, says)
	}
}

func TestOutputKeepsTheLastResult(t *testing.T) {
	inFolder(t, nil)
	const line = "solve --channel random:30,30,1 --json --output out"
	expectCode(t, exitEndedEarly, line+" --max-iter 1")
	expectCode(t, exitBadInput, "solve absent.csv --output out")
	mentions(t, read(t, "out"), `"lower"`)
	expectCode(t, 0, line+" --initial out")
	mentions(t, read(t, "out"), `"converged"`)
}

// A folderRemover is an input that takes a folder away while it is read.
type folderRemover struct{ io.Reader }

func (r folderRemover) Read(p []byte) (int, error) {
	os.RemoveAll("folder")
	return r.Reader.Read(p)
}

func TestAResultThatCannotBeWrittenIsPrinted(t *testing.T) {
	inFolder(t, map[string]string{"folder/out": ""})
	paths := []string{"folder/out"}
	if _, err := os.Stat("/dev/full"); err == nil {
		paths = append(paths, "/dev/full")
	}
	for _, path := range paths {
		var stdout, stderr bytes.Buffer
		code := run(t.Context(), strings.Fields("solve - --json --output "+path), folderRemover{strings.NewReader("1,0\n0,1\n")}, &stdout, &stderr)
		near(t, decode[object](t, outcome{stdout: stdout.String()})["capacity_bits"], 1, 1e-9)
		if mentions(t, stderr.String(), path, "standard output instead"); code != exitBadInput {
			t.Errorf("%s: exit status %d", path, code)
		}
	}
}

func TestPipesAndDescriptorsAreNotReplaced(t *testing.T) {
	inFolder(t, map[string]string{"log": "earlier\n"})
	const line = "solve z.csv --csv"
	want := expectCode(t, 0, line).stdout
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	expectCode(t, 0, fmt.Sprint(line, " --output /dev/fd/", log.Fd()))
	if got := read(t, "log"); got != "earlier\n"+want {
		t.Errorf("the log has %q", got)
	}
	if err := syscall.Mkfifo("pipe", 0o666); err != nil {
		t.Fatal(err)
	}
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		t.Fatal(err)
	}
	expectCode(t, 0, line+" --output pipe")
	if got, _ := io.ReadAll(reader); string(got) != want {
		t.Errorf("the pipe gave %q", got)
	}
	reader.Close()
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	if out := invoke(interrupted, "", line+" --output pipe"); out.code != exitEndedEarly {
		t.Errorf("an interrupt, while the pipe has no reader, gives %+v", out)
	}
}

func TestOnlyRankZeroHasOutput(t *testing.T) {
	inFolder(t, nil)
	start := func(paths ...string) outcome {
		return invokeOnRanks(t, len(paths), func(rank int) (context.Context, string) {
			return t.Context(), "solve z.csv --json --output " + paths[rank]
		})
	}
	if out := start("out", "other", "absent/out"); out != (outcome{}) {
		t.Errorf("got %+v", out)
	}
	mentions(t, read(t, "out"), `"converged"`)
	if _, err := os.Stat("other"); err == nil {
		t.Error("rank 1 wrote a file")
	}
	if out := start("absent/out", "other"); out.code != exitBadInput || strings.Count(out.stderr, "alphacap:") != 1 {
		t.Errorf("got %+v", out)
	}
}

func TestOutputHasTheResultAfterASignalAndItsEcho(t *testing.T) {
	const setting = "ALPHACAP_TEST_CHILD"
	if os.Getenv(setting) != "" {
		os.Args = strings.Fields("alphacap solve --channel random:40,40,1 --algorithm s1 --tol 1e-300 --max-iter 1000000000 --json --checkpoint run --output out")
		os.Exit(Main())
	}
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		t.Chdir(t.TempDir())
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		child := exec.CommandContext(ctx, program, "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), setting+"=1")
		stderr, _ := child.StderrPipe()
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		stderr.Close() // as when the same interrupt ends a tee
		for _, err := os.Stat("run"); err != nil && ctx.Err() == nil; _, err = os.Stat("run") {
			time.Sleep(time.Millisecond)
		}
		child.Process.Signal(signal)
		time.Sleep(200 * time.Microsecond)
		child.Process.Signal(signal)
		child.Wait()
		if child.ProcessState.ExitCode() != exitEndedEarly {
			t.Fatalf("%v ends it with %v", signal, child.ProcessState)
		}
		mentions(t, read(t, "out"), `"canceled"`)
	}
}
