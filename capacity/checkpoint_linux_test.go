package capacity_test

import (
	"errors"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity"
)

// A limit on the size of files stands in for a disk that is full.
func TestAFullDiskAtAPeriodicSaveIsOnlyAWarning(t *testing.T) {
	var usual syscall.Rlimit
	must(0, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	limit := func(bytes uint64) {
		must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bytes, Max: usual.Max}))
	}
	c := deletionCase(8, 5)
	for _, fillsAtOnce := range []bool{false, true} {
		var warning error
		options := &capacity.Options{Checkpoint: newCheckpoint(t), CheckpointEvery: 1}
		options.Observer = func(capacity.Progress) {
			if warning == nil {
				limit(10)
				time.Sleep(50 * time.Millisecond) // for the next save to fall due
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
