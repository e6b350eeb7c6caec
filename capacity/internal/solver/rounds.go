package solver

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/working"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// beginNewton readies the parts of the default method.
func (s *Solver) beginNewton() {
	set := s.settings.Constraints
	switch {
	case s.settings.Augustin, s.settings.Rate != nil: // the one has no background, and the other's follows its slope
	case set != nil:
		s.f.SetBase(set.Base, nil)
	case s.warm:
		s.f.SetBase(nil, memory.Resize(&s.reducedCosts, s.f.Facts.Inputs))
	default:
		s.f.KeepUniformBase()
	}
	s.progress.spare = sparedForPurifying
	s.hasNewtonPoint = false
	s.system.Begin(&s.team, s.channel, s.f.Facts.Outputs, s.settings.MemoryBudget-s.f.Raised.Cached, s.progress.Tolerance)
	s.system.HasRoughCopy = s.f.Raised.Rough != nil
	s.set.Begin(set)
	if s.settings.Augustin {
		s.set.Stride = s.f.Facts.Inputs / rowsForBackground
	}
	if s.settings.Reserve {
		s.reserve()
	}
}

// chooseRows starts the Newton steps on the candidates or a sample of them, and returns the value
// that the first round must beat, which is −Inf without a sample.
func (s *Solver) chooseRows(maySample bool) float64 {
	size, even, toBeat := math.MaxInt, 0.0, s.momentum.BestValue
	if s.settings.Augustin || s.f.Rate != nil {
		even, toBeat = evenOverWeighted, toBeat-valueOfTails
	}
	if maySample && !s.startBeatsSample() {
		size = s.sampleSize()
	}
	sampled := s.set.Choose(size, even)
	s.system.ForgetEffort()
	s.newton.Begin(&s.f, &s.system, s.settings.Constraints, s.pointBackground())
	s.newton.Target, s.hasNewtonPoint = s.target(), true
	s.newton.Start(s.set.Rows, s.set.Weights, s.momentum.Multipliers, s.lastGap)
	if sampled {
		return toBeat
	}
	return math.Inf(-1)
}

// mayHaveLostRows reports whether the warm-up has not seen some rows for long, and pricing them costs little.
func (s *Solver) mayHaveLostRows() bool {
	if s.f.Whole(&s.momentum.Point) || s.progress.lastIteration() {
		return false
	}
	return s.passCost(s.f.Facts.Inputs) < earlyPricingShare*s.system.Cost(len(s.set.Rows))
}

// startBeatsSample reports whether a given start is good, and uses more rows than a sample would have.
func (s *Solver) startBeatsSample() bool {
	if !s.warm || s.lastGap >= goodStartGap {
		return false
	}
	rowsInUse := 1 / kernel.Dot(s.settings.Start, s.settings.Start)
	return rowsInUse > float64(s.sampleSize())
}

// sampleSize is the number of rows whose Newton steps cost about as much as a few passes. If rough passes
// afford too few to beat the warm-up, exact ones are the measure.
func (s *Solver) sampleSize() int {
	cost := sampleInPasses * s.passCost(s.f.Facts.Inputs)
	size := s.rowsAfforded(cost)
	if s.momentum.Point.Rough && !s.mayBeatPasses(size) {
		if larger := s.rowsAfforded(cost / s.f.Raised.Rough.CostShare); s.mayBeatPasses(larger) {
			return larger
		}
	}
	return size
}

// rowsAfforded is the number whose Newton steps cost that many nanoseconds.
func (s *Solver) rowsAfforded(cost float64) int {
	size := leastSample
	for size < s.f.Facts.Inputs {
		larger := int(sampleGrowth * float64(size))
		if s.system.DirectCost(larger) > cost {
			break
		}
		size = larger
	}
	return size
}

// sampleIsTooCostly reports whether a sample has grown so costly that more passes would be cheaper.
func (s *Solver) sampleIsTooCostly() bool {
	return s.system.DirectCost(len(s.set.Rows)) > costlySampleInPasses*s.passCost(s.f.Facts.Inputs)
}

