// Package pipeline takes every solve through the same six steps, each in a file of its name:
//
//	presolve → plan → start → build → solve → write
//
// A checkpoint, an observer and a meter are hooks, which watch the steps and choose nothing.
package pipeline

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/compact"
	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/generation"
	"github.com/alphacap/alphacap/capacity/internal/solver/literal"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Solver keeps its buffers from one solve to the next.
type Solver struct {
	// Options are complete, and serve each solve until they are changed.
	Options Options
	// Reserve says that the caller is promised no allocations in later solves of the same size.
	Reserve bool

	job
	room    general
	core    solver.Solver
	short   shortPath
	matrix  compact.Channel // or only its Powered
	factors factorStart

	starts  [2]solver.Start // the given one and the optimum, on the solver's rows
	weights []float64
}

// A job is what the steps of one solve hand on.
type job struct {
	ctx     context.Context
	channel *Channel
	alpha   float64

	reduction *constraints.Reduction // nil without constraints
	form      Form
	plan      Plan
	given     solver.Point // the start

	*general // nil for as long as the short path serves
}

// general is the part of a job that the short path has no use for.
type general struct {
	// The solver's rows stand for these inputs, or if that is nil for all. An operator has a fold, by
	// which they stand for whole orbits.
	inputs    []int
	fold      *orbits.Fold
	rows      channel.Channel
	entropies *entropy.Table

	optimum solver.Point // of the factors, if that is a second start
	bounds  solver.Result
	stepper *literal.State
	search  *generation.Search

	team    team.Team
	sweeper sweep.Sweeper
	hooks
}

// Solve returns dst, whose memory it reuses, or else nil and leaves that as it is.
func (s *Solver) Solve(ctx context.Context, dst *Result, ch *Channel, alpha float64) (*Result, error) {
	if err := ch.Check(); err != nil {
		return nil, err
	}
	s.ctx, s.channel, s.alpha = ctx, ch, alpha
	defer s.release()
	if ch.Cluster != nil || s.Options.Checkpoint != "" {
		s.beginGeneral()
	}
	err := s.run()
	var early error
	if s.general != nil {
		early, err = s.closeHooks(s.earlyError(), err)
	}
	if err != nil {
		return nil, err
	}
	s.write(dst)
	return dst, early
}

// run is all the steps that can fail.
func (s *Solver) run() error {
	if err := s.presolve(); err != nil {
		return err
	}
	if err := s.replan(); err != nil {
		return err
	}
	if err := s.start(); err != nil {
		return err
	}
	if err := s.build(); err != nil {
		return err
	}
	return s.solve()
}

func (s *Solver) replan() error {
	err := s.plan.Choose(&s.form, s.alpha, &s.Options)
	if s.plan.Route != ShortPath {
		s.beginGeneral()
	}
	return err
}

// beginGeneral readies the threads and the link to any other ranks, unless that has been done.
func (s *Solver) beginGeneral() {
	if s.general != nil {
		return
	}
	s.general = &s.room
	s.sweeper.Team = &s.team
	s.sweeper.Link, s.ctx = OpenLink(s.ctx, s.channel.Cluster)
	s.team.Reset(s.ctx, s.Options.Workers)
	// A matrix alone in one process makes no sweep, and a reused solver is to allocate nothing for it.
	if s.channel.Operator != nil || s.channel.Cluster != nil || s.Options.Checkpoint != "" {
		s.sweeper.Tick, s.pause = s.tick, s.sweeper.Pause
	}
}

// earlyError is the one that goes with the outcome.
func (s *Solver) earlyError() error {
	switch s.bounds.Outcome {
	case solver.OutOfIterations:
		return fault.ErrMaxIterations
	case solver.Stalled:
		return fault.ErrStalled
	case solver.Canceled:
		return s.ctx.Err()
	}
	return nil
}

// release drops the references to the problem and keeps the buffers.
func (s *Solver) release() {
	if s.general != nil {
		s.abandonLink()
		s.core.Release()
		s.matrix.Release()
		s.room = general{}
	}
	s.job = job{}
}
