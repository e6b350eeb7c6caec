package channel

import (
	"math/bits"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Stripes cut the rows of a pass into parts, each with a sum of its own. The cuts
// depend on the size alone, so the bits do not depend on the workers.
type Stripes struct {
	Count    int
	rows     int
	sum      []float64 // the first stripe's, and in the end that of all
	partials []float64
}

const (
	// A stripe takes at least this many nanoseconds, which is about what repays a thread.
	stripeCost = 20e3
	// And this many for each column of its sum, so that clearing and adding that costs little beside the rows.
	stripeCostPerColumn = 32
	mergeCost           = 0.35 // nanoseconds for each column of a stripe
	mergeColumns        = 1 << 12
)

// StripesFor is how many a pass of that cost gets.
func StripesFor(pass *Pass, cost float64) int {
	stripes := min(cost/stripeCost, float64(len(pass.Rows)/2), MaxStripes)
	if pass.Weights != nil {
		stripes = min(stripes, max(2, cost/(stripeCostPerColumn*float64(len(pass.Sum)))))
	}
	return 1 << (bits.Len(uint(max(stripes, 1))) - 1)
}

// Begin cuts a pass into count stripes.
func (s *Stripes) Begin(pass *Pass, count int) {
	s.Count, s.rows, s.sum = count, len(pass.Rows), nil
	if pass.Weights != nil {
		s.sum = pass.Sum
		memory.Resize(&s.partials, (count-1)*s.spacing())
	}
}

// spacing is in whole cache lines, so that workers share none.
func (s *Stripes) spacing() int { return (len(s.sum) + 7) &^ 7 }

// Open returns the positions of a stripe's rows, and its cleared sum if the pass has one.
func (s *Stripes) Open(stripe int) (from, to int, sum []float64) {
	if s.sum != nil {
		sum = s.sumOf(stripe)
		clear(sum)
	}
	return team.Cut(s.rows, s.Count, stripe), team.Cut(s.rows, s.Count, stripe+1), sum
}

func (s *Stripes) sumOf(stripe int) []float64 {
	if stripe == 0 {
		return s.sum
	}
	return s.partials[(stripe-1)*s.spacing():][:len(s.sum)]
}

// Merge completes the sum of the pass.
func (s *Stripes) Merge(t *team.Team) {
	if s.sum != nil && s.Count > 1 {
		t.Run((*merging)(s), (len(s.sum)+mergeColumns-1)/mergeColumns, mergeCost*float64(s.Count*len(s.sum)))
	}
}

type merging Stripes

func (m *merging) Do(_, part int) {
	from, to := part*mergeColumns, min((part+1)*mergeColumns, len(m.sum))
	for stripe := 1; stripe < m.Count; stripe++ {
		kernel.AddScaled(m.sum[from:to], m.sum[from:to], 1, (*Stripes)(m).sumOf(stripe)[from:to])
	}
}
