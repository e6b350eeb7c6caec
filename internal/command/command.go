// Package command is the command line that alphacap and alphacap-mpi share.
package command

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/kernel"
)

const (
	exitBadInput    = 1
	exitBadUsage    = 2
	exitEndedEarly  = 3
	exitUnconfirmed = 4
)

// Main runs the command line of the process, and returns its exit status.
func Main() int {
	spareAddressSpace()
	delayFirstCollection()
	return run(untilSignal(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

func untilSignal(others ...os.Signal) context.Context {
	// One signal often arrives twice, as timeout and some launchers send it to the process and then to its group.
	const echoTime = 100 * time.Millisecond
	ctx, stop := signal.NotifyContext(context.Background(), append(others, os.Interrupt, syscall.SIGTERM)...)
	// A second interrupt ends the process at once.
	context.AfterFunc(ctx, func() { time.AfterFunc(echoTime, stop) })
	return ctx
}

// An app is one run of the command.
type app struct {
	stdin   io.Reader
	stdout  *bufio.Writer
	status  *statusLine
	crew    *crew                 // nil in a process on its own
	vectors map[string]*wholeFile // by path, so that every group can read a pipe
	started bool                  // the command line has been accepted

	destination *destination // of what is written to stdout
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *app {
	d := &destination{stdout: stdout}
	return &app{stdin: stdin, stdout: bufio.NewWriter(d), destination: d, status: newStatusLine(stderr), vectors: map[string]*wholeFile{}}
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := newApp(stdin, stdout, stderr)
	return a.report(a.execute(ctx, a.rootCommand(), args))
}

// An ending is an exit status, and unless that is 0 its reason.
type ending struct {
	status  int
	message string
}

func (a *app) execute(ctx context.Context, root *cobra.Command, args []string) ending {
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.status.out)
	refuseUnknownTopics(root)
	refuseRepeats(root, args)
	a.addOutputFlag(root)
	command, err := root.ExecuteContextC(ctx)
	a.status.close()
	writeErr := cmp.Or(a.stdout.Flush(), a.destination.close())
	if writeErr != nil {
		err = fmt.Errorf("writing the result: %w", writeErr)
	}
	switch {
	case err == nil:
		return ending{}
	case !a.started || errors.As(err, new(usageError)) || errors.Is(err, family.ErrSpec):
		return ending{exitBadUsage, fmt.Sprintf("%s\nRun '%s --help' for usage.", explain(err), command.CommandPath())}
	case errors.As(err, new(unconfirmedError)):
		return ending{exitUnconfirmed, explain(err)}
	case endedEarly(err):
		return ending{exitEndedEarly, explain(err)}
	}
	return ending{exitBadInput, explain(err)}
}

func (a *app) report(end ending) int {
	if end.status != 0 {
		fmt.Fprintln(a.status.out, "alphacap:", end.message)
	}
	return end.status
}

type usageError struct{ error }

func usagef(format string, a ...any) error { return usageError{fmt.Errorf(format, a...)} }

var earlyEnds = []struct {
	cause   error
	message string
}{
	{context.Canceled, "interrupted"},
	{context.DeadlineExceeded, "ended early at the --timeout"},
	{capacity.ErrMaxIterations, "ended early at the iteration limit"},
	{capacity.ErrStalled, "ended early: the bounds will not close further; a larger --tol or --rel-tol can be met"},
}

func endedEarly(err error) bool { return earlyMessage(err) != "" }

func earlyMessage(err error) string {
	for _, end := range earlyEnds {
		if errors.Is(err, end.cause) {
			return end.message
		}
	}
	return ""
}

func explain(err error) string {
	if endedEarly(err) {
		return earlyMessage(err)
	}
	return printableLines(err.Error())
}

func version() string {
	name := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		name = info.Main.Version
	}
	return fmt.Sprintf("%s, backend %s", name, kernel.Backend())
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "alphacap",
		Short: "The capacity of a discrete channel, with proven bounds",
		Long: `Alphacap computes the capacity of a discrete channel: Shannon's, and that of order α
(Sibson's and Arimoto's). It also computes rate–distortion functions.
Every answer comes with bounds and their proof.

A channel is a matrix with one row for each input, a list of observed pairs, or one of
the built-in families. Values are in nats unless they say bits.

Exit status: 0 converged, 1 bad input, 2 bad usage, 3 ended early with a result so far,
4 verify cannot confirm a bound.
ALPHACAP_BACKEND=avx2 or generic caps the instruction set.`,
		Example: `  alphacap solve channel.csv
  alphacap solve --channel gaussian:1024,1024,5 --alpha 2
  alphacap solve --samples timings.txt --shuffles 100
  alphacap curve channel.csv --alpha 0.1:10:30:log --plot curve.svg
  alphacap exponent channel.csv --rate 0:0.5:11
  alphacap distortion table.csv --limit 0:0.5:11 --plot rate.svg`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("name a command: solve, curve, info, exponent, distortion or verify")
		},
	}
	root.AddCommand(a.solveCommand(), a.curveCommand(), a.infoCommand(), a.exponentCommand(), a.distortionCommand(), a.verifyCommand())
	return root
}

// refuseUnknownTopics makes "help nonsense" and "completion nonsense" bad
// usage. Cobra would print help, and succeed.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "completion":
			command.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
		case "help":
			command.Args = func(_ *cobra.Command, topic []string) error {
				if _, rest, err := root.Find(topic); err != nil || len(rest) > 0 {
					return fmt.Errorf("unknown help topic %q", strings.Join(topic, " "))
				}
				return nil
			}
		}
	}
}
