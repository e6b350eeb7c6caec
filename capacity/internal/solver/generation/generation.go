// Package generation solves a channel with more inputs than can be listed. The solver works on a pool of
// rows, whose capacity is a lower bound. A pricing of all inputs against the pool's output gives the upper
// bound, and the rows to admit. Memory follows the pool and the outputs.
package generation

import (
	"context"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/kernel"
)

// A Problem is a channel and what is asked of it.
type Problem struct {
	Fold  *orbits.Fold
	Alpha float64
	// Entropies is a complete rough table if the source has products and α is 1, and otherwise nil.
	Entropies *entropy.Table
	// Stop counts a round as an iteration.
	Stop    solver.StopRule
	Budget  float64
	Sweeper *sweep.Sweeper
}

// A State is the best that is known, by orbit.
type State struct {
	solver.Result
	Inputs  []int // increasing
	Weights []float64
	Output  []float64
	// Unpriced is the output of the start until that has been priced.
	Unpriced []float64
}

type search struct {
	*Problem
	*State
	ctx    context.Context
	pricer *pricer
	core   solver.Solver
	pool   pool

	latest     []float64 // the pool's own output
	support    int       // how many of its rows have weight
	bestPlaces int
	idle       int // rounds
}

// Solve starts from the inputs and the output in the state, if it has any, and keeps it up to date for
// the observer and the sweeper's ticks. Its bounds are proven afresh.
func Solve(ctx context.Context, p *Problem, state *State) error {
	s := &search{Problem: p, State: state, ctx: ctx, pool: pool{}, latest: state.Output}
	s.pool.start(state.Inputs, state.Weights, max(startRowsOfOutputs*p.Fold.Columns, leastStartRows))
	if len(state.Inputs) == 0 {
		state.Inputs, state.Weights = p.Fold.Source.Orbit(nil, 0)[:1], []float64{1}
	}
	state.Result = solver.Result{Upper: proof.UniformBound(p.Fold.Source.Outputs), Outcome: solver.Canceled}
	state.Output, state.Unpriced = p.Fold.Uniform(), state.Output
	maxima := &orbits.Maxima{}
	var err error
	if objective.ScalesColumns(p.Alpha) {
		if maxima, err = orbits.Survey(p.Sweeper, p.Fold.Source, nil); err != nil {
			return err
		}
	}
	if p.Sweeper.Team.Stopped() {
		return nil
	}
	if p.Alpha > objective.LargestOrder {
		return s.solveLeakage(maxima)
	}
	if s.pricer, err = newPricer(ctx, p, p.Fold.ColumnMax(maxima.Tops)); err != nil {
		return err
	}
	if err := s.rounds(); err != nil {
		return err
	}
	if s.Lower > s.Upper {
		return solver.ErrInconsistent
	}
	return nil
}

// solveLeakage needs no pricing: the rows that hold the columns' maxima have the whole channel's bounds.
func (s *search) solveLeakage(maxima *orbits.Maxima) error {
	clear(s.pool)
	s.pool.admit(maxima.Inputs...)
	bounds, err := s.solvePool(s.tolerance())
	if err == nil && bounds.Outcome != solver.Canceled {
		s.Result, s.Output, s.Unpriced = bounds, s.latest, nil
	}
	return err
}

func (s *search) gap() float64 { return s.Upper - s.Lower }

func (s *search) tolerance() float64 { return max(s.Stop.Tolerance, s.Stop.RelativeTolerance*s.Lower) }

func (s *search) rounds() error {
	// A start that is given may be the answer, so it gets the full tolerance.
	for poolTolerance := poolToleranceShare * s.tolerance(); ; s.Iterations++ {
		before := s.gap()
		if len(s.pool) > 0 {
			if _, err := s.solvePool(poolTolerance); err != nil {
				return err
			}
		}
		found, err := s.pricer.price(s.nextQuery())
		if found == nil {
			return err
		}
		admitted := s.takeQuote(found)
		if s.Stop.Observer != nil {
			s.Stop.Observer.Observe(solver.Iteration{
				Number: s.Iterations, Work: solver.Pricing, Rows: s.Fold.Source.Inputs, Objective: s.Value, Lower: s.Lower, Upper: s.Upper,
			})
		}
		if s.idle++; s.gap() < roundGain*before || admitted {
			s.idle = 0
		}
		if s.finished() {
			return nil
		}
		poolTolerance = max(poolToleranceShare*s.tolerance(), poolGapShare*s.gap())
	}
}

