package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

func (a *app) solveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "solve",
		Short: "Compute one capacity",
		Example: `  alphacap solve channel.csv
  alphacap solve counts.csv --rows normalize --alpha inf
  alphacap solve --channel deletion:12,8 --plot input.svg --trace
  alphacap solve --samples cells.csv --columns dose,signal --bins 100 --shuffles 200
  alphacap solve counts.csv --rows normalize --confidence 0.95
  alphacap solve channel.npy --cost power.txt --budget 2.5
  alphacap solve big.npy --timeout 1h --json > part.json
  alphacap solve big.npy --initial part.json`,
	}
	var (
		solver solverFlags
		noise  noiseFlags
		alpha  float64
		top    int
	)
	j := &job{}
	j.check = func() error {
		if noise.level > 0 && len(solver.costs) > 0 {
			return errors.New("--confidence is for the capacity without --cost")
		}
		if j.output.csv && noise.level > 0 {
			return errors.New("--csv has only the weights of the inputs; for the interval use --json or the plain output")
		}
		return solver.check()
	}
	addFlag(command, &alpha, "alpha", "A", "1", "the order; 1 is Shannon's capacity, and inf is allowed", parseOrder)
	solver.register(command)
	solver.registerTrace(command)
	noise.register(command)
	addFlag(command, &top, "top", "N", "20", "list at most N inputs in the plain output", parseZeroCount)
	j.output.registerPlot(command, "the input, and with --trace the bounds,")
	j.work = func(ctx context.Context, ch *labelled) (*presentation, error) {
		if err := noise.checkCounts(ch); err != nil {
			return nil, err
		}
		options, watched, err := a.solverOptions(ctx, &solver, &j.source, ch)
		if err != nil {
			return nil, err
		}
		ctx, cancel := j.source.limit(ctx)
		defer cancel()
		result, early := capacity.Compute(ctx, ch.Channel, alpha, options)
		if result == nil {
			return nil, early
		}
		watched.charge(alpha)
		r := newReport(result, ch, options, watched)
		if early == nil {
			early = a.assessNoise(ctx, &noise, r, ch, result, options)
		}
		if early != nil && !endedEarly(early) {
			return nil, early
		}
		return &presentation{
			objects: []any{r},
			csv:     func() [][]string { return inputTable(r, ch) },
			text: func(w io.Writer) {
				printSummary(w, r, ch, options)
				printInputs(w, r, ch, top)
				printTrace(w, r.Trace)
			},
			picture: func() (*picture, error) { return drawSolve(r, ch) },
		}, early
	}
	return a.newCommand(command, j)
}

func natsAndBits(nats float64) string {
	return decimals(nats) + " nats = " + decimals(bits(nats)) + " bits"
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func printSummary(w io.Writer, r *report, ch *labelled, options *capacity.Options) {
	printRow(w, "capacity", fmt.Sprintf("%s, at α = %v", natsAndBits(r.Capacity), r.Alpha))
	printRow(w, "bounds", fmt.Sprintf("%s ≤ C ≤ %s nats, gap %.1e", outward(r.Lower, false), outward(r.Upper, true), r.Upper-r.Lower))
	elapsed := time.Duration(r.Seconds * 1e9).Round(time.Microsecond)
	if elapsed > 100*time.Millisecond {
		elapsed = elapsed.Round(time.Millisecond)
	}
	printRow(w, "status", fmt.Sprintf("%v after %s in %v (%v, %s)", r.Status, counted(r.Iterations, "iteration"), elapsed, r.Algorithm, r.Backend))
	printSource(w, ch)
	for j, c := range options.Constraints {
		printRow(w, fmt.Sprint("cost ", j+1), fmt.Sprintf("mean %s of a budget of %v; multiplier %s nats per unit", r.MeanCosts[j].digits(8), c.Budget, r.Multipliers[j].digits(6)))
	}
	if c := r.Confidence; c != nil {
		printRow(w, "confidence", fmt.Sprintf("the true channel's Shannon capacity is from %s to %s nats (%s to %s bits), at a level of %.12g%%",
			roundedTo(6, c.Lower, false), roundedTo(6, c.Upper, true), roundedTo(6, bits(c.Lower), false), roundedTo(6, bits(c.Upper), true), 100*c.Level))
	}
	if s := r.Shuffles; s != nil {
		printRow(w, "shuffled", fmt.Sprintf("mean %.6f nats, 95th percentile %.6f nats, p-value %.3g (%s, seed %d)", s.Mean, s.Percentile95, s.PValue, counted(s.Count, "shuffle"), s.Seed))
	}
}

// printInputs lists the heaviest inputs in the channel's order.
func printInputs(w io.Writer, r *report, ch *labelled, top int) {
	var shown []int
	least := min(1e-6, 1e-3*slices.Max(r.Input))
	for x, weight := range r.Input {
		if weight >= least {
			shown = append(shown, x)
		}
	}
	slices.SortStableFunc(shown, func(a, b int) int { return cmp.Compare(r.Input[b], r.Input[a]) })
	shown, rest := shown[:min(top, len(shown))], shown[min(top, len(shown)):]
	if slices.Sort(shown); len(shown) == 0 {
		return
	}
	columns := 2
	if r.Alpha != 1 {
		columns = 3
	}
	printRow(w)
	printRow(w, []string{"input", "weight", "Arimoto weight"}[:columns]...)
	for _, x := range shown {
		printRow(w, []string{shorten(printable(ch.input(x)), 60), fmt.Sprintf("%.6f", r.Input[x]), fmt.Sprintf("%.6f", r.ArimotoInput[x])}[:columns]...)
	}
	if len(rest) > 0 {
		total := 0.0
		for _, x := range rest {
			total += r.Input[x]
		}
		printRow(w, fmt.Sprintf("and %d more with a weight of %.6f in all; --top, --csv and --json show them", len(rest), total))
	}
}

func printTrace(w io.Writer, trace []tracePoint) {
	if len(trace) > 0 {
		printRow(w)
		printRow(w, "k", "objective", "lower", "upper")
	}
	for _, p := range trace {
		printRow(w, strconv.Itoa(p.K), decimals(float64(p.Objective)), outward(float64(p.Lower), false), outward(float64(p.Upper), true))
	}
}

func inputTable(r *report, ch *labelled) [][]string {
	table := [][]string{{"input", "weight", "arimoto_weight"}}
	for x, weight := range r.Input {
		table = append(table, append([]string{spreadsheetText(ch.input(x))}, everyDigit(weight, r.ArimotoInput[x])...))
	}
	return table
}
