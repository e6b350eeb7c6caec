package capacity

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// Curve finds the capacity at each order, and returns the results in the order
// given. It solves from the least order up, each from the result before, which
// is often faster than separate solves.
//
// If some solves end early there is still a result for every order, and the
// error joins theirs. With any other error the results are nil.
func Curve(ctx context.Context, ch *Channel, alphas []float64, options *Options) ([]*Result, error) {
	o, err := options.forMany(1)
	if err != nil {
		return nil, err
	}
	for _, alpha := range alphas {
		if err := checkOrder(alpha); err != nil {
			return nil, err
		}
	}
	return publicResults(pipeline.Curve(ctx, ch.internal(), alphas, o))
}

// BudgetCurve finds the capacity–cost curve: the capacity with each of the budgets in place of that
// of options.Constraints[constraint]. It returns the results in the order given, and solves from the
// least budget up, each from the result before. Errors are as for [Curve], and a budget that cannot be
// met is [ErrInfeasible].
func BudgetCurve(ctx context.Context, ch *Channel, alpha float64, constraint int, budgets []float64, options *Options) ([]*Result, error) {
	o, err := options.forMany(alpha)
	if err != nil {
		return nil, err
	}
	if constraint < 0 || constraint >= len(o.Constraints) {
		return nil, fault.Invalid("the budget to vary is that of constraint %d, but the options have %d, counted from 0", constraint, len(o.Constraints))
	}
	return publicResults(pipeline.BudgetCurve(ctx, ch.internal(), alpha, constraint, budgets, o))
}

func publicResults(solved []*pipeline.Result, err error) ([]*Result, error) {
	if solved == nil {
		return nil, err
	}
	results := make([]*Result, len(solved))
	for i, r := range solved {
		results[i] = new(Result).set(r)
	}
	return results, err
}
