package channel

import "github.com/alphacap/alphacap/kernel"

// A Pass reads each listed row of V once. Dots and Weights run parallel to Rows.
type Pass struct {
	Rows []int32
	// With X, Dots[i] becomes the product of row Rows[i] with X, or of its
	// squared entries if Squared is set.
	X, Dots []float64
	Squared bool
	Scoring Scoring
	// Visitor, if not nil, is told of each block once its dots are known, and
	// may then write its weights.
	Visitor Visitor
	// With Weights, Sum becomes Σ Weights[i]·V_Rows[i].
	Weights, Sum []float64
	// Rough allows dots and sums that err as Raised.Rough says.
	Rough bool
}

// A Scoring turns each dot into offset + Factor·dot + PerExcess·(Σ_y W − 1).
// Its zero value leaves the dots as they are.
type Scoring struct{ Factor, PerExcess float64 }

// Apply scores the dots of some rows. offsets has an element for every row, as has excess unless it is nil.
func (s Scoring) Apply(dots []float64, list []int32, offsets, excess []float64) {
	if s == (Scoring{}) {
		return
	}
	// A call of a kernel costs about this many turns of the loop.
	const shortestRun = 16
	first, n := int(list[0]), len(list)
	if n > shortestRun && int(list[n-1]) == first+n-1 {
		kernel.AddScaled(dots, offsets[first:first+n], s.Factor, dots)
	} else {
		for i, x := range list {
			dots[i] = offsets[x] + s.Factor*dots[i]
		}
	}
	if s.PerExcess != 0 && excess != nil {
		for i, x := range list {
			dots[i] += s.PerExcess * excess[x]
		}
	}
}

// A Visitor handles the positions [from, to) of a pass. Calls for different
// blocks may run at once.
type Visitor interface {
	Visit(from, to int)
	// Finish follows the visits to each stripe, of which there are at most MaxStripes.
	Finish(stripe, from, to int)
}

// MaxStripes is the most parts that a pass is cut into.
const MaxStripes = 256
