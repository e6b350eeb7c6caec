package capacity_test

import (
	"errors"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity"
)

// A limit on the size of files stands in for a disk that is full. It holds for a whole process, and would hit
// the log that go test keeps, so the test has a process of its own.
func TestAFullDiskAtAPeriodicSaveIsOnlyAWarning(t *testing.T) {
	const setting = "ALPHACAP_TEST_CHILD"
	if os.Getenv(setting) == "" {
		child := exec.CommandContext(t.Context(), must(os.Executable()), "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), setting+"=1")
		if out, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	var usual syscall.Rlimit
	must(0, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	limit := func(bytes uint64) {
		must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bytes, Max: usual.Max}))
	}
	c := deletionCase(8, 5)
	for _, fillsAtOnce := range []bool{false, true} {
		var warning error
		options := &capacity.Options{Checkpoint: newCheckpoint(t), CheckpointEvery: 1}
		started := time.Now()
		fill := sync.OnceFunc(func() {
			limit(10)
			// However slow the disk, the last save took less than all the time so far, so the next falls due.
			time.Sleep(10 * time.Since(started))
		})
		options.Observer = func(capacity.Progress) {
			if warning == nil {
				fill()
			}
		}
		options.Warn = func(err error) {
			warning = err
			limit(usual.Cur)
		}
		if fillsAtOnce {
			limit(10)
		}
		got, err := capacity.Compute(t.Context(), c.ch, 1, options)
		limit(usual.Cur)
		if _, missing := os.Stat(options.Checkpoint); err != nil || missing != nil || !errors.Is(warning, syscall.EFBIG) {
			t.Fatalf("the error is %v, the warning %v, and that of the file %v", err, warning, missing)
		}
		confirm(t, c.w, got)
	}
}
