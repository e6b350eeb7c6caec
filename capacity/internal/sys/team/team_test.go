package team

import (
	"runtime"
	"testing"
)

func TestEveryPartRunsOnceWhetherHelpersSleepOrWait(t *testing.T) {
	var crew Team
	defer crew.Rest()
	for round := range 4000 {
		if round%50 == 0 {
			crew.Rest()
			crew.Reset(t.Context(), 2+round/50%3)
		}
		if round%100 == 0 {
			crew.KeepAwake()
		}
		job := &tally{runs: make([]int, 1+round%23)}
		crew.Run(job, len(job.runs), []float64{1e3, 2e4, 6e4, 1e6}[round%4])
		job.check(t, round)
	}
}

// A meeting ends only if two workers are in it at once.
type meeting chan struct{}

func (m meeting) Do(_, part int) {
	if part == 0 {
		<-m
	} else {
		m <- struct{}{}
	}
}

func TestAWaitingHelperJoinsEveryLongJobAndThenLeaves(t *testing.T) {
	before := runtime.NumGoroutine()
	var crew Team
	crew.Reset(t.Context(), 2)
	crew.KeepAwake()
	for range 200 {
		crew.Run(make(meeting), 2, 1e6)
	}
	for tries := 0; runtime.NumGoroutine() > before; tries++ {
		if runtime.Gosched(); tries > 1e8 {
			t.Fatal("the helper waits for ever")
		}
	}
}

func TestNoGoroutineOutlivesRestOrAJobOfASleepingTeam(t *testing.T) {
	var crew Team
	crew.Reset(t.Context(), 3)
	for round := range 200 {
		if round%2 == 0 {
			crew.KeepAwake()
		}
		crew.Run(&tally{runs: make([]int, 3)}, 3, 1e6)
		if round%2 == 0 {
			crew.Rest()
		}
		for _, h := range crew.helpers {
			if h.state.Load() != asleep {
				t.Fatalf("round %d: a helper is still there", round)
			}
		}
	}
}
