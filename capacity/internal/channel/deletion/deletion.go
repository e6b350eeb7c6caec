// Package deletion is the channel that keeps a random choice of a word's bits, as an operator
// with a symmetry. Words are numbers, with the first bit highest.
package deletion

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
)

// Words may be this long, so that every count is exact in float64 and an input fits an int,
// and this many bits may be kept, so that an output fits an int32.
const (
	MostSent = min(48, bits.UintSize-2)
	MostKept = 30
)

// A shape is the length of the input and of the output.
type shape struct{ sent, kept int }

// Ways is the number of choices of kept bits, by which the counts of a row are divided.
func Ways(sent, kept int) float64 {
	ways := uint64(1)
	for i := range uint64(kept) {
		ways = ways * (uint64(sent) - i) / (i + 1)
	}
	return float64(ways)
}

// Entries is the number that are not zero. Every output is a subsequence of equally many inputs.
func Entries(sent, kept int) float64 {
	supersequences := 0.0
	for deleted := range sent - kept + 1 {
		supersequences += Ways(sent, deleted)
	}
	return math.Ldexp(supersequences, kept)
}

// New takes 0 ≤ kept ≤ sent within the limits above.
func New(sent, kept int) *operator.Source {
	const (
		// Nanoseconds for each entry of a row, and for each table on the way to it.
		entryCost, tableCost = 3, 25
		// An entry is an exact count times a rounded reciprocal.
		rounding = 2
	)
	s := shape{sent, kept}
	return &operator.Source{
		Inputs: 1 << sent, Outputs: 1 << kept, Block: 1 << s.blockBits(),
		Definition:   fmt.Sprintf("deletion:%d,%d", sent, kept),
		NewReader:    func() operator.Reader { return newCounter(s) },
		LongestRow:   s.longestRow(),
		RowCost:      entryCost*math.Ldexp(Entries(sent, kept), -sent) + tableCost*float64(kept*(sent-kept+1)),
		Rounding:     rounding,
		Least:        func() float64 { return 1 / Ways(sent, kept) },
		EntropyTerms: math.Log(Ways(sent, kept)),
		FillsIn:      true, // deleting a bit shifts all that follow
		Raise:        s.raise,
		Symmetry:     s.symmetry(),
	}
}

// blockBits makes a block large enough to repay the walk down to it, which costs a few outputs' worth
// for each bit, and leaves at least two blocks with leaders for the threads.
func (s shape) blockBits() int {
	const leastBits, beyondOutputs, leastSplit = 14, 2, 2
	return max(min(max(s.kept+beyondOutputs, leastBits), s.sent-leastSplit), 0)
}

// longestRow is that of the alternating word (Calabi and Hartnett).
func (s shape) longestRow() int {
	count := 0.0
	for i := range min(s.sent-s.kept, s.kept) + 1 {
		count += Ways(s.kept, i)
	}
	return int(count)
}
