package solver

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/working"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A warmUp is what one run of passes has seen.
type warmUp struct {
	leastPasses int
	maySample   bool

	passes              int
	rose, sparsityKnown bool
	gap, rate           float64             // the last gap, and the share of it that a pass leaves
	reviewed            int                 // the pass of the last review
	leastGaps           [rateWindow]float64 // after the latest passes, by their number
	provenGap           float64             // of the last pass that a rate's proof was offered
	spent               float64             // nanoseconds
	newtonCost          float64             // at the last review
}

// A decision is the outcome of a review.
type decision int

const (
	goOn decision = iota
	shrink
	handOver
)

// pass is one first-order iteration.
func (s *Solver) pass(w *warmUp) {
	m, p := &s.momentum, &s.momentum.Point
	m.Evaluate()
	s.offerPass(w)
	if s.needsExactPasses() {
		m.Sharpen()
		s.offerPass(w)
	}
	s.progress.spent += s.passCost(len(p.Rows))
	s.endIteration(p.Value, Pass, len(p.Rows))
	if !s.progress.running() {
		return
	}
	w.passes++
	w.rose = m.Move()
	w.gap, w.rate = m.Gap, m.Gap/w.gap
	earlier := &w.leastGaps[w.passes%rateWindow]
	if m.Accelerate && w.passes > rateWindow {
		w.rate = math.Pow(m.LeastGap / *earlier, 1.0/rateWindow)
	}
	*earlier = m.LeastGap
	w.spent += s.passCost(len(p.Rows))
	m.Accelerate = m.Accelerate || !(w.rate < fastRate)
}

// offerPass offers the proof the point of a pass. Only one over all rows proves anything.
func (s *Solver) offerPass(w *warmUp) {
	m := &s.momentum
	switch {
	case !s.f.Whole(&m.Point):
	case s.f.Rate != nil:
		s.offerRatePass(w)
	default:
		s.offerWhole(&m.Point, m.Multipliers)
	}
}

// needsExactPasses reports whether rough passes have come as near the optimum as they can.
func (s *Solver) needsExactPasses() bool {
	m := &s.momentum
	if !m.Point.Rough || s.f.Stopped() || s.proof.Gap() <= s.tolerance() {
		return false
	}
	return m.Stuck || !(m.Gap > max(roughGapOfError*s.f.Raised.Rough.Relative, s.target()))
}

// mustEnd reports whether the passes have reached their limit, or have nothing left to do on their rows.
func (s *Solver) mustEnd(w *warmUp) bool {
	most := mostPasses
	if s.f.Facts.Multiplies {
		most = mostProductPasses
	}
	if w.passes > w.leastPasses+most || s.momentum.Stuck && !s.momentum.Point.Rough {
		return true
	}
	if s.f.SeeksSlope() && w.gap < guessedSlopeGap {
		return true
	}
	return !s.f.Whole(&s.momentum.Point) && (s.progress.lastIteration() || w.gap <= s.target())
}

// atGivenStart reports whether the first review of a start that was given is due.
func (s *Solver) atGivenStart(w *warmUp) bool { return s.warm && w.maySample && w.passes == 1 }

// passesLeft is how many more would finish the solve at the present rate.
func (s *Solver) passesLeft(w *warmUp) float64 {
	canFinish := s.f.Whole(&s.momentum.Point) && !s.f.SeeksSlope()
	converges := w.passes > 1 && w.rate < 1
	if !canFinish || !converges {
		return math.Inf(1)
	}
	return math.Log(s.target()/w.gap) / math.Log(w.rate)
}

// newtonIsCheap reports whether Newton steps on k rows cost so few passes that waiting gains nothing.
func (s *Solver) newtonIsCheap(k int) bool {
	return s.system.Cost(k) < cheapInPasses*s.passCost(len(s.momentum.Point.Rows))
}

func (s *Solver) timeToReview(w *warmUp) bool {
	switch {
	case s.mustEnd(w), s.atGivenStart(w):
		return true
	case !w.rose, w.passes < max(w.leastPasses, passesForARate), s.passesLeft(w) < linear.TypicalSteps:
		return false
	}
	isDue := !s.momentum.Accelerate || w.passes >= w.reviewed+reviewEvery
	return isDue || s.newtonIsCheap(len(s.momentum.Point.Rows))
}

// selectCandidates has the working set choose its candidates among the rows of the last pass.
func (s *Solver) selectCandidates() {
	m, p := &s.momentum, &s.momentum.Point
	lagrangian := s.f.Lagrangian(p, s.settings.Constraints.CostRows(), m.Multipliers)
	maximum := lagrangian.Rate(memory.Resize(&s.reducedCosts, len(p.Rows)), p.Scores, p.Rows)
	s.lastGap = s.asGap(maximum.ReducedCost)
	s.set.SelectCandidates(working.RowStates{Rows: p.Rows, Weights: p.Weights, ReducedCosts: s.reducedCosts, Shares: s.sharesAt(p), Gap: s.lastGap})
}

