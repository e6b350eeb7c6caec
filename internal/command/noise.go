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
		return fmt.Errorf("%s: %s needs counts that are whole numbers, sum to less than 2^53, and fit in --memory; under MPI they cannot be a .npy file", ch.name, flag)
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
	options.Initial, options.Resume, options.Observer, options.Meter = nil, nil, nil, nil
	r = &shuffleReport{Seed: f.seed}
	asLarge := 0
	s := shuffler{counts: counts, seed: f.seed, alpha: observed.Alpha, options: &options}
	tally := func(result *capacity.Result) {
		r.Capacities = append(r.Capacities, result.Capacity)
		// Any shuffle that the bounds cannot tell from the data counts against a leak.
		if result.Upper >= observed.Lower {
			asLarge++
		}
	}
	atOnce := shufflesAtOnce(len(observed.Input), len(observed.Output))
	for first := 0; first < f.shuffles && err == nil; first += atOnce {
		a.status.show(func() string { return fmt.Sprintf("shuffle %d of %d", first+1, f.shuffles) })
		err = s.solve(ctx, first, min(atOnce, f.shuffles-first), tally)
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

// shufflesAtOnce is 1 for a table that is large enough to share out among the threads by itself.
func shufflesAtOnce(rows, cols int) int {
	// A batch is enough work for several threads, and little to lose to an interrupt.
	const mostCells, batch = 1 << 12, 256
	if rows > mostCells/cols {
		return 1
	}
	return batch
}

type shuffler struct {
	counts  *format.Counts
	seed    uint64
	alpha   float64
	options *capacity.Options
	solver  capacity.Solver
}

// solve passes on the results of count draws in order, up to the first that fails.
func (s *shuffler) solve(ctx context.Context, first, count int, tally func(*capacity.Result)) (err error) {
	channels := make([]*capacity.Channel, count)
	for i := range channels {
		channels[i], err = s.counts.Shuffled(ctx, s.seed, first+i)
		if err != nil {
			return err
		}
	}
	results := make([]*capacity.Result, count)
	if count > 1 {
		// A channel that fails is solved again below, which gives its error without an index.
		batch, _ := capacity.ComputeBatch(ctx, channels, s.alpha, s.options)
		copy(results, batch)
	}
	for i, result := range results {
		if result == nil || result.Status != capacity.StatusConverged {
			result, err = s.solver.Solve(ctx, channels[i], s.alpha, s.options)
			if err != nil {
				return err
			}
		}
		tally(result)
	}
	return nil
}
