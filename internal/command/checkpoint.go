package command

import (
	"errors"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

type checkpointFlags struct {
	path  string
	every time.Duration
}

// A log of progress gets no more lines than one in this time.
const logAtMostEvery = time.Second

func (f *checkpointFlags) register(command *cobra.Command) {
	command.Flags().StringVar(&f.path, "checkpoint", "", "save the state in `FILE` now and then, and go on from it if it exists")
	addFlag(command, &f.every, "checkpoint-every", "D", capacity.DefaultCheckpointEvery.String(), "the time between saves, and between lines of progress in a log", parseDuration)
}

func (f *checkpointFlags) check(command *cobra.Command, source *sourceFlags) error {
	switch flag := given(command, []string{"checkpoint", "checkpoint-every"}); {
	case flag != "" && f.path == "":
		return errors.New(flag + " needs the name of a file, as in --checkpoint run.ckpt")
	case f.path == "-":
		return errors.New("a checkpoint must be a file, not standard input")
	case f.path != "" && source.isGrouped():
		return errors.New("a checkpoint is for one channel, not a --stack; in place of --by, choose a group with --where")
	}
	return nil
}

// apply returns the options for the one solve that is saved. Such a run is long, and often has no terminal.
func (f *checkpointFlags) apply(o capacity.Options, status *statusLine) *capacity.Options {
	if f.path != "" {
		o.Checkpoint, o.CheckpointEvery = f.path, f.every
		o.Warn = func(err error) { status.warn(f.path, "it could not be saved, and the solve goes on: "+err.Error()) }
		status.log(time.Tick(max(f.every, logAtMostEvery)))
	}
	return &o
}
