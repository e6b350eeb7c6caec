package solver

import (
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// approach finds a cold start for a small order by continuation: rough solves at larger ones, because far from the
// optimum a Newton step gains only about α. The observer sees nothing of them.
func (s *Solver) approach(settings *Settings) error {
	if settings.Method != Newton || settings.Start != nil || settings.Augustin {
		return nil
	}
	stage := *settings
	stage.Stop = StopRule{MaxIterations: min(settings.Stop.MaxIterations, mostStageIterations), Pause: settings.Stop.Pause}
	goal := max(settings.Alpha, leastApproached)
	stage.Alpha = firstStage
	if settings.Constraints != nil {
		stage.Alpha = firstStageIfConstrained
	}
	for ; stage.Alpha > nearGoal*goal; stage.Alpha /= 2 {
		stage.Stop.Tolerance = stageTolerance * stage.Alpha
		err := s.solveAt(stage)
		if err != nil || s.progress.outcome == Canceled {
			return err
		}
		s.WriteInput(memory.Resize(&s.approached, s.f.Facts.Inputs))
		stage.Start = s.approached
		if stage.Constraints != nil {
			stage.StartMultipliers = make([]float64, stage.Constraints.Count())
			s.WriteMultipliers(stage.StartMultipliers)
		}
		settings.Start, settings.StartMultipliers = stage.Start, stage.StartMultipliers
		if s.progress.outcome != Converged {
			break
		}
	}
	return nil
}

// chooseStart writes the starting weights and multipliers.
func (s *Solver) chooseStart(n int) {
	given, set := s.settings.Start, s.settings.Constraints
	weights := memory.Resize(&s.start.Weights, n)
	s.warm = given != nil && s.settings.Alpha <= objective.LargestOrder
	switch {
	case s.warm:
		Revive(weights, given, s.background())
	case set == nil:
		memory.Fill(weights, 1/float64(n))
	default:
		copy(weights, set.Base)
	}
	clear(memory.Resize(&s.multipliers, set.Count()))
	if set == nil {
		return
	}
	for j, multiplier := range s.settings.StartMultipliers {
		s.multipliers[j] = multiplier / set.Scales[j]
	}
	s.moveInside(weights)
}

// Revive copies weights that sum to about 1, and gives those that are zero an even share of
// background. No step would ever raise them from nothing.
func Revive(dst, weights []float64, background float64) {
	for x, weight := range weights {
		dst[x] = max(weight, objective.LeastWeight)
		if weight == 0 {
			dst[x] = max(background/float64(len(dst)), objective.LeastWeight)
		}
	}
}

// moveInside makes weights on all rows meet the constraints.
func (s *Solver) moveInside(weights []float64) {
	all := memory.Indices(&s.trialRows, len(weights))
	// A huge order needs weight on every row, and any will do.
	projected := s.settings.Alpha <= objective.LargestOrder && s.project(all, weights)
	if !projected {
		copy(weights, s.settings.Constraints.Inside)
	}
}

// project moves weights to the nearest that meet the constraints, and reports whether those rows have any.
func (s *Solver) project(rows []int32, weights []float64) bool {
	set := s.settings.Constraints
	return set == nil || set.Project(rows, weights, 0, nil, memory.Resize(&s.shifts, set.Count()))
}

// background is the weight that all rows share when a point has only some of them.
// Without it, an output that those miss would have no mass.
func (s *Solver) background() float64 {
	weight := min(max(backgroundOfTolerance*s.tolerance(), leastBackground), greatestBackground)
	return weight * s.settings.Constraints.BackgroundRoom()
}

// restartFromBest makes the best input so far the start, with a little weight on every row.
func (s *Solver) restartFromBest() {
	weights := s.start.Weights
	s.WriteInput(weights)
	kernel.Affine(weights, weights, 1, retryMixing/float64(len(weights)))
	if s.settings.Constraints != nil {
		s.moveInside(weights)
		copy(s.multipliers, s.proof.Multipliers())
	}
	s.f.Spread(&s.start)
}
