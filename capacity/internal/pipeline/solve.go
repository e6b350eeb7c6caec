package pipeline

import (
	"cmp"

	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/generation"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
)

// solve takes the plan's route. It leaves the bounds in the job, and the vectors with the route.
func (s *Solver) solve() (err error) {
	if s.reserves() {
		s.reserveShortPath()
	}
	if s.plan.Route == ShortPath && s.solveShort() {
		return nil
	}
	if s.plan.Route == ShortPath {
		s.form.ShortPathDeclined = true
		if err := cmp.Or(s.replan(), s.build()); err != nil {
			return err
		}
	}
	if s.plan.Objective == Rate && s.plan.Route == ClosedForm {
		s.solveBySingle()
		return nil
	}
	if s.plan.Route == ColumnGeneration {
		return s.generate()
	}
	s.bounds, err = s.solveListed(s.stopRule())
	return err
}

// reserves reports whether later solves of this size are promised to allocate nothing.
func (s *Solver) reserves() bool { return s.Reserve && s.Options.Workers == 1 }

func (s *Solver) stopRule() solver.StopRule {
	o := &s.Options
	rule := solver.StopRule{Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, OnStep: o.StopOnStep, MaxIterations: o.MaxIterations}
	rule.Pause = s.pause
	if o.Observer != nil {
		rule.Observer = (*observing)(s)
	}
	return rule
}

// solveListed serves every route that has a list of the inputs.
func (s *Solver) solveListed(stop solver.StopRule) (bounds solver.Result, err error) {
	o, rows := &s.Options, s.rows.Facts().Inputs
	start := s.onRows(&s.given, rows, &s.starts[0])
	settings := solver.Settings{
		Alpha: s.alpha, Stop: stop, Constraints: s.set(), Workers: o.Workers, MemoryBudget: float64(o.MemoryBudget),
		Start: start.Input, StartOutput: start.Output, StartMultipliers: start.Multipliers,
		Shortcut: s.onRows(&s.optimum, rows, &s.starts[1]),
		Reserve:  s.reserves() && s.matrix.Source != nil,
	}
	settings.Augustin, settings.Rate = s.plan.Objective == Augustin && s.set() != nil, s.channel.rate
	switch s.plan.Route {
	case Alternating:
		settings.Method = solver.Factored
	case LiteralForm:
		initial := o.Initial
		if initial == nil && start.Input != nil {
			initial = ownStart(start.Input, s.alpha, o.Algorithm)
		}
		s.stepper, err = NewLiteral(s.ctx, s.matrix.Source, s.alpha, o.Algorithm, initial)
		settings.Method, settings.Stepper = solver.Stepped, s.stepper
	}
	if err != nil {
		return bounds, err
	}
	if s.plan.Rows != OfMatrix && s.ctx.Err() != nil {
		// The columns' maxima may be missing, from which a huge order would take its lower bound.
		settings.Alpha = min(s.alpha, objective.LargestOrder)
	}
	s.solving = true
	return s.core.Solve(s.ctx, s.rows, settings)
}

func (s *Solver) generate() error {
	start := &s.optimum
	if start.Weights == nil {
		start = &s.given
	}
	problem := &generation.Problem{
		Fold: s.fold, Alpha: s.alpha, Inputs: s.inputs, Constraints: s.set(), Entropies: s.entropies,
		Stop: s.stopRule(), Budget: float64(s.Options.MemoryBudget), Sweeper: &s.sweeper,
	}
	s.search, s.solving = new(generation.Search), true
	err := s.search.Solve(s.ctx, problem, s.onLeaders(start))
	s.bounds = s.search.Result
	return err
}
