package solver

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
)

// The schedule is the same for Sibson's information, Augustin's and a rate. This file has where they part.

func (s *Solver) beginProof(settings *Settings) {
	if settings.Rate != nil {
		s.proof.BeginRate(settings.Rate)
		return
	}
	s.proof.Begin(s.channel.Facts(), settings.Alpha, settings.Constraints)
}

// prepareObjective also spreads the start.
func (s *Solver) prepareObjective() error {
	order, budget := objective.WorkingOrder(s.settings.Alpha), cacheShare*s.settings.MemoryBudget
	switch {
	case s.settings.Rate != nil:
		return s.f.PrepareRate(&s.team, s.settings.Rate, &s.start, !s.warm)
	case s.settings.Augustin:
		return s.f.PrepareAugustin(&s.team, s.channel, order, budget, &s.start)
	}
	return s.f.Prepare(&s.team, s.channel, order, budget, &s.start)
}

// pointBackground is that of a point on some of the rows. Augustin's would have to be tilted as the point is, so it has none.
func (s *Solver) pointBackground() float64 {
	if s.settings.Augustin {
		return 0
	}
	return s.background()
}

// offerWhole offers the proof the point last scored, which has every row.
func (s *Solver) offerWhole(p *objective.Point, multipliers []float64) {
	s.proof.OfferOutput(&s.f, p, multipliers)
	s.proof.OfferInput(&s.f, p)
}

// offerRatePass offers the point of a pass over all rows. Its distortion costs two more passes, so only a clearly better one is worth that.
func (s *Solver) offerRatePass(w *warmUp) {
	p, gap := &s.momentum.Point, s.momentum.Gap
	if gap < ratePassGapLeft*w.provenGap || gap <= s.target() || s.progress.lastIteration() {
		w.provenGap = gap
		s.proof.OfferRate(p, proof.BoundRate(&s.f, p, p.Best), s.tolerance())
	}
}

// priceRate is the pricing of a rate's point, the one last scored, and the bounds that go with it.
func (s *Solver) priceRate(p *objective.Point, near float64) (*channel.Pricing, proof.RateBounds) {
	changed := s.f.FollowSlope()
	if changed {
		s.f.Evaluate(p)
	}
	lagrangian := s.f.Lagrangian(p, nil, nil)
	pricing := s.f.Price(p, lagrangian, near, 0)
	return pricing, proof.BoundRate(&s.f, p, pricing.Maximum.Ceiling/lagrangian.Slope)
}

// tryRate is tryInput for a rate, whose two bounds both rest on the point.
func (s *Solver) tryRate() bool {
	_, bounds := s.priceRate(&s.trial, 0)
	if !bounds.Feasible || !(bounds.Gap() <= s.allowedGap(bounds.Lower)) {
		return false
	}
	s.proof.TakeRate(&s.trial, bounds)
	s.end(s.progress.outcome)
	return true
}

// RateBounds are those of the last solve, which was of a rate.
func (s *Solver) RateBounds() proof.RateBounds { return s.proof.Rate }
