package team

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

// A tally counts the runs of each part, and the times that one worker was in two at once.
type tally struct {
	runs     []int
	busy     [4]atomic.Bool
	overlaps atomic.Int32
}

func (j *tally) Do(worker, part int) {
	if j.busy[worker].Swap(true) {
		j.overlaps.Add(1)
	}
	j.runs[part]++
	if part%5 == 0 {
		runtime.Gosched()
	}
	j.busy[worker].Store(false)
}

func (j *tally) check(t *testing.T, round int) {
	t.Helper()
	for part, runs := range j.runs {
		if runs != 1 || j.overlaps.Load() != 0 {
			t.Fatalf("round %d: part %d ran %d times, with %d overlaps", round, part, runs, j.overlaps.Load())
		}
	}
}

func TestADealerRunsEveryPartOnce(t *testing.T) {
	var crew Team
	var dealer Dealer
	for round := range 500 {
		crew.Reset(t.Context(), 1+round%4)
		job := &tally{runs: make([]int, round%23)}
		dealer.Run(&crew, job, len(job.runs), []float64{1e3, 2e4, 1e6}[round%3])
		job.check(t, round)
	}
}

type diary []int

func (d *diary) Do(_, part int) { *d = append(*d, part) }

func TestADealerStartsWhereItLastEnded(t *testing.T) {
	var crew Team
	var dealer Dealer
	var first, second diary
	crew.Reset(t.Context(), 1)
	dealer.Run(&crew, &first, 5, 1e6)
	dealer.Run(&crew, &second, 5, 1e6)
	slices.Reverse(second)
	if !slices.Equal(first, second) {
		t.Errorf("the parts ran as %v, and then as the reverse of %v", first, second)
	}
}
