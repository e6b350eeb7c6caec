package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/alphacap/alphacap/capacity"
)

// A rateJob is one run of distortion.
type rateJob struct {
	*app
	job
	solver         solverFlags
	sourcePath     string
	limits, slopes []float64
	testChannel    bool
	top            int
}

func (a *app) distortionCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "distortion",
		Short: "Compute a rate–distortion function",
		Long: `Distortion computes the least rate R(D) at which a source can be reproduced with a mean distortion of at most D.
FILE has one row for each source letter and one column for each reproduction, and inf forbids a pair.`,
		Example: `  alphacap distortion hamming.csv --source source.txt --limit 0.1
  alphacap distortion squared.npy --slope 2 --json --test-channel
  alphacap distortion erasure.csv --limit 0:0.3:31 --plot rate.svg`,
	}
	j := &rateJob{app: a}
	registerSource(command, &j.sourcePath)
	parseLimit := numberWhere("a limit must be finite, or inf", func(x float64) bool { return !math.IsInf(x, -1) })
	parseSlope := numberWhere("a slope must be positive, or inf; the curve falls by that much", func(x float64) bool { return x > 0 })
	addFlag(command, &j.limits, "limit", "LIST", "", "the greatest mean distortions, and ranges FROM:TO:COUNT[:log], separated by commas", listOf(parseLimit))
	addFlag(command, &j.slopes, "slope", "LIST", "", "in place of --limit: where the curve falls by this many nats for each unit of distortion", listOf(parseSlope))
	command.Flags().BoolVar(&j.testChannel, "test-channel", false, "add the test channel to --json, or print it as the table of --csv")
	j.solver.registerStopping(command, "rate")
	j.solver.registerTrace(command)
	addFlag(command, &j.top, "top", "N", "20", "list at most N reproductions in the plain output", parseZeroCount)
	j.output.registerPlot(command, "the curve, or the reproduction's distribution at one point,")
	j.source.isDistortions = true
	j.check, j.work = j.checkFlags, j.solve
	return a.newCommand(command, &j.job)
}

func registerSource(command *cobra.Command, path *string) {
	command.Flags().StringVar(path, "source", "", "a `FILE` with the weight of each source letter of a table of distortions (default uniform)")
}

func (j *rateJob) points() []float64 { return slices.Concat(j.limits, j.slopes) }

func (j *rateJob) checkFlags() error {
	isCurve := len(j.points()) > 1
	switch {
	case (j.limits == nil) == (j.slopes == nil):
		return errors.New("give --limit or --slope, but not both, as in --limit 0.1")
	case j.solver.trace && isCurve && !j.output.json:
		return errors.New("the traces of a curve need --json")
	case j.testChannel && !j.output.json && (isCurve || !j.output.csv):
		return errors.New("--test-channel needs --json, or --csv at a single point")
	}
	return nil
}

// readSource returns nil for the uniform one.
func (a *app) readSource(ctx context.Context, path string, table *labelled, flags *sourceFlags) ([]float64, error) {
	if path == "" {
		return nil, nil
	}
	source, err := a.readPerInput(ctx, path, table, flags)
	if err != nil {
		return nil, err
	}
	return source.values, source.checkDistribution(true)
}

func (j *rateJob) solve(ctx context.Context, table *labelled) (*presentation, error) {
	source, err := j.readSource(ctx, j.sourcePath, table, &j.source)
	if err != nil {
		return nil, err
	}
	d := table.distortions
	problem, err := capacity.NewDistortion(source, d.Letters, d.Reproductions, d.Values)
	if refused, ok := errors.AsType[*capacity.RowError](err); ok {
		return nil, fmt.Errorf("%s: letter %s: %w", table.name, table.input(refused.Row), refused.Err)
	} else if err != nil {
		return nil, err
	}
	d.Values = nil // the problem has its own
	options, watched, err := j.solverOptions(ctx, &j.solver, &j.source, table)
	if err != nil {
		return nil, err
	}
	ctx, cancel := j.source.limit(ctx)
	defer cancel()
	results, early := j.solveAll(ctx, problem, options, watched)
	if results == nil {
		return nil, early
	}
	var reports []*rateReport
	c := &curve{axis: limitAxis, quantity: "rate", relativeTolerance: options.RelativeTolerance}
	for i, result := range results {
		r := newRateReport(result, table, watched.of(j.points()[i]))
		if j.testChannel {
			rows, err := problem.TestChannel(result)
			if err != nil {
				return nil, err
			}
			r.TestChannel = slices.Collect(slices.Chunk(rows, d.Reproductions))
		}
		reports, c.conclusions = append(reports, r), append(c.conclusions, r.conclusion)
		c.points, c.slopes = append(c.points, result.Limit), append(c.slopes, r.Slope)
	}
	if len(reports) == 1 {
		return reports[0].presentation(table, j.top, precisionFor(reports[0].Upper, options.RelativeTolerance)), early
	}
	return c.presentation(asObjects(reports), table, "Rate–distortion function of "+table.title()), early
}

func (j *rateJob) solveAll(ctx context.Context, problem *capacity.Distortion, options *capacity.Options, watched *recorder) (results []*capacity.RateResult, early error) {
	if j.limits != nil {
		watched.expect("a limit of %.4g", j.limits)
		return capacity.RateCurve(ctx, problem, j.limits, options)
	}
	for _, slope := range j.slopes {
		watched.expect("a slope of %.4g", []float64{slope})
		result, err := capacity.RateAtSlope(ctx, problem, slope, options)
		if result == nil {
			return nil, err
		}
		results, early = append(results, result), cmp.Or(early, err)
	}
	return results, early
}
