package solver

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/support"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// The search for a shorter input may take this share of the solve's time, as both are estimated.
	shorteningShare = 0.09
	// It takes about this many passes over the input's rows, beside its own budget.
	shorteningPasses = 5
	// Each try aims to lose this share of what the last did, and the first this share of what the tolerance leaves.
	retriedLoss, firstLoss = 0.2, 0.8
	shorteningTries        = 3
	// An input that keeps more than this share of the rows is not worth the digits that it loses.
	shortEnough = 0.9
	// A constraint binds if its slack is below this share of what the search may change its cost by.
	bindingShare = 0.1
)

// shorten replaces the proof's input by one of fewer rows, where the optimum is so flat that such a one meets the tolerance too.
func (s *Solver) shorten() {
	v, isSquarer := s.channel.(support.Matrix)
	best := &s.proof.Input
	isExactOptimum := s.progress.outcome == Converged && s.proof.HasInput && !best.Rough
	if !isSquarer || !isExactOptimum || !v.InMemory(best.Rows) {
		return
	}
	budget := shorteningShare*s.progress.spent - shorteningPasses*v.PassCost(len(best.Rows))
	candidates := support.Candidates(v, len(best.Rows), math.Exp(best.Value), budget)
	if candidates == 0 || !support.Fits(candidates, s.settings.MemoryBudget) {
		return
	}
	in := support.Input{Rows: best.Rows, Costs: s.settings.Constraints.CostRows()}
	in.Weights, in.Curvature = memory.Grow(&s.shares, len(best.Rows)), memory.Resize(&s.curvature, s.f.Facts.Outputs)
	kernel.Normalize(in.Weights, best.Weights)
	if !s.holdsSumsOf(best) {
		s.f.Evaluate(best)
	}
	s.f.Curvature(in.Curvature, best)
	if !s.shortener.IsFlat(v, in) {
		return
	}
	in.ReducedCosts = memory.Grow(&s.reducedCosts, len(best.Rows))
	lagrangian := s.f.Lagrangian(best, in.Costs, s.proof.Multipliers())
	lagrangian.Rate(in.ReducedCosts, best.Scores, best.Rows)
	s.shortener.Begin(v, in, candidates, budget)

	allowed := s.progress.tolerance(s.proof.Lower)
	loss := firstLoss * min(allowed-s.proof.Gap(), s.affordableLoss(allowed))
	weights := memory.Grow(&s.shortWeights, len(in.Rows))
	for range shorteningTries {
		count := s.shortener.Shorten(weights, loss)
		if count == 0 || float64(count) > shortEnough*float64(len(in.Rows)) {
			return
		}
		if s.spendAsBefore(&in, weights, allowed) && s.tryInput(in.Rows, weights) {
			return
		}
		loss *= retriedLoss
	}
}

// holdsSumsOf reports whether p is a copy of the point last scored.
func (s *Solver) holdsSumsOf(p *objective.Point) bool {
	last := s.f.LastScored()
	return last.Value == p.Value && slices.Equal(last.Rows, p.Rows) && slices.Equal(last.Weights, p.Weights)
}

// spendAsBefore puts the weights back on the boundary of each constraint that binds. Staying inside would lose to first order.
func (s *Solver) spendAsBefore(in *support.Input, weights []float64, tolerance float64) bool {
	l := s.settings.Constraints
	if l == nil {
		return true
	}
	least := memory.Resize(&s.leastShifts, l.Count())
	for j := range least {
		least[j] = 0
		mean, deviation := in.Spending(j)
		if deviation > 0 && -mean < bindingShare*math.Sqrt(tolerance)*deviation {
			least[j] = -1 / deviation
		}
	}
	return l.Project(in.Rows, weights, 0, least, memory.Resize(&s.shifts, l.Count()))
}
