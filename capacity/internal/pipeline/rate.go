package pipeline

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// NewDistortion checks a problem. The source may be nil.
func NewDistortion(source []float64, letters, reproductions int, distortions []float64) (*distortion.Problem, error) {
	if letters < 1 || reproductions < 1 || len(distortions)%reproductions != 0 || len(distortions)/reproductions != letters {
		return nil, fault.Invalid("%d distortions do not make a table of %d letters by %d reproductions", len(distortions), letters, reproductions)
	}
	if source == nil {
		source = slices.Repeat([]float64{1}, letters)
	}
	err := cmp.Or(stored.CheckSize(letters, reproductions), CheckWeights("the source", source, letters), memory.Check("the distortions", 8*float64(len(distortions))))
	if err != nil {
		return nil, err
	}
	return distortion.New(source, reproductions, distortions)
}

// TestChannel is that of a reproduction's distribution and a slope.
func TestChannel(problem *distortion.Problem, reproduction []float64, slope float64) ([]float64, error) {
	if !(slope >= 0) {
		return nil, fault.Invalid("the result's slope is %v; it must not be negative", slope)
	}
	size := problem.Letters * problem.Reproductions
	err := cmp.Or(CheckWeights("the result's reproduction", reproduction, problem.Reproductions), memory.Check("the test channel", 8*float64(size)))
	if err != nil {
		return nil, err
	}
	rows := make([]float64, size)
	problem.WriteTestChannel(rows, reproduction, slope)
	return rows, nil
}

// A Goal is a limit on the distortion, or a slope.
type Goal struct {
	Value   float64
	IsSlope bool
}

// RateChannel stands for a problem in Solve, at the order 1. The result's Input is the reproduction's distribution.
func RateChannel(problem *distortion.Problem, goal Goal) *Channel {
	rate := &objective.Rate{Matrix: distortion.Matrix{Problem: problem}}
	return &Channel{Matrix: stored.Source{Rows: problem.Reproductions, Cols: problem.Letters}, rate: rate, goal: goal}
}

// RateCurve solves at each limit, from the least up.
func RateCurve(ctx context.Context, problem *distortion.Problem, limits []float64, o Options) ([]*Result, error) {
	s, ch := Solver{Options: o}, RateChannel(problem, Goal{})
	return solveEach(limits, "the limit", func(limit float64, _, last *Result) (*Result, error) {
		if last != nil {
			s.Options.Initial = last.Input
		}
		ch.goal.Value = limit
		return s.Solve(ctx, new(Result), ch, 1)
	})
}

// presolveRate states the goal in excesses, and sees whether one reproduction meets it.
func (s *Solver) presolveRate() (err error) {
	goal, r := s.channel.goal, s.channel.rate
	s.form = Form{Distortion: true, Inputs: r.Reproductions, Outputs: r.Letters}
	if goal.IsSlope {
		r.Slope = goal.Value
		if !(goal.Value >= distortion.LeastSlope) {
			return fault.Invalid("the slope is %v; it must be positive, or +Inf", goal.Value)
		}
		return nil
	}
	r.Excess, err = r.ExcessOf(goal.Value)
	r.Slope, r.HasLimit = math.Inf(1), r.Excess > 0
	s.form.SingleSuffices = proof.SingleRate(r.Problem, r.Excess).Feasible
	return err
}

func (s *Solver) buildRate() error {
	r := s.channel.rate
	if s.plan.Route == ClosedForm {
		return nil
	}
	if r.HasLimit {
		r.Slope = r.GuessSlope(s.onRows(&s.given, r.Reproductions, &s.starts[0]).Input, r.Excess)
	}
	s.rows = r
	return r.Allocate()
}

// solveBySingle is the closed form for a rate of 0.
func (s *Solver) solveBySingle() {
	single := proof.SingleRate(s.channel.rate.Problem, s.channel.rate.Excess)
	s.bounds = solver.Result{Upper: single.Upper, Outcome: solver.Converged}
	if single.Upper > s.Options.Tolerance {
		s.bounds.Outcome = solver.Stalled
	}
}

func (s *Solver) writeRate(r *Result) {
	rate, goal := s.channel.rate, s.channel.goal
	*r = Result{Result: s.bounds, Alpha: s.alpha, Route: s.plan.Route, Input: make([]float64, rate.Reproductions)}
	if s.plan.Route == ClosedForm {
		r.Rate, r.Input[rate.Single] = proof.SingleRate(rate.Problem, rate.Excess), 1
	} else {
		r.Rate = s.core.RateBounds()
		s.core.WriteInput(r.Input)
	}
	if !goal.IsSlope {
		r.Rate.Limit = goal.Value
	}
	if r.Rate.Feasible {
		r.Rate.Mean = min(r.Rate.Mean, r.Rate.Limit) // they may differ by the rounding of the least distortion
	}
}
