package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/capacity/format"
	"github.com/spf13/cobra"
)

// sourceFlags say where the channel comes from, and what the work on it may use.
type sourceFlags struct {
	path, family string
	matrix       format.MatrixOptions
	samples      bool
	columns      []string
	bins         int

	workers int
	timeout time.Duration
}

func (f *sourceFlags) register(command *cobra.Command) {
	flags, m := command.Flags(), &f.matrix
	flags.StringVar(&f.family, "channel", "", "generate the channel `FAMILY:ARGS`, one of\n"+strings.Join(family.Forms(), "\n"))
	var names []string
	for _, form := range family.Forms() {
		names = append(names, form[:strings.Index(form, ":")+1]+"\t"+form)
	}
	complete(command, "channel", names, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveNoSpace)
	addChoice(command, &m.Rows, "rows", "check", "what to do about row sums", map[string]format.RowPolicy{
		"check": format.CheckRows, "normalize": format.NormalizeRows, "as-is": format.KeepRows,
	})
	flags.BoolVar(&m.Transpose, "transpose", false, "the file has one column for each input")
	addChoice(command, &m.DropEmptyRows, "empty-rows", "refuse", "what to do about inputs with no counts", map[string]bool{"refuse": false, "drop": true})
	flags.StringVar(&m.Variable, "variable", "", "the `NAME` of the array in a MAT, Octave or .npz file")
	flags.BoolVar(&f.samples, "samples", false, "the file lists observed (input, output) pairs")
	addFlag(command, &f.columns, "columns", "IN,OUT[,COUNT]", "", "the columns of the samples, by name or number (default 1,2)", parseColumns)
	addFlag(command, &f.bins, "bins", "N", "", "cut a numeric output into N bins of equal width", parseCount)
	presence := map[string]format.Presence{"auto": format.Detect, "yes": format.Present, "no": format.Absent}
	addChoice(command, &m.Header, "header", "auto", "whether the first row names the columns", presence)
	addChoice(command, &m.Labels, "labels", "auto", "whether the first column names the rows", presence)
	addFlag(command, &m.Delimiter, "delimiter", "CHAR", "", "comma, semicolon, tab, space or a character (default detected)", parseDelimiter)
	addChoice(command, &m.Decimal, "decimal", "auto", "the decimal mark", map[string]rune{"auto": 0, "point": '.', "comma": ','})
	addChoice(command, &m.NoComments, "comments", "yes", "whether # and % start comments", map[string]bool{"yes": false, "no": true})
	flags.StringVar(&m.Encoding, "encoding", "", "the `NAME` of the text's encoding (default detected)")

	addFlag(command, &f.timeout, "timeout", "D", "", "limit the time after reading, as in 30s (default none)", parseDuration)
	addFlag(command, &f.workers, "workers", "N", "", "threads (default GOMAXPROCS)", parseZeroCount)
	addFlag(command, &m.MemoryBudget, "memory", "SIZE", "", "for cached rows and the Newton system (default 1GiB);\na larger .npy file is not loaded", parseSize)
}

// given returns the first of the flags that the user has set.
func given(command *cobra.Command, names ...string) string {
	for _, name := range names {
		if command.Flags().Changed(name) {
			return "--" + name
		}
	}
	return ""
}

func (f *sourceFlags) check(command *cobra.Command, args []string) error {
	generated := command.Flags().Changed("channel")
	switch {
	case generated && len(args) > 0:
		return errors.New("give a file or --channel, not both")
	case generated:
		if flag := given(command, "transpose", "samples", "columns", "bins", "header", "labels", "delimiter", "decimal", "encoding", "shuffles", "comments", "empty-rows", "variable"); flag != "" {
			return fmt.Errorf("%s is for files, not for --channel", flag)
		}
		return nil
	case len(args) == 0 || args[0] == "":
		return errors.New("give a file, - for standard input, or --channel FAMILY:ARGS")
	}
	f.path = args[0]
	if flag := given(command, "columns", "bins", "shuffles"); flag != "" && !f.samples {
		return fmt.Errorf("%s needs --samples", flag)
	}
	if flag := given(command, "transpose", "labels", "empty-rows", "variable"); flag != "" && f.samples {
		return fmt.Errorf("%s is for matrices; with --samples, choose the input and output by --columns", flag)
	}
	return nil
}

