package solver

import (
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// finish makes the proof's input as clean and as short as the proof allows.
func (s *Solver) finish() {
	s.purify()
	// Augustin's information depends on more than the column sums that a shorter input keeps.
	if !s.settings.KeepSupport && !s.settings.Augustin {
		s.shorten()
	}
}

// purify takes the weight off the rows that have it only because the method keeps every
// weight positive. It tries the cleanest input first, and keeps the first that the proof allows.
func (s *Solver) purify() {
	ended := s.progress.outcome
	if !s.proof.HasInput || ended != Converged && ended != Stalled {
		return
	}
	best := &s.proof.Input
	typical := kernel.Dot(best.Weights, best.Weights) / best.Total
	weights, dropped, doubtful := s.withoutUnusedRows(typical)
	done := dropped == 0 && doubtful == 0 && best.Background == 0
	done = done || doubtful == 0 && s.tryInput(best.Rows, weights)
	done = done || s.tryAffineStep()
	for _, typical := range [...]float64{typical, 0} {
		if !done {
			weights, _, _ = s.withoutUnusedRows(typical)
			done = s.tryInput(best.Rows, weights)
		}
	}
}

// tryAffineStep asks the Newton steps where they were heading. That tells an unused row from a light
// one of the support, and hands its weight to its neighbours.
func (s *Solver) tryAffineStep() bool {
	m := &s.newton
	if !s.hasNewtonPoint || !s.system.Direct() {
		return false
	}
	weights := memory.Grow(&s.reducedCosts, len(m.Point.Rows))
	if s.f.LastScored() != &m.Point {
		s.f.Evaluate(&m.Point)
	}
	return m.AffineStep(weights) && s.tryInput(m.Point.Rows, weights)
}

// withoutUnusedRows is the proof's input without the rows that are negligible, or whose weight is a
// smaller share of a typical one than their reduced cost's shortfall is of the capacity. It counts those,
// and the rows that it keeps though they are light and fall short.
func (s *Solver) withoutUnusedRows(typical float64) (weights []float64, dropped, doubtful int) {
	best := &s.proof.Input
	lagrangian := s.f.Lagrangian(best, s.settings.Constraints.CostRows(), s.proof.Multipliers())
	weights = memory.Grow(&s.reducedCosts, len(best.Rows))
	lagrangian.Rate(weights, best.Scores, best.Rows)
	negligible := negligibleOfTolerance * s.tolerance() * best.Total / float64(len(weights))
	perShortfall := typical / min(max(s.proof.Value, s.tolerance()), 1)
	for i, reducedCost := range weights {
		unit := s.settings.Constraints.Unit(best.Rows[i])
		weights[i] = best.Weights[i]
		switch weight, shortfall := weights[i]/unit, -reducedCost*unit; {
		case weight < max(negligible, shortfall*perShortfall):
			weights[i] = 0
			dropped++
		case weight < doubtfulShare*typical && shortfall > s.tolerance():
			doubtful++
		}
	}
	return weights, dropped, doubtful
}

// tryInput makes the weights the proof's input if the solve's outcome stands with them.
func (s *Solver) tryInput(rows []int32, weights []float64) bool {
	feasible := s.makeTrial(rows, weights, s.endedRough())
	if feasible && s.f.Rate != nil {
		return s.tryRate()
	}
	// A single row is no start for the paper's algorithms.
	if !feasible || len(s.trial.Rows) < min(2, s.f.Facts.Inputs) {
		return false
	}
	lower := s.proof.LowerBound(&s.f, &s.trial)
	allowed := s.allowedGap(lower)
	if !(s.proof.Upper-lower <= allowed) || s.proof.Lower-lower > s.affordableLoss(allowed) {
		return false
	}
	s.proof.TakeInput(&s.trial, lower)
	s.end(s.progress.outcome)
	return true
}

// allowedGap is the widest with which the solve's outcome stands.
func (s *Solver) allowedGap(lower float64) float64 {
	if s.progress.outcome == Stalled {
		return stalledWidening * s.proof.Gap()
	}
	return s.progress.tolerance(lower)
}

// affordableLoss is how much value a cleaner input may give up, if the gap may be that wide.
func (s *Solver) affordableLoss(gap float64) float64 {
	return max(gap*flatOrder/s.f.Alpha, s.proof.Allowance)
}

// wantsRefining reports whether a relative tolerance asks for more than the usual proof can give,
// on a capacity so small that the fine one can give more.
func (s *Solver) wantsRefining() bool {
	if s.progress.RelativeTolerance == 0 || s.settings.Method != Newton || s.proof.Upper > tinyCapacity {
		return false
	}
	return s.tolerance() < noisyAllowances*s.proof.Allowance && s.proof.CanRefine()
}

// refine offers the fine proof the last point of the Newton steps, or else the best.
func (s *Solver) refine() {
	if !s.wantsRefining() || !s.proof.HasInput {
		return
	}
	weights := s.start.Weights
	s.proof.WriteInput(weights)
	if last := &s.newton.Point; s.hasNewtonPoint {
		memory.Fill(weights, last.Background/float64(len(weights)))
		for i, x := range last.Rows {
			weights[x] += last.Weights[i]
		}
	}
	s.start.Rough = false
	s.f.Evaluate(&s.start)
	if err := s.proof.Refine(&s.f, &s.start); err != nil {
		s.team.Fail(err)
	}
	s.end(s.progress.outcome)
}

// endedRough reports whether rough passes did all the work. Their rows may be many, and exact ones would take longer than the solve.
func (s *Solver) endedRough() bool { return s.proof.Input.Rough && s.momentum.Point.Rough }
