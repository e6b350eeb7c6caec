// Package generation solves a channel with too many inputs to list, by column generation. The solver works on a
// restricted master problem of a few inputs, whose capacity is a lower bound. Pricing all inputs against its
// output gives the upper bound, and the inputs to admit. Memory follows the master problem and the outputs.
package generation

import (
	"context"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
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
	// Inputs are the leaders that may have weight, or nil if all may. Constraints need them, and go by their places.
	Inputs      []int
	Constraints *constraints.Set
	// Entropies is a complete rough table if the pricing is to go by products, and otherwise nil.
	Entropies *entropy.Table
	// Stop counts a round as an iteration.
	Stop    solver.StopRule
	Budget  float64
	Sweeper *sweep.Sweeper
}

// place is that of an input among the problem's, if it is one of them.
func (p *Problem) place(x int) (int32, bool) {
	place, found := slices.BinarySearch(p.Inputs, x)
	return int32(place), found || p.Inputs == nil
}

// A Search is one solve. Its result and its points are up to date whenever the observer or the sweeper's tick is called.
type Search struct {
	solver.Result
	// Unpriced is the output of the start until that has been priced. It proves nothing, but is worth saving.
	Unpriced []float64

	*Problem
	pricer *pricer
	master master

	input        solver.Point // proves Lower
	best, latest dual         // the first proves Upper, and the second is the master problem's
	allowance    float64
	bestPlaces   int
	idleRounds   int
}

// A dual is what the inputs are priced against.
type dual struct {
	output []float64 // by orbit
	proof.Charges
}

// Best returns the point that proves the bounds, by orbit. Its inputs increase.
func (s *Search) Best() solver.Point {
	best := solver.Point{Inputs: s.input.Inputs, Weights: s.input.Weights, Output: s.best.output}
	if s.Constraints != nil {
		best.Multipliers = s.best.MultipliersAt(s.Value)
		kernel.Mul(best.Multipliers, best.Multipliers, s.Constraints.Scales)
	}
	return best
}

// Solve trusts nothing in the start, which may be empty.
func (s *Search) Solve(ctx context.Context, p *Problem, start solver.Point) (err error) {
	s.begin(p, start)
	maxima := &orbits.Maxima{}
	if objective.ScalesColumns(p.Alpha) {
		maxima, err = orbits.Survey(p.Sweeper, p.Fold.Source, p.Inputs)
	}
	if err != nil || p.Sweeper.Team.Stopped() {
		return err
	}
	if p.Alpha > objective.LargestOrder {
		return s.solveLeakage(ctx, maxima)
	}
	s.pricer, err = newPricer(ctx, p, p.Fold.ColumnMax(maxima.Tops))
	if err == nil {
		err = s.rounds(ctx)
	}
	if err == nil && s.Lower > s.Upper {
		return solver.ErrInconsistent
	}
	return err
}

// begin starts from 0 ≤ C ≤ log(outputs), which any input that is allowed and the even output prove.
func (s *Search) begin(p *Problem, start solver.Point) {
	*s = Search{Problem: p, Unpriced: start.Output, input: start}
	s.Result = solver.Result{Upper: proof.UniformBound(p.Fold.Source.Outputs), Outcome: solver.Canceled}
	s.best = dual{p.Fold.Uniform(), proof.NoCharges(p.Alpha, p.Fold.Source.Outputs, p.Constraints)}
	s.latest.Charges = s.best.Charges
	s.master.begin(p, start)
	switch {
	case p.Constraints != nil:
		s.input = solver.Point{Inputs: p.Inputs, Weights: p.Constraints.Inside}
	case len(start.Inputs) > 0:
	case p.Inputs != nil:
		s.input = solver.Point{Inputs: p.Inputs[:1], Weights: []float64{1}}
	default:
		s.input = solver.Point{Inputs: p.Fold.Source.Orbit(nil, 0)[:1], Weights: []float64{1}}
	}
}

// solveLeakage needs no pricing: the rows that hold the columns' maxima have the whole channel's bounds.
func (s *Search) solveLeakage(ctx context.Context, maxima *orbits.Maxima) error {
	for y, x := range maxima.Inputs {
		if maxima.Tops[y] > 0 {
			s.master.admit(x)
		}
	}
	bounds, err := s.solveMaster(ctx, 1, 0)
	if err == nil && bounds.Outcome != solver.Canceled {
		s.Result, s.best, s.Unpriced = bounds, s.latest, nil
	}
	return err
}

func (s *Search) gap() float64 { return s.Upper - s.Lower }

func (s *Search) tolerance() float64 { return max(s.Stop.Tolerance, s.Stop.RelativeTolerance*s.Lower) }

