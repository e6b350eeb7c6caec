package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

// solverFlags are those of every subcommand that solves.
type solverFlags struct {
	options        capacity.Options
	initial        string
	costs, budgets []string
	trace          bool
}

func (f *solverFlags) register(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	addChoice(command, &o.Algorithm, "algorithm", "auto", "the method", byName(capacity.Auto, capacity.S1, capacity.S2, capacity.A1, capacity.A2))
	flags.BoolVar(&o.Literal, "literal", false, "hold q and follow the paper's table step by step")
	addFlag(command, &o.Tolerance, "tol", "T", fmt.Sprint(capacity.DefaultTolerance), "the tolerance in nats", parsePositive)
	addChoice(command, &o.Stop, "stop", "gap", "on the proven gap, or by the paper's rule", byName(capacity.StopGap, capacity.StopStep))
	addFlag(command, &o.MaxIterations, "max-iter", "N", strconv.Itoa(capacity.DefaultMaxIterations), "limit the iterations of each solve", parseCount)
	flags.StringVar(&f.initial, "initial", "", "start from `FILE`: a list of weights, or an earlier --json result")
	flags.StringArrayVar(&f.costs, "cost", nil, "a `FILE` with one cost for each input; may repeat")
	flags.StringArrayVar(&f.budgets, "budget", nil, "the greatest mean cost `B`; one for each --cost")
}

func (f *solverFlags) registerTrace(command *cobra.Command) {
	command.Flags().BoolVar(&f.trace, "trace", false, "record each iteration")
}

func (f *solverFlags) followsPaper() bool {
	return f.options.Algorithm != capacity.Auto || f.options.Literal || f.options.Stop == capacity.StopStep
}

func (f *solverFlags) check() error {
	if len(f.costs) != len(f.budgets) {
		return fmt.Errorf("each --cost needs one --budget, but there are %d and %d", len(f.costs), len(f.budgets))
	}
	if len(f.costs) > 0 && f.followsPaper() {
		return errors.New("the paper's algorithms cannot take cost constraints; use --algorithm auto, without --literal or --stop step")
	}
	for _, text := range f.budgets {
		budget, err := parseFinite(text)
		if err != nil {
			return fmt.Errorf("invalid --budget: %w", err)
		}
		f.options.Constraints = append(f.options.Constraints, capacity.Constraint{Budget: budget})
	}
	return nil
}

// solverOptions reads the files that the flags name, and starts the clock.
func (a *app) solverOptions(ctx context.Context, f *solverFlags, source *sourceFlags, ch *labelled) (*capacity.Options, *recorder, error) {
	o := f.options
	o.Constraints = slices.Clone(o.Constraints)
	o.Workers, o.MemoryBudget = source.workers, source.matrix.MemoryBudget
	if f.initial != "" {
		start, err := a.readPerInput(ctx, f.initial, ch, &source.matrix)
		if err != nil {
			return nil, nil, err
		}
		if err := start.checkDistribution(start.earlier != nil || !f.followsPaper()); err != nil {
			return nil, nil, err
		}
		if o.Resume = start.earlier; o.Resume == nil {
			o.Initial = start.values
		}
	}
	for j, path := range f.costs {
		cost, err := a.readPerInput(ctx, path, ch, &source.matrix)
		if err != nil {
			return nil, nil, err
		}
		if cost.earlier != nil {
			return nil, nil, fmt.Errorf("%s: it is a result, not a list of costs", cost.name)
		}
		o.Constraints[j].Cost = cost.values
	}
	r := &recorder{status: a.status, keep: f.trace, solves: map[float64]*record{}, last: time.Now()}
	o.Observer = r.observe
	a.status.show(func() string { return "solving" })
	return &o, r, nil
}

// A recorder watches the solves at each order.
type recorder struct {
	status *statusLine
	keep   bool
	solves map[float64]*record
	last   time.Time
}

type record struct {
	elapsed time.Duration
	trace   []tracePoint
}

func (r *recorder) of(alpha float64) *record {
	if r.solves[alpha] == nil {
		r.solves[alpha] = &record{}
	}
	return r.solves[alpha]
}

// charge puts the time since the last call down to the solve at an order.
func (r *recorder) charge(alpha float64) *record {
	now, solve := time.Now(), r.of(alpha)
	solve.elapsed, r.last = solve.elapsed+now.Sub(r.last), now
	return solve
}

func (r *recorder) observe(p capacity.Progress) {
	if solve := r.charge(p.Alpha); r.keep {
		solve.trace = append(solve.trace, tracePoint{p.Iteration, number(p.Objective), number(p.Lower), number(p.Upper)})
	}
	r.status.show(func() string {
		return fmt.Sprintf("solving at α = %.4g: iteration %d, gap %.1e nats", p.Alpha, p.Iteration, p.Upper-p.Lower)
	})
}
