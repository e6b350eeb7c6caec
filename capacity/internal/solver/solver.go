// Package solver is the schedule of a solve: when to warm up, choose rows, take Newton
// steps, price, and stop. The formulas are in the packages below it.
package solver

import (
	"context"
	"errors"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/ascent"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/interior"
	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/solver/support"
	"github.com/alphacap/alphacap/capacity/internal/solver/working"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// ErrInconsistent is for bounds that have crossed.
var ErrInconsistent = errors.New("the bounds contradict each other, so the channel's data must have changed since it was built")

// A Method is a way to choose the next input.
type Method int

// The methods.
const (
	Newton   Method = iota
	Factored        // the iteration that S1, S2, A1 and A2 share
	Stepped         // whatever Settings.Stepper does
)

// A Stepper runs an algorithm whose inputs the solver only proves bounds for.
type Stepper interface {
	Advance()
	Objective() float64
	SibsonInput(dst []float64)
}

// Settings are checked and complete.
type Settings struct {
	Alpha float64
	// Augustin asks for that information, and needs constraints, an order other than 1, and Newton.
	Augustin bool
	// Rate, if not nil, is the channel too. It needs Newton, the order 1, and no constraints.
	Rate    *objective.Rate
	Method  Method
	Stepper Stepper
	Stop    StopRule

	Start            []float64 // a Sibson input; nil means uniform
	StartOutput      []float64 // a distribution that may prove an upper bound, or nil
	StartMultipliers []float64 // a guess in nats per unit of cost, or nil
	Shortcut         Start     // one that is likely to be the optimum, to be tried after Start
	Constraints      *constraints.Set

	// KeepSupport forgoes the search for a shorter input than the one that the steps end on.
	KeepSupport bool

	Workers      int
	Reserve      bool // allocate now for any small channel of this size
	MemoryBudget float64
}

// A Result is the bounds of a solve. Its vectors stay in the solver until they are asked for.
type Result struct {
	Value, Lower, Upper float64
	Outcome             Outcome
	Iterations          int
}

// A Solver keeps its buffers from one solve to the next.
type Solver struct {
	settings Settings
	channel  channel.Channel
	team     team.Team
	progress progress

	f          objective.Function
	proof      proof.Proof
	spareProof proof.Proof // for the rough solves, while proof has bounds to keep
	paper      ascent.Paper
	momentum   ascent.Momentum
	set        working.Set
	newton     interior.Method
	system     linear.System
	shortener  support.Shortener

	start                     objective.Point // on all rows
	warm                      bool            // the start was given, or comes from a larger order
	multipliers               []float64       // a guess to go with it, and later those of a pricing
	trial                     objective.Point // a point that is only offered to the proof
	trialRows                 []int32
	reducedCosts, shares      []float64
	shortWeights, leastShifts []float64
	shifts                    []float64
	curvature                 []float64
	approached                []float64
	reserved                  [2]int

	lastGap        float64 // over all rows, when their reduced costs were last found
	hasNewtonPoint bool    // the Newton steps have a point
}

// Solve returns an error only if there is no result. The channel and the constraints are
// in use until Release.
func (s *Solver) Solve(ctx context.Context, channel channel.Channel, settings Settings) (Result, error) {
	s.channel = channel
	s.team.Reset(ctx, settings.Workers)
	s.team.KeepAwake()
	defer s.team.Rest()
	if err := s.checkMemory(); err != nil {
		return Result{}, err
	}
	if err := s.solveFromAnyStart(settings); err != nil {
		return Result{}, err
	}
	if settings.Method == Newton && settings.Alpha <= objective.LargestOrder && s.proof.Consistent() {
		s.finish()
	}
	if err := s.team.Failure(); err != nil {
		return Result{}, err
	}
	if !s.proof.Consistent() {
		return Result{}, ErrInconsistent
	}
	return Result{s.proof.Estimate(), s.proof.Lower, s.proof.Upper, s.progress.outcome, s.progress.iterations}, nil
}

// WriteInput writes the input of the last solve. If that was stopped before its first
// pass, any input achieves the lower bound, and a start that was given is not thrown away.
func (s *Solver) WriteInput(dst []float64) {
	switch {
	case s.proof.HasInput, s.proof.HasRate():
		s.proof.WriteInput(dst)
	case s.settings.Constraints != nil:
		copy(dst, s.settings.Constraints.Inside)
	case s.settings.Start != nil:
		kernel.Normalize(dst, s.settings.Start)
	default:
		clear(dst)
		dst[0] = 1
	}
}

// WriteOutput writes the distribution that proves the upper bound of the last solve.
func (s *Solver) WriteOutput(dst []float64) { s.proof.WriteOutput(&s.f, dst) }

// WriteMultipliers writes those that go with the output, in nats per unit of cost.
func (s *Solver) WriteMultipliers(dst []float64) { s.proof.WriteMultipliers(dst) }

// Release drops the references to the last problem and keeps the buffers.
func (s *Solver) Release() {
	s.settings, s.channel, s.progress = Settings{}, nil, progress{}
	s.team.Reset(context.Background(), 1)
	s.f.Release()
	s.proof.Release()
	s.spareProof.Release()
	s.momentum.Release()
	s.newton.Release()
	s.system.Release()
	s.set.Begin(nil)
}

func (s *Solver) checkMemory() error {
	facts := s.channel.Facts()
	if facts.Inputs <= cap(s.start.Weights) && facts.Outputs <= cap(s.f.Sums()) {
		return nil
	}
	return memory.Check("the solver's work space", 8*(inputVectors*float64(facts.Inputs)+outputVectors*float64(facts.Outputs)))
}

// solveFromAnyStart goes on from the cold start if one that was given leads to a stall. The proof
// and the count of iterations carry over.
func (s *Solver) solveFromAnyStart(settings Settings) error {
	given := settings.Start != nil || settings.StartMultipliers != nil || settings.Shortcut.Input != nil
	err := s.approach(&settings)
	if err == nil {
		err = s.solveAt(settings)
	}
	stalledEarly := s.progress.outcome == Stalled && !s.gapIsRounding()
	mayRestart := given && stalledEarly && settings.Method == Newton
	if err != nil || !mayRestart {
		return err
	}
	settings.Start, settings.StartOutput, settings.StartMultipliers, settings.Shortcut = nil, nil, nil, Start{}
	iterations := s.progress.iterations
	s.proof, s.spareProof = s.spareProof, s.proof
	err = s.approach(&settings)
	s.proof, s.spareProof = s.spareProof, s.proof
	if err != nil {
		return err
	}
	return s.iterate(settings, iterations+1)
}

// solveAt is a whole solve at one order, but for purifying.
func (s *Solver) solveAt(settings Settings) error {
	s.beginProof(&settings)
	return s.iterate(settings, 0)
}

// iterate improves the proof from the start that the settings give.
func (s *Solver) iterate(settings Settings, firstIteration int) error {
	s.settings = settings
	s.progress = progress{StopRule: settings.Stop, iterations: firstIteration}
	s.chooseStart(s.channel.Facts().Inputs)
	if settings.Alpha > objective.LargestOrder {
		s.solveLeakage()
		return nil
	}
	if err := s.prepareObjective(); err != nil {
		return err
	}
	if s.team.Stopped() {
		s.endIteration(0, Pass, 0)
		return s.team.Failure()
	}
	if settings.Method == Newton {
		s.beginNewton()
	}
	s.offerEarlierResult()
	switch settings.Method {
	case Newton:
		s.takeShortcut()
		if s.progress.running() {
			s.solveByNewton()
		}
	case Factored:
		s.solveByPaper()
	case Stepped:
		s.solveByStepper()
	}
	if s.progress.outcome == Stalled {
		s.refine()
	}
	return s.team.Failure()
}

// reserve has each part allocate what any channel of this size may need, unless it has already.
func (s *Solver) reserve() {
	n, m := s.f.Facts.Inputs, s.f.Facts.Outputs
	if s.reserved == [2]int{n, m} {
		return
	}
	s.reserved = [2]int{n, m}
	s.channel.Reserve()
	s.proof.Reserve(n, m)
	s.spareProof.Reserve(n, m)
	s.momentum.Reserve(n)
	s.set.Reserve(n)
	s.newton.Reserve(n, m)
	s.system.Reserve(n)
	s.shortener.Reserve(n, m)
	memory.Resize(&s.trialRows, n)
	memory.Resize(&s.curvature, m)
	memory.ResizeAll(n, &s.trial.Weights, &s.trial.Scores, &s.reducedCosts, &s.approached, &s.shares, &s.shortWeights)
}
