package sparsefactor

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/linalg/ordering"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// No plan takes more bytes, so that its offsets fit in an int.
const addressable = math.MaxInt / 2

// An analysis looks for the cheapest plan.
type analysis struct {
	planner
	graph       ordering.Graph
	whole, rest pattern
	limit       Cost

	plans [2]plan
	best  *plan // one of them, or nil

	lengths           []int32
	given, denseRows  []int32 // the rows, in two parts
	banded, dissected []int32
	fromBothEnds      []int32
	chosen            []int32 // whichever of those led to the best plan
}

// choose returns the best plan within the limit, or nil.
func (s *analysis) choose(t *team.Team, a kernel.Sparse, cols int, limit Cost) *plan {
	s.team, s.limit, s.best = t, limit, nil
	s.whole.setWhole(a, cols)
	p := s.withoutDenseColumns()
	if 2*p.pairs()*flopCost > limit.SetWeights {
		return nil
	}
	s.separateDenseRows(p)
	s.search(p)
	s.tryFromBothEnds(p)
	if p != &s.whole || len(s.denseRows) > 0 {
		// What looked dense may have been no worse than the rest.
		s.given = append(s.given, s.denseRows...)
		s.denseRows = s.denseRows[:0]
		slices.Sort(s.given)
		s.try(&s.whole, s.given, math.Inf(1), 1)
	}
	return s.best
}

func (s *analysis) withoutDenseColumns() *pattern {
	most := denseAbove(memory.Copy(&s.lengths, s.whole.counts))
	if s.whole.longestColumn() <= most || memory.Check("the sparse columns", 4*float64(s.whole.entries()-cap(s.rest.Index))) != nil {
		return &s.whole
	}
	s.rest.setRest(&s.whole, most)
	return &s.rest
}

// separateDenseRows sets the dense rows aside, to come last in every order.
func (s *analysis) separateDenseRows(p *pattern) {
	for r := range memory.Resize(&s.lengths, p.rows()) {
		s.lengths[r] = int32(len(p.row(int32(r))))
	}
	most := denseAbove(s.lengths)
	s.given, s.denseRows = memory.Resize(&s.given, p.rows())[:0], s.denseRows[:0]
	for r := range int32(p.rows()) {
		if len(p.row(r)) > int(most) {
			s.denseRows = append(s.denseRows, r)
		} else {
			s.given = append(s.given, r)
		}
	}
}

// A factor within this multiple of the ideal cost is as good as any.
const nearIdeal = 1.5

// search tries ever costlier orders, until the next could not save what it costs to find.
func (s *analysis) search(p *pattern) {
	entries, rows := float64(p.entries()), float64(p.rows())
	ideal := nearIdeal * idealCost(p)
	bandOrderCost := (levelEntryCost*entries + levelRowCost*rows) / stepsServed
	dissectionCost := (dissectEntryCost*entries + dissectRowCost*rows) / stepsServed

	// A poor order is slow even to analyse, so it waits until there is a cost to beat.
	if s.try(p, s.given, ideal+bandOrderCost, 1) {
		return
	}
	s.graph.Reset(s.team, p.Sparse, p.cols(), s.given)
	if bandOrderCost < s.limit.step() && !s.graph.FillsIn(largestSeparator(s.limit)) {
		var banded, dissected bool
		s.banded, banded = s.graph.CuthillMcKee(s.banded)
		settled := banded && s.try(p, s.banded, ideal+dissectionCost, 1)
		if !settled && dissectionCost < s.limit.step() {
			s.dissected, dissected = s.graph.Dissect(s.dissected, s.limit.Factorize/flopCost)
		}
		if dissected {
			s.try(p, s.dissected, math.Inf(1), 1)
		}
		if banded && !settled {
			s.try(p, s.banded, math.Inf(1), 1)
		}
	}
	s.try(p, s.given, math.Inf(1), 1)
}

// Two halves that can be factored at once may cost this much more on one thread.
const bothEndsAllowance = 1.1

// tryFromBothEnds eliminates a band from both ends towards the middle, so that two workers can share it.
func (s *analysis) tryFromBothEnds(p *pattern) {
	if s.best == nil || s.best.cost.Solve < leastShared {
		return
	}
	band := len(s.chosen) / height
	if band == 0 || !isChain(&s.best.triangle, band) {
		return
	}
	middle := s.best.triangle.width(band/2) / height
	half := (band - middle) / 2 * height
	s.fromBothEnds = append(s.fromBothEnds[:0], s.chosen...)
	slices.Reverse(s.fromBothEnds[half:])
	s.try(p, s.fromBothEnds, math.Inf(1), bothEndsAllowance)
}

// isChain reports whether each of the first panels depends on an earlier one.
func isChain(triangle *layout, panels int) bool {
	for i := 1; i < panels; i++ {
		if isLeaf(triangle, i) {
			return false
		}
	}
	return true
}

// try makes an order the best if its factorisation costs at most ceiling, and a
// step less than allowance times that of the best so far.
func (s *analysis) try(p *pattern, order []int32, ceiling, allowance float64) bool {
	trial, toBeat := &s.plans[0], math.Inf(1)
	if s.best == trial {
		trial = &s.plans[1]
	}
	if s.best != nil {
		toBeat = allowance * s.best.cost.step()
	}
	limit := s.limit
	limit.Factorize = min(limit.Factorize, ceiling, toBeat)
	trial.pattern = p
	trial.order = append(trial.order[:0], order...)
	if len(s.denseRows) > 0 {
		trial.order = append(ordering.Align(trial.order), s.denseRows...)
	}
	if !s.complete(trial, limit) || trial.cost.step() >= toBeat {
		return false
	}
	s.best, s.chosen = trial, order
	return true
}
