package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func system(files map[string]string) systemFiles {
	root := fstest.MapFS{}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return systemFiles{root}
}

func TestGroupRoom(t *testing.T) {
	const (
		version1 = "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n36 32 0:33 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n"
		version2 = "42 32 0:39 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw,nsdelegate\n"
	)
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"no groups": {nil, math.Inf(1)},
		"a job's limit above the task's group": {map[string]string{
			"proc/self/mountinfo":                                           version1,
			"proc/self/cgroup":                                              "5:cpu:/\n4:memory:/slurm/job_7/step_0\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":                    "9223372036854771712\n",
			"sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes":        "1000\n",
			"sys/fs/cgroup/memory/slurm/job_7/memory.usage_in_bytes":        "700\n",
			"sys/fs/cgroup/memory/slurm/job_7/memory.stat":                  "active_file 1\ntotal_inactive_file 100\ntotal_active_file 50\n",
		}, 450},
		"a container that sees only its own group": {map[string]string{
			"proc/self/mountinfo":                        "36 32 0:33 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,cpuset,memory\n",
			"proc/self/cgroup":                           "4:cpuset,memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "500\n",
		}, 500},
		"memory.high, less what the neighbours use": {map[string]string{
			"proc/self/mountinfo":                version2,
			"proc/self/cgroup":                   "0::/pod/app\n",
			"sys/fs/cgroup/pod/app/memory.max":   "2000\n",
			"sys/fs/cgroup/pod/memory.max":       "max\n",
			"sys/fs/cgroup/pod/memory.high":      "900\n",
			"sys/fs/cgroup/pod/memory.current":   "600\n",
			"sys/fs/cgroup/pod/memory.stat":      "anon 500\ninactive_file 30\nactive_file 70\n",
			"sys/fs/cgroup/elsewhere/memory.max": "1\n",
		}, 400},
	} {
		if got := system(c.files).groupRoom(); got != c.want {
			t.Errorf("%s: %v bytes are left, want %v", name, got, c.want)
		}
	}
}
