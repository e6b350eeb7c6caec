package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/reading"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/verify"
)

// RowPolicy says what to do with rows that do not sum to exactly 1.
type RowPolicy int

const (
	// CheckRows (--rows check) rescales rows within 1% of 1, with a warning
	// beyond 1e-6, and refuses the others.
	CheckRows RowPolicy = iota
	// NormalizeRows (--rows normalize) takes any weights or counts.
	NormalizeRows
	// KeepRows (--rows as-is) is like CheckRows but leaves the rows unscaled.
	KeepRows
)

// MatrixOptions say how to read a matrix. The zero value is the default.
type MatrixOptions struct {
	Dialect
	// Labels (--labels) says whether a table's first column names the rows.
	// Like Header, it speaks of the file as it stands, before Transpose.
	Labels Presence
	// Transpose (--transpose) says that the file has one column per input.
	Transpose bool
	// Rows (--rows) is the policy for row sums.
	Rows RowPolicy
	// DropEmptyRows (--empty-rows drop) leaves out the inputs whose entries are
	// all 0, and names them in a warning. Otherwise they are an error.
	DropEmptyRows bool
	// DropRows (--drop-row) and DropColumns (--drop-column) are set aside. Each is a name,
	// or a number from 1 that counts the table as it stands, with its header and labels.
	DropRows, DropColumns []string
	// KeepSummaries (--summaries no) reads as data what looks like a total or a score.
	KeepSummaries bool
	// Variable (--variable) names the array to read from a MAT, Octave or .npz
	// file that holds several.
	Variable string
	// MemoryBudget is the size in bytes, at 8 for each entry, above which
	// OpenMatrix leaves a .npy array in its file. The default is a quarter of
	// the memory that is available.
	MemoryBudget int64
	// Map lets OpenMatrix map a large .npy array of floats instead of loading it. The file must then stay
	// as it is, and the channel must not be used after [Matrix.Close]. There are RowSums only under NormalizeRows.
	Map bool
	// KeepWeights asks for [Matrix.Weights], which takes a copy of what is read into memory.
	KeepWeights bool
	// Progress, if set, is called often, but never concurrently, with the number
	// of the file's bytes read so far.
	Progress func(bytes int64)
}

// Matrix is a channel that was read from a file.
type Matrix struct {
	Channel *capacity.Channel
	// InputLabels and OutputLabels name the channel's rows and columns. Each is
	// nil if the file has no such labels, except that after dropping empty rows
	// the inputs are named by their place in the file, as in "row 3".
	InputLabels, OutputLabels []string
	// Reading is a phrase for the user that says what was read: the format, the
	// shape, and whatever was set aside. It is safe to print. Its wording may change.
	Reading string
	// RowSums has the sum of each input's entries as the file gave them,
	// which is +Inf if it overflows.
	RowSums []float64
	// Counts is nil unless the entries are whole numbers that were read into
	// memory with NormalizeRows.
	Counts *Counts
	// Weights are the entries before any rescaling, for package verify, if KeepWeights asked for
	// them. A rank that reads only its own rows has none.
	Weights verify.Matrix
	// Warnings are for the user. They are safe to print and do not name the file.
	Warnings []string

	file io.Closer
}

// FileBacked reports whether the channel reads its rows from the file as it is used.
func (m *Matrix) FileBacked() bool { return m.file != nil }

// Close releases the file of a file-backed channel, whose rows give errors
// from then on, or if it was mapped must not be read any more. It reports whether a mapped
// file has changed meanwhile, which voids any result. It does nothing to any other channel.
func (m *Matrix) Close() error {
	if m.file == nil {
		return nil
	}
	return m.file.Close()
}

// ReadMatrix reads a channel matrix, one row per input, in any supported
// format. The name is for errors.
func ReadMatrix(ctx context.Context, r io.Reader, name string, options *MatrixOptions) (*Matrix, error) {
	m, err := first(orZero(options).read(ctx, r, 0))
	return m, inFile(name, err)
}

// ReadMatrixStack (--stack) is [ReadMatrix] for each index of one axis, from 1 to 3,
// of an array of three dimensions. The other two axes are the inputs and the outputs.
func ReadMatrixStack(ctx context.Context, r io.Reader, name string, axis int, options *MatrixOptions) ([]*Matrix, error) {
	if axis < 1 || axis > 3 {
		return nil, inFile(name, fmt.Errorf("the axis of a stack must be 1, 2 or 3, not %d", axis))
	}
	stack, err := orZero(options).read(ctx, r, axis)
	return stack, inFile(name, err)
}

