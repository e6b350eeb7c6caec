// Package working chooses the rows that Newton's steps may give weight to. It works on lists of
// rows with their weights and reduced costs, and knows nothing of where those come from.
package working

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// NearMiss is the share of the gap by which a row's reduced cost may be negative, and the row still be wanted.
	NearMiss = 0.03
	// A row is light below this share of an even weight. For a candidate, the second share of a
	// typical weight is added.
	lightOfEven, lightOfTypical = 3e-2, 1e-3
	// It is light among its neighbours below this part of a typical share of its outputs.
	lightShare = 0.03
	// Candidates are sampled only if they exceed the size of the sample by this factor.
	worthSampling = 1.5
	// SmallSet is a size that is not worth shrinking.
	SmallSet = 32
	// A new set needs a new Hessian, so rows are dropped for their own sake only if they are this share.
	worthDropping = 0.25
)

// A Set keeps its buffers from one problem to the next. All lists of rows increase.
type Set struct {
	// Candidates are the rows that a point suggests, with weights to start from.
	Candidates       []int32
	CandidateWeights []float64

	Rows []int32
	// Weights go with the rows after Choose, and Origins after Revise: each row's
	// position before, or −1 if it is new.
	Weights []float64
	Origins []int32
	// Stride, if it is set after Begin, keeps rows that far apart in every set.
	Stride int

	constraints *constraints.Set
	// A row that has been dropped and returns stays, so the set cannot cycle.
	dropped    []int32
	previous   []int32
	admitted   []int32
	ranked     []float64
	leastShare float64
}

// Begin starts on a problem.
func (s *Set) Begin(set *constraints.Set) { s.constraints, s.Stride = set, 0 }

// needs reports whether row x must be in every set.
func (s *Set) needs(x int32) bool {
	return s.constraints.Needs(x) || s.Stride > 0 && int(x)%s.Stride == 0 && s.constraints.Unit(x) == 1
}

// Reserve allocates now what that many rows may need.
func (s *Set) Reserve(rows int) {
	memory.ResizeAll(rows, &s.Candidates, &s.Rows, &s.Origins, &s.dropped, &s.previous, &s.admitted)
	memory.ResizeAll(rows, &s.CandidateWeights, &s.Weights, &s.ranked)
}

// RowStates are the weights and reduced costs of some rows at a point.
type RowStates struct {
	Rows                  []int32
	Weights, ReducedCosts []float64
	// Shares, if not nil, say how much of its own outputs each row supplies. A row that is light only because
	// its whole region is, as in the tails under a power limit, has as large a share as any, and is needed.
	Shares []float64
	Gap    float64 // the greatest reduced cost of any row, as a divergence
}

// leastShare is that below which a row is light among its neighbours too.
func (f *RowStates) leastShare() float64 {
	if f.Shares == nil {
		return 0
	}
	return lightShare * kernel.Dot(f.Weights, f.Shares) / kernel.Sum(f.Weights)
}

func (f *RowStates) suppliesItsOutputs(i int, leastShare float64) bool {
	return f.Shares != nil && f.Shares[i] > leastShare
}

// SelectCandidates lists the rows that have weight or are gaining it.
func (s *Set) SelectCandidates(f RowStates) {
	rows, leastShare := f.Rows, f.leastShare()
	kept := memory.Resize(&s.CandidateWeights, len(rows))
	kernel.Normalize(kept, f.Weights)
	// Momentum overshoots, so a light row stays unless its reduced cost is clearly negative too.
	light := lightOfEven/float64(len(rows)) + lightOfTypical*kernel.Dot(kept, kept)
	s.Candidates = memory.Resize(&s.Candidates, len(rows))[:0]
	for i, x := range rows {
		wanted := f.ReducedCosts[i] >= -NearMiss*f.Gap || kept[i] > light || f.suppliesItsOutputs(i, leastShare)
		if wanted && s.constraints.Affordable(x) || s.needs(x) {
			kept[len(s.Candidates)] = kept[i]
			if !f.suppliesItsOutputs(i, leastShare) {
				kept[len(s.Candidates)] = max(kept[i], light*s.constraints.Unit(x))
			}
			s.Candidates = append(s.Candidates, x)
		}
	}
	if len(s.Candidates) == 0 { // only if the reduced costs are NaN
		s.Candidates, kept[0] = append(s.Candidates, rows[0]), 1
	}
	s.CandidateWeights = kept[:len(s.Candidates)]
}

