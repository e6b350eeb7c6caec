package pipeline

import (
	"cmp"
	"errors"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/pipeline/checkpoint"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// hooks are the state of what watches a solve.
type hooks struct {
	pause   func() error // for the solver to call between its iterations, or nil
	solving bool         // the route has a point to write

	keeper *checkpoint.Keeper
	loaded checkpoint.Content

	// The sweep under way: when it first reported, and the shares that were done then and at the last report.
	task        sweep.Task
	since       time.Time
	first, last float64
}

// observing is a solver.Observer that adds the order.
type observing Solver

func (s *observing) Observe(i solver.Iteration) { s.Options.Observer.Observe(s.alpha, i) }

// tick is called a few times a second during a sweep, and at each pause.
func (s *Solver) tick(task sweep.Task, done float64) error {
	if task != s.task || done < s.last || s.since.IsZero() {
		s.task, s.since, s.first = task, time.Now(), done
	}
	s.last = done
	if s.Options.Meter != nil && task != sweep.Solving {
		s.Options.Meter.Measure(task, min(done, 1), s.timeLeft())
	}
	if s.keeper == nil {
		return nil
	}
	return s.keeper.SaveIfDue(s.snapshot)
}

// timeLeft goes by the pace since the first report, by which any restored blocks have been counted.
func (h *hooks) timeLeft() time.Duration {
	if !(h.last > h.first) {
		return 0
	}
	return time.Duration(min(float64(time.Since(h.since))*max(1-h.last, 0)/(h.last-h.first), 1<<62))
}

// closeHooks saves the checkpoint, and brings every rank the first failure. If only the saving has failed, there is still a result.
func (s *Solver) closeHooks(early, err error) (withResult, withoutResult error) {
	var unsaved error
	if err == nil && s.keeper != nil {
		s.solving = true
		unsaved = s.keeper.Save(s.snapshot())
	}
	link := s.sweeper.Link
	s.sweeper.Link = nil
	failure := link.Close(ranks.About("result").And(s.bounds.Lower, s.bounds.Upper), cmp.Or(err, unsaved))
	if err != nil || s.keeper == nil {
		return early, failure
	}
	return cmp.Or(failure, early), nil
}

// abandonLink ends the other ranks if a callback has panicked, since they would wait for this one for ever.
func (g *general) abandonLink() {
	if g.sweeper.Link != nil {
		_ = g.sweeper.Link.Close(0, errors.New("the solve was abandoned by a panic")) // the panic is the caller's error
	}
}
