package constraints

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// Below this margin the inequalities, rather than the equalities, may be what limits the reach.
const narrowMargin = 1e-3

// Anchors are inputs that meet the inequalities. Two for each equality put its mean below and
// above 0, and hardly move the others. Without equalities there is one.
type anchors struct {
	points []vertex
	margin float64 // by which each meets each inequality
	// Their mixtures give the equalities any means with Σ_j |mean_j| ≤ radius: for any linear function of the
	// means, an anchor of the equality with the greatest coefficient gives at least radius times that.
	radius float64
}

func (a *anchors) haveRoom() bool { return a.margin > 0 && a.radius > 0 }

// findRoom sets Margin, Reach and Inside if there is room. It returns the vertex that had least.
func (s *Set) findRoom() (tightest vertex, found bool) {
	a := s.findAnchors(1)
	tightest = a.points[len(a.points)-1]
	if !a.haveRoom() {
		return tightest, false
	}
	for _, point := range a.points {
		if point.value < tightest.value {
			tightest = point
		}
	}
	s.Margin = a.margin
	equalities := s.Count() - s.Inequalities
	if equalities > 0 && a.margin < narrowMargin {
		wider := s.findAnchors(a.margin)
		if wider.haveRoom() && wider.radius > a.radius {
			a = wider
		}
	}
	s.Reach = slices.Repeat([]float64{a.radius / float64(equalities)}, equalities)
	s.mixInside(&a)
	return tightest, true
}

// findAnchors asks for marginPerReach in the inequalities for each unit that an equality moves. It
// stops at the first anchor that has no room.
func (s *Set) findAnchors(marginPerReach float64) anchors {
	a := anchors{margin: 1, radius: math.Inf(1)}
	direction := make([]float64, s.Count())
	memory.Fill(direction[:s.Inequalities], marginPerReach)
	if s.Inequalities == s.Count() {
		s.addAnchor(&a, direction)
	}
	for j := s.Inequalities; j < s.Count(); j++ {
		for _, direction[j] = range [...]float64{1, -1} {
			s.addAnchor(&a, direction)
			if !a.haveRoom() {
				return a
			}
		}
		direction[j] = 0
	}
	return a
}

// addAnchor measures the room of the furthest point anew, so that no proof rests on the simplex method.
func (s *Set) addAnchor(a *anchors, direction []float64) {
	point := s.furthest(direction)
	kernel.Normalize(point.weights, point.weights)
	radius := 0.0
	for j, side := range direction {
		spend := s.Spend(j, point.rows, point.weights, 0)
		switch {
		case j < s.Inequalities:
			a.margin = min(a.margin, -spend.Mean-spend.Clearance())
		case side == 0:
			radius -= math.Abs(spend.Mean) + spend.Clearance()
		default:
			radius += -side*spend.Mean - spend.Clearance()
		}
	}
	if s.Inequalities < s.Count() {
		a.radius = min(a.radius, radius)
	}
	a.points = append(a.points, point)
}

// mixInside takes as much of the base distribution as leaves half of the margin, and adds anchors until the equalities hold.
func (s *Set) mixInside(a *anchors) {
	share := 1.0
	for _, spend := range s.baseSpend[:s.Inequalities] {
		if baseMargin := -spend.Mean - spend.Clearance(); baseMargin < a.margin/2 {
			share = min(share, a.margin/2/(a.margin-baseMargin))
		}
	}
	s.Inside = make([]float64, len(s.Base))
	kernel.Affine(s.Inside, s.Base, share, 0)
	add := func(point vertex, amount float64) {
		for i, x := range point.rows {
			s.Inside[x] += amount * point.weights[i]
			s.anchored[x] = true
		}
	}
	for _, point := range a.points {
		add(point, (1-share)/float64(len(a.points)))
	}
	// Each round at least halves what the equalities miss, and the first mostly leaves only rounding.
	const mostRounds = 100
	for round, settled := 0, false; round < mostRounds && !settled; round++ {
		settled = true
		for j := s.Inequalities; j < s.Count(); j++ {
			spend, pair := s.Spend(j, nil, s.Inside, 0), a.points[2*(j-s.Inequalities):]
			opposite := pair[0]
			if spend.Mean < 0 {
				opposite = pair[1]
			}
			add(opposite, -spend.Mean/s.Spend(j, opposite.rows, opposite.weights, 0).Mean)
			settled = settled && math.Abs(spend.Mean) <= spend.Clearance()/2
		}
	}
	kernel.Normalize(s.Inside, s.Inside)
}
