package solver

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/solver/working"
)

// solveByNewton is the default method. If the Newton steps stop gaining, a
// longer warm-up from the best point gives them a better start.
func (s *Solver) solveByNewton() {
	failures := 0
	for leastPasses := 0; ; leastPasses = retryPasses {
		before := s.proof.Gap()
		s.attempt(leastPasses)
		if !s.progress.running() {
			return
		}
		if s.proof.Gap() > before/2 {
			failures++
		}
		if failures == mostFailures || s.gapIsRounding() {
			s.progress.iterations-- // the next one has not begun
			s.end(Stalled)
			return
		}
		s.restartFromBest()
	}
}

// attempt hands over to the Newton steps early if a sample of the rows will do,
// and otherwise when the warm-up has thinned them out.
func (s *Solver) attempt(leastPasses int) {
	s.momentum.Begin(&s.f, s.settings.Constraints, &s.start, s.multipliers)
	maySample := s.warmUp(leastPasses, true)
	sampleFailed := s.progress.running() && s.newtonRounds(maySample)
	if !sampleFailed {
		return
	}
	s.momentum.Focus()
	if s.f.SeeksSlope() {
		s.momentum.BestValue = math.Inf(-1) // it was for another slope
	}
	s.momentum.Restart()
	s.warmUp(leastPasses, false)
	if s.progress.running() {
		s.newtonRounds(false)
	}
}

// warmUp runs first-order passes for as long as they pay, and at least that
// many, on ever fewer rows. It leaves the candidates for the working set, and reports
// whether a sample of them is still worth a try.
func (s *Solver) warmUp(leastPasses int, maySample bool) bool {
	w := warmUp{leastPasses: leastPasses, maySample: maySample, gap: math.Inf(1), provenGap: 1, newtonCost: math.Inf(1)}
	for s.pass(&w); s.progress.running(); s.pass(&w) {
		if !s.timeToReview(&w) {
			continue
		}
		s.selectCandidates()
		next := s.review(&w)
		switch next {
		case handOver:
			return w.maySample && s.mayBeatPasses(s.sampleSize())
		case shrink:
			s.momentum.Shrink(s.set.Candidates, s.pointBackground())
		}
	}
	return false
}

// newtonRounds alternates Newton steps on the working set with pricing of all rows, until the solve ends or they stop
// gaining. It reports whether it gave up a sample instead, which did worse than the warm-up or grew too costly.
func (s *Solver) newtonRounds(maySample bool) (sampleFailed bool) {
	toBeat := s.chooseRows(maySample)
	sampled := !math.IsInf(toBeat, -1)
	if !sampled && s.mayHaveLostRows() {
		// Admitting a row later would set the Newton steps back.
		review, _ := s.price(earlyNearMiss)
		if s.progress.running() {
			s.reviseRows(review, earlyAdmittedShare, false)
		}
	}
	rounds := newStagnation(roundGapLeft, roundValueGain)
	for s.progress.running() && rounds.idle < mostIdleRounds {
		s.newtonSteps(toBeat)
		if !s.progress.running() {
			break
		}
		review, value := s.price(working.NearMiss)
		if !s.progress.running() || value < toBeat {
			return s.progress.running()
		}
		toBeat = math.Inf(-1)
		gainedLittle, size := review.Gap > sampleGapLeft*rounds.lastGap, len(s.set.Rows)
		rounds.note(review.Gap, value, s.proof.Allowance)
		share := admittedShare
		if sampled && !gainedLittle && s.settings.Augustin {
			share = admittedToGoodSample
		}
		admitted := s.reviseRows(review, share, rounds.idle >= idleRoundsBeforeRestart)
		if admitted {
			rounds.reset() // each row is admitted twice at most, so this cannot go on for ever
		}
		overgrows := gainedLittle && s.grewFrom(size)
		mayGiveUp := sampled && s.lastGap > fineSampleGap
		if mayGiveUp && (overgrows || s.sampleIsTooCostly()) {
			return true
		}
	}
	return false
}

// newtonSteps goes on until the gap on the set has fallen enough for a pricing, or the steps stop
// gaining, or the set is seen to fall short of mustReach, or only the pricing's iteration is left.
func (s *Solver) newtonSteps(mustReach float64) {
	m := &s.newton
	m.Target = s.target()
	enough := s.roundGoal()
	steps := newStagnation(stepGapLeft, stepValueGain)
	for count := 0; count < mostSteps && s.progress.running() && !s.progress.lastIteration(); count++ {
		gap := m.Gap + m.LimitGap
		steps.note(gap, m.Point.Value, s.proof.Allowance)
		fallsShort := m.Point.Value+max(s.f.Excess(gap), gap) < mustReach
		isFeasibleEnough := m.Feasible || enough > m.Target
		arrived := count > 0 && gap <= enough && isFeasibleEnough
		givesUp := fallsShort || steps.idle > mostIdleSteps
		if arrived || givesUp || s.team.Stopped() {
			return
		}
		moved := m.Step()
		if !moved {
			return
		}
		s.progress.spent += s.system.StepCost()
		s.endIteration(m.Point.Value, workOf(s.system.Method()), len(m.Point.Rows))
	}
}

// price is an iteration that scores all rows against the Newton steps' point, and offers its input and output to the proof.
func (s *Solver) price(near float64) (review working.Review, value float64) {
	m, p := &s.newton, &s.newton.Point
	var pricing *channel.Pricing
	if s.f.Rate != nil {
		var bounds proof.RateBounds
		pricing, bounds = s.priceRate(p, near)
		s.proof.OfferRate(p, bounds, s.tolerance())
	} else {
		lagrangian := s.proof.Lagrangian(&s.f, p, s.multipliers)
		m.SafeMultipliers(lagrangian.Multipliers, lagrangian.RelativeError)
		pricing = s.f.Price(p, lagrangian, near, s.target())
		s.proof.OfferMaximum(&s.f, p, &lagrangian, pricing.Maximum)
	}
	s.lastGap = s.asGap(pricing.Maximum.ReducedCost) + m.LimitGap
	review.RowStates = working.RowStates{Rows: p.Rows, Weights: p.Weights, ReducedCosts: m.ReducedCosts, Shares: s.sharesAt(p), Gap: s.lastGap}
	review.Priced, review.PricedReducedCosts, review.Near = pricing.Rows, pricing.ReducedCosts, near
	feasible := s.f.Rate != nil || s.proof.OfferInput(&s.f, p)
	// Without its background, a point owes nothing to a rough copy.
	if !feasible && (s.settings.Constraints != nil || s.f.Raised.Rough != nil) {
		projected := s.makeTrial(p.Rows, p.Weights, false)
		if projected {
			s.proof.OfferInput(&s.f, &s.trial)
		}
	}
	s.progress.spent += s.passCost(s.f.Facts.Inputs)
	s.endIteration(p.Value, Pricing, s.f.Facts.Inputs)
	return review, p.Value
}
