package small

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/kernel"
)

// prove takes the upper bound from the last point, in which every row still has some weight so that
// no output is empty. It takes the lower bound from that point without its unused rows.
// If the sums are those of a given output instead, the point stays as it is.
func (s *Solver) prove(outputIsGiven bool) {
	copy(s.roots, s.sums)
	var points [Lanes]proof.Summary
	var changed [Lanes]bool
	for lane := range s.count {
		s.summarize(lane, &points[lane])
		s.results[lane].Upper = s.prover.Upper(&points[lane])
		changed[lane] = outputIsGiven || s.dropUnused(lane, points[lane].Mean)
	}
	if changed != [Lanes]bool{} {
		s.evaluate()
	}
	s.rooted = len(s.roots) // at α = 1 the sums are their own roots, and the weights their own tilt
	if s.order.Form != objective.Shannon {
		copy(s.roots[len(s.sums):], s.weights)
		s.rooted = 0
	}
	if s.width == 1 {
		// A single solve waits on one long instruction after another, so the roots cost least beside the logarithms below.
		s.takeRoots(len(s.roots))
	}
	for lane := range s.count {
		if changed[lane] {
			s.summarize(lane, &points[lane])
		}
		r := &s.results[lane]
		r.Value, r.Lower = s.prover.Lower(&points[lane])
		r.Value = min(max(r.Value, r.Lower), r.Upper)
		r.Solved = r.Lower <= r.Upper && r.Upper-r.Lower <= s.problem.tolerance(r.Lower)
	}
}

// keepStep proves the bounds of the first lane's point, the one last evaluated.
func (s *Solver) keepStep(number int) {
	var point proof.Summary
	s.summarize(0, &point)
	step := Result{Iterations: number, Upper: s.prover.Upper(&point)}
	step.Value, step.Lower = s.prover.Lower(&point)
	if number > 0 {
		step.Lower, step.Upper = max(step.Lower, s.steps[number-1].Lower), min(step.Upper, s.steps[number-1].Upper)
	}
	s.steps = append(s.steps, step)
}

// settleSteps lets the steps' bounds close in on the result's, which may be a hair wider.
func (s *Solver) settleSteps() {
	last := s.results[0]
	for i, step := range s.steps {
		s.steps[i].Lower, s.steps[i].Upper = min(step.Lower, last.Lower), max(step.Upper, last.Upper)
	}
	s.steps = append(s.steps[:last.Iterations], last)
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
	p.Rounding, p.LargestOffset = s.rounding[lane], s.largestOffset[lane]
	p.LogZ, p.LeastSum = logOf(s.order.Z(mass, responding)), leastSum
	p.Mean, p.Best = weighted/total, s.order.Best(low, high)
}

// logOf spares the logarithm at α = 1, where Z is 1 but for rounding.
func logOf(z float64) float64 {
	const nearOne = 0x1p-40 // then z − 1 is exact, and within 2⁻⁸⁰ of log z
	if math.Abs(z-1) < nearOne {
		return z - 1
	}
	return math.Log(z)
}

// dropUnused takes the weight off the rows for which it is less than the share of the capacity by
// which their divergence falls short, and reports whether there were any. At the optimum one of the
// two is 0 for each row.
func (s *Solver) dropUnused(lane int, mean float64) bool {
	n, width, upper := s.problem.Inputs, s.width, s.results[lane].Upper
	if n == leastSupport {
		return false
	}
	perScore := s.order.Slope(mean) / min(max(upper, s.problem.tolerance(upper)), 1)
	weights, scores, remaining := s.weights[:n*width], s.scores, s.gradient
	left, total := 0, 0.0
	for i := lane; i < len(weights); i += width {
		// A product with 0 or 1 avoids a branch that no CPU can predict.
		used := 0
		if weights[i] >= (mean-scores[i])*perScore {
			used = 1
		}
		remaining[i] = float64(used) * weights[i]
		left, total = left+used, total+remaining[i]
	}
	if left == n || left < leastSupport {
		return false
	}
	scale := 1 / total
	for i := lane; i < len(weights); i += width {
		weights[i] = scale * remaining[i]
	}
	return true
}

// A single row is no start for the paper's algorithms.
const leastSupport = 2

// WriteInput writes the distribution that proves a lane's lower bound.
func (s *Solver) WriteInput(dst []float64, lane int) {
	for x := range dst {
		dst[x] = s.weights[x*s.width+lane]
	}
}

// WriteTilt writes the 1/α-tilt of that input. At these orders only weights below 1e-38 underflow.
func (s *Solver) WriteTilt(dst []float64, lane int) {
	if s.order.Form == objective.Shannon {
		s.WriteInput(dst, lane)
		return
	}
	s.takeRoots(len(s.roots))
	s.writeNormalized(dst, s.roots[len(s.sums)+lane:])
}

// takeRoots completes that many.
func (s *Solver) takeRoots(count int) {
	if s.rooted < count {
		s.takeMoreRoots(count)
	}
}

func (s *Solver) takeMoreRoots(count int) {
	rest := s.roots[s.rooted:count]
	kernel.Pow(rest, rest, 1/s.order.Alpha)
	s.rooted = count
}

// WriteOutput writes the distribution that proves a lane's upper bound.
func (s *Solver) WriteOutput(dst []float64, lane int) {
	// Only the floor gives an unused output any mass, and then far less than this.
	const negligible = 1e-30
	s.takeRoots(len(s.sums))
	s.writeNormalized(dst, s.roots[lane:])
	for y, q := range dst {
		if q < negligible && !s.reaches(lane, y) {
			dst[y] = 0
		}
	}
}

func (s *Solver) writeNormalized(dst, interleaved []float64) {
	width, total := s.width, 0.0
	for i := range dst {
		total += interleaved[i*width]
	}
	scale := 1 / total
	for i := range dst {
		dst[i] = scale * interleaved[i*width]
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
