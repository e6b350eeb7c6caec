package team

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/alphacap/alphacap/internal/pagefault"
)

const (
	// Waking a thread costs tens of microseconds, so each must get at least this many nanoseconds of work.
	worthWaking = 25e3
	// A team that is kept awake also wakes them for a run of short jobs, once those have come to this many.
	worthWakingForRun = 200e3

	// A wait this long bridges most of the serial work between two jobs, and is a few times the cost of waking.
	longestWait = 200 * time.Microsecond
	// After this many looks, which take a few microseconds, it gives way to whatever else wants to run.
	looksPerYield = 10_000

	cacheLine = 64
)

// The states of a helper. It has one goroutine in all but the first, to which only that goroutine
// returns it. Whoever takes it out of called owes the team's running a Done.
const (
	asleep int32 = iota
	waiting
	called
	working
)

// A helper is the place of one goroutine beside the caller's. It fills a cache line.
type helper struct {
	state atomic.Int32
	_     [cacheLine - 4]byte
}

// call hands the job to the helpers that are waiting, and wakes others if that pays.
func (t *Team) call(workers int, nanoseconds float64) {
	for len(t.helpers) < workers-1 {
		t.helpers = append(t.helpers, new(helper))
	}
	woken, leftAsleep := false, false
	t.running.Add(workers - 1)
	for worker := 1; worker < workers; worker++ {
		switch h := t.helpers[worker-1]; {
		case h.state.CompareAndSwap(waiting, called):
		case t.unhelped > worthWakingForRun || nanoseconds >= worthWaking*float64(worker+1):
			h.state.Store(called)
			t.alive.Add(1)
			go t.serve(h, worker)
			woken = true
		default:
			t.running.Done()
			leftAsleep = true
		}
	}
	if woken {
		t.unhelped = 0
		// Idle threads are slow to steal the newest goroutine, so that is an empty one.
		t.alive.Add(1)
		go t.alive.Done()
	} else if leftAsleep {
		t.unhelped += nanoseconds
	}
}

// gather waits for the helpers that took up the job. One that is not yet awake is let off.
func (t *Team) gather(workers int) {
	for _, h := range t.helpers[:workers-1] {
		if h.state.CompareAndSwap(called, waiting) {
			t.running.Done()
		} else {
			t.outwait(h, working)
		}
	}
	t.running.Wait()
	t.job = nil
	if !t.awake.Load() {
		t.Rest()
	}
}

func (t *Team) serve(h *helper, worker int) {
	defer t.alive.Done()
	for {
		if h.state.CompareAndSwap(called, working) {
			t.join(h, worker)
		}
		if !t.outwait(h, waiting) && h.state.CompareAndSwap(waiting, asleep) {
			return
		}
	}
}

func (t *Team) join(h *helper, worker int) {
	defer t.running.Done()
	// If the job ends the goroutine, the helper is free for a new one.
	after := asleep
	defer func() { h.state.Store(after) }()
	// The caller cannot recover from a fault on this goroutine.
	err := pagefault.Catch(func() { t.work(worker) })
	if err != nil {
		t.Fail(err)
	}
	after = waiting
}

// outwait reports whether the helper left that state within a short wait. Only a team that is kept awake waits at all.
func (t *Team) outwait(h *helper, state int32) bool {
	for start := time.Now(); t.awake.Load() && time.Since(start) < longestWait; {
		for range looksPerYield {
			if h.state.Load() != state {
				return true
			}
		}
		runtime.Gosched()
		yieldCore()
	}
	return false
}
