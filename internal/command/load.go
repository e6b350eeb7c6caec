package command

import (
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/capacity/format"
	"github.com/alphacap/alphacap/capacity/verify"
)

// A labelled is a channel with what its file said about it.
type labelled struct {
	*capacity.Channel
	distortions     *format.Distortions // in place of the channel
	name            string
	group           *label // nil without --by or --stack
	inputs, outputs []string
	reading         string // what was read; empty for a generated channel
	warnings        []string
	rowSums         []float64      // as the file gave them
	counts          *format.Counts // nil unless they are whole
	samples         float64        // their number, with --samples
	weights         verify.Matrix  // as the file gave them, if they were asked for
	file            io.Closer
}

// Dims serves a table of distortions too.
func (l *labelled) Dims() (rows, cols int) {
	if l.distortions != nil {
		return l.distortions.Letters, l.distortions.Reproductions
	}
	return l.Channel.Dims()
}

// close reports a mapped file that has changed.
func (l *labelled) close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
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
	if a.crew != nil {
		return nil, "", usagef("every rank must read the file, so it cannot be %s", standardInput)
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

// readFile opens a path, and has read take it in, unless the context ends first.
func readFile[T any](ctx context.Context, a *app, path string, read func(r io.Reader, name string) (T, error)) (T, error) {
	return interruptibly(ctx, func() (result T, err error) {
		r, name, err := a.open(path)
		if err != nil {
			return result, err
		}
		defer r.Close()
		return read(r, name)
	})
}

// load returns one channel, or with --by or --stack one for each group.
func (a *app) load(ctx context.Context, f *sourceFlags) ([]*labelled, error) {
	if f.matrix.Rows == format.KeepRows && (f.paths == nil || f.samples) {
		a.status.warn("--rows as-is", "it has no effect here: the rows of --channel and of --samples always sum to 1")
	}
	if f.paths == nil {
		a.status.show(func() string { return "generating the channel" })
		ch, err := a.generate(ctx, f.family)
		return []*labelled{{Channel: ch, name: f.family}}, err
	}
	f.matrix.Progress = func(bytes int64) {
		a.status.show(func() string { return fmt.Sprintf("reading: %.1f MB", float64(bytes)/1e6) })
	}
	f.sample.Progress = f.matrix.Progress
	channels, err := a.read(ctx, f)
	eachRankHasAll := a.crew != nil && (f.samples || f.stack > 0)
	for _, ch := range channels {
		a.status.warn(ch.name, ch.warnings...)
		if eachRankHasAll && err == nil {
			ch.Channel, err = ch.OnCluster(a.crew)
		}
	}
	return channels, err
}

func (a *app) generate(ctx context.Context, spec string) (*capacity.Channel, error) {
	if a.crew != nil {
		return family.NewShard(ctx, a.crew, spec)
	}
	return family.New(ctx, spec)
}

func (a *app) read(ctx context.Context, f *sourceFlags) ([]*labelled, error) {
	if f.samples {
		return interruptibly(ctx, func() ([]*labelled, error) { return a.readSamples(ctx, f) })
	}
	path := f.paths[0]
	if f.isDistortions || f.stack > 0 || path == "-" {
		return readFile(ctx, a, path, func(r io.Reader, name string) ([]*labelled, error) { return f.readStream(ctx, r, name) })
	}
	var m *format.Matrix
	var err error
	if a.crew != nil {
		m, err = format.OpenShard(ctx, a.crew, path, &f.matrix) // ranks may speak only on this goroutine
	} else {
		f.matrix.Map = !f.needsRowSums || f.matrix.Rows == format.NormalizeRows
		m, err = interruptibly(ctx, func() (*format.Matrix, error) { return format.OpenMatrix(ctx, path, &f.matrix) })
	}
	return labelMatrix(m, path), err
}

// readStream reads all but samples. The channels of a stack are named by their index from 1.
func (f *sourceFlags) readStream(ctx context.Context, r io.Reader, name string) (channels []*labelled, err error) {
	if f.isDistortions {
		d, err := format.ReadDistortions(ctx, r, name, &f.matrix)
		if err != nil {
			return nil, err
		}
		return []*labelled{{distortions: d, name: name, inputs: d.LetterLabels, outputs: d.ReproductionLabels, reading: d.Reading, warnings: d.Warnings}}, nil
	}
	if f.stack == 0 {
		m, err := format.ReadMatrix(ctx, r, name, &f.matrix)
		return labelMatrix(m, name), err
	}
	stack, err := format.ReadMatrixStack(ctx, r, name, f.stack, &f.matrix)
	for i, m := range stack {
		channels = append(channels, labelMatrix(m, name)...)
		channels[i].setGroup(strconv.Itoa(i + 1))
	}
	return channels, err
}

// labelMatrix returns a list of one, or given nil of none.
func labelMatrix(m *format.Matrix, name string) []*labelled {
	if m == nil {
		return nil
	}
	return []*labelled{{
		Channel: m.Channel, name: name, inputs: m.InputLabels, outputs: m.OutputLabels,
		reading: m.Reading, warnings: m.Warnings, rowSums: m.RowSums, counts: m.Counts, weights: m.Weights, file: m,
	}}
}

func (l *labelled) setGroup(group string) {
	l.group, l.name = new(label(group)), fmt.Sprintf("%s, group %q", l.name, group)
}

func (a *app) readSamples(ctx context.Context, f *sourceFlags) (channels []*labelled, err error) {
	var files []io.Reader
	var names []string
	for _, path := range f.paths {
		r, name, err := a.open(path)
		if err != nil {
			return nil, err
		}
		defer r.Close()
		files, names = append(files, r), append(names, name)
	}
	var s *format.Samples
	switch {
	case f.sample.Layout == format.InFiles:
		s, err = format.ReadSampleFiles(ctx, files, names, &f.sample)
	case len(files) == 2:
		s, err = format.ReadSampleLists(ctx, files[0], files[1], names[0], names[1], &f.sample)
	case f.by == "":
		s, err = format.ReadSamples(ctx, files[0], names[0], &f.sample)
	default:
		groups, err := format.ReadSampleGroups(ctx, files[0], names[0], f.by, &f.sample)
		for i, s := range groups {
			channels = append(channels, labelSamples(s, names[0]))
			channels[i].setGroup(s.Group)
		}
		return channels, err
	}
	if err != nil {
		return nil, err
	}
	if len(names) > 2 {
		names = []string{names[0], counted(len(names)-1, "more file")}
	}
	return []*labelled{labelSamples(s, strings.Join(names, " and "))}, nil
}

func labelSamples(s *format.Samples, name string) *labelled {
	l := &labelled{
		Channel: s.Channel, name: name, inputs: s.InputLabels, outputs: s.OutputLabels,
		reading: s.Reading, warnings: s.Warnings, rowSums: s.RowSums, counts: s.Counts, weights: s.Weights, samples: s.Total,
	}
	if s.Counts == nil && s.Total < 1<<53 {
		l.warnings = append(l.warnings, "the counts are not all whole numbers, and were taken for weights; if that column is a second output, join it with +, as in --columns IN,A+B")
	}
	return l
}
