package command

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alphacap/alphacap/internal/atomicfile"
)

// A destination stands where standard output does. With --output it holds back whatever
// a subcommand prints, and writes it in one step at the end.
type destination struct {
	stdout io.Writer
	path   string        // of --output
	held   *bytes.Buffer // nil while the result goes to standard output
	stream *os.File      // a device, pipe or descriptor, which cannot be replaced
}

// addOutputFlag gives --output to every subcommand of root. The path is opened after root's own checks.
func (a *app) addOutputFlag(root *cobra.Command) {
	root.PersistentFlags().StringVar(&a.destination.path, "output", "", "write the result to `FILE`, in one step, and not to standard output")
	check := root.PersistentPreRunE
	root.PersistentPreRunE = func(command *cobra.Command, args []string) error {
		if err := check(command, args); err != nil {
			return err
		}
		return a.openOutput(command, args)
	}
}

func (a *app) openOutput(command *cobra.Command, args []string) error {
	path := a.destination.path
	switch {
	case !command.Flags().Changed("output") || path == "-" || !a.speaks():
		return nil
	case path == "":
		return errors.New("--output needs the name of a file, as in --output result.json")
	}
	if err := refuseOverwriting(path, command, args); err != nil {
		return err
	}
	outliveClosedPipes()
	a.status.show(func() string { return "opening " + printable(path) })
	defer a.status.show(nil)
	if err := a.destination.open(command.Context()); err != nil {
		a.started = true // as with any other file, that is no fault of usage
		return fmt.Errorf("the result cannot go to --output: %w", err)
	}
	return nil
}

// refuseOverwriting protects the files that the command line names for other purposes.
// Only that of --initial may be replaced, by the result that goes on from it.
func refuseOverwriting(path string, command *cobra.Command, args []string) (err error) {
	isPath := func(other string) bool { return sameFile(path, other) }
	if slices.ContainsFunc(args, isPath) {
		return fmt.Errorf("--output would replace %s, which is to be read", path)
	}
	command.Flags().Visit(func(flag *pflag.Flag) {
		kind, _ := pflag.UnquoteUsage(flag)
		if kind != "FILE" || flag.Name == "output" || flag.Name == "initial" {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		if slices.ContainsFunc(values, isPath) {
			err = fmt.Errorf("--output would replace %s, which is the file of --%s", path, flag.Name)
		}
	})
	return err
}

// sameFile reports whether two paths lead to one regular file, or would once it is made.
func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return first.Mode().IsRegular() && os.SameFile(first, second)
	}
	fromA, firstErr := atomicfile.Follow(a)
	fromB, secondErr := atomicfile.Follow(b)
	return firstErr == nil && secondErr == nil && fromA[len(fromA)-1] == fromB[len(fromB)-1]
}

// open refuses a bad path before any work is done.
func (d *destination) open(ctx context.Context) (err error) {
	d.stream, err = openStream(ctx, d.path)
	if err == nil && d.stream == nil {
		err = atomicfile.Check(d.path)
	}
	if err == nil {
		d.held = new(bytes.Buffer)
	}
	return err
}

// openStream returns nil for a path that is to be replaced. Like the shell, it waits for a named pipe's reader.
func openStream(ctx context.Context, path string) (*os.File, error) {
	inherited, err := openDescriptor(path)
	if inherited != nil || err != nil {
		return inherited, err
	}
	info, err := os.Stat(path)
	if err != nil || info.Mode()&(fs.ModeCharDevice|fs.ModeNamedPipe) == 0 {
		return nil, nil
	}
	return interruptibly(ctx, func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY, 0) })
}

func (d *destination) Write(text []byte) (int, error) {
	if d.held == nil {
		return d.stdout.Write(text)
	}
	return d.held.Write(text)
}

// close writes what was held back. If that fails, it goes to standard output after all.
func (d *destination) close() error {
	if d.held == nil {
		return nil
	}
	err := d.deliver(d.held.Bytes())
	if err == nil {
		return nil
	}
	if _, stdoutErr := d.held.WriteTo(d.stdout); stdoutErr != nil {
		return fmt.Errorf("%w; and then %w", err, stdoutErr)
	}
	return fmt.Errorf("%w; it went to standard output instead", err)
}

func (d *destination) deliver(result []byte) error {
	switch {
	case len(result) == 0 && d.stream != nil:
		d.stream.Close()
		return nil
	case len(result) == 0:
		return nil // a run without a result leaves the file as it was
	case d.stream != nil:
		_, err := d.stream.Write(result)
		return cmp.Or(err, d.stream.Close())
	}
	return atomicfile.Write(d.path, result)
}
