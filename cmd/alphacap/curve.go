package main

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
		Short: "Compute the capacity against the order α",
		Example: `  alphacap curve channel.csv --alpha 0.5,1,2,inf
  alphacap curve channel.csv --alpha 0.5:4:50 --csv > curve.csv
  alphacap curve --channel gaussian:256,256,5 --alpha 0.01:100:41:log,inf --plot curve.svg`,
	}
	var solver solverFlags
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
		return solver.check()
	}
	j.work = func(ctx context.Context, ch *labelled) (*presentation, error) {
		options, watched, err := a.solverOptions(ctx, &solver, &j.source, ch)
		if err != nil {
			return nil, err
		}
		ctx, cancel := j.source.limit(ctx)
		defer cancel()
		results, early := capacity.Curve(ctx, ch.Channel, alphas, options)
		if results == nil {
			return nil, early
		}
		var reports []*report
		for _, result := range results {
			reports = append(reports, newReport(result, ch, options, watched))
		}
		return &presentation{
			objects: asObjects(reports),
			isList:  true,
			csv:     func() [][]string { return curveTable(reports) },
			text:    aboveSource(ch, func(w io.Writer) { printCurve(w, reports) }),
			picture: func() (*picture, error) { return drawCurve(reports, ch) },
		}, early
	}
	return a.newCommand(command, j)
}

func curveTable(reports []*report) [][]string {
	table := [][]string{{"alpha", "capacity", "capacity_bits", "lower", "upper", "status", "iterations"}}
	for _, r := range reports {
		table = append(table, append(everyDigit(float64(r.Alpha), r.Capacity, r.CapacityBits, r.Lower, r.Upper), r.Status.String(), strconv.Itoa(r.Iterations)))
	}
	return table
}

func printCurve(w io.Writer, reports []*report) {
	printRow(w, "α", "nats", "bits", "lower", "upper", "status")
	for _, r := range reports {
		printRow(w, r.Alpha.String(), decimals(r.Capacity), decimals(r.CapacityBits), outward(r.Lower, false), outward(r.Upper, true), r.Status.String())
	}
}
