package command

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/capacity/format"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/spf13/cobra"
)

// Without a terminal, a long check logs its progress this often.
const logChecksEvery = 10 * time.Second

// A verifier is one run of verify.
type verifier struct {
	*app
	job
	path, sourcePath string
	stored           []*storedProof
	costs            costFlags
	// readChecks reads all of a channel's results before the long work on any.
	readChecks func(ctx context.Context, ch *labelled) ([]check, error)

	proofs  map[*labelled][]*storedProof
	isList  bool
	refusal []error // one for each bound that is not confirmed
}

func (a *app) verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "verify",
		Short: "Check the bounds of a stored result, without trusting the solver",
		Long: `Verify checks a result of solve, curve or distortion with --json, in interval arithmetic that shares
nothing with the solver. Give the channel and its constraints, or the distortions and the source, as the solve had them.

Exit status: 0 every bound is confirmed, 4 one is not, 1 the result is damaged or does not fit the channel.`,
		Example: `  alphacap solve channel.csv --alpha 2 --json > result.json
  alphacap verify channel.csv --result result.json
  alphacap verify --channel deletion:12,8 --result result.json --json
  alphacap verify channel.npy --cost power.txt --budget 0.1:10:30:log --result curve.json
  alphacap verify table.csv --source source.txt --result rate.json`,
	}
	v := &verifier{app: a, costs: costFlags{mayVary: true}}
	command.Flags().StringVar(&v.path, "result", "", "the `FILE` with the result, or with a list of them")
	v.costs.register(command)
	registerSource(command, &v.sourcePath)
	v.identify = func(ctx context.Context) error { return v.readResults(ctx, command) }
	v.source.matrix.KeepWeights, v.source.sample.KeepWeights = true, true
	v.check, v.prepare, v.readChecks, v.work = v.checkFlags, v.assignProofs, v.capacityChecks, v.verifyChannel
	run := a.newCommand(command, &v.job).RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := run(command, args); err != nil || v.refusal == nil {
			return err
		}
		return unconfirmedError{errors.Join(v.refusal...)}
	}
	return command
}

type unconfirmedError struct{ error }

func (v *verifier) checkFlags() error {
	if v.path == "" {
		return errors.New("give --result FILE, with what solve --json printed")
	}
	return v.costs.check()
}

// readResults comes first, because they say whether the file holds a channel or distortions.
func (v *verifier) readResults(ctx context.Context, command *cobra.Command) (err error) {
	v.stored, v.isList, err = v.readProofs(ctx, v.path)
	if err != nil {
		return err
	}
	isRate := v.stored[0].isRate()
	other := slices.IndexFunc(v.stored, func(p *storedProof) bool { return p.isRate() != isRate })
	switch {
	case other >= 0:
		return fmt.Errorf("%s: the list has both rates and capacities", v.stored[other].name)
	case isRate:
		v.source.isDistortions, v.readChecks = true, v.rateChecks
		return refuseChannelFlags(command, "cost")
	case v.sourcePath != "":
		return usagef("--source is for a result of distortion, and %s has a capacity", v.stored[0].name)
	}
	return nil
}

// assignProofs gives every result to its channel, so that none goes unchecked.
func (v *verifier) assignProofs(_ context.Context, channels []*labelled) error {
	proofs := v.stored
	v.proofs = map[*labelled][]*storedProof{}
	byGroup := map[string]*labelled{}
	for _, ch := range channels {
		byGroup[asInJSON(groupName(ch.group))] = ch
	}
	for _, p := range proofs {
		ch := byGroup[groupName(p.Group)]
		switch ungrouped := channels[0].group == nil; {
		case ungrouped && groupName(p.Group) != groupName(proofs[0].Group):
			return fmt.Errorf("%s: the results are for several groups; give --by as the solve had it", p.name)
		case ungrouped:
			ch = channels[0]
		case p.Group == nil:
			return fmt.Errorf(`%s: it has no "group", but there is a channel for each; choose one with --where in place of --by`, p.name)
		case ch == nil:
			return fmt.Errorf("%s: it is for the group %q, which the data does not have", p.name, *p.Group)
		}
		v.proofs[ch] = append(v.proofs[ch], p)
	}
	return nil
}

