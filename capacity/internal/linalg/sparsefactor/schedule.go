package sparsefactor

import (
	"cmp"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A span is the panels from first to end.
type span struct{ first, end int }

// A task is a span that one worker factors. It reads only tasks of lower levels.
type task struct {
	span
	level int32
}

// A schedule shares out the panels of a triangle. It depends on the layout alone.
type schedule struct {
	// A branch has tiles in its own columns only. The trunk is the other panels.
	branches, trunk []span

	tasks  []task  // by first panel
	queue  []int32 // of the tasks, by level
	taskOf []int32 // each panel
}

const (
	// A solve of fewer nanoseconds is over before a second thread has started.
	leastShared = 200e3
	// A branch grows to this share of the tiles, so that they are few but enough for the workers.
	branchShare = 1.0 / 16
	// A block this wide has most of its work to do before it needs the block just
	// above it, so the two can be factored side by side.
	pipelinedWidth = 4 * blockPanels * height
)

func (s *schedule) reset(triangle *layout) {
	s.branches, s.trunk, s.tasks = s.branches[:0], s.trunk[:0], s.tasks[:0]
	memory.Resize(&s.taskOf, triangle.panels())
	for first := 0; first < triangle.panels(); {
		branch := span{first, branchEnd(triangle, first)}
		trunk := span{branch.end, branch.end}
		for trunk.end < triangle.panels() && !isLeaf(triangle, trunk.end) {
			trunk.end++
		}
		s.branches, s.trunk = append(s.branches, branch), append(s.trunk, trunk)
		s.addTasks(triangle, branch)
		s.addTasks(triangle, trunk)
		first = trunk.end
	}
	slices.SortStableFunc(memory.Indices(&s.queue, len(s.tasks)), func(a, b int32) int { return cmp.Compare(s.tasks[a].level, s.tasks[b].level) })
}

// isLeaf reports whether a panel has its diagonal tile alone.
func isLeaf(triangle *layout, i int) bool { return triangle.width(i) == height }

func branchEnd(triangle *layout, first int) int {
	enough := triangle.offset[first] + int(branchShare*float64(triangle.columns()))
	for i := first + 1; i < triangle.panels(); i++ {
		leavesBranch := int(triangle.runsOf(i)[0].first) < first*height
		if leavesBranch || isLeaf(triangle, i) && triangle.offset[i] >= enough {
			return i
		}
	}
	return triangle.panels()
}

// addTasks makes a task of each wide block, and of each stretch of narrow ones.
func (s *schedule) addTasks(triangle *layout, panels span) {
	open := false
	for first := panels.first; first < panels.end; first += blockPanels {
		end := min(first+blockPanels, panels.end)
		wide := triangle.width(first) >= pipelinedWidth
		if wide || !open {
			s.tasks = append(s.tasks, task{span: span{first, end}})
		}
		open = !wide
		current := int32(len(s.tasks) - 1)
		t := &s.tasks[current]
		t.end = end
		memory.Fill(s.taskOf[first:end], current)
		for i := first; i < end; i++ {
			for _, r := range triangle.runsOf(i) {
				for read := s.taskOf[r.first/height]; read <= s.taskOf[r.end/height-1] && read < current; read++ {
					t.level = max(t.level, s.tasks[read].level+1)
				}
			}
		}
	}
}
