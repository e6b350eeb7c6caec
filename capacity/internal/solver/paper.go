package solver

import (
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

func (s *Solver) solveByPaper() {
	s.paper.Begin(&s.f, &s.start)
	for s.progress.running() {
		s.paper.Evaluate()
		s.recordIterate(s.start.Value)
		if s.progress.running() {
			s.paper.Move()
		}
	}
}

func (s *Solver) solveByStepper() {
	stepper := s.settings.Stepper
	for s.progress.running() {
		weights := s.start.Weights
		stepper.SibsonInput(weights)
		kernel.Clamp(weights, weights, objective.LeastWeight, 1)
		s.f.Evaluate(&s.start)
		s.recordIterate(stepper.Objective())
		if s.progress.running() {
			stepper.Advance()
		}
	}
}

// recordIterate ends an iteration of the paper's algorithms. They must end on their last
// iterate, even if rounding puts that a hair lower.
func (s *Solver) recordIterate(objective float64) {
	p := &s.start
	s.proof.OfferOutput(&s.f, p, nil)
	s.proof.SwapInput(p, s.proof.LowerBound(&s.f, p))
	s.endIteration(objective, Pass, len(p.Rows))
}

// solveLeakage settles a huge order in closed form.
func (s *Solver) solveLeakage() {
	s.proof.ProveLeakage(s.start.Weights)
	s.progress.OnStep = false
	s.endIteration(s.proof.Value, Pass, len(s.start.Weights))
}
