package small

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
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
	v := s.v[:len(s.origins)]
	for i, origin := range s.origins {
		v[i] = powers[origin]
	}
	n := s.problem.Inputs
	copy(s.weights, s.uniform)
	if start != nil {
		least := leastStartOfTolerance * max(s.problem.Tolerance, s.problem.RelativeTolerance) * s.uniform[0]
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
	width, offsets := s.width, s.offsets
	for lane := range width {
		at, greatest := lane, 0.0
		for from := lane * n * m; at < n*width; from, at = from+m, at+width {
			offsets[at] = factor * dot(s.entries[from:from+m], s.terms[from:])
			greatest = max(greatest, math.Abs(offsets[at]))
		}
		for ; at < len(offsets); at += width {
			offsets[at] = offsets[lane]
		}
		largest[lane] = greatest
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

// findOrigins gives each element of v its place among the entries.
func (s *Solver) findOrigins() {
	n, m := s.problem.Inputs, s.problem.Outputs
	origins := memory.Resize(&s.origins, len(s.v))
	for lane := range s.width {
		for x := range padded(n) {
			origin := lane * n * m
			if x < n {
				origin += x * m
			}
			for at := x*s.width + lane; at < len(origins); at += len(s.weights) {
				origins[at] = int32(origin)
				origin++
			}
		}
	}
}
