package command

import (
	"context"
	"errors"
	"io"
	"slices"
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
		c := &curve{axis: orderAxis, quantity: "capacity", points: alphas, relativeTolerance: options.RelativeTolerance}
		title := "Capacity of " + ch.title() + " against the order"
		var results []*capacity.Result
		var early error
		if len(budgets) > 1 {
			c.axis, c.points = budgetAxis, budgets
			title = "Capacity of " + ch.title() + " against the budget, at α = " + number(alphas[0]).digits(6)
			watched.expect("a budget of %.4g", budgets)
			results, early = capacity.BudgetCurve(ctx, ch.Channel, alphas[0], solver.costs.varied, budgets, options)
		} else {
			results, early = capacity.Curve(ctx, ch.Channel, alphas, options)
		}
		if results == nil {
			return nil, early
		}
		var reports []*report
		for i, result := range results {
			r := newReport(result, ch, options, watched, c.points[i])
			if budgets != nil {
				r.Budget = new(number(budgets[min(i, len(budgets)-1)]))
			}
			reports, c.conclusions = append(reports, r), append(c.conclusions, r.conclusion)
		}
		a.warnOfUnderflow(ch, reports...)
		return c.presentation(asObjects(reports), ch, title), early
	}
	return a.newCommand(command, j)
}

// An axis names what a curve varies: in CSV, in the plain output and in a picture, and there its infinite value.
type axis struct {
	key, heading, label, atInfinity string
	logFrom                         float64 // it is logarithmic if its ends are this many times apart
}

var (
	orderAxis  = axis{"alpha", "α", "order α", "at α = ∞", 20}
	budgetAxis = axis{"budget", "budget", "budget", "with no limit", 20}
	limitAxis  = axis{"limit", "limit", "mean distortion", "with no limit", 1000}
)

// A curve is a capacity or a rate at several points.
type curve struct {
	axis
	quantity          string
	points            []float64
	conclusions       []conclusion
	slopes            []number // nil unless it is a rate
	relativeTolerance float64
}

func (c *curve) presentation(reports []any, ch *labelled, title string) *presentation {
	draw := func() (*picture, error) { return drawCurve(c, title) }
	return &presentation{objects: reports, isList: true, csv: c.table, text: aboveSource(ch, c.print), picture: draw}
}

func (c *curve) table() [][]string {
	table := [][]string{{c.key, c.quantity, c.quantity + "_bits", "lower", "upper", "status", "iterations"}}
	for i, r := range c.conclusions {
		table = append(table, append(everyDigit(c.points[i], r.nats, bits(r.nats), r.Lower, r.Upper), r.Status.String(), strconv.Itoa(r.Iterations)))
	}
	return c.withSlopes(table, number.String)
}

func (c *curve) print(w io.Writer) {
	table := [][]string{{c.heading, "nats", "bits", "lower", "upper", "status"}}
	for i, r := range c.conclusions {
		d := precisionFor(r.Upper, c.relativeTolerance)
		table = append(table, []string{number(c.points[i]).String(), d.decimals(r.nats), d.decimals(bits(r.nats)), d.outward(r.Lower, false), d.outward(r.Upper, true), r.Status.String()})
	}
	for _, row := range c.withSlopes(table, func(slope number) string { return slope.digits(6) }) {
		printRow(w, row...)
	}
}

// withSlopes puts a column of any slopes after that of the upper bounds.
func (c *curve) withSlopes(table [][]string, text func(number) string) [][]string {
	column := slices.Index(table[0], "upper") + 1
	if c.slopes != nil {
		table[0] = slices.Insert(table[0], column, "slope")
	}
	for i, slope := range c.slopes {
		table[i+1] = slices.Insert(table[i+1], column, text(slope))
	}
	return table
}
