// Package team spreads work over goroutines and carries the reason to stop.
package team

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// A Job is work in numbered parts. It is an interface rather than a closure so
// that starting one allocates nothing.
type Job interface {
	// Do runs one part. No two calls with the same worker overlap.
	Do(worker, part int)
}

// Cut is where part begins when n items are shared out evenly.
func Cut(n, parts, part int) int { return int(int64(n) * int64(part) / int64(parts)) }

// A helper that is awake needs only a few cache lines handed over, which this many nanoseconds of work repay.
const worthCalling = 4e3

// A Team runs one job at a time. Its goroutines end with each job, unless it is kept awake.
type Team struct {
	ctx     context.Context
	workers int
	failure atomic.Pointer[error]

	helpers  []*helper
	alive    sync.WaitGroup // their goroutines
	awake    atomic.Bool
	unhelped float64 // nanoseconds of jobs that a sleeping helper could have shared

	job     Job
	parts   int
	running sync.WaitGroup // the helpers that have been called
	// Every worker writes next, so it gets a cache line to itself.
	_    [cacheLine]byte
	next atomic.Int64
	_    [cacheLine]byte
}

// Reset readies the team for new work. Zero workers means GOMAXPROCS.
func (t *Team) Reset(ctx context.Context, workers int) {
	if workers != 1 {
		if limit := runtime.GOMAXPROCS(0); workers == 0 {
			workers = limit
		} else {
			// Each worker has scratch space, and a few per thread are plenty.
			workers = min(workers, 4*limit)
		}
	}
	t.ctx, t.workers = ctx, workers
	t.failure.Store(nil)
}

// KeepAwake lets the goroutines wait a moment for the next job, which then starts at once. Rest must follow.
func (t *Team) KeepAwake() { t.awake.Store(true) }

// Rest returns when the team has no goroutines left.
func (t *Team) Rest() {
	t.awake.Store(false)
	t.alive.Wait()
	t.unhelped = 0
}

// Workers is the most goroutines that a job gets.
func (t *Team) Workers() int { return t.workers }

// Run does the parts of job, which would take one thread about that many
// nanoseconds. Once the team has stopped, parts are left undone.
func (t *Team) Run(job Job, parts int, nanoseconds float64) {
	workers := t.workersFor(parts, nanoseconds)
	if workers == 1 {
		for part := 0; part < parts && !t.Stopped(); part++ {
			job.Do(0, part)
		}
		return
	}
	t.job, t.parts = job, parts
	t.next.Store(0)
	t.call(workers, nanoseconds)
	defer t.gather(workers)
	t.work(0)
}

func (t *Team) workersFor(parts int, nanoseconds float64) int {
	return max(min(t.workers, parts, int(min(nanoseconds/worthCalling, 1<<20))), 1)
}

func (t *Team) work(worker int) {
	for !t.Stopped() {
		part := int(t.next.Add(1)) - 1
		if part >= t.parts {
			return
		}
		t.job.Do(worker, part)
	}
}

// Fail stops the team. The first error is kept.
func (t *Team) Fail(err error) { t.failure.CompareAndSwap(nil, &err) }

// Stopped reports whether the context has ended or a job has failed. Whatever
// the last job wrote is then incomplete.
func (t *Team) Stopped() bool { return t.failure.Load() != nil || t.ctx.Err() != nil }

// Failure is the error given to Fail, if any.
func (t *Team) Failure() error {
	if err := t.failure.Load(); err != nil {
		return *err
	}
	return nil
}
