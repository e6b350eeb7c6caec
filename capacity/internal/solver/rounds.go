package solver

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/working"
	"github.com/alphacap/alphacap/kernel"
)

// beginNewton readies the parts of the default method.
func (s *Solver) beginNewton() {
	l := s.settings.Constraints
	switch {
	case l != nil:
		s.f.SetBase(l.Base, nil)
	case s.warm:
		s.f.SetBase(nil, memory.Resize(&s.reducedCosts, s.f.Facts.Inputs))
	default:
		s.f.KeepUniformBase()
	}
	s.progress.spare = sparedForPurifying
	s.polished = false
	s.system.Begin(&s.team, s.channel, s.f.Facts.Outputs, s.settings.MemoryBudget-s.f.Raised.Cached, s.progress.Tolerance)
	s.set.Begin(l)
	if s.settings.Reserve {
		s.reserve()
	}
}

// chooseRows starts the Newton steps on the candidates or a sample of them, and returns the value
// that the first round must beat, which is −Inf without a sample.
func (s *Solver) chooseRows(maySample bool) float64 {
	size := math.MaxInt
	if maySample && !s.startBeatsSample() {
		size = s.sampleSize()
	}
	sampled := s.set.Choose(size)
	s.system.ForgetEffort()
	s.newton.Begin(&s.f, &s.system, s.settings.Constraints, s.background())
	s.newton.Target, s.polished = s.target(), true
	s.newton.Start(s.set.Rows, s.set.Weights, s.momentum.Multipliers, s.lastGap)
	if sampled {
		return s.momentum.BestValue
	}
	return math.Inf(-1)
}

// mayHaveLostRows reports whether the warm-up has not seen some rows for long, and a look at them costs little.
func (s *Solver) mayHaveLostRows() bool {
	if s.f.Whole(&s.momentum.Point) || s.progress.lastIteration() {
		return false
	}
	return s.passCost(s.f.Facts.Inputs) < recallShare*s.system.Cost(len(s.set.Rows))
}

// startBeatsSample reports whether a given start is good, and uses more rows than a sample would have.
func (s *Solver) startBeatsSample() bool {
	if !s.warm || s.lastGap >= goodStartGap {
		return false
	}
	rowsInUse := 1 / kernel.Dot(s.settings.Start, s.settings.Start)
	return rowsInUse > float64(s.sampleSize())
}

// sampleSize is the number of rows whose Newton steps cost about as much as a few passes.
func (s *Solver) sampleSize() int {
	size, cost := leastSample, sampleInPasses*s.passCost(s.f.Facts.Inputs)
	for size < s.f.Facts.Inputs {
		larger := int(sampleGrowth * float64(size))
		if s.system.DirectCost(larger) > cost {
			break
		}
		size = larger
	}
	return size
}

// outgrown reports whether a sample has grown so costly that the passes deserve their turn.
func (s *Solver) outgrown() bool {
	return s.system.DirectCost(len(s.set.Rows)) > outgrownInPasses*s.passCost(s.f.Facts.Inputs)
}

// grewFrom reports whether a sample that had that many rows is on its way to having them all.
func (s *Solver) grewFrom(before int) bool {
	now := float64(len(s.set.Rows))
	return now > sampleGrowthLimit*float64(before) && now > overgrownShare*float64(s.f.Facts.Inputs) && s.lastGap > fineSampleGap
}

// reviseRows changes the set after a pricing, and reports whether it admitted any rows.
// If the steps are stuck they begin anew, even on the same rows.
func (s *Solver) reviseRows(review working.Review, stuck bool) (admitted bool) {
	review.Places = int(placesOfSet * float64(max(len(s.set.Rows), s.sampleSize())))
	review.Bar = roundTarget * s.target()
	if stuck {
		s.system.TrimLess()
	}
	admitted, revised := s.set.Revise(review, stuck)
	if revised {
		s.newton.Revise(s.set.Rows, s.set.Origins, review.Gap, stuck)
	} else if s.settings.Constraints != nil {
		// The point last scored may be a projection.
		s.f.Evaluate(&s.newton.Point)
	}
	return admitted
}

// roundGoal is the gap on the working set at which the next pricing is due.
func (s *Solver) roundGoal() float64 {
	goal := roundTarget * s.target()
	if k := len(s.set.Rows); k == s.f.Facts.Inputs && k <= 2*working.SmallSet {
		return goal // a pricing could change nothing
	}
	return max(goal, roundReduction*s.lastGap)
}

// offerProjection offers the proof the nearest point to p that meets the constraints.
func (s *Solver) offerProjection(p *objective.Point) {
	if s.makeTrial(p.Rows, p.Weights) {
		s.proof.OfferInput(&s.f, &s.trial)
	}
}

// makeTrial evaluates the rows that have weight, without a background, pulled inside any constraints.
func (s *Solver) makeTrial(rows []int32, weights []float64) bool {
	t := &s.trial
	t.Rows, t.Weights = memory.Grow(&s.trialRows, len(rows))[:0], memory.Grow(&t.Weights, len(rows))[:0]
	for i, weight := range weights {
		if weight > 0 {
			t.Rows, t.Weights = append(t.Rows, rows[i]), append(t.Weights, weight)
		}
	}
	if len(t.Rows) == 0 {
		return false
	}
	if l := s.settings.Constraints; l != nil && !l.Project(t.Rows, t.Weights, 0, nil, memory.Resize(&s.shifts, l.Count())) {
		return false
	}
	s.f.Evaluate(t)
	return true
}

// asGap turns the best reduced cost into a gap. For α > 1 a reduced cost grows exponentially with the gap that it stands for.
func (s *Solver) asGap(reducedCost float64) float64 {
	return max(min(reducedCost, s.f.Excess(reducedCost)), 0)
}

// worthwhile is the least gain in value that counts as progress at that gap. Far
// from the optimum, a step at a small order gains only about α.
func (s *Solver) worthwhile(gap float64) float64 {
	share := min(max(worthwhileOfOrder*s.f.Alpha, leastWorthwhile), greatestWorthwhile)
	return max(share*gap, s.proof.Allowance)
}

// roundingPrevails reports whether the gap is so near the allowance that a new attempt could gain nothing.
func (s *Solver) roundingPrevails() bool { return s.proof.Gap() < noisyAllowances*s.proof.Allowance }

// A streak counts the latest steps that gained nothing.
type streak struct {
	bestValue, bestGap float64
	lastGap            float64
	gain               float64 // the share of the best gap that a new one must be under
	idle               int
}

func newStreak(gain float64) streak {
	return streak{bestValue: math.Inf(-1), bestGap: math.Inf(1), lastGap: math.Inf(1), gain: gain}
}

func (s *streak) note(gap, value, worthwhile float64) {
	s.idle++
	if gap < s.gain*s.bestGap || value > s.bestValue+worthwhile {
		s.idle = 0
	}
	s.bestValue, s.bestGap = max(s.bestValue, value), min(s.bestGap, gap)
	s.lastGap = gap
}

// forgive starts the count again, because the gaps to come are those of other rows.
func (s *streak) forgive() { s.idle, s.bestGap = 0, math.Inf(1) }
