// Package small solves channels of up to 32 inputs, with next to no set-up: one alone,
// or several of one shape side by side in the vector lanes. Either way a channel gets the same bits.
//
// It evaluates points by the forms of package objective, and package proof gives their bounds. What
// it cannot finish it declines, and a listed solve then starts afresh.
package small

import (
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

// Lanes is the most channels that any backend solves at once.
const Lanes = 4

// The kernels take this many inputs at a time.
const quad = 4

// SystemBytes bounds the memory of the Newton systems.
const SystemBytes = 8 * Lanes * mostInputs * mostInputs

// A perChannel has a number for each lane.
type perChannel = [Lanes]float64

func padded(n int) int { return (n + quad - 1) &^ (quad - 1) }

// Width is how many channels the active backend solves at once.
func Width() int {
	if tier.Active == tier.Generic {
		return 1
	}
	return Lanes
}

// A Problem is what the channels of one solve have in common. Meeting either tolerance is enough.
type Problem struct {
	Inputs, Outputs              int
	Alpha                        float64
	Tolerance, RelativeTolerance float64
	MaxIterations                int
}

// Suits reports whether the problem is worth trying.
func (p *Problem) Suits() bool {
	fits := p.Inputs >= 2 && p.Inputs <= mostInputs && p.Outputs <= mostOutputs
	fits = fits && p.Inputs*p.Inputs*p.Outputs <= mostProducts
	usualOrder := p.Alpha >= leastOrder && p.Alpha <= greatestOrder
	usualStop := max(p.Tolerance, p.RelativeTolerance) >= leastTolerance && p.MaxIterations >= mostSteps
	return fits && usualOrder && usualStop
}

// SuitsStored reports whether it still is for a channel that stores only so many entries.
func (p *Problem) SuitsStored(entries int) bool {
	all := p.Inputs * p.Outputs
	return all <= fewEntries || float64(entries) >= leastStoredShare*float64(all)
}

// Cost estimates the nanoseconds for one channel of a full group.
func (p *Problem) Cost() float64 {
	const fixed, perEntry, perProduct = 300, 4, 0.4
	return fixed + float64(p.Inputs*p.Outputs)*(perEntry+perProduct*float64(p.Inputs))
}

// tolerance is the one for a capacity of at least value.
func (p *Problem) tolerance(value float64) float64 {
	return max(p.Tolerance, p.RelativeTolerance*value)
}

// A Result is the bounds on one channel. They mean nothing unless it is Solved.
type Result struct {
	Solved              bool // to the tolerance
	Value, Lower, Upper float64
	Iterations          int
}

// A Solver keeps its buffers from one solve to the next.
//
// In them element i of lane k lies at i·width + k. The inputs are padded with copies of the first,
// which have no weight, and so change no sum and no greatest score.
type Solver struct {
	problem                 Problem
	order                   objective.Order
	derivatives             derivatives
	count, width            int // of the channels, and of the lanes that they are in
	results                 [Lanes]Result
	steps                   []Result
	stepRoom                [mostSteps + 1]Result
	prover                  proof.Prover
	rounding, largestOffset perChannel
	rooted                  int // how many of roots have been taken

	entries, terms []float64 // W and a function of it, channel after channel
	v, h           []float64 // W^α and the Newton system, column after column
	origins        []int32   // of each element of v, among the entries

	offsets, uniform, weights, scores, gradient, direction []float64 // over the inputs
	sums, response, curvature                              []float64 // over the outputs
	// roots has the sums that prove the upper bound and then the weights, for one call to take their α-th roots.
	roots []float64
}

// Begin makes room for count channels, from 1 to Width, of a problem that Suits.
func (s *Solver) Begin(p *Problem, count int) {
	width := Lanes
	if count == 1 {
		width = 1
	}
	s.count = count
	if *p == s.problem && width == s.width {
		return
	}
	hasOrigins := p.Inputs == s.problem.Inputs && p.Outputs == s.problem.Outputs && width == s.width
	s.problem, s.order, s.width = *p, objective.NewOrder(p.Alpha), width
	s.derivatives = derivativesOf(&s.order)
	s.prover.Begin(s.order, p.Inputs, p.Outputs)
	height := padded(p.Inputs)
	memory.ResizeAll(padded(p.Inputs*p.Outputs*width), &s.entries, &s.terms)
	memory.Resize(&s.v, height*p.Outputs*width)
	memory.Resize(&s.h, height*height*width)
	memory.ResizeAll(height*width, &s.offsets, &s.uniform, &s.weights, &s.scores, &s.gradient, &s.direction)
	memory.ResizeAll(padded(p.Outputs*width), &s.sums, &s.response, &s.curvature)
	memory.Resize(&s.roots, len(s.sums)+len(s.weights))
	// Powers and logarithms are quickest on whole vectors of ordinary numbers.
	memory.Fill(s.entries[len(s.entries)-quad:], 1)
	memory.Fill(s.sums[len(s.sums)-quad:], 1)
	clear(s.direction)
	clear(s.offsets)
	clear(s.uniform)
	memory.Fill(s.uniform[:p.Inputs*width], 1/float64(p.Inputs))
	if !hasOrigins {
		s.findOrigins()
	}
}

// Entries is where the channel of a lane is to be written, row after row, before each Solve. Its rows
// must be distributions with no subnormal entry, each within so many units of 2⁻⁵³ of the true one.
func (s *Solver) Entries(lane int, rounding float64) []float64 {
	s.rounding[lane] = rounding
	return s.channel(s.entries, lane)
}

func (s *Solver) channel(all []float64, lane int) []float64 {
	size := s.problem.Inputs * s.problem.Outputs
	return all[lane*size:][:size]
}

// Solve returns a result for each channel. They are valid until the next Begin.
func (s *Solver) Solve() []Result {
	s.SolveFrom(nil, nil, false)
	return s.results[:s.count]
}

// SolveFrom solves a single channel from a distribution, or from the usual start if that is nil. It takes no step if
// an output is given too, and the two already meet the tolerance. With keepSteps it also proves the bounds of each step.
func (s *Solver) SolveFrom(start, output []float64, keepSteps bool) {
	s.steps = s.stepRoom[:0]
	if output == nil || !s.provesAsGiven(start, output) {
		s.load(start)
		s.ascend(start != nil, keepSteps)
		s.prove(false)
	}
	if keepSteps {
		s.settleSteps()
	}
}

func (s *Solver) provesAsGiven(start, output []float64) bool {
	s.results = [Lanes]Result{}
	s.load(nil)
	copy(s.weights, start)
	sums := s.sums[:s.problem.Outputs]
	kernel.Pow(sums, output, s.order.Alpha)
	kernel.Clamp(sums, sums, s.order.Floor(), 1)
	s.score()
	s.prove(true)
	return s.results[0].Solved
}

// Problem is that of the last Begin.
func (s *Solver) Problem() *Problem { return &s.problem }

// Result is that of a lane in the last solve.
func (s *Solver) Result(lane int) *Result { return &s.results[lane] }

// Steps has the value and the best bounds after each step that was kept. The last are those of the result.
func (s *Solver) Steps() []Result { return s.steps }
