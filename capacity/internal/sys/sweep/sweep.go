// Package sweep runs long work over the blocks of a channel's inputs, on all threads of all ranks, and
// keeps its caller informed meanwhile.
package sweep

import (
	"errors"
	"sync/atomic"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Task is what a sweep is for.
type Task int

// The tasks.
const (
	Surveying Task = iota
	Entropies
	Pricing
	// Solving is no sweep, but the work between them, which all ranks do alike.
	Solving
)

// A Sweeper has the threads and the ranks of one solve.
type Sweeper struct {
	Team *team.Team
	Link *ranks.Link
	// Tick, if not nil, is told the share that is done, on the caller's goroutine while the others work.
	// All ranks call it equally often, so it may make exchanges.
	Tick func(task Task, done float64) error
}

const (
	// Often enough for a progress line and for an interrupt, and too seldom to cost anything.
	tickEvery = 250 * time.Millisecond
	// Work of fewer nanoseconds is over before a tick, and needs no goroutine of its own.
	brief = 20e6
)

var errAbandoned = errors.New("the sweep was abandoned")

type job struct {
	link  *ranks.Link
	order order
	do    func(worker, block int)
	done  atomic.Int64
}

func (j *job) Do(worker, part int) {
	if block := j.order.at(part); j.link.Owns(block) {
		j.do(worker, block)
		j.done.Add(1)
	}
}

// Run calls do for each block that this rank owns, and returns when all ranks are done or the team has
// stopped. cost is the nanoseconds for all blocks on one thread. The clock has no say in any result.
func (s *Sweeper) Run(task Task, blocks int, cost float64, do func(worker, block int)) error {
	j, finished := &job{link: s.Link, order: newOrder(blocks), do: do}, make(chan struct{})
	work := func() {
		defer close(finished)
		s.Team.Run(j, blocks, cost/float64(s.Link.Size()))
	}
	if cost < brief {
		work()
	} else {
		go work()
	}
	// If a tick panics, the workers must not outlive the call.
	defer func() {
		select {
		case <-finished:
		default:
			s.Team.Fail(errAbandoned)
			<-finished
		}
	}()
	for over := false; !over; {
		busy := 1.0
		select {
		case <-finished:
			busy = 0
		case <-time.After(tickEvery):
		}
		err := s.Team.Failure()
		if err == nil {
			over, err = s.report(task, busy, float64(j.done.Load())/float64(blocks))
		}
		if err != nil {
			s.Team.Fail(err)
			return s.Team.Failure()
		}
	}
	return nil
}

// report tells the other ranks and the caller how far this one is, and says whether all have finished.
func (s *Sweeper) report(task Task, busy, done float64) (over bool, err error) {
	sums := []float64{busy, done}
	if err := s.Link.Sum(ranks.About("sweep").And(float64(task)), sums); err != nil || sums[0] == 0 {
		return true, err
	}
	if s.Tick != nil {
		err = s.Tick(task, sums[1])
	}
	return false, err
}

// Pause is a tick between two steps of work that all ranks do alike, so that they hear of a stop or a failure.
func (s *Sweeper) Pause() error {
	if err := s.Team.Failure(); err != nil {
		return err
	}
	_, err := s.Link.Exchange(ranks.About("pause"), nil)
	if err == nil && s.Tick != nil {
		err = s.Tick(Solving, 0)
	}
	return err
}