// limit starts the clock of --timeout. That comes after all reading, so that there is always a result to print.
func (f *sourceFlags) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, f.timeout)
}

// A labelled is a channel with what its file said about it.
type labelled struct {
	*capacity.Channel
	name            string
	inputs, outputs []string
	reading         string // what was read; empty for a generated channel
	samples         *format.Samples
	close           func() error
}

// input names a row, counting from 1 if the file has no labels.
func (l *labelled) input(x int) string {
	if l.inputs == nil {
		return strconv.Itoa(x + 1)
	}
	return l.inputs[x]
}

func (l *labelled) inputCount() int {
	rows, _ := l.Dims()
	return rows
}

const standardInput = "standard input"

// open takes - for standard input, which can be read only once.
func (a *app) open(path string) (r io.ReadCloser, name string, err error) {
	if path != "-" {
		file, err := os.Open(path)
		return file, path, err
	}
	if a.stdin == nil {
		return nil, "", usagef("only one file can be %s", standardInput)
	}
	r, a.stdin = io.NopCloser(a.stdin), nil
	return r, standardInput, nil
}

// interruptibly returns when the context ends, even if read is blocked on a pipe or a terminal.
func interruptibly[T any](ctx context.Context, read func() (T, error)) (result T, err error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = read()
		done <- err
	}()
	select {
	case err = <-done:
		return value, err
	case <-ctx.Done():
		return result, ctx.Err()
	}
}

func (a *app) load(ctx context.Context, f *sourceFlags) (*labelled, error) {
	l := &labelled{name: f.family, close: func() error { return nil }}
	if f.path == "" {
		a.status.show(func() string { return "generating the channel" })
		var err error
		l.Channel, err = family.New(ctx, f.family)
		return l, err
	}
	f.matrix.Progress = func(bytes int64) {
		a.status.show(func() string { return fmt.Sprintf("reading: %.1f MB", float64(bytes)/1e6) })
	}
	warnings, err := interruptibly(ctx, func() ([]string, error) {
		if f.samples {
			return a.readSamples(ctx, f, l)
		}
		return a.readMatrix(ctx, f, l)
	})
	if err != nil {
		return nil, err
	}
	a.status.warn(l.name, warnings...)
	return l, nil
}

func (a *app) readMatrix(ctx context.Context, f *sourceFlags, l *labelled) (warnings []string, err error) {
	var m *format.Matrix
	if l.name = f.path; f.path == "-" {
		var r io.Reader
		if r, l.name, err = a.open(f.path); err == nil {
			m, err = format.ReadMatrix(ctx, r, l.name, &f.matrix)
		}
	} else {
		m, err = format.OpenMatrix(ctx, f.path, &f.matrix)
	}
	if err != nil {
		return nil, err
	}
	l.Channel, l.inputs, l.outputs, l.close = m.Channel, m.InputLabels, m.OutputLabels, m.Close
	l.reading = m.Reading
	return m.Warnings, nil
}

func (a *app) readSamples(ctx context.Context, f *sourceFlags, l *labelled) (warnings []string, err error) {
	r, name, err := a.open(f.path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var columns [3]string
	copy(columns[:], f.columns)
	s, err := format.ReadSamples(ctx, r, name, &format.SampleOptions{
		Dialect: f.matrix.Dialect, Input: columns[0], Output: columns[1], Count: columns[2], Bins: f.bins, Progress: f.matrix.Progress,
	})
	if err != nil {
		return nil, err
	}
	l.name, l.Channel, l.inputs, l.outputs, l.samples = name, s.Channel, s.InputLabels, s.OutputLabels, s
	return s.Warnings, nil
}
