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
	case linear.Dense, linear.DenseOverOutputs:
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

// progress counts the iterations and applies the stop rule.
type progress struct {
	StopRule
	outcome       Outcome
	iterations    int
	lastObjective float64
	// spare is the share of the tolerance that the gap must leave unused.
	spare float64
}

// A standing is how things are at the end of an iteration.
type standing struct {
	Iteration
	proven  bool    // an input goes with the lower bound
	floor   float64 // the gap below which nothing more can be gained
	stopped bool
}

// proceed ends an iteration, and reports whether to start another.
func (p *progress) proceed(now standing) bool {
	now.Number = p.iterations
	if p.Observer != nil && !now.stopped {
		p.Observer.Observe(now.Iteration)
	}
	gap, tolerance := now.Upper-now.Lower, p.tolerance(now.Lower)
	byGap := !p.OnStep && now.proven
	switch {
	case byGap && gap <= (1-p.spare)*tolerance:
		p.outcome = Converged
	case now.stopped:
		p.outcome, p.iterations = Canceled, max(p.iterations-1, 0)
	case p.OnStep && p.iterations > 0 && math.Abs(now.Objective-p.lastObjective) < tolerance:
		p.outcome = Converged
	case byGap && gap <= now.floor:
		p.outcome = Stalled
	case p.iterations >= p.MaxIterations:
		p.outcome = OutOfIterations
	default:
		p.iterations++
		p.lastObjective = now.Objective
		return true
	}
	p.settle(now)
	return false
}

// giveUp ends a solve whose next iteration has not begun.
func (p *progress) giveUp(now standing) {
	p.outcome = Stalled
	p.iterations--
	p.settle(now)
}

// settle counts any solve that has ended within the tolerance as converged.
func (p *progress) settle(now standing) {
	if !p.OnStep && now.proven && now.Upper-now.Lower <= p.tolerance(now.Lower) {
		p.outcome = Converged
	}
}

func (p *progress) running() bool { return p.outcome == running }

// lastIteration reports whether the one under way is the last that is allowed.
func (p *progress) lastIteration() bool { return p.iterations >= p.MaxIterations }

func (s *Solver) standing() standing {
	floor := stallAllowances * s.proof.Allowance
	if s.wantsRefining() {
		// The bounds cannot show the progress that the fine ones will, so the steps go on until they stop gaining.
		floor = 0
	}
	bounds := Iteration{Lower: s.proof.Lower, Upper: s.proof.Upper}
	return standing{bounds, s.proof.HasInput, floor, s.team.Stopped()}
}

// proceed ends an iteration on that many rows, and reports whether to start another.
func (s *Solver) proceed(objective float64, work Work, rows int) bool {
	if pause := s.progress.Pause; pause != nil && !s.team.Stopped() {
		if err := pause(); err != nil {
			s.team.Fail(err)
		}
	}
	now := s.standing()
	now.Objective, now.Work, now.Rows = objective, work, rows
	return s.progress.proceed(now)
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