// grewFrom reports whether a sample that had that many rows is on its way to having them all.
func (s *Solver) grewFrom(before int) bool {
	now := float64(len(s.set.Rows))
	isLarge := now > overgrownShare*float64(s.f.Facts.Inputs)
	return isLarge && now > sampleGrowthLimit*float64(before)
}

// reviseRows changes the set after a pricing, and reports whether it admitted any rows, which may be that share of it.
// If the steps are stuck they begin anew, even on the same rows.
func (s *Solver) reviseRows(review working.Review, share float64, stuck bool) (admitted bool) {
	review.MostAdmitted = int(share * float64(max(len(s.set.Rows), s.sampleSize())))
	review.AdmitAbove = roundTarget * s.target()
	if s.f.SeeksSlope() {
		review.KeptWhole = int(keptAtALimit * float64(s.f.Facts.Inputs))
	}
	if stuck {
		s.system.SolveFiner()
	}
	admitted, revised := s.set.Revise(review, stuck)
	if revised {
		s.newton.Revise(s.set.Rows, s.set.Origins, review.Gap, stuck)
	} else if s.f.LastScored() != &s.newton.Point || s.settings.Constraints != nil {
		// The point last scored may be a projection.
		s.f.Evaluate(&s.newton.Point)
	}
	return admitted
}

// roundGoal is the gap on the working set at which the next pricing is due.
func (s *Solver) roundGoal() float64 {
	goal, rows := roundTarget*s.target(), len(s.set.Rows)
	if rows == s.f.Facts.Inputs && rows <= 2*working.SmallSet {
		return goal // a pricing could change nothing
	}
	return max(goal, roundReduction*s.lastGap)
}

// makeTrial evaluates the rows that have weight, without a background, projected onto any constraints.
func (s *Solver) makeTrial(rows []int32, weights []float64, rough bool) bool {
	t := &s.trial
	t.Rows, t.Weights = memory.Grow(&s.trialRows, len(rows))[:0], memory.Grow(&t.Weights, len(rows))[:0]
	for i, weight := range weights {
		if weight > 0 {
			t.Rows, t.Weights = append(t.Rows, rows[i]), append(t.Weights, weight)
		}
	}
	feasible := len(t.Rows) > 0 && s.project(t.Rows, t.Weights)
	t.Rough = rough
	if feasible {
		s.f.Evaluate(t)
	}
	return feasible
}

// asGap turns the best reduced cost into a gap. For α > 1 a reduced cost grows exponentially with the gap that it stands for.
func (s *Solver) asGap(reducedCost float64) float64 {
	return max(min(reducedCost, s.f.Excess(reducedCost)), 0)
}

// gapIsRounding reports whether the gap is so near the allowance that a new attempt could gain nothing.
func (s *Solver) gapIsRounding() bool { return s.proof.Gap() < noisyAllowances*s.proof.Allowance }

// A stagnation counts the latest steps, or rounds, that gained nothing.
type stagnation struct {
	gapLeft, valueGain          float64 // the shares of the gap that count as a gain
	bestValue, bestGap, lastGap float64
	idle                        int
}

func newStagnation(gapLeft, valueGain float64) stagnation {
	return stagnation{gapLeft, valueGain, math.Inf(-1), math.Inf(1), math.Inf(1), 0}
}

// note takes the next gap and value. A rise within noise is no gain.
func (s *stagnation) note(gap, value, noise float64) {
	s.idle++
	if gap < s.gapLeft*s.bestGap || value > s.bestValue+max(s.valueGain*gap, noise) {
		s.idle = 0
	}
	s.bestValue, s.bestGap, s.lastGap = max(s.bestValue, value), min(s.bestGap, gap), gap
}

// reset starts the count again, because the gaps to come are those of other rows.
func (s *stagnation) reset() { s.idle, s.bestGap = 0, math.Inf(1) }
