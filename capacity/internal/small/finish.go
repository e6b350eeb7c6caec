package small

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/kernel"
)

// prove takes the upper bound from the last point, in which every row still has some weight so that
// no output is empty. It takes the lower bound from that point without its unused rows.
func (s *Solver) prove() {
	if s.order.Form == objective.Shannon {
		copy(s.roots, s.sums)
	} else {
		kernel.Pow(s.roots, s.sums, 1/s.order.Alpha)
	}
	var points [Lanes]proof.Summary
	var changed [Lanes]bool
	for lane := range s.count {
		s.summarize(lane, &points[lane])
		s.results[lane].Upper = s.provers[lane].Upper(&points[lane])
		changed[lane] = s.dropUnused(lane, points[lane].Mean)
	}
	if changed != [Lanes]bool{} {
		s.evaluate()
	}
	for lane := range s.count {
		if changed[lane] {
			s.summarize(lane, &points[lane])
		}
		r := &s.results[lane]
		r.Value, r.Lower = s.provers[lane].Lower(&points[lane])
		r.Value = min(max(r.Value, r.Lower), r.Upper)
		r.Solved = r.Lower <= r.Upper && r.Upper-r.Lower <= s.problem.tolerance(r.Lower)
	}
}

// summarize adds up a lane of the point last evaluated. A NaN anywhere reaches Z or the mean.
func (s *Solver) summarize(lane int, p *proof.Summary) {
	width := s.width
	sums, response := s.sums[:s.problem.Outputs*width], s.response
	mass, responding, leastSum := 0.0, 0.0, math.Inf(1)
	for i := lane; i < len(sums); i += width {
		mass += sums[i]
		responding += sums[i] * response[i]
		leastSum = min(leastSum, sums[i])
	}
	scores, weights := s.scores[:s.problem.Inputs*width], s.weights
	total, weighted, low, high := 0.0, 0.0, math.Inf(1), math.Inf(-1)
	for i := lane; i < len(scores); i += width {
		total += weights[i]
		weighted += weights[i] * scores[i]
		low, high = min(low, scores[i]), max(high, scores[i])
	}
	p.LogZ, p.LeastSum = math.Log(s.order.Z(mass, responding)), leastSum
	p.Mean, p.Best = weighted/total, s.order.Best(low, high)
}

// dropUnused takes the weight off the rows for which it is less than the share of the capacity by
// which their divergence falls short, and reports whether there were any. At the optimum one of the
// two is 0 for each row.
func (s *Solver) dropUnused(lane int, mean float64) bool {
	width, upper := s.width, s.results[lane].Upper
	perScore := s.order.Slope(mean) / min(max(upper, s.problem.tolerance(upper)), 1)
	weights := s.weights[:s.problem.Inputs*width]
	used := func(i int) bool { return weights[i] >= (mean-s.scores[i])*perScore }
	left, total := 0, 0.0
	for i := lane; i < len(weights); i += width {
		if used(i) {
			left++
			total += weights[i]
		}
	}
	// A single row is no start for the paper's algorithms.
	if left == s.problem.Inputs || left < 2 {
		return false
	}
	for i := lane; i < len(weights); i += width {
		if used(i) {
			weights[i] /= total
		} else {
			weights[i] = 0
		}
	}
	return true
}

// WriteInput writes the distribution that proves a lane's lower bound.
func (s *Solver) WriteInput(dst []float64, lane int) {
	for x := range dst {
		dst[x] = s.weights[x*s.width+lane]
	}
}

// WriteOutput writes the distribution that proves a lane's upper bound.
func (s *Solver) WriteOutput(dst []float64, lane int) {
	total := 0.0
	for y := range dst {
		dst[y] = s.roots[y*s.width+lane]
		total += dst[y]
	}
	scale := 1 / total
	for y := range dst {
		dst[y] *= scale
		// Only the floor gives an unused output any mass, and then far less than this.
		const negligible = 1e-30
		if dst[y] < negligible && !s.reaches(lane, y) {
			dst[y] = 0
		}
	}
}

// reaches reports whether some input of a lane's channel can give output y.
func (s *Solver) reaches(lane, y int) bool {
	entries := s.channel(s.entries, lane)
	for i := y; i < len(entries); i += s.problem.Outputs {
		if entries[i] > 0 {
			return true
		}
	}
	return false
}
