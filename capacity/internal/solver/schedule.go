package solver

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/working"
)

// solveByNewton is the default method. If the Newton steps lose their way, a
// longer warm-up from the best point gives them a better start.
func (s *Solver) solveByNewton() {
	failures := 0
	for leastPasses := 0; ; leastPasses = min(retryGrowth*leastPasses+firstRetryPasses, mostRetryPasses) {
		before := s.proof.Gap()
		s.attempt(leastPasses)
		if !s.progress.running() {
			return
		}
		if s.proof.Gap() > before/2 {
			failures++
		}
		if failures == mostFailures || s.roundingPrevails() {
			s.progress.giveUp(s.standing())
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
	if !s.progress.running() || s.polish(maySample) != sampleFellShort {
		return
	}
	s.channel.Focus(s.momentum.Point.Rows)
	s.momentum.Restart()
	s.warmUp(leastPasses, false)
	if s.progress.running() {
		s.polish(false)
	}
}

// warmUp runs first-order passes for as long as they pay, and at least that
// many, on ever fewer rows. It leaves the candidates for the working set, and reports
// whether a sample of them is still worth a try.
func (s *Solver) warmUp(leastPasses int, maySample bool) bool {
	w := warmUp{leastPasses: leastPasses, maySample: maySample, gap: math.Inf(1), newtonCost: math.Inf(1)}
	for s.pass(&w) {
		if !s.timeToReview(&w) {
			continue
		}
		s.nominate()
		switch s.review(&w) {
		case handOver:
			return w.maySample && s.sampleCouldDo()
		case shrink:
			s.momentum.Shrink(s.set.Candidates, s.background())
		}
	}
	return false
}

// An ending is why polish returned.
type ending int

const (
	solveEnded ending = iota
	stoppedGaining
	sampleFellShort // it did worse than the warm-up, or grew too costly
)

// polish alternates Newton steps on the working set with pricing of all rows.
func (s *Solver) polish(maySample bool) ending {
	toBeat := s.chooseRows(maySample)
	sampled := !math.IsInf(toBeat, -1)
	if !sampled && s.mayHaveLostRows() && !s.recallRows() {
		return solveEnded
	}
	rounds := newStreak(roundGain)
	for rounds.idle < mostIdleRounds {
		s.newtonSteps(toBeat)
		if !s.progress.running() {
			return solveEnded
		}
		review, value := s.price(working.NearMiss)
		if !s.proceed(value, Pricing, s.f.Facts.Inputs) {
			return solveEnded
		}
		if value < toBeat {
			return sampleFellShort
		}
		toBeat = math.Inf(-1)
		gainedLittle, size := review.Gap > sampleGain*rounds.lastGap, len(s.set.Rows)
		rounds.note(review.Gap, value, stepsInARound*s.worthwhile(review.Gap))
		// Each row is admitted twice at most, so such rounds cannot go on for ever.
		if admitted := s.reviseRows(review, rounds.idle >= idleRoundsBeforeRestart); admitted {
			rounds.forgive()
		}
		if sampled && (gainedLittle && s.grewFrom(size) || s.outgrown()) {
			return sampleFellShort
		}
	}
	return stoppedGaining
}

// recallRows prices the start of the Newton steps, because admitting a row later sets them
// back. It reports whether the solve goes on.
func (s *Solver) recallRows() bool {
	review, value := s.price(recalledMiss)
	if !s.proceed(value, Pricing, s.f.Facts.Inputs) {
		return false
	}
	s.reviseRows(review, false)
	return true
}

// newtonSteps goes on until the gap on the set has fallen enough for a pricing, or the steps stop
// gaining, or the set is seen to fall short of mustReach, or only the pricing's iteration is left.
func (s *Solver) newtonSteps(mustReach float64) {
	m := &s.newton
	m.Target = s.target()
	enough := s.roundGoal()
	steps := newStreak(stepGain)
	for count := 0; count < mostSteps && !s.progress.lastIteration(); count++ {
		steps.note(m.Gap, m.Point.Value, s.worthwhile(m.Gap))
		fallsShort := m.Point.Value+max(s.f.Excess(m.Gap), m.Gap) < mustReach
		arrived := count > 0 && m.Gap <= enough && (m.Feasible || enough > m.Target)
		if fallsShort || arrived || steps.idle > mostIdleSteps || s.team.Stopped() {
			return
		}
		if !m.Step() || !s.proceed(m.Point.Value, workOf(s.system.Method()), len(m.Point.Rows)) {
			return
		}
	}
}

// price scores all rows against the Newton steps' point, and offers both to the proof.
func (s *Solver) price(near float64) (review working.Review, value float64) {
	m, p := &s.newton, &s.newton.Point
	lagrangian := s.proof.Lagrangian(&s.f, p, s.multipliers)
	m.SafeMultipliers(lagrangian.Multipliers, lagrangian.RelativeError)
	pricing := s.f.Price(p, lagrangian, near)
	s.proof.OfferMaximum(&s.f, p, &lagrangian, pricing.Maximum)
	s.lastGap = s.asGap(pricing.Maximum.ReducedCost)
	review.Figures = working.Figures{Rows: p.Rows, Weights: p.Weights, ReducedCosts: m.ReducedCosts, Shares: s.sharesAt(p), Gap: s.lastGap}
	review.Offers, review.OfferReducedCosts, review.Near = pricing.Rows, pricing.ReducedCosts, near
	if feasible := s.proof.OfferInput(&s.f, p); !feasible && s.settings.Constraints != nil {
		s.offerProjection(p)
	}
	return review, p.Value
}