func groupName(group *label) string {
	if group == nil {
		return ""
	}
	return string(*group)
}

// A check is the long work on one result.
type check func(ctx context.Context, options *verify.Options) (*verdict, error)

func (v *verifier) verifyChannel(ctx context.Context, ch *labelled) (*presentation, error) {
	if v.proofs[ch] == nil {
		return nil, fmt.Errorf("%s has no result for it; choose the groups with --where", v.path)
	}
	checks, err := v.readChecks(ctx, ch)
	if err != nil {
		return nil, err
	}
	v.status.log(time.Tick(logChecksEvery))
	ctx, cancel := v.source.limit(ctx)
	defer cancel()
	var verdicts []*verdict
	for i, p := range v.proofs[ch] {
		verdict, err := checks[i](ctx, &verify.Options{Workers: v.source.workers, Progress: v.progress(p.name)})
		if errors.Is(err, verify.ErrChannel) {
			return nil, fmt.Errorf("%s: %w", ch.name, err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		verdicts, v.refusal = append(verdicts, verdict), append(v.refusal, verdict.refusals(p.name)...)
	}
	return presentVerdicts(ch, verdicts, v.isList), nil
}

func (v *verifier) capacityChecks(ctx context.Context, ch *labelled) (checks []check, err error) {
	if v.source.paths == nil {
		ch.weights, err = family.Weights(v.source.family)
		if err != nil {
			return nil, err
		}
	}
	given, err := v.readConstraints(ctx, &v.costs, &v.source, ch)
	if err != nil {
		return nil, err
	}
	for _, p := range v.proofs[ch] {
		var constraints []verify.Constraint
		for _, c := range given {
			constraints = append(constraints, verify.Constraint(c))
		}
		claim, err := p.claim(ch, constraints)
		if err == nil && v.costs.varied >= 0 {
			constraints[v.costs.varied].Budget, err = p.budgetAmong(v.costs.variedBudgets())
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		claim.KeepRows = v.keepsRows()
		checks = append(checks, func(ctx context.Context, options *verify.Options) (*verdict, error) {
			report, err := verify.Capacity(ctx, ch.weights, claim, options)
			if err != nil {
				return nil, err
			}
			if report.Confirmed() {
				v.status.warn(p.name, p.oddities(&claim)...)
			}
			return newCapacityVerdict(ch, p, &claim, report), nil
		})
	}
	return checks, nil
}

// keepsRows is false for samples and families, which are rescaled whatever --rows says.
func (v *verifier) keepsRows() bool {
	isMatrix := v.source.paths != nil && !v.source.samples
	return isMatrix && v.source.matrix.Rows == format.KeepRows
}

// budgetAmong is the result's own budget if it is a point of a curve, which must be one that the flags give.
func (p *storedProof) budgetAmong(given []float64) (float64, error) {
	if p.Budget == nil {
		if len(given) > 1 {
			return 0, errors.New(`it has no "budget", so it is no point of a curve; give one budget, not a list`)
		}
		return given[0], nil
	}
	// The points of a range may differ in their last bits from one machine to another.
	const sameWithin = 1e-13
	own := float64(*p.Budget)
	same := func(budget float64) bool { return budget == own || math.Abs(budget/own-1) <= sameWithin }
	if !slices.ContainsFunc(given, same) {
		return 0, fmt.Errorf("it is for a budget of %v; give --budget or --equal as the curve had it", *p.Budget)
	}
	return own, nil
}

func (v *verifier) progress(name string) func(done float64) {
	start := time.Now()
	return func(done float64) {
		line := fmt.Sprintf("checking %s: %.1f%% done", printable(name), 100*done)
		if done > 0 {
			left := time.Since(start).Seconds() * (1 - done) / done
			line += fmt.Sprintf(", %.0f s left", left)
		}
		v.status.show(func() string { return line })
	}
}
