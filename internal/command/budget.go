package command

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

// costFlags are the cost constraints. Each --cost goes with the --budget or --equal of the same rank.
type costFlags struct {
	paths  []string
	limits []limitFlag
	// mayVary allows one limit to be a list, and varied is then its index. With no list, a
	// single limit counts as one. Otherwise varied is −1.
	mayVary bool
	varied  int
}

type limitFlag struct {
	equal   bool
	text    string
	budgets []float64
}

func (l *limitFlag) name() string {
	if l.equal {
		return "--equal"
	}
	return "--budget"
}

func (f *costFlags) register(command *cobra.Command) {
	flags := command.Flags()
	add := func(equal bool) func(string) error {
		return func(text string) error {
			f.limits = append(f.limits, limitFlag{equal: equal, text: text})
			return nil
		}
	}
	more := ""
	if f.mayVary {
		more = "; one may be a list, as for --alpha"
	}
	flags.StringArrayVar(&f.paths, "cost", nil, "a `FILE` with one cost for each input, where inf forbids it; may repeat")
	flags.Func("budget", "the greatest mean cost `B`; one for each --cost"+more, add(false))
	flags.Func("equal", "in place of --budget: the mean cost is exactly `B`", add(true))
}

var parseBudget = numberWhere("it must be finite, or inf for no limit", func(x float64) bool { return !math.IsInf(x, -1) })

func (f *costFlags) check() (err error) {
	if len(f.paths) != len(f.limits) {
		return fmt.Errorf("each --cost needs one --budget or --equal, but there are %d and %d", len(f.paths), len(f.limits))
	}
	f.varied = -1
	for j := range f.limits {
		limit, parse := &f.limits[j], parseBudget
		if limit.equal {
			parse = parseFinite
		}
		limit.budgets, err = listOf(parse)(limit.text)
		if err != nil {
			return fmt.Errorf("invalid %s: %w", limit.name(), err)
		}
		switch {
		case len(limit.budgets) == 1:
		case !f.mayVary:
			return fmt.Errorf("invalid %s: %q is a list, which is for curve", limit.name(), limit.text)
		case f.varied >= 0:
			return errors.New("a curve varies one budget, but two are lists")
		default:
			f.varied = j
		}
	}
	if f.mayVary && len(f.limits) == 1 {
		f.varied = 0
	}
	return nil
}

// variedBudgets is nil if no limit is varied.
func (f *costFlags) variedBudgets() []float64 {
	if f.varied < 0 {
		return nil
	}
	return f.limits[f.varied].budgets
}

// constraint is the jth, with its first budget.
func (f *costFlags) constraint(j int, cost []float64) capacity.Constraint {
	return capacity.Constraint{Cost: cost, Budget: f.limits[j].budgets[0], Equal: f.limits[j].equal}
}

func (a *app) readConstraints(ctx context.Context, f *costFlags, source *sourceFlags, ch *labelled) (constraints []capacity.Constraint, err error) {
	for j, path := range f.paths {
		cost, err := a.readList(ctx, path, ch, source, true)
		if err != nil {
			return nil, err
		}
		if cost.earlier != nil {
			return nil, fmt.Errorf("%s: it is a result, not a list of costs", cost.name)
		}
		constraints = append(constraints, f.constraint(j, cost.values))
	}
	return constraints, nil
}
