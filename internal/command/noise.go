package command

import (
	"context"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/confidence"
	"github.com/alphacap/alphacap/capacity/format"
	"github.com/spf13/cobra"
)

// noiseFlags ask how much of an empirical capacity is due to sampling.
type noiseFlags struct {
	shuffles int
	level    float64 // of the interval, or 0
	seed     uint64
}

var parseLevel = numberWhere("a level lies between 0 and 1, as 0.95 does", func(x float64) bool { return x > 0 && x < 1 })

func (f *noiseFlags) register(command *cobra.Command) {
	addFlag(command, &f.shuffles, "shuffles", "N", "", "compare with the samples or counts shuffled N times, which is pure noise", parseZeroCount)
	addFlag(command, &f.level, "confidence", "LEVEL", "", "give an interval for the true channel's Shannon capacity, as in 0.95", parseLevel)
	command.Flags().Uint64Var(&f.seed, "seed", 1, "the seed `S` of the shuffles and the interval")
}

func (f *noiseFlags) checkCounts(ch *labelled) error {
	flag := "--shuffles"
	if f.level > 0 {
		flag = "--confidence"
	}
	if ch.counts == nil && (f.shuffles > 0 || f.level > 0) {
		return fmt.Errorf("%s: %s needs counts that are whole numbers, sum to less than 2^53, and fit in --memory", ch.name, flag)
	}
	return nil
}

type confidenceReport struct {
	Level float64 `json:"level"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
}

// assessNoise adds the interval and the shuffles to a report, as far as it gets.
func (a *app) assessNoise(ctx context.Context, f *noiseFlags, r *report, ch *labelled, result *capacity.Result, options *capacity.Options) (err error) {
	if f.level == 0 && f.shuffles == 0 {
		return nil
	}
	r.Samples = ch.counts.Total()
	if f.level > 0 {
		if result.Alpha != 1 {
			a.status.warn("--confidence", "the interval is for Shannon's capacity, at α = 1, and not for the one at --alpha")
		}
		a.status.show(func() string { return "computing the interval" })
		interval, err := confidence.FromChannel(ctx, ch.Channel, ch.rowSums, f.level, &confidence.Options{Seed: f.seed, Workers: options.Workers, MemoryBudget: options.MemoryBudget})
		if err != nil {
			return err
		}
		r.Confidence = new(confidenceReport(interval))
	}
	r.Shuffles, err = a.shuffle(ctx, f, ch.counts, result, *options)
	return err
}

type shuffleReport struct {
	Count        int       `json:"count"`
	Seed         uint64    `json:"seed"`
	Mean         float64   `json:"mean"`
	Percentile95 float64   `json:"percentile_95"`
	PValue       float64   `json:"p_value"`
	Capacities   []float64 `json:"capacities"`
}

// shuffle is a permutation test. If it ends early it reports the shuffles that
// it finished, or nil if there are none.
func (a *app) shuffle(ctx context.Context, f *noiseFlags, counts *format.Counts, observed *capacity.Result, options capacity.Options) (r *shuffleReport, err error) {
	options.Initial, options.Resume, options.Observer = nil, nil, nil
	r = &shuffleReport{Seed: f.seed}
	var solver capacity.Solver
	asLarge := 0
	for draw := range f.shuffles {
		a.status.show(func() string { return fmt.Sprintf("shuffle %d of %d", draw+1, f.shuffles) })
		var ch *capacity.Channel
		var result *capacity.Result
		ch, err = counts.Shuffled(ctx, f.seed, draw)
		if err == nil {
			result, err = solver.Solve(ctx, ch, observed.Alpha, &options)
		}
		if err != nil {
			break
		}
		r.Capacities = append(r.Capacities, result.Capacity)
		// Any shuffle that the bounds cannot tell from the data counts against a leak.
		if result.Upper >= observed.Lower {
			asLarge++
		}
	}
	r.Count = len(r.Capacities)
	if r.Count == 0 {
		return nil, err
	}
	for _, c := range r.Capacities {
		r.Mean += c / float64(r.Count)
	}
	r.Percentile95 = slices.Sorted(slices.Values(r.Capacities))[r.Count-r.Count/20-1]
	r.PValue = float64(1+asLarge) / float64(1+r.Count)
	return r, err
}
