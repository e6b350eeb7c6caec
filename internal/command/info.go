package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
	"github.com/spf13/cobra"
)

func (a *app) infoCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "info",
		Short: "Compute every information measure at one input",
		Example: `  alphacap info channel.csv --alpha 2
  alphacap info channel.csv --alpha 0.5 --input prior.txt --json
  alphacap info joint.csv --observed`,
	}
	var alpha float64
	var input inputFlags
	j := &job{}
	addFlag(command, &alpha, "alpha", "A", "1", "the order; inf is allowed", parseOrder)
	command.Flags().StringVar(&input.path, "input", "", "the input distribution: a `FILE` of weights, or a --json result (default uniform)")
	command.Flags().BoolVar(&input.observed, "observed", false, "use the input distribution of the samples, counts or joint distribution")
	j.check = func() error {
		j.source.needsRowSums = input.observed
		switch {
		case input.observed && input.path != "":
			return errors.New("give --input or --observed, not both")
		case input.observed && !command.Flags().Changed("rows"):
			j.source.matrix.Rows = format.NormalizeRows
		}
		return nil
	}
	j.work = func(ctx context.Context, ch *labelled) (*presentation, error) {
		p, origin, err := a.inputDistribution(ctx, input, ch, &j.source)
		if err != nil {
			return nil, err
		}
		ctx, cancel := j.source.limit(ctx)
		defer cancel()
		all, early := a.measure(ctx, ch.Channel, p, alpha)
		if early != nil && !endedEarly(early) {
			return nil, early
		}
		return presentMeasures(all, alpha, origin, ch), early
	}
	return a.newCommand(command, j)
}

type inputFlags struct {
	path     string
	observed bool
}

func presentMeasures(all []measurement, alpha float64, origin string, ch *labelled) *presentation {
	rows, cols := ch.Dims()
	object := map[string]any{"alpha": number(alpha), "rows": rows, "cols": cols}
	if ch.group != nil {
		object["group"] = ch.group
	}
	table := [][]string{{"measure", "nats", "bits"}}
	for _, m := range all {
		object[m.key], object[m.key+"_bits"] = number(m.nats), number(bits(m.nats))
		table = append(table, append([]string{m.key}, everyDigit(m.nats, bits(m.nats))...))
	}
	measures := aboveSource(ch, func(w io.Writer) {
		printRow(w, "at α = "+number(alpha).String(), "nats", "bits")
		for _, m := range all {
			printRow(w, m.name, decimals(m.nats), decimals(bits(m.nats)))
		}
	})
	return &presentation{
		objects: []any{object},
		csv:     func() [][]string { return table },
		text: func(w io.Writer) {
			measures(w)
			printRow(w, "input", printable(origin))
		},
	}
}

// inputDistribution returns weights of any scale, and a phrase that says where they come from.
func (a *app) inputDistribution(ctx context.Context, f inputFlags, ch *labelled, source *sourceFlags) (p []float64, origin string, err error) {
	switch {
	case ch.inputCount() > mostListed:
		return nil, "", fmt.Errorf("%s: info needs a weight for each input, and %d are too many; the limit is %d", ch.name, ch.inputCount(), mostListed)
	case f.path != "":
		p, err = a.readInput(ctx, f.path, ch, source)
		return p, "from " + f.path, err
	case f.observed && ch.rowSums == nil:
		return nil, "", fmt.Errorf("%s: --observed needs the array in memory; raise --memory", ch.name)
	case f.observed && areEqual(ch.rowSums):
		return ch.rowSums, "as observed in the data, which is about uniform", nil
	case f.observed:
		return ch.rowSums, "as observed in the data", nil
	}
	origin = "uniform"
	if ch.rowSums != nil && !areEqual(ch.rowSums) {
		origin += ", unlike the data's own; --observed uses that"
	}
	return slices.Repeat([]float64{1}, ch.inputCount()), origin, nil
}

// areEqual allows for the rounding that a channel's rows may have.
func areEqual(sums []float64) bool {
	const rounding = 0.02
	return slices.Min(sums) >= (1-rounding)*slices.Max(sums)
}

func (a *app) readInput(ctx context.Context, path string, ch *labelled, source *sourceFlags) ([]float64, error) {
	input, err := a.readPerInput(ctx, path, ch, source)
	if err != nil {
		return nil, err
	}
	if err := input.checkDistribution(true); err != nil {
		return nil, err
	}
	total := 0.0
	for _, weight := range input.values {
		total += weight
	}
	if math.Abs(total-1) > 1e-6 {
		a.status.warn(input.name, fmt.Sprintf("the weights sum to %.8g, and were rescaled", total))
	}
	return input.values, nil
}

type measurement struct {
	key, name string
	nats      float64
}

// measure returns those that it finished. The one that iterates comes last.
func (a *app) measure(ctx context.Context, ch *capacity.Channel, p []float64, alpha float64) (all []measurement, err error) {
	type ofChannel func(context.Context, *capacity.Channel, []float64, float64) (float64, error)
	atOrder := func(f ofChannel, order float64) func() (float64, error) {
		return func() (float64, error) { return f(ctx, ch, p, order) }
	}
	for _, m := range []struct {
		key, name string
		compute   func() (float64, error)
	}{
		{"renyi_entropy", "Rényi entropy H(X)", func() (float64, error) { return capacity.RenyiEntropy(p, alpha) }},
		{"conditional_entropy", "Arimoto's conditional entropy H(X|Y)", atOrder(capacity.ArimotoConditionalEntropy, alpha)},
		{"gallager_e0", "Gallager's E0 at ρ = 1/α − 1", atOrder(capacity.GallagerE0, min(1/alpha-1, math.MaxFloat64))},
		{"shannon", "Shannon information", func() (float64, error) { return capacity.ShannonInformation(ctx, ch, p) }},
		{"sibson", "Sibson information", atOrder(capacity.SibsonInformation, alpha)},
		{"arimoto", "Arimoto information", atOrder(capacity.ArimotoInformation, alpha)},
		{"augustin", "Augustin–Csiszár information", atOrder(capacity.AugustinInformation, alpha)},
	} {
		a.status.show(func() string { return "computing " + m.name })
		nats, err := m.compute()
		if err != nil {
			return all, err
		}
		all = append(all, measurement{m.key, m.name, nats})
	}
	return all, nil
}
