package team

import "sync/atomic"

// A Dealer runs a job that reads the same data time after time. Each worker gets the same
// parts as before, in the opposite order, so it starts with those that are still in its cache.
// A worker that has done its own takes those of the others.
type Dealer struct {
	job       Job
	parts     int
	hands     []hand
	backwards bool
}

// A hand counts the parts of one worker that have been taken. It fills a cache line.
type hand struct {
	taken atomic.Int64
	_     [cacheLine - 8]byte
}

// Run is Team.Run for a job whose parts may start in any order.
func (d *Dealer) Run(t *Team, job Job, parts int, nanoseconds float64) {
	workers := t.workersFor(parts, nanoseconds)
	if cap(d.hands) < workers {
		d.hands = make([]hand, workers)
	}
	d.job, d.parts, d.hands, d.backwards = job, parts, d.hands[:workers], !d.backwards
	clear(d.hands)
	t.Run((*dealing)(d), parts, nanoseconds)
}

type dealing Dealer

// Do takes one part. One is always left, since there are as many calls as parts.
func (d *dealing) Do(worker, _ int) {
	for owner := worker; ; owner = (owner + 1) % len(d.hands) {
		first, end := Cut(d.parts, len(d.hands), owner), Cut(d.parts, len(d.hands), owner+1)
		part := first + int(d.hands[owner].taken.Add(1)) - 1
		if part >= end {
			continue
		}
		if d.backwards {
			part = first + end - 1 - part
		}
		d.job.Do(worker, part)
		return
	}
}
