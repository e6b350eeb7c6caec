package capacity

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
)

// settings turns checked options into the solver's.
func (s *Solver) settings(ctx context.Context, source *stored.Source, alpha float64, o *Options) (settings solver.Settings, err error) {
	settings = solver.Settings{Alpha: alpha, Workers: o.Workers, Reserve: o.Workers == 1 && !s.passing, MemoryBudget: float64(o.MemoryBudget)}
	settings.Stop = s.stopRule(alpha, o)
	if settings.Start, err = s.sibsonStart(source.Rows, alpha, o); err != nil {
		return settings, err
	}
	if r := o.Resume; r != nil && r.Alpha == alpha && r.Output != nil {
		if settings.StartOutput, err = s.resumedOutput(source.Cols, o); err != nil {
			return settings, err
		}
	}
	switch {
	case o.Literal:
		start := o.Initial
		if o.Resume != nil {
			start = ownStart(settings.Start, alpha, o.Algorithm)
		}
		settings.Method = solver.Stepped
		settings.Stepper, err = newLiteral(source, alpha, o.Algorithm, start, func() bool { return ctx.Err() != nil })
	case o.Algorithm != Auto:
		settings.Method = solver.Factored
	}
	return settings, err
}

func (s *Solver) stopRule(alpha float64, o *Options) solver.StopRule {
	rule := solver.StopRule{Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, OnStep: o.Stop == StopStep, MaxIterations: o.MaxIterations}
	if o.Observer != nil {
		s.observer = observer{alpha, o.Observer}
		rule.Observer = &s.observer
	}
	return rule
}

// resumedOutput is nil if constraints make the output no more than a hint, and it is of no use.
func (s *Solver) resumedOutput(outputs int, o *Options) ([]float64, error) {
	if err := checkWeights("the output of the result to resume", o.Resume.Output, outputs); err != nil {
		if len(o.Constraints) > 0 {
			return nil, nil
		}
		return nil, err
	}
	probability.Tilt(memory.Resize(&s.startOutput, outputs), o.Resume.Output, 1)
	return s.startOutput, nil
}

// sibsonStart is nil for the uniform distribution.
func (s *Solver) sibsonStart(n int, alpha float64, o *Options) ([]float64, error) {
	start, power := o.Initial, 1.0
	var err error
	switch {
	case o.Resume != nil:
		start, err = o.Resume.Input, checkWeights("the input of the result to resume", o.Resume.Input, n)
	case start != nil:
		power, err = o.Algorithm.sibsonPower(alpha), checkInitial(o.Algorithm, start, n)
	}
	if start == nil || err != nil {
		return nil, err
	}
	probability.Tilt(memory.Resize(&s.start, n), start, power)
	return s.start, nil
}
