package solver

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
)

// An Outcome is why a solve ended.
type Outcome int

// The outcomes.
const (
	running Outcome = iota
	Converged
	OutOfIterations
	Stalled
	Canceled
)

// A Work is what an iteration did.
type Work int

// The last three are Newton steps, by how their system was solved.
const (
	Pass Work = iota
	Pricing
	DenseFactor
	SparseFactor
	ConjugateGradients
)

func workOf(method linear.Method) Work {
	switch method {
	case linear.Dense, linear.DenseOverOutputs, linear.LowRankFactor:
		return DenseFactor
	case linear.Sparse, linear.SparseOverOutputs, linear.Skyline:
		return SparseFactor
	}
	return ConjugateGradients
}

// An Iteration is what an observer is told.
type Iteration struct {
	Number                  int
	Work                    Work
	Rows                    int
	Objective, Lower, Upper float64
}

// An Observer is told of each iteration.
type Observer interface {
	Observe(Iteration)
}

// A StopRule says when a solve ends. Meeting either tolerance is enough.
type StopRule struct {
	Tolerance, RelativeTolerance float64
	OnStep                       bool // rather than on the gap
	MaxIterations                int
	Observer                     Observer
	// Pause, if not nil, is called before each iteration ends, even where the observer is not. Its error ends the solve.
	Pause func() error
}

// tolerance is the one for a capacity of at least value.
func (r *StopRule) tolerance(value float64) float64 {
	return max(r.Tolerance, r.RelativeTolerance*value)
}

// progress is how far a solve has come under its stop rule.
type progress struct {
	StopRule
	outcome       Outcome
	iterations    int
	lastObjective float64
	// spare is the share of the tolerance that the gap must leave unused.
	spare float64
	// spent estimates the nanoseconds of the default method's iterations so far, on one thread.
	spent float64
}

func (p *progress) running() bool { return p.outcome == running }

// lastIteration reports whether the one under way is the last that is allowed.
func (p *progress) lastIteration() bool { return p.iterations >= p.MaxIterations }

// endIteration ends an iteration on that many rows, and either sets the outcome or begins another.
func (s *Solver) endIteration(objective float64, work Work, rows int) {
	p := &s.progress
	if p.Pause != nil && !s.team.Stopped() {
		err := p.Pause()
		if err != nil {
			s.team.Fail(err)
		}
	}
	stopped := s.team.Stopped()
	if p.Observer != nil && !stopped {
		p.Observer.Observe(Iteration{p.iterations, work, rows, objective, s.proof.Lower, s.proof.Upper})
	}
	gap, byGap := s.proof.Gap(), !p.OnStep && s.proof.HasInput
	stepIsSmall := p.iterations > 0 && math.Abs(objective-p.lastObjective) < p.tolerance(s.proof.Lower)
	switch {
	case byGap && gap <= s.tolerance():
		p.outcome = Converged
	case stopped:
		p.iterations = max(p.iterations-1, 0)
		s.end(Canceled)
	case p.OnStep && stepIsSmall:
		p.outcome = Converged
	// Before refining, the bounds cannot show the progress that the fine ones will, so the steps go on until they stop gaining.
	case byGap && gap <= stallAllowances*s.proof.Allowance && !s.wantsRefining():
		s.end(Stalled)
	case p.lastIteration():
		s.end(OutOfIterations)
	default:
		p.iterations++
		p.lastObjective = objective
	}
}

// end sets the outcome, but counts any solve that has ended within the tolerance as converged.
func (s *Solver) end(outcome Outcome) {
	p := &s.progress
	p.outcome = outcome
	if !p.OnStep && s.proof.HasInput && s.proof.Gap() <= p.tolerance(s.proof.Lower) {
		p.outcome = Converged
	}
}

// tolerance is the gap that will end the solve, as far as is known.
func (s *Solver) tolerance() float64 {
	return (1 - s.progress.spare) * s.progress.tolerance(s.proof.Lower)
}

// target is the gap that the steps must reach, before the allowance for rounding.
func (s *Solver) target() float64 {
	if s.wantsRefining() {
		return max(s.tolerance()/2, finestTarget)
	}
	return max(s.tolerance()-s.proof.Allowance, s.proof.Allowance*leastTargetOfAllowance)
}
