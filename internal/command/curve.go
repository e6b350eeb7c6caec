package command

import (
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

func (a *app) curveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "curve",
		Short: "Compute the capacity against the order α, or against a budget",
		Example: `  alphacap curve channel.csv --alpha 0.5,1,2,inf
  alphacap curve channel.csv --alpha 0.5:4:50 --csv > curve.csv
  alphacap curve --channel gaussian:256,256,5 --alpha 0.01:100:41:log,inf --plot curve.svg
  alphacap curve channel.npy --cost power.txt --budget 0.1:10:30:log --plot power.svg`,
	}
	solver := solverFlags{costs: costFlags{mayVary: true}}
	var alphas []float64
	j := &job{}
	addFlag(command, &alphas, "alpha", "LIST", "1", "orders, and ranges FROM:TO:COUNT[:log], separated by commas", listOf(parseOrder))
	solver.register(command)
	solver.registerTrace(command)
	j.output.registerPlot(command, "the curve")
	j.check = func() error {
		if solver.trace && !j.output.json {
			return errors.New("the traces of a curve need --json")
		}
		if err := solver.check(); err != nil {
			return err
		}
		if len(alphas) > 1 && len(solver.costs.variedBudgets()) > 1 {
			return errors.New("a curve varies the order or a budget, but both are lists")
		}
		return nil
	}
	j.work = func(ctx context.Context, ch *labelled) (*presentation, error) {
		options, watched, err := a.solverOptions(ctx, &solver, &j.source, ch)
		if err != nil {
			return nil, err
		}
		ctx, cancel := j.source.limit(ctx)
		defer cancel()
		budgets := solver.costs.variedBudgets()
		c := curve{byBudget: len(budgets) > 1, points: alphas, relativeTolerance: options.RelativeTolerance}
		var results []*capacity.Result
		var early error
		if c.byBudget {
			c.points = budgets
			watched.expect("a budget of %.4g", budgets)
			results, early = capacity.BudgetCurve(ctx, ch.Channel, alphas[0], solver.costs.varied, budgets, options)
		} else {
			results, early = capacity.Curve(ctx, ch.Channel, alphas, options)
		}
		if results == nil {
			return nil, early
		}
		for i, result := range results {
			r := newReport(result, ch, options, watched, c.points[i])
			if budgets != nil {
				r.Budget = new(number(budgets[min(i, len(budgets)-1)]))
			}
			c.reports = append(c.reports, r)
		}
		a.warnOfUnderflow(ch, c.reports...)
		return &presentation{
			objects: asObjects(c.reports),
			isList:  true,
			csv:     c.table,
			text:    aboveSource(ch, c.print),
			picture: func() (*picture, error) { return drawCurve(&c, ch) },
		}, early
	}
	return a.newCommand(command, j)
}

// A curve is the capacity at several orders, or at several budgets.
type curve struct {
	byBudget          bool
	points            []float64
	reports           []*report
	relativeTolerance float64
}

// name returns the first for orders, and the second for budgets.
func (c *curve) name(forOrders, forBudgets string) string {
	if c.byBudget {
		return forBudgets
	}
	return forOrders
}

func (c *curve) table() [][]string {
	table := [][]string{{c.name("alpha", "budget"), "capacity", "capacity_bits", "lower", "upper", "status", "iterations"}}
	for i, r := range c.reports {
		table = append(table, append(everyDigit(c.points[i], r.Capacity, r.CapacityBits, r.Lower, r.Upper), r.Status.String(), strconv.Itoa(r.Iterations)))
	}
	return table
}

func (c *curve) print(w io.Writer) {
	printRow(w, c.name("α", "budget"), "nats", "bits", "lower", "upper", "status")
	for i, r := range c.reports {
		d := precisionFor(r.Upper, c.relativeTolerance)
		printRow(w, number(c.points[i]).String(), d.decimals(r.Capacity), d.decimals(r.CapacityBits), d.outward(r.Lower, false), d.outward(r.Upper, true), r.Status.String())
	}
}
