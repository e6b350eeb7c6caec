package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Curve solves at each order, from the least up.
func Curve(ctx context.Context, ch *Channel, alphas []float64, o Options) ([]*Result, error) {
	s := Solver{Options: o}
	return solveEach(alphas, "α =", func(alpha float64, before, last *Result) (*Result, error) {
		if last != nil {
			s.Options.Initial, s.Options.Resume = nil, extrapolate(before, last, alpha)
		}
		return s.Solve(ctx, new(Result), ch, alpha)
	})
}

// BudgetCurve solves with each budget for one of the constraints, which it overwrites, from the least up.
func BudgetCurve(ctx context.Context, ch *Channel, alpha float64, constraint int, budgets []float64, o Options) ([]*Result, error) {
	s := Solver{Options: o}
	return solveEach(budgets, "the budget", func(budget float64, _, last *Result) (*Result, error) {
		o.Constraints[constraint].Budget = budget
		if last != nil {
			s.Options.Initial, s.Options.Resume = nil, last.AsHint()
		}
		return s.Solve(ctx, new(Result), ch, alpha)
	})
}

// solveEach solves once at each distinct value, from the least up, and hands each solve the two results before it.
func solveEach(values []float64, name string, solve func(value float64, before, last *Result) (*Result, error)) ([]*Result, error) {
	var errs []error
	var before, last *Result
	solved := map[float64]*Result{}
	for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
		result, err := solve(value, before, last)
		if result == nil {
			return nil, err
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("at %s %v: %w", name, value, err))
		}
		before, last = last, result
		solved[value] = last
	}
	results := make([]*Result, len(values))
	for i, value := range values {
		results[i] = solved[value]
	}
	return results, errors.Join(errs...)
}

// extrapolate guesses the input at alpha from those at the two orders before,
// unless that would reach too far.
func extrapolate(before, last *Result, alpha float64) Resume {
	// Further than this many of the last step, or this factor in the order, the input no longer moves in a line.
	const farthest = 1.5
	// No weight falls below this share of itself, since a row is slow to grow back.
	const leastKept = 0.25
	if before == nil || last.Input == nil {
		return last.AsHint()
	}
	reach := math.Log(alpha/last.Alpha) / math.Log(last.Alpha/before.Alpha)
	if !(reach < farthest) || alpha > farthest*last.Alpha {
		return last.AsHint()
	}
	guess := make([]float64, len(last.Input))
	for x, weight := range last.Input {
		guess[x] = max(weight+reach*(weight-before.Input[x]), leastKept*weight)
	}
	return (&Result{Input: guess}).AsHint()
}
