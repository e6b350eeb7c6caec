package capacity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
)

// Curve finds the capacity at each order, and returns the results in the order
// given. It solves from the least order up, each from the result before, which
// is often faster than separate solves.
//
// If some solves end early there is still a result for every order, and the
// error joins theirs. With any other error the results are nil.
func Curve(ctx context.Context, ch *Channel, alphas []float64, options *Options) ([]*Result, error) {
	o, err := options.completed()
	if err = cmp.Or(err, o.checkForMany()); err != nil {
		return nil, err
	}
	for _, alpha := range alphas {
		if err := checkOrder(alpha); err != nil {
			return nil, err
		}
	}
	var s Solver
	return solveEach(alphas, "α =", func(alpha float64, before, last *Result) (*Result, error) {
		if last != nil {
			o.Initial, o.Resume, s.resumeIsHint = nil, extrapolate(before, last, alpha), true
		}
		return s.Solve(ctx, ch, alpha, &o)
	})
}

// BudgetCurve finds the capacity–cost curve: the capacity with each of the budgets in place of that
// of options.Constraints[constraint]. It returns the results in the order given, and solves from the
// least budget up, each from the result before. Errors are as for [Curve], and a budget that cannot be
// met is [ErrInfeasible].
func BudgetCurve(ctx context.Context, ch *Channel, alpha float64, constraint int, budgets []float64, options *Options) ([]*Result, error) {
	o, err := options.completed()
	if err = cmp.Or(err, o.checkForMany()); err != nil {
		return nil, err
	}
	if constraint < 0 || constraint >= len(o.Constraints) {
		return nil, fault.Invalid("the budget to vary is that of constraint %d, but the options have %d, counted from 0", constraint, len(o.Constraints))
	}
	o.Constraints = slices.Clone(o.Constraints)
	var s Solver
	return solveEach(budgets, "the budget", func(budget float64, _, last *Result) (*Result, error) {
		o.Constraints[constraint].Budget = budget
		if last != nil {
			o.Initial, o.Resume, s.resumeIsHint = nil, last, true
		}
		return s.Solve(ctx, ch, alpha, &o)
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
		before, last = last, result.clone()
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
func extrapolate(before, last *Result, alpha float64) *Result {
	if before == nil || last.Input == nil {
		return last
	}
	reach := math.Log(alpha/last.Alpha) / math.Log(last.Alpha/before.Alpha)
	if !(reach < 1.5) || alpha > 1.5*last.Alpha {
		return last
	}
	guess := make([]float64, len(last.Input))
	for x, weight := range last.Input {
		guess[x] = max(weight+reach*(weight-before.Input[x]), weight/4)
	}
	return &Result{Input: guess}
}
