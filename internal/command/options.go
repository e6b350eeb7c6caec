package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

// solverFlags are those of every subcommand that solves.
type solverFlags struct {
	options capacity.Options
	initial string
	costs   costFlags
	trace   bool
}

func (f *solverFlags) register(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	addChoice(command, &o.Algorithm, "algorithm", "auto", "the method", byName(capacity.Auto, capacity.S1, capacity.S2, capacity.A1, capacity.A2))
	flags.BoolVar(&o.Literal, "literal", false, "hold q and follow the paper's table step by step")
	f.registerStopping(command, "capacity")
	addChoice(command, &o.Stop, "stop", "gap", "on the proven gap, or by the paper's rule", byName(capacity.StopGap, capacity.StopStep))
	flags.StringVar(&f.initial, "initial", "", "start from `FILE`: a list of weights, or an earlier --json result")
	f.costs.register(command)
	addChoice(command, &o.Information, "information", "sibson", "what to maximise under costs", byName(capacity.InformationSibson, capacity.InformationAugustin))
}

func (f *solverFlags) registerStopping(command *cobra.Command, result string) {
	o := &f.options
	addFlag(command, &o.Tolerance, "tol", "T", "", fmt.Sprintf("the tolerance in nats (default %v, or none beside --rel-tol)", capacity.DefaultTolerance), parsePositive)
	addFlag(command, &o.RelativeTolerance, "rel-tol", "R", "", "the tolerance as a share of the "+result+"; meeting either is enough", parsePositive)
	addFlag(command, &o.MaxIterations, "max-iter", "N", strconv.Itoa(capacity.DefaultMaxIterations), "limit the iterations of each solve", parseCount)
}

func (f *solverFlags) registerTrace(command *cobra.Command) {
	command.Flags().BoolVar(&f.trace, "trace", false, "record each iteration")
}

func (f *solverFlags) followsPaper() bool {
	return f.options.Algorithm != capacity.Auto || f.options.Literal || f.options.Stop == capacity.StopStep
}

func (f *solverFlags) check() error {
	if len(f.costs.paths) > 0 && f.followsPaper() {
		return errors.New("the paper's algorithms cannot take cost constraints; use --algorithm auto, without --literal or --stop step")
	}
	return f.costs.check()
}

// solverOptions reads the files that the flags name, and starts the clock.
func (a *app) solverOptions(ctx context.Context, f *solverFlags, source *sourceFlags, ch *labelled) (*capacity.Options, *recorder, error) {
	o := f.options
	o.Workers, o.MemoryBudget = source.workers, source.matrix.MemoryBudget
	if f.initial != "" {
		start, err := a.readPerInput(ctx, f.initial, ch, source)
		if err != nil {
			return nil, nil, err
		}
		if err := start.checkDistribution(start.earlier != nil || !f.followsPaper()); err != nil {
			return nil, nil, err
		}
		o.Resume = start.earlier
		if o.Resume == nil {
			o.Initial = start.values
		}
	}
	var err error
	o.Constraints, err = a.readConstraints(ctx, &f.costs, source, ch)
	if err != nil {
		return nil, nil, err
	}
	r := &recorder{status: a.status, keep: f.trace, solves: map[float64]*record{}, last: time.Now()}
	o.Observer, o.Meter = r.observe, r.meter
	a.status.show(func() string { return "solving" })
	return &o, r, nil
}

// A recorder watches the solves at each order, or at each point of another curve.
type recorder struct {
	status *statusLine
	keep   bool
	solves map[float64]*record
	last   time.Time
	// Unless they go by order: the points of the solves to come, that of the one under way, and a format that names it.
	points   []float64
	point    float64
	place    string
	standing func() string // describes the last iteration
}

type record struct {
	elapsed time.Duration
	trace   []tracePoint
}

// expect takes the points of a curve, which is solved from the least up.
func (r *recorder) expect(place string, points []float64) {
	r.place, r.points = place, slices.Compact(slices.Sorted(slices.Values(points)))
}

func (r *recorder) of(key float64) *record {
	if r.solves[key] == nil {
		r.solves[key] = &record{}
	}
	return r.solves[key]
}

// charge puts the time since the last call down to one solve.
func (r *recorder) charge(key float64) *record {
	now, solve := time.Now(), r.of(key)
	solve.elapsed, r.last = solve.elapsed+now.Sub(r.last), now
	return solve
}

func (r *recorder) observe(p capacity.Progress) {
	key, place := p.Alpha, "α = %.4g"
	if r.place != "" {
		if p.Iteration == 0 {
			r.point, r.points = r.points[0], r.points[1:]
		}
		key, place = r.point, r.place
	}
	if solve := r.charge(key); r.keep {
		solve.trace = append(solve.trace, tracePoint{p.Iteration, number(p.Objective), number(p.Lower), number(p.Upper), p.Work, p.Rows})
	}
	r.standing = func() string {
		return fmt.Sprintf("solving at "+place+": iteration %d, gap %.1e nats", key, p.Iteration, p.Upper-p.Lower)
	}
	r.status.show(r.standing)
}

func (r *recorder) meter(s capacity.Sweep) {
	standing := r.standing
	r.status.show(func() string {
		line := fmt.Sprintf("%v: %.1f%% done", s.Work, 100*s.Done)
		if s.Left > 0 {
			line += fmt.Sprintf(", %v left", s.Left.Round(time.Second))
		}
		if standing != nil {
			line = standing() + "; " + line
		}
		return line
	})
}
