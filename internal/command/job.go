package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/alphacap/alphacap/internal/atomicfile"
	"github.com/alphacap/alphacap/internal/pagefault"
	"github.com/alphacap/alphacap/internal/tier"
)

// A job is a subcommand that works on one channel, or on each group's.
type job struct {
	source sourceFlags
	output outputFlags
	// check vets the job's own flags before anything is read.
	check func() error
	// identify, if not nil, may change how the source is read.
	identify func(ctx context.Context) error
	// prepare, if not nil, sees all the channels before the work on the first.
	prepare func(ctx context.Context, channels []*labelled) error
	// work returns an error beside a result if it ended early.
	work func(ctx context.Context, ch *labelled) (*presentation, error)
}

func (a *app) newCommand(command *cobra.Command, j *job) *cobra.Command {
	if j.source.isDistortions {
		command.Use += " FILE [flags]"
	} else {
		command.Use += " [FILE | - | --channel FAMILY:ARGS] [flags]"
	}
	command.Args = cobra.ArbitraryArgs
	command.Flags().SortFlags = false
	j.output.register(command)
	j.source.register(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := errors.Join(tier.ErrSetting, j.source.check(command, args), j.output.check(), j.check()); err != nil {
			return err
		}
		if j.source.isGrouped() && j.output.plot != "" {
			return errors.New("--plot draws one channel, not a --stack; in place of --by, choose a group with --where")
		}
		a.started = true
		return a.runJob(command.Context(), j)
	}
	return command
}

func (a *app) runJob(ctx context.Context, j *job) error {
	if j.output.plot != "" && a.speaks() {
		if err := atomicfile.Check(j.output.plot); err != nil {
			return fmt.Errorf("the picture of --plot cannot be written: %w", err)
		}
	}
	if j.identify != nil {
		if err := j.identify(ctx); err != nil {
			return err
		}
	}
	channels, err := a.load(ctx, &j.source)
	if err != nil {
		return err
	}
	var results []*presentation
	var early error
	fault := pagefault.Catch(func() { results, early = j.workOn(ctx, channels) })
	if err := cmp.Or(channels[0].close(), fault); err != nil {
		return fmt.Errorf("%s: %w", channels[0].name, err)
	}
	if results == nil {
		return early
	}
	if !a.speaks() {
		return early
	}
	result := results[0]
	if j.source.isGrouped() {
		result = joinGroups(channels, results)
	}
	return cmp.Or(a.present(&j.output, result), early)
}

// workOn returns a result for each channel and the first reason to have ended early, or else only an error.
func (j *job) workOn(ctx context.Context, channels []*labelled) (results []*presentation, early error) {
	if j.prepare != nil {
		if err := j.prepare(ctx, channels); err != nil {
			return nil, err
		}
	}
	for _, ch := range channels {
		result, err := j.work(ctx, ch)
		if result == nil && ch.group != nil {
			return nil, fmt.Errorf("group %q: %w", *ch.group, err)
		}
		if result == nil {
			return nil, err
		}
		results, early = append(results, result), cmp.Or(early, err)
	}
	return results, early
}

// joinGroups makes one array, one table or one text of the groups' results.
func joinGroups(channels []*labelled, results []*presentation) *presentation {
	all := &presentation{isList: true}
	for _, result := range results {
		all.objects = append(all.objects, result.objects...)
	}
	all.csv = func() (table [][]string) {
		for i, result := range results {
			rows := result.csv()
			if i == 0 {
				table = append(table, append([]string{"group"}, rows[0]...))
			}
			for _, row := range rows[1:] {
				table = append(table, append([]string{spreadsheetText(string(*channels[i].group))}, row...))
			}
		}
		return table
	}
	all.text = func(w io.Writer) {
		for i, result := range results {
			if i > 0 {
				printRow(w)
			}
			printRow(w, "group "+printable(string(*channels[i].group)))
			result.text(w)
		}
	}
	return all
}