func (o MatrixOptions) check() (reading.Options, error) {
	how, err := o.options(o.Labels, o.Variable)
	how.Transpose, how.Normalize, how.KeepRows, how.DropEmptyRows = o.Transpose, o.Rows == NormalizeRows, o.Rows == KeepRows, o.DropEmptyRows
	how.DropRows, how.DropColumns, how.KeepSummaries, how.Progress = o.DropRows, o.DropColumns, o.KeepSummaries, o.Progress
	switch {
	case o.Rows < CheckRows || o.Rows > KeepRows:
		err = errors.New("the option Rows must be CheckRows, NormalizeRows or KeepRows")
	case o.MemoryBudget < 0:
		err = errors.New("the memory budget is negative")
	}
	return how, err
}

func (o MatrixOptions) read(ctx context.Context, r io.Reader, axis int) ([]*Matrix, error) {
	how, err := o.check()
	if err != nil {
		return nil, err
	}
	how.Stack = axis
	grids, err := how.Matrices(ctx, r)
	if err != nil {
		return nil, err
	}
	stack := make([]*Matrix, len(grids))
	for i, g := range grids {
		stack[i], err = o.toMatrix(how, g)
		if err != nil && axis > 0 {
			err = fmt.Errorf("channel %d of the stack: %w", i+1, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return stack, nil
}

// toMatrix makes a channel of a grid, which it uses up.
func (o MatrixOptions) toMatrix(how reading.Options, g *grid.Grid) (*Matrix, error) {
	sums, err := how.Prepare(g)
	if err != nil {
		return nil, err
	}
	m := &Matrix{RowSums: sums}
	if o.Rows == NormalizeRows {
		m.Counts = countsOf(g)
	}
	if o.KeepWeights {
		m.Weights, err = weightsOf(g)
	}
	if err == nil {
		m.Channel, err = newChannel(g, channelOptions[o.Rows])
	}
	if refused, ok := errors.AsType[*capacity.RowError](err); ok {
		return nil, how.Explain(g, refused.Row, sums[refused.Row])
	} else if err != nil {
		return nil, err
	}
	return m.describe(how, g), nil
}

// describe adds what is known of the channel's grid, and returns m.
func (m *Matrix) describe(how reading.Options, g *grid.Grid) *Matrix {
	how.WarnOfRowSums(g, m.Channel)
	m.InputLabels, m.OutputLabels, m.Reading, m.Warnings = g.RowLabels, g.ColLabels, reading.Describe(g, "input", "output"), g.Warnings
	return m
}

// weightsOf keeps the values of a sparse or row-major grid, which its channel may rescale in place. Repeated entries stay apart.
func weightsOf(g *grid.Grid) (verify.Matrix, error) {
	if err := memory.Check("a copy of the weights", 12*float64(len(g.Values))); err != nil {
		return verify.Matrix{}, err
	}
	if !g.Sparse {
		return verify.Dense(g.Rows, g.Cols, slices.Clone(g.Values)), nil
	}
	start, columns := tally.SortByRow(g.RowOf, g.ColOf, tally.Identity(g.Rows))
	_, values := tally.SortByRow(g.RowOf, g.Values, tally.Identity(g.Rows))
	return verify.Sparse(g.Rows, g.Cols, start, columns, values), nil
}

func newChannel(g *grid.Grid, options []capacity.ChannelOption) (*capacity.Channel, error) {
	if g.Sparse {
		builder := capacity.NewBuilder(g.Rows, g.Cols)
		for e := range g.Entries() {
			builder.Add(e.Row, e.Col, e.Value)
		}
		g.RowOf, g.ColOf, g.Values = nil, nil, nil
		return builder.Channel(options...)
	}
	return capacity.NewDense(g.Rows, g.Cols, g.Values, append(options, capacity.NoCopy)...)
}

var channelOptions = map[RowPolicy][]capacity.ChannelOption{NormalizeRows: {capacity.NormalizeRows}, KeepRows: {capacity.KeepRows}}