// sharesAt is nil without constraints, where regions seldom differ enough in weight to repay the pass.
func (s *Solver) sharesAt(p *objective.Point) []float64 {
	if s.settings.Constraints == nil {
		return nil
	}
	outputs := s.f.Facts.Outputs
	s.f.Shares(memory.Grow(&s.shares, len(p.Rows)), p, s.background()/float64(outputs), memory.Resize(&s.curvature, outputs))
	return s.shares
}

// review decides what to do with the candidates.
func (s *Solver) review(w *warmUp) decision {
	count, rows := len(s.set.Candidates), len(s.momentum.Point.Rows)
	passCost := s.passCost(rows)
	s.estimateSparsity(w)
	cost, before := s.system.Cost(count), w.newtonCost
	w.newtonCost, w.reviewed = cost, w.passes
	if w.maySample && !s.mayBeatPasses(s.sampleSize()) {
		w.maySample = w.passes < s.firstSamplePass()
	}
	startIsGood := s.atGivenStart(w) && (count < s.f.Facts.Inputs/2 || w.gap < goodStartGap)
	sampleIsDue := w.maySample && w.passes >= s.firstSamplePass()
	stoppedThinning := !w.maySample && before-cost < reviewEvery*passCost
	waitedEnough := w.spent > patience*cost
	thinsOut := s.momentum.Accelerate && float64(count) < shrinkShare*float64(rows)
	switch {
	case s.mustEnd(w):
		return handOver
	case w.passes < w.leastPasses, s.passesFinishFirst(w, cost/passCost):
		return goOn
	case thinsOut && s.momentum.Point.Rough && !startIsGood: // each row left costs an exact one
		return shrink
	case startIsGood, sampleIsDue, s.newtonIsCheap(count):
		return handOver
	case s.f.Facts.Multiplies:
		return s.reviewProducts(w)
	case stoppedThinning && waitedEnough:
		return handOver
	case thinsOut:
		return shrink
	}
	return goOn
}

// reviewProducts is for passes that fewer rows would not make cheaper. They are worth as much as
// conjugate gradients, which use the same products, so they go on until a factor is within reach.
func (s *Solver) reviewProducts(w *warmUp) decision {
	if w.spent > patienceOfProducts*s.system.DirectCost(len(s.set.Candidates)) {
		return handOver
	}
	return goOn
}

// passesFinishFirst reports whether the passes will be done before Newton steps that cost so many of them.
func (s *Solver) passesFinishFirst(w *warmUp, newtonInPasses float64) bool {
	if w.maySample {
		newtonInPasses = min(newtonInPasses, sampledSolveInPasses)
	}
	if s.momentum.Accelerate {
		return rateOptimism*s.passesLeft(w) < newtonInPasses
	}
	return s.passesLeft(w) < newtonInPasses
}

// mayBeatPasses reports whether a sample of that size has enough rows. No k rows achieve more than log k.
func (s *Solver) mayBeatPasses(size int) bool {
	// A distortion limit only shifts the value, and must not make a sample look large enough.
	value := s.momentum.BestValue - s.f.Rate.Allowed()
	return float64(size) > leastOversampling*math.Exp(math.Abs(value))
}

// estimateSparsity has the linear solver look at the candidates' pattern, once for each warm-up.
func (s *Solver) estimateSparsity(w *warmUp) {
	if w.sparsityKnown || s.newtonIsCheap(len(s.set.Candidates)) {
		return
	}
	w.sparsityKnown = true
	weights := memory.Resize(&s.curvature, s.f.Facts.Outputs)
	s.f.Curvature(weights, &s.momentum.Point)
	s.system.EstimateSparsity(s.set.Candidates, weights)
}

func (s *Solver) firstSamplePass() int {
	if s.momentum.Point.Rough {
		return roughPassesBeforeSample
	}
	return passesBeforeSample
}

// passCost adds the work on the outputs to that of a pass.
func (s *Solver) passCost(rows int) float64 {
	cost := s.channel.PassCost(rows)
	if s.momentum.Point.Rough {
		cost *= s.f.Raised.Rough.CostShare
	}
	if s.settings.Constraints != nil {
		// The sums cannot be added up until all the weights have been projected.
		cost = 2*cost + projectionCost*float64(rows)
	}
	return cost + outputCost*float64(s.f.Facts.Outputs) + passOverhead
}