// Choose starts the set from the candidates, or if they are far more than size, from a sample
// of about that many. Where inputs are nearly alike, that does almost as well. The sample goes by
// the weights, to which it adds that much in even shares.
func (s *Set) Choose(size int, even float64) (sampled bool) {
	s.dropped = s.dropped[:0]
	if float64(len(s.Candidates)) <= worthSampling*float64(size) {
		memory.Copy(&s.Rows, s.Candidates)
		memory.Copy(&s.Weights, s.CandidateWeights)
		return false
	}
	chances := memory.Resize(&s.ranked, len(s.Candidates))
	kernel.Affine(chances, s.CandidateWeights, 1, even/float64(len(chances)))
	pick := samplerFor(chances, size)
	s.Rows, s.Weights = s.Rows[:0], s.Weights[:0]
	for i, weight := range s.CandidateWeights {
		x, picked := s.Candidates[i], pick.next(chances[i])
		if picked || s.needs(x) {
			s.Rows = append(s.Rows, x)
			s.Weights = append(s.Weights, max(weight, pick.threshold*(weight/chances[i])*s.constraints.Unit(x)))
		}
	}
	return true
}

// A Review is what is known of the set and of the other rows after a pricing.
type Review struct {
	RowStates // of the set's rows
	// Priced are the rows, in the set or not, whose reduced cost is near the best or positive.
	Priced             []int32
	PricedReducedCosts []float64 // Revise overwrites them
	Near               float64   // the share of the gap by which their reduced cost may be negative
	// Rows are admitted only if one outside the set has a reduced cost above AdmitAbove, and at most MostAdmitted.
	AdmitAbove   float64
	MostAdmitted int
	// A set of up to KeptWhole rows drops none, nor does a SmallSet.
	KeptWhole int
}

// Revise admits rows with a high reduced cost, and drops light ones with a low one. It reports
// whether it admitted any, and whether it wrote Rows and Origins, which with always it does.
func (s *Set) Revise(r Review, always bool) (admitted, revised bool) {
	s.admit(r)
	s.leastShare = r.leastShare()
	droppable := 0
	for i := range s.Rows {
		if s.shouldDrop(r, s.Rows, i) {
			droppable++
		}
	}
	admitted = len(s.admitted) > 0
	if !admitted && !always && float64(droppable) < worthDropping*float64(len(s.Rows)) {
		return false, false
	}
	previous, entering := memory.Copy(&s.previous, s.Rows), s.admitted
	s.Rows, s.Origins = s.Rows[:0], s.Origins[:0]
	add := func(x int32, origin int) {
		s.Rows, s.Origins = append(s.Rows, x), append(s.Origins, int32(origin))
	}
	dropped := s.dropped
	for i, x := range previous {
		for ; len(entering) > 0 && entering[0] < x; entering = entering[1:] {
			add(entering[0], -1)
		}
		if s.shouldDrop(r, previous, i) {
			dropped = append(dropped, x)
		} else {
			add(x, i)
		}
	}
	for _, x := range entering {
		add(x, -1)
	}
	slices.Sort(dropped)
	s.dropped = dropped
	return admitted, true
}

func (s *Set) shouldDrop(r Review, rows []int32, i int) bool {
	// Dropping rows loses about the square of their weight, which must not undo what has been reached.
	light := r.Weights[i] < min(lightOfEven, math.Sqrt(r.Gap))/float64(len(rows))
	light = light && !r.suppliesItsOutputs(i, s.leastShare)
	unused := light && r.ReducedCosts[i] < -r.Gap
	if !unused || len(rows) <= max(SmallSet, r.KeptWhole) || s.needs(rows[i]) {
		return false
	}
	_, droppedBefore := slices.BinarySearch(s.dropped, rows[i])
	return !droppedBefore
}

// A reduced cost is cut off here, so that the sum of many is finite.
const greatestReducedCost = 1e100

// admit lists the priced rows that enter the set. If too many qualify, it takes half from the best
// and half as a sample of the rest, because the very best are often nearly the same row.
func (s *Set) admit(r Review) {
	margin, members := r.Near*r.Gap, s.Rows
	s.admitted, s.ranked = s.admitted[:0], s.ranked[:0]
	for i, x := range r.Priced {
		for len(members) > 0 && members[0] < x {
			members = members[1:]
		}
		priority := min(r.PricedReducedCosts[i]+margin, greatestReducedCost)
		isMember := len(members) > 0 && members[0] == x
		if isMember || !s.constraints.Affordable(x) {
			priority = 0
		}
		r.PricedReducedCosts[i] = priority
		if priority > 0 {
			s.ranked = append(s.ranked, priority)
		}
	}
	if _, top := kernel.Range(s.ranked); !(top-margin > r.AdmitAbove) {
		return
	}
	cutoff, pick := 0.0, sampler{}
	if half := r.MostAdmitted / 2; len(s.ranked) > r.MostAdmitted {
		slices.Sort(s.ranked)
		rest := s.ranked[:len(s.ranked)-half]
		// Among equals the sample decides.
		cutoff = math.Nextafter(rest[len(rest)-1], math.Inf(1))
		pick.threshold = kernel.Sum(rest) / float64(half)
	}
	for i, priority := range r.PricedReducedCosts {
		admitted := priority > 0 && (priority >= cutoff || pick.next(priority))
		if admitted {
			s.admitted = append(s.admitted, r.Priced[i])
		}
	}
}
