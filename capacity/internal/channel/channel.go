// Package channel says what a channel can do for a solver: products, a row on
// demand, and pricing. Each form of channel does them its own way.
//
// A row is known by its place in the list of inputs that the form was given, and a
// column may stand for a whole orbit of outputs.
package channel

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Channel is a matrix W, and once it has been raised, V = W^α.
type Channel interface {
	Facts() Facts
	// Raise computes V, and in the same pass sum = Σ_x weights[x]·V_x over all rows.
	// All later work runs on the team, and ends early if that stops.
	Raise(t *team.Team, power Power, weights, sum []float64) (Raised, error)

	Matrix
	// Price runs a pricing over all inputs.
	Price(p *Pricing)
	// Reserve allocates now what later pricings may need.
	Reserve()
}

// A Matrix is the products and rows of V.
type Matrix interface {
	// Inputs lists all rows in increasing order.
	Inputs() []int32
	// Focus prepares for many passes over these rows, and must be called again if the slice changes.
	Focus(rows []int32)
	// Run does a pass, and returns its number of stripes.
	Run(pass Pass) (stripes int)
	// PassCost estimates the nanoseconds that one thread needs for a pass over that many rows.
	PassCost(rows int) float64

	// Capacity is how many rows can be in memory at once.
	Capacity() int
	// Row returns the stored entries of a row in memory, which must not be modified,
	// and their increasing columns, or nil if it has every column.
	Row(x int32) (values []float64, columns []int32)
	// InMemory reports whether Row may be called for all these rows.
	InMemory(rows []int32) bool
}

// A Squarer is a Matrix that can multiply rows in memory by themselves.
type Squarer interface {
	// Gram sets target to −V·diag(weights)·Vᵀ, and ColumnGram to −Vᵀ·diag(weights)·V.
	Gram(target *densefactor.Matrix, rows []int32, weights []float64)
	ColumnGram(target *densefactor.Matrix, rows []int32, weights []float64)
	GramCost(rows int) float64
	ColumnGramCost(rows int) float64
	// ReserveGram allocates what they need for a target of up to that size.
	ReserveGram(size int)
}

// A RowMaker is a Matrix that holds a row only once it has been in focus, but lets one goroutine look at any.
type RowMaker interface {
	// CanHold reports whether a focus on these rows would have them all in memory. Until then, Row
	// returns each in the same room.
	CanHold(rows []int32) bool
}

// A Wide is a Matrix with few and long rows, which has a pass in the other order.
type Wide interface {
	// RunWide does, for each block of columns, the sums, then the responder, then the
	// dots. It returns the responder's total.
	RunWide(pass Pass, responder Responder) float64
	// Score applies a scoring to the dots of some rows, which RunWide does not.
	Score(scoring Scoring, dots []float64, rows []int32)
}

// A Responder turns the sums in the columns [from, to) into the same range of
// the vector for the dot products, and returns that range's share of a total.
// Calls for different ranges may run at once.
type Responder interface {
	Respond(from, to int) float64
}

// Facts are what is known of W before any pass. Roundings are in units of 2⁻⁵³.
type Facts struct {
	Inputs, Outputs int
	Entries         float64 // that a pass over all rows reads
	// ColumnMax is each column's greatest entry, which is positive if any true entry is.
	ColumnMax []float64
	// Rounding bounds the relative error of an entry, from the caller's numbers on.
	Rounding float64
	// Subnormal says that some entries lie below the normal range of float64.
	Subnormal bool
	// Plain gives the rows of W itself. It is nil if they are folded or lie elsewhere.
	Plain interface {
		Expand(dst []float64, x int) error
	}
	// Multiplies says that a pass over all rows goes by fast products, and costs hardly more than one over some.
	Multiplies bool
	// Unscaled is nil if every true row sums to exactly 1.
	Unscaled *Unscaled
}

// Unscaled describes the sums of rows that were left as given.
type Unscaled struct {
	Least, Greatest float64 // of Σ_y W − 1
	Error           float64 // the absolute error of that, beyond one rounding
}

// A Power says how V follows from W.
type Power struct {
	Alpha float64
	// Scale, if not nil, multiplies each column before the power.
	Scale []float64
	// Offsets asks that each row get the offset (Σ_y W^α − 1)/(α−1), which at α = 1 is Σ_y W·log W.
	Offsets bool
	// Budget is the bytes allowed for rows that the form does not store.
	Budget float64
}

// Raised is what is known of V.
type Raised struct {
	// Depth bounds the relative error of a row's product with a vector of one sign, in
	// units of 2⁻⁵³. It need not hold for a pass on the very slice that is in focus.
	Depth float64
	// SumDepth bounds that of a sum of rows, beyond one for each row and each stripe.
	SumDepth float64
	// LargestOffset bounds the magnitude of each offset, and of each sum within one.
	LargestOffset float64
	// OffsetError bounds what an offset may be wrong by, beyond its rounding.
	OffsetError float64
	// Cached is how much of the budget the form has taken.
	Cached float64
	// Wide is nil unless its pass is the faster one.
	Wide Wide
	// Rough is nil unless the form has a rough copy of V. The sum of Raise is then a rough one too.
	Rough *Roughness
}

// A Roughness bounds what a pass that allows rough values adds to the error of an exact one.
// It is as if each entry of V were wrong by up to Relative times itself, plus the Floor of its column.
// That holds whether the rough entry or the exact one is meant. An offset may be wrong by Relative times 1 plus its magnitude.
type Roughness struct {
	Relative float64
	Floor    []float64
	// CostShare is what such a pass takes of the time that PassCost gives.
	CostShare float64
}

// DotFloor is what the floors can add to the error of a row's product with x.
func (r *Roughness) DotFloor(x []float64) (floor float64) {
	for y, element := range x {
		floor += r.Floor[y] * math.Abs(element)
	}
	return floor
}

// SumDepth bounds the relative error of a kernel's sum of n terms of one sign,
// in units of 2⁻⁵³.
func SumDepth(n int) float64 { return float64(min(n, min(n, 4096)/4+n/4096+16)) }
