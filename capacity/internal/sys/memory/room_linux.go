package memory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// systemFiles is the root of a Linux file system. What it does not say is taken as no limit.
type systemFiles struct{ root fs.FS }

const kilobyte = 1024

func (s systemFiles) machineRoom() float64 {
	return kilobyte * s.number("/proc/meminfo", "MemAvailable:", math.Inf(1))
}

// A hierarchy is one version of control groups, by the names of its files and keys.
type hierarchy struct {
	fileSystem, controller string
	limits                 []string
	usage                  string
	// The keys in memory.stat of the file cache, which is given up on demand.
	cache []string
}

var hierarchies = []hierarchy{
	// Beyond memory.high a group is throttled so hard that it seems to hang.
	{"cgroup2", "", []string{"memory.max", "memory.high"}, "memory.current", []string{"active_file ", "inactive_file "}},
	{"cgroup", "memory", []string{"memory.limit_in_bytes"}, "memory.usage_in_bytes", []string{"total_active_file ", "total_inactive_file "}},
}

// groupRoom is the least that the process's control groups, or any above them, have left.
func (s systemFiles) groupRoom() float64 {
	room := math.Inf(1)
	for _, h := range hierarchies {
		mount, group := s.locate(h)
		for mount != "" {
			room = min(room, s.roomIn(h, path.Join(mount, group)))
			if group == "/" {
				break
			}
			group = path.Dir(group)
		}
	}
	return room
}

func (s systemFiles) roomIn(h hierarchy, folder string) float64 {
	limit := math.Inf(1)
	for _, file := range h.limits {
		limit = min(limit, s.number(path.Join(folder, file), "", math.Inf(1)))
	}
	// Version 1 spells "no limit" as a number near 2^63.
	if limit > 1<<62 {
		return math.Inf(1)
	}
	used := s.number(path.Join(folder, h.usage), "", 0)
	for _, key := range h.cache {
		used -= s.number(path.Join(folder, "memory.stat"), key, 0)
	}
	return limit - max(used, 0)
}

// locate returns where a hierarchy is mounted, or "", and the process's group below that.
func (s systemFiles) locate(h hierarchy) (mount, group string) {
	for line := range strings.Lines(s.text("/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) == 3 && lists(fields[1], h.controller) {
			group = fields[2]
		}
	}
	for line := range strings.Lines(s.text("/proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != h.fileSystem {
			continue
		}
		if h.controller == "" || lists(kind[2], h.controller) {
			// A container may see only its own part of the hierarchy.
			mountedGroup := place[3]
			return place[4], path.Join("/", strings.TrimPrefix(group, mountedGroup))
		}
	}
	return "", ""
}

func lists(commaSeparated, item string) bool {
	return slices.Contains(strings.Split(commaSeparated, ","), item)
}

func (s systemFiles) text(file string) string {
	text, _ := fs.ReadFile(s.root, strings.TrimPrefix(file, "/"))
	return string(text)
}

// number reads the value after key at the start of a line.
func (s systemFiles) number(file, key string, otherwise float64) float64 {
	for line := range strings.Lines(s.text(file)) {
		rest, found := strings.CutPrefix(line, key)
		fields := strings.Fields(rest)
		if !found || len(fields) == 0 {
			continue
		}
		if value, err := strconv.ParseFloat(fields[0], 64); err == nil {
			return value
		}
	}
	return otherwise
}