func (s *Search) rounds(ctx context.Context) error {
	// A start that is given may be the answer, so the first master problem is solved in full.
	for enough := 0.0; ; s.Iterations++ {
		before := s.gap()
		if _, err := s.solveMaster(ctx, masterToleranceShare, enough); err != nil {
			return err
		}
		found, err := s.pricer.price(s.nextQuery())
		if found == nil {
			return err
		}
		s.takeBound(found)
		broughtNews := s.admit(found) && s.gap() > noisyAllowances*s.allowance
		s.idleRounds++
		if broughtNews || s.gap() < roundGain*before {
			s.idleRounds = 0
		}
		if s.Stop.Observer != nil {
			s.Stop.Observer.Observe(solver.Iteration{
				Number: s.Iterations, Work: solver.Pricing, Rows: s.Fold.Source.Inputs, Objective: s.Value, Lower: s.Lower, Upper: s.Upper,
			})
		}
		if s.finished() {
			return nil
		}
		enough = masterGapShare * s.gap()
	}
}

// finished sets the outcome if there is to be no further round.
func (s *Search) finished() bool {
	switch {
	case s.gap() <= s.tolerance():
		s.Outcome = solver.Converged
	case s.idleRounds >= mostIdleRounds, s.gap() <= s.allowance:
		s.Outcome = solver.Stalled
	case s.Iterations >= s.Stop.MaxIterations:
		s.Outcome = solver.OutOfIterations
	default:
		return s.Sweeper.Team.Stopped()
	}
	return true
}

// solveMaster raises the lower bound. It goes on to that share of the tolerances, or to a gap that is enough for now.
func (s *Search) solveMaster(ctx context.Context, share, enough float64) (solver.Result, error) {
	stop := solver.StopRule{
		Tolerance: max(share*s.Stop.Tolerance, enough), RelativeTolerance: share * s.Stop.RelativeTolerance,
		MaxIterations: math.MaxInt, Pause: s.Sweeper.Pause,
	}
	bounds, point, err := s.master.solve(ctx, stop)
	if point == nil {
		return solver.Result{Outcome: solver.Canceled}, err
	}
	s.latest.output, s.latest.Multipliers, s.latest.Value = point.Output, point.Multipliers, bounds.Value
	if bounds.Lower >= s.Lower {
		s.Value, s.Lower, s.input = min(bounds.Value, s.Upper), bounds.Lower, *point
	}
	return bounds, nil
}

// nextQuery stabilises the master problem's dual by mixing in the best so far. On its own it is wrong wherever
// the master has no rows yet, and the best inputs would all be for the one worst output.
func (s *Search) nextQuery() *query {
	q := &query{dual: dual{slices.Clone(s.best.output), s.latest.Charges}, level: s.Lower, seed: ranks.Mix(uint64(s.Iterations))}
	q.Multipliers = slices.Clone(q.Multipliers)
	if s.Unpriced != nil {
		copy(q.output, s.Unpriced)
	} else if s.latest.output != nil {
		share := min(greatestStabilising, stabilisingOfGap*s.gap())
		mix(q.output, share, s.latest.output, 1-share)
		mix(q.Multipliers, 1-share, s.best.MultipliersAt(q.Value), share)
	}
	kernel.Normalize(q.output, q.output)
	kernel.Clamp(q.output, q.output, leastOutput, 1)
	for j := range s.Constraints.Slacks() {
		q.Multipliers[j] = max(q.Multipliers[j], s.Constraints.LeastMultiplier(j))
	}
	q.samplePlaces = max(s.master.support, leastPlaces)
	s.bestPlaces = max(s.bestPlaces, s.master.support+q.samplePlaces)
	q.bestPlaces = s.bestPlaces
	return q
}

// mix sets dst to own·dst + share·other.
func mix(dst []float64, own float64, other []float64, share float64) {
	kernel.Affine(dst, dst, own, 0)
	kernel.AddScaled(dst, dst, share, other)
}

func (s *Search) takeBound(found *prices) {
	s.Unpriced, s.allowance = nil, s.master.allowance+found.allowance
	if found.upper < s.Upper {
		s.Value, s.Upper, s.best = min(s.Value, found.upper), found.upper, found.dual
	}
}

// admit reports whether the next round has anything new to work on.
func (s *Search) admit(found *prices) (news bool) {
	// Rows that are no better than the master's own would change nothing.
	clearlyBetter := s.Value + max(masterToleranceShare*s.tolerance(), s.allowance)
	for i, x := range found.best {
		if found.values[i] > s.Value {
			isNew := s.master.admit(x)
			news = news || isNew && found.values[i] > clearlyBetter
		}
	}
	isFar := !found.rough && found.upper-s.Value > leastGapForSampling
	if isFar || len(s.master.members) == 0 {
		for _, x := range found.sampled {
			s.master.admit(x)
		}
	}
	if found.rough && s.gap() > s.tolerance() {
		s.bestPlaces *= 2
		return true
	}
	return news
}