// finished sets the outcome if there is to be no further round.
func (s *search) finished() bool {
	switch {
	case s.gap() <= s.tolerance():
		s.Outcome = solver.Converged
	case s.idle >= mostIdleRounds:
		s.Outcome = solver.Stalled
	case s.Iterations >= s.Stop.MaxIterations:
		s.Outcome = solver.OutOfIterations
	default:
		return s.Sweeper.Team.Stopped()
	}
	return true
}

// nextQuery steadies the pool's output by the best so far. On its own it is wrong wherever the
// pool has no rows yet, and the best offers would all be for the one worst output.
func (s *search) nextQuery() *query {
	output := slices.Clone(s.Output)
	if s.Unpriced != nil {
		copy(output, s.Unpriced)
	} else if s.latest != nil {
		share := min(greatestSteadying, steadyingOfGap*s.gap())
		kernel.Affine(output, output, share, 0)
		kernel.AddScaled(output, output, 1-share, s.latest)
	}
	kernel.Normalize(output, output)
	kernel.Clamp(output, output, leastOutput, 1)
	places := max(int(placesOfSupport*float64(s.support)), leastPlaces)
	s.bestPlaces = max(s.bestPlaces, s.support+places)
	return &query{output: output, bestPlaces: s.bestPlaces, lotPlaces: places, level: s.Lower, seed: ranks.Mix(uint64(s.Iterations))}
}

// takeQuote keeps its bound if that is better, and reports whether it brought anything new.
func (s *search) takeQuote(found *maximum) bool {
	if s.Unpriced = nil; found.upper < s.Upper {
		s.Upper, s.Output = found.upper, found.output
	}
	// Rows that are no better than the pool's own would change nothing.
	bar, worthwhile := s.Value, 0
	for i, x := range found.best {
		if d := found.divergences[i]; d > bar && s.pool.admit(x) > 0 && d > bar+poolToleranceShare*s.tolerance() {
			worthwhile++
		}
	}
	if !found.blurred && found.upper-bar > leastGapForLots || len(s.pool) == 0 {
		s.pool.admit(found.drawn...)
	}
	if found.blurred && s.gap() > s.tolerance() {
		s.bestPlaces *= 2
		return true
	}
	return worthwhile > 0
}

// solvePool raises the lower bound, and drops the rows that are of no use.
func (s *search) solvePool(tolerance float64) (solver.Result, error) {
	inputs, weights := s.pool.list()
	maxima := &orbits.Maxima{}
	var err error
	if objective.ScalesColumns(s.Alpha) {
		if maxima, err = orbits.Survey(s.Sweeper, s.Fold.Source, inputs); err != nil {
			return solver.Result{}, err
		}
	}
	if weights != nil {
		kernel.Normalize(weights, weights)
	}
	settings := solver.Settings{Alpha: s.Alpha, Start: weights, Workers: s.Sweeper.Team.Workers(), MemoryBudget: s.Budget}
	settings.Stop = solver.StopRule{Tolerance: tolerance, MaxIterations: math.MaxInt, Pause: s.Sweeper.Pause}
	defer s.core.Release()
	bounds, err := s.core.Solve(s.ctx, orbits.ByRows(s.Fold, inputs, s.Fold.ColumnMax(maxima.Tops)), settings)
	if err != nil || maxima.Tops == nil && objective.ScalesColumns(s.Alpha) {
		return solver.Result{Outcome: solver.Canceled}, err
	}
	weights, s.latest = make([]float64, len(inputs)), make([]float64, s.Fold.Columns)
	s.core.WriteInput(weights)
	s.core.WriteOutput(s.latest)
	if bounds.Lower >= s.Lower {
		s.Value, s.Lower, s.Inputs, s.Weights = bounds.Value, bounds.Lower, inputs, weights
	}
	s.pool.weigh(inputs, weights, patience)
	s.support = 0
	for _, m := range s.pool {
		if m.idle == 0 {
			s.support++
		}
	}
	return bounds, nil
}
