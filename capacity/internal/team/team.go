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

// Waking a thread costs tens of microseconds, so each must get at least this
// many nanoseconds of work.
const worthAThread = 25e3

// A Team runs one job at a time. Its goroutines end with each job, so none
// idles or outlives the caller.
type Team struct {
	ctx     context.Context
	workers int
	next    atomic.Int64
	running sync.WaitGroup
	failure atomic.Pointer[error]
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
	t.next.Store(0)
	t.running.Add(workers)
	for worker := 1; worker < workers; worker++ {
		go func() {
			defer t.running.Done()
			t.work(job, worker, parts)
		}()
	}
	// Idle threads are slow to steal the newest goroutine, so that is an empty one.
	go t.running.Done()
	defer t.running.Wait()
	t.work(job, 0, parts)
}

func (t *Team) workersFor(parts int, nanoseconds float64) int {
	return max(min(t.workers, parts, int(min(nanoseconds/worthAThread, 1<<20))), 1)
}

func (t *Team) work(job Job, worker, parts int) {
	for !t.Stopped() {
		part := int(t.next.Add(1)) - 1
		if part >= parts {
			return
		}
		job.Do(worker, part)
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
