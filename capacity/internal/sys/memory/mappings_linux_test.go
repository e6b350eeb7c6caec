// The race detector maps several times what is allocated.
//go:build !race

package memory

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

func TestMappingRoom(t *testing.T) {
	const mib, stacks = 1 << 20, 32 << 20
	none := math.Inf(1)
	s := system(map[string]string{
		"proc/self/status":                 "VmPeak:\t 9 kB\nVmSize:\t 1048576 kB\nVmData:\t 102400 kB\n",
		"proc/meminfo":                     "CommitLimit: 1024000 kB\nCommitted_AS: 512000 kB\n",
		"proc/sys/vm/admin_reserve_kbytes": "8192\n",
		"proc/sys/vm/user_reserve_kbytes":  "131072\n",
	})
	for name, c := range map[string]struct {
		limits       mappingLimits
		unused, want float64
	}{
		"less than an arena":    {mappingLimits{(1024 + 90) * mib, none, false}, 0, 0},
		"one arena":             {mappingLimits{(1024 + 100) * mib, none, false}, 0, 56 * mib},
		"nearly two arenas":     {mappingLimits{(1024 + 159) * mib, none, false}, 0, 56 * mib},
		"two arenas":            {mappingLimits{(1024 + 161) * mib, none, false}, 0, 120 * mib},
		"data, in whole chunks": {mappingLimits{none, (100 + 90) * mib, false}, 0, 48 * mib},
		"the nearer of two":     {mappingLimits{(1024 + 161) * mib, (100 + 90) * mib, false}, 0, 48 * mib},
		"only the unused heap":  {mappingLimits{none, 100 * mib, false}, 16 * mib, 4 * mib},
		"no overcommit":         {mappingLimits{none, none, true}, 0, 320 * mib},
	} {
		if got := s.mappingRoom(c.limits, stacks, c.unused); got != c.want {
			t.Errorf("%s: there is room for %v MiB, want %v", name, got/mib, c.want/mib)
		}
	}
}

// A process of its own takes whatever Check grants. It must be refused in the end, and not die.
func TestWhatIsGrantedUnderALimitCanBeAllocated(t *testing.T) {
	const setting, spare = "ALPHACAP_TEST_LIMIT", 400 << 20
	resources := map[string]int{"VmData:": unix.RLIMIT_DATA, "VmSize:": unix.RLIMIT_AS}
	usage := os.Getenv(setting)
	if usage == "" {
		for usage := range resources {
			child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
			child.Env = append(os.Environ(), setting+"="+usage)
			if said, err := child.CombinedOutput(); err != nil {
				t.Errorf("with a limit on %s %v\n%.600s", usage, err, said)
			}
		}
		return
	}
	limit := uint64(kilobyte*thisSystem.number("/proc/self/status", usage, 0)) + spare
	if err := unix.Setrlimit(resources[usage], &unix.Rlimit{Cur: limit, Max: limit}); err != nil {
		t.Fatal(err)
	}
	if err := Check("too much", spare); !errors.Is(err, ErrTooLarge) {
		t.Fatalf("got %v, want ErrTooLarge", err)
	}
	var kept [][]uint8
	granted := 0
	for size := 128 << 20; size > alwaysFits; size /= 2 {
		for granted < 2*spare && Check("a buffer", float64(size)) == nil {
			kept, granted = append(kept, Make[uint8](size)), granted+size
		}
	}
	if granted < spare/2 || granted >= 2*spare {
		t.Errorf("%d bytes were granted, with %d to spare", granted, spare)
	}
	runtime.KeepAlive(kept)
}
