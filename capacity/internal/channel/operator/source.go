// Package operator describes channels that have no matrix: rows on demand, and perhaps
// cheap products and a symmetry. It has the ways to make one from other channels.
package operator

import (
	"cmp"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// A Source is a channel W. It never changes. Roundings are in units of 2⁻⁵³, and costs in
// nanoseconds on one thread.
type Source struct {
	Inputs, Outputs int
	// Block is the number of inputs that products and threads take at a time. The last block may be shorter.
	Block int

	// Definition, if not empty, settles every entry exactly.
	Definition string

	NewReader  func() Reader
	LongestRow int
	RowCost    float64
	// Matrix is the dense, sparse or computed channel behind the rows, if there is one.
	Matrix *stored.Source
	// Halves, for a Kronecker product of several channels, returns the products of the first half and of the rest.
	Halves func() ([2]*Source, error)
	// Rounding bounds the relative error of an entry that a Reader gives.
	Rounding float64
	// Subnormal says that some entries lie below the normal range of float64, and Truncated that
	// a Reader may lose such entries.
	Subnormal, Truncated bool
	// FillsIn says that, however sparse the rows are, a few of them link all outputs, so that a sparse factor of many does not pay.
	FillsIn bool
	// Least is at most the least positive entry, or nil if that is not known.
	Least func() float64
	// ColumnMax returns each column's greatest entry, or is nil if only reading all rows can tell.
	ColumnMax func() []float64
	// EntropyTerms bounds the sums that an EntropyReader subtracts.
	EntropyTerms float64

	// Raise returns the products of W^α, or nil if there are none at that order. It may be nil itself.
	Raise    func(Power) *Operator
	Symmetry *Symmetry
}

// A Reader gives rows, to one goroutine. A line is valid until the next, and its columns may come in any order.
type Reader interface {
	Read(x int) (stored.Line, error)
}

// An EntropyReader is a Reader with a faster way to Σ_y W·log W, above all for increasing x.
type EntropyReader interface {
	Offset(x int) float64
	// OffsetAbove is no less than the true value, and at most about 2e-4 more.
	OffsetAbove(x int) float64
}

// A Power says which V an operator is to multiply by.
type Power struct {
	Alpha float64
	// Scaled asks for V = (W/ColumnMax)^α in place of W^α.
	Scaled bool
	// LeadersOnly says that no other inputs have weight, or need a product.
	LeadersOnly bool
}

// An Operator is the two products of V.
type Operator struct {
	NewProducts func() Products
	// Depth bounds the error of an element of Average, relative to the magnitudes of its terms, beyond what the
	// source's Rounding accounts for. SumDepth is what Spread may add to that, beyond one for each input.
	Depth, SumDepth float64
	// Cost is for a product over all blocks, and Bytes is the memory of one Products.
	Cost, Bytes float64
	// Offsets, if not nil, writes (Σ_y W^α − 1)/(α−1), or at α = 1 Σ_y W·log W, for the block at from.
	Offsets func(dst []float64, from int)
}

// Products multiply by the block of rows that starts at from, on one goroutine.
type Products interface {
	// Average sets dst[i] to row from+i times x.
	Average(dst, x []float64, from int) error
	// Spread adds p[i] times row from+i to sum.
	Spread(sum, p []float64, from int) error
}

// A Symmetry is a group that permutes the inputs and the outputs, and leaves W unchanged.
// One input of each orbit leads it.
type Symmetry struct {
	// Leaders appends those in [from, to), in increasing order.
	Leaders func(dst []int, from, to int) []int
	// Orbit appends the orbit of x, its leader first.
	Orbit func(dst []int, x int) []int
	// Columns returns the orbits of the outputs.
	Columns func() *Orbits
	// Orbits is at least the number of leaders, and not much more.
	Orbits int
	// Rounding bounds the relative difference between the entries of a row and its leader's, and Drift
	// that between any entries that the group calls equal.
	Rounding, Drift float64
}

// Orbits number the orbits of the outputs.
type Orbits struct {
	Of    []int32
	Sizes []float64
}

// Blocks is the number of blocks.
func (s *Source) Blocks() int { return (s.Inputs-1)/s.Block + 1 }

// Span is the range of inputs in a block.
func (s *Source) Span(block int) (from, to int) {
	from = block * s.Block
	return from, from + min(s.Block, s.Inputs-from)
}

// Leaders appends the inputs of a block that stand for all others, which without a symmetry is each one.
func (s *Source) Leaders(dst []int, block int) []int {
	from, to := s.Span(block)
	if s.Symmetry != nil {
		return s.Symmetry.Leaders(dst, from, to)
	}
	return AppendRange(dst, from, to)
}

// AllLeaders lists those of all blocks.
func (s *Source) AllLeaders() []int {
	leaders := make([]int, 0, s.LeaderCount())
	for block := range s.Blocks() {
		leaders = s.Leaders(leaders, block)
	}
	return leaders
}

// Spread shares the weight of each leader evenly among its orbit. The inputs that it returns increase.
func (s *Source) Spread(leaders []int, weights []float64) (inputs []int, shares []float64) {
	type member struct {
		input int
		share float64
	}
	var members []member
	var orbit []int
	for i, leader := range leaders {
		orbit = s.Orbit(orbit[:0], leader)
		for _, x := range orbit {
			members = append(members, member{x, weights[i] / float64(len(orbit))})
		}
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.input, b.input) })
	for _, m := range members {
		inputs, shares = append(inputs, m.input), append(shares, m.share)
	}
	return inputs, shares
}

// LeaderCount is at least the number of leaders, and not much more.
func (s *Source) LeaderCount() int {
	if s.Symmetry != nil {
		return s.Symmetry.Orbits
	}
	return s.Inputs
}

// Orbit appends the inputs that are alike to x, their leader first.
func (s *Source) Orbit(dst []int, x int) []int {
	if s.Symmetry != nil {
		return s.Symmetry.Orbit(dst, x)
	}
	return append(dst, x)
}

// Operator is nil if there are no products at that power.
func (s *Source) Operator(power Power) *Operator {
	if s.Raise == nil {
		return nil
	}
	return s.Raise(power)
}

// LacksRows reports whether the rows may have lost entries that count at that order.
func (s *Source) LacksRows(alpha float64) bool {
	return s.Truncated && probability.SubnormalsMatter(alpha)
}

// OnLeaders is the operator of W itself, for products that concern the leaders alone. It may be nil.
func (s *Source) OnLeaders() *Operator {
	return s.Operator(Power{Alpha: 1, LeadersOnly: s.Symmetry != nil})
}

// ReadingCost is that of the rows of all leaders.
func (s *Source) ReadingCost() float64 { return s.RowCost * float64(s.LeaderCount()) }

// WithoutSymmetry is the same channel with every input for itself.
func (s *Source) WithoutSymmetry() *Source {
	plain := *s
	plain.Symmetry = nil
	return &plain
}

// AppendRange appends the numbers of [from, to).
func AppendRange(dst []int, from, to int) []int {
	for x := from; x < to; x++ {
		dst = append(dst, x)
	}
	return dst
}
