package small

import "github.com/alphacap/alphacap/capacity/internal/solver/objective"

// evaluate finds the sums, the response and the scores of the weights.
func (s *Solver) evaluate() {
	spreadChunk(s.sums[:s.problem.Outputs*s.width], s.v, s.weights, s.order.Floor(), s.width)
	s.score()
}

// score finds the response and the scores of the sums.
func (s *Solver) score() {
	s.order.Response(s.response, s.sums)
	scoreChunk(s.scores, s.v, s.response[:s.problem.Outputs*s.width], s.offsets, s.order.ScoreFactor(), s.width)
}

// derivatives has the constants of an order's form. Up to a common factor, the gradient is
// perScore·(score − mean), and the Hessian −V·diag((base + perResponse·t)/u)·Vᵀ.
type derivatives struct{ perScore, perGradient, base, perResponse float64 }

func derivativesOf(o *objective.Order) derivatives {
	switch o.Form {
	case objective.Shannon:
		return derivatives{1, 1, 1, 0}
	case objective.NearOne:
		return derivatives{1, 1, 1 / o.Alpha, 1 / o.Alpha}
	}
	return derivatives{1 / o.E, o.E, 0, 1 / o.Alpha}
}

// ascend takes steps until each channel has reached its target or the limit, and leaves the weights
// evaluated. A channel that has stopped stays exactly where it is while the others go on.
func (s *Solver) ascend(warm, keepSteps bool) {
	d := &s.derivatives
	var mean, top, firstGap, target, damping perChannel
	s.results = [Lanes]Result{}
	for step := 0; ; step++ {
		s.evaluate()
		centreChunk(s.gradient, s.scores, s.weights, &mean, &top, d.perScore, s.width)
		if keepSteps {
			s.keepStep(step)
		}
		kept, moving := perChannel{1, 1, 1, 1}, false
		for lane := range s.count {
			gap := top[lane] * d.perGradient * s.order.Slope(mean[lane])
			if step == 0 {
				firstGap[lane], target[lane] = gap, s.target(gap, warm)
			}
			if gap > target[lane] && step < mostSteps {
				kept[lane], damping[lane], moving = min(firstKept, gap/firstGap[lane]), dampingOfGap/min(s.order.Alpha, 1)*top[lane], true
				s.results[lane].Iterations++
			}
		}
		if !moving {
			return
		}
		s.direct(d, &damping)
		advanceChunk(s.weights, s.direction, &kept, s.width)
	}
}

// target is the gap to reach. The first gap stands in for the size of the capacity.
func (s *Solver) target(firstGap float64, warm bool) float64 {
	wanted := targetOfTolerance * s.problem.tolerance(firstGap)
	isAnswer := warm && firstGap <= wanted
	if s.problem.Inputs > 2 && !isAnswer {
		wanted = min(wanted, targetOfFirstGap*firstGap)
	}
	return max(wanted, leastTarget)
}

// direct finds Newton's step on the conditions weight·gradient = 0, for the rows whose gradient is
// negative, and gradient = 0 for the others. So the weights of unused rows fall quadratically with
// no set of rows to choose. The total need not be held at 1, since any multiple of an input is as good.
func (s *Solver) direct(d *derivatives, damping *perChannel) {
	bendChunk(s.curvature, s.response, s.sums, d.base, d.perResponse)
	n, curvature := s.problem.Inputs, s.curvature[:s.problem.Outputs*s.width]
	if n == 2 {
		directPairChunk(s.direction, s.v, curvature, s.gradient, s.width)
		return
	}
	gramChunk(s.h, s.v, curvature, n, s.width)
	directChunk(s.direction, s.h, s.gradient, s.weights, damping, n, s.width)
}
