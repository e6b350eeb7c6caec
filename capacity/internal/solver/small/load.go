package small

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// load turns the entries into V and the offsets, and chooses the start.
func (s *Solver) load(start []float64) {
	// A spare lane needs some channel, or its leftovers could slow the arithmetic.
	for lane := s.count; lane < s.width; lane++ {
		copy(s.channel(s.entries, lane), s.channel(s.entries, 0))
	}
	s.largestOffset = perChannel{}
	if s.order.Form != objective.General {
		s.largestOffset = s.loadOffsets()
	}
	powers := s.entries
	if s.order.Form != objective.Shannon {
		powers = s.terms
		kernel.Pow(powers, s.entries, s.order.Alpha)
	}
	for lane := range s.width {
		s.interleave(lane, s.channel(powers, lane))
	}
	n, uniform := s.problem.Inputs, 1/float64(s.problem.Inputs)
	clear(s.weights[n*s.width:])
	for i := range s.weights[:n*s.width] {
		s.weights[i] = uniform
	}
	if start != nil {
		least := leastStartOfTolerance * max(s.problem.Tolerance, s.problem.RelativeTolerance) * uniform
		kernel.Clamp(s.weights[:n], start, min(least, greatestLeastStart), 1)
		kernel.Normalize(s.weights[:n], s.weights[:n])
		return
	}
	// At α = ½ the uniform input is the best for any two rows.
	if n == 2 && s.problem.Outputs == 2 && s.order.Alpha != 0.5 {
		s.startBinary()
	}
}

// loadOffsets gives each row its Σ_y W·expm1(e·log W)/e, which at e = 0 is Σ_y W·log W.
func (s *Solver) loadOffsets() (largest perChannel) {
	n, m, factor := s.problem.Inputs, s.problem.Outputs, 1.0
	// A zero gets a finite logarithm, and then adds nothing. No other entry is this small.
	const leastNormal = 0x1p-1022
	kernel.Clamp(s.terms, s.entries, leastNormal, math.Inf(1))
	kernel.Log(s.terms, s.terms)
	if s.order.Form == objective.NearOne {
		kernel.Affine(s.terms, s.terms, s.order.E, 0)
		kernel.Expm1(s.terms, s.terms)
		factor = 1 / s.order.E
	}
	for lane := range s.width {
		entries, terms := s.channel(s.entries, lane), s.channel(s.terms, lane)
		for x := range n {
			offset := factor * dot(entries[x*m:][:m], terms[x*m:])
			s.offsets[x*s.width+lane] = offset
			largest[lane] = max(largest[lane], math.Abs(offset))
		}
		for x := n; x < padded(n); x++ {
			s.offsets[x*s.width+lane] = s.offsets[lane]
		}
	}
	return largest
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, value := range a {
		sum += value * b[i]
	}
	return sum
}

// interleave writes a matrix, given row after row, to a lane of v.
func (s *Solver) interleave(lane int, rows []float64) {
	n, m, v, stride := s.problem.Inputs, s.problem.Outputs, s.v, len(s.weights)
	for x := range padded(n) {
		row := rows[:m]
		if x < n {
			row = rows[x*m:][:m]
		}
		at := x*s.width + lane
		for _, value := range row {
			v[at] = value
			at += stride
		}
	}
}
