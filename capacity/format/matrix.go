package format

import (
	"context"
	"errors"
	"io"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/bundle"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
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
	// Variable (--variable) names the array to read from a MAT, Octave or .npz
	// file that holds several.
	Variable string
	// MemoryBudget is the size in bytes, at 8 for each entry, above which
	// OpenMatrix leaves a .npy array in its file. The default is a quarter of
	// the memory that is available.
	MemoryBudget int64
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
// from then on. It does nothing to any other channel.
func (m *Matrix) Close() error {
	if m.file == nil {
		return nil
	}
	return m.file.Close()
}

// ReadMatrix reads a channel matrix, one row per input, in any supported
// format. The name is for errors.
func ReadMatrix(ctx context.Context, r io.Reader, name string, options *MatrixOptions) (*Matrix, error) {
	o := orZero(options)
	m, err := o.read(ctx, r)
	if err != nil {
		return nil, inFile(name, err)
	}
	return m, nil
}

func (o MatrixOptions) check() (table.Dialect, error) {
	switch {
	case o.Rows < CheckRows || o.Rows > KeepRows:
		return table.Dialect{}, errors.New("the option Rows must be CheckRows, NormalizeRows or KeepRows")
	case o.MemoryBudget < 0:
		return table.Dialect{}, errors.New("the memory budget is negative")
	}
	return o.forTable(o.Labels)
}

func (o MatrixOptions) read(ctx context.Context, r io.Reader) (*Matrix, error) {
	dialect, err := o.check()
	if err != nil {
		return nil, err
	}
	g, err := request{
		encoding: o.Encoding, dialect: dialect, progress: o.Progress, readTable: o.readTable,
		variables: bundle.Chooser{Name: o.Variable, Kind: grid.Matrix},
	}.read(ctx, r)
	if err != nil {
		return nil, err
	}
	return o.toMatrix(g)
}

func (o MatrixOptions) readTable(lines *text.Lines, preview []string, dialect table.Dialect) (*grid.Grid, error) {
	scanner, err := table.NewScanner(lines, preview, dialect)
	if err != nil {
		return nil, err
	}
	return table.ReadMatrix(scanner, dialect, table.Goal{ByColumn: o.Transpose, AnyWeights: o.Rows == NormalizeRows, EmptyRows: o.DropEmptyRows})
}

// toMatrix makes a channel of a grid, which it uses up.
func (o MatrixOptions) toMatrix(g *grid.Grid) (*Matrix, error) {
	if o.Transpose {
		g.Transpose()
	}
	if g.Sparse && g.Rows > len(g.Values) && !o.DropEmptyRows {
		return nil, o.refuseEmptyRow(g)
	}
	if err := g.CheckUnlisted(max(g.Rows, g.Cols)); err != nil {
		return nil, err
	}
	if err := g.MakeRowMajor(); err != nil {
		return nil, err
	}
	sums, err := sumGrid(g)
	if err != nil {
		return nil, err
	}
	if err := o.judge(g, sums); err != nil {
		return nil, err
	}
	if o.DropEmptyRows {
		_, sums.rows = o.dropEmptyRows(g, sums.rows)
	}
	var counts *Counts
	if o.Rows == NormalizeRows {
		counts = countsOf(g)
	}
	o.warnOfShape(g, sums) // before the channel rescales the values
	var weights verify.Matrix
	if o.KeepWeights {
		if weights, err = weightsOfGrid(g); err != nil {
			return nil, err
		}
	}
	channel, err := newChannel(g, o.Rows.channelOptions())
	if refused, ok := errors.AsType[*capacity.RowError](err); ok {
		// Repeated entries can overflow, and a sum can round across the limit.
		return nil, refuseRow(g, refused.Row, "%s cannot be made a distribution: its sum is %v", o.rowName(g, refused.Row), sums.rows[refused.Row])
	} else if err != nil {
		return nil, err
	}
	o.warnOfRowSums(g, channel)
	return &Matrix{
		Channel: channel, InputLabels: g.RowLabels, OutputLabels: g.ColLabels,
		Reading: describe(g), RowSums: sums.rows, Counts: counts, Weights: weights, Warnings: g.Warnings,
	}, nil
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

func (p RowPolicy) channelOptions() []capacity.ChannelOption {
	switch p {
	case NormalizeRows:
		return []capacity.ChannelOption{capacity.NormalizeRows}
	case KeepRows:
		return []capacity.ChannelOption{capacity.KeepRows}
	}
	return nil
}
