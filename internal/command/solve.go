package command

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
  alphacap solve big.npy --initial part.json
  alphacap solve --channel deletion:29,8 --tol 1e-6 --checkpoint run.ckpt`,
	}
	var (
		solver solverFlags
		noise  noiseFlags
		saving checkpointFlags
		alpha  float64
		top    int
	)
	j := &job{}
	j.check = func() error {
		if noise.level > 0 && len(solver.costs.paths) > 0 {
			return errors.New("--confidence is for the capacity without --cost")
		}
		if j.output.csv && noise.level > 0 {
			return errors.New("--csv has only the weights of the inputs; for the interval use --json or the plain output")
		}
		return errors.Join(solver.check(), saving.check(command, &j.source))
	}
	addFlag(command, &alpha, "alpha", "A", "1", "the order; 1 is Shannon's capacity, and inf is allowed", parseOrder)
	solver.register(command)
	solver.registerTrace(command)
	saving.register(command)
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
		result, early := capacity.Compute(ctx, ch.Channel, alpha, saving.apply(*options, a.status))
		if result == nil {
			return nil, early
		}
		watched.charge(alpha)
		r := newReport(result, ch, options, watched, alpha)
		a.warnOfUnderflow(ch, r)
		if early == nil && a.speaks() {
			early = a.assessNoise(ctx, &noise, r, ch, result, options)
			if early != nil && !endedEarly(early) {
				return nil, early
			}
		}
		arimoto := r.ArimotoInput
		if r.Alpha == 1 || r.Information == capacity.InformationAugustin {
			arimoto = nil
		}
		return &presentation{
			objects: []any{r},
			csv:     func() [][]string { return inputTable(r, ch) },
			text: func(w io.Writer) {
				printSummary(w, r, ch, options)
				printWeights(w, "input", r.Support, arimoto, ch, top)
				printTrace(w, r.Trace, precisionFor(r.Upper, options.RelativeTolerance))
			},
			picture: func() (*picture, error) { return drawSolve(r, ch) },
		}, early
	}
	return a.newCommand(command, j)
}

// warnOfUnderflow speaks once for all the reports.
func (a *app) warnOfUnderflow(ch *labelled, reports ...*report) {
	if i := slices.IndexFunc(reports, func(r *report) bool { return r.ArimotoUnderflow }); i >= 0 {
		a.status.warn(ch.name, fmt.Sprintf("at α = %v float64 cannot hold the Arimoto input, so its weights may achieve less than the capacity; the bounds and the Sibson input stand", reports[i].Alpha))
	}
}

func (p precision) natsAndBits(nats float64) string {
	return p.decimals(nats) + " nats = " + p.decimals(bits(nats)) + " bits"
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// print gives the bounds on the quantity with that symbol, and how they were found.
func (o *conclusion) print(w io.Writer, symbol string, digits precision, method string) {
	printRow(w, "bounds", fmt.Sprintf("%s ≤ %s ≤ %s nats, gap %.1e", digits.outward(o.Lower, false), symbol, digits.outward(o.Upper, true), o.Upper-o.Lower))
	elapsed := time.Duration(o.Seconds * 1e9).Round(time.Microsecond)
	if elapsed > 100*time.Millisecond {
		elapsed = elapsed.Round(time.Millisecond)
	}
	printRow(w, "status", fmt.Sprintf("%v after %s in %v (%s)", o.Status, counted(o.Iterations, "iteration"), elapsed, method))
}

// ofInformation follows the order, and is empty for the default.
func ofInformation(information capacity.Information) string {
	if information == capacity.InformationAugustin {
		return ", by Augustin's information"
	}
	return ""
}

func printSummary(w io.Writer, r *report, ch *labelled, options *capacity.Options) {
	digits := precisionFor(r.Upper, options.RelativeTolerance)
	printRow(w, "capacity", fmt.Sprintf("%s, at α = %v%s", digits.natsAndBits(r.Capacity), r.Alpha, ofInformation(r.Information)))
	r.print(w, "C", digits, fmt.Sprintf("%v, %s", r.Algorithm, r.Backend))
	printSource(w, ch)
	printRow(w, "support", fmt.Sprintf("%d of %s", len(r.Support.Rows), counted(r.Rows, "input")))
	for j, c := range options.Constraints {
		limit := "of a budget of"
		if c.Equal {
			limit = "where it must be"
		}
		printRow(w, fmt.Sprint("cost ", j+1), fmt.Sprintf("mean %s %s %v; multiplier %s nats per unit", r.MeanCosts[j].digits(8), limit, number(c.Budget), r.Multipliers[j].digits(6)))
	}
	if c := r.Confidence; c != nil {
		printRow(w, "confidence", fmt.Sprintf("the true channel's Shannon capacity is from %s to %s nats (%s to %s bits), at a level of %.12g%%",
			roundedTo(6, c.Lower, false), roundedTo(6, c.Upper, true), roundedTo(6, bits(c.Lower), false), roundedTo(6, bits(c.Upper), true), 100*c.Level))
	}
	if s := r.Shuffles; s != nil {
		printRow(w, "shuffled", fmt.Sprintf("mean %.6f nats, 95th percentile %.6f nats, p-value %.3g (%s, seed %d)", s.Mean, s.Percentile95, s.PValue, counted(s.Count, "shuffle"), s.Seed))
	}
}

// printWeights lists the heaviest of a support in the channel's order. The Arimoto input may be nil.
func printWeights(w io.Writer, noun string, support supportReport, arimoto []float64, ch *labelled, top int) {
	weights := support.Weights
	shown := make([]int, len(weights)) // places in the support
	for i := range shown {
		shown[i] = i
	}
	slices.SortStableFunc(shown, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	shown, rest := shown[:min(top, len(shown))], shown[min(top, len(shown)):]
	slices.Sort(shown)
	if len(shown) == 0 {
		return
	}
	heading := []string{noun, "weight"}
	if arimoto != nil {
		heading = append(heading, "Arimoto weight")
	}
	printRow(w)
	printRow(w, heading...)
	for _, i := range shown {
		x := support.Rows[i] - 1
		cells := []string{shorten(printable(ch.input(x)), 60), weightText(weights[i])}
		if arimoto != nil {
			cells = append(cells, weightText(arimoto[x]))
		}
		printRow(w, cells...)
	}
	if len(rest) > 0 {
		total := 0.0
		for _, i := range rest {
			total += weights[i]
		}
		printRow(w, fmt.Sprintf("and %d more with a weight of %s in all; --top, --csv and --json show them", len(rest), weightText(total)))
	}
}

// weightText has six decimals, unless a weight would then pass for none.
func weightText(weight float64) string {
	if weight > 0 && weight < 1e-6 {
		return fmt.Sprintf("%.1e", weight)
	}
	return fmt.Sprintf("%.6f", weight)
}

func printTrace(w io.Writer, trace []tracePoint, digits precision) {
	if len(trace) > 0 {
		printRow(w)
		printRow(w, "k", "objective", "lower", "upper", "work", "rows")
	}
	for _, p := range trace {
		printRow(w, strconv.Itoa(p.K), digits.decimals(float64(p.Objective)), digits.outward(float64(p.Lower), false), digits.outward(float64(p.Upper), true),
			p.Work.String(), strconv.Itoa(p.Rows))
	}
}

// inputTable has only the support if the inputs are too many to list.
func inputTable(r *report, ch *labelled) [][]string {
	if r.Input == nil {
		table := [][]string{{"input", "weight"}}
		for i, row := range r.Support.Rows {
			table = append(table, append([]string{ch.input(row - 1)}, everyDigit(r.Support.Weights[i])...))
		}
		return table
	}
	table := [][]string{{"input", "weight", "arimoto_weight"}}
	for x, weight := range r.Input {
		table = append(table, append([]string{spreadsheetText(ch.input(x))}, everyDigit(weight, r.ArimotoInput[x])...))
	}
	return table
}
