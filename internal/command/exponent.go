package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

func (a *app) exponentCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "exponent",
		Short: "Compute error exponents against rate",
		Example: `  alphacap exponent channel.csv --rate 0.1,0.2
  alphacap exponent channel.csv --rate 0:0.6:61 --plot exponents.svg`,
	}
	var solver solverFlags
	var rates []float64
	j := &job{}
	addFlag(command, &rates, "rate", "LIST", "", "rates in nats, and ranges FROM:TO:COUNT[:log], separated by commas", listOf(parseRate))
	solver.register(command)
	j.output.registerPlot(command, "the exponents")
	j.check = func() error {
		if rates == nil {
			return errors.New("give the rates in nats, as in --rate 0.1,0.2")
		}
		return solver.check()
	}
	j.work = func(ctx context.Context, ch *labelled) (*presentation, error) {
		options, _, err := a.solverOptions(ctx, &solver, &j.source, ch)
		if err != nil {
			return nil, err
		}
		ctx, cancel := j.source.limit(ctx)
		defer cancel()
		all, early := capacity.ErrorExponents(ctx, ch.Channel, rates, options)
		if all == nil {
			return nil, early
		}
		var reports []exponentReport
		for _, e := range all {
			reports = append(reports, newExponentReport(e, options.Information, ch.group))
			if e.SpherePacking.Truncated && early == nil {
				a.status.warn(fmt.Sprint("rate ", e.Rate), fmt.Sprintf(
					"the best ρ for sphere packing lies beyond %.4g, the greatest that could be solved; its value is only a lower bound", e.SpherePacking.Rho))
			}
		}
		return &presentation{
			objects: asObjects(reports),
			isList:  true,
			csv:     func() [][]string { return exponentTable(all) },
			text:    aboveSource(ch, func(w io.Writer) { printExponents(w, all) }),
			picture: func() (*picture, error) { return drawExponents(all, ch) },
		}, early
	}
	return a.newCommand(command, j)
}

type exponentReport struct {
	Rate               number               `json:"rate"`
	RandomCoding       number               `json:"random_coding"`
	SpherePacking      number               `json:"sphere_packing"`
	CorrectDecoding    number               `json:"correct_decoding"`
	RandomCodingRho    number               `json:"random_coding_rho"`
	SpherePackingRho   number               `json:"sphere_packing_rho"`
	CorrectDecodingRho number               `json:"correct_decoding_rho"`
	Truncated          bool                 `json:"sphere_packing_truncated"`
	CorrectTruncated   bool                 `json:"correct_decoding_truncated,omitzero"`
	Information        capacity.Information `json:"information,omitzero"`
	Accuracy           number               `json:"accuracy"`
	Group              *label               `json:"group,omitzero"`
}

func newExponentReport(e capacity.Exponents, information capacity.Information, group *label) exponentReport {
	random, sphere, correct := e.RandomCoding, e.SpherePacking, e.CorrectDecoding
	return exponentReport{
		number(e.Rate), number(random.Value), number(sphere.Value), number(correct.Value),
		number(random.Rho), number(sphere.Rho), number(correct.Rho),
		sphere.Truncated, correct.Truncated, information, number(max(random.Accuracy, sphere.Accuracy, correct.Accuracy)), group,
	}
}

func exponentTable(all []capacity.Exponents) [][]string {
	table := [][]string{{"rate", "random_coding", "sphere_packing", "correct_decoding", "sphere_packing_truncated"}}
	for _, e := range all {
		values := everyDigit(e.Rate, e.RandomCoding.Value, e.SpherePacking.Value, e.CorrectDecoding.Value)
		table = append(table, append(values, strconv.FormatBool(e.SpherePacking.Truncated)))
	}
	return table
}

func printExponents(w io.Writer, all []capacity.Exponents) {
	cell := func(e capacity.Exponent) string {
		if e.Truncated || math.IsInf(e.Accuracy, 1) {
			return "≥ " + decimals(e.Value)
		}
		return decimals(e.Value)
	}
	printRow(w, "rate (nats)", "random coding", "sphere packing", "correct decoding")
	for _, e := range all {
		printRow(w, number(e.Rate).String(), cell(e.RandomCoding), cell(e.SpherePacking), cell(e.CorrectDecoding))
	}
}
