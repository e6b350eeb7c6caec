package reading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Matrices reads the channel of a file as it stands there, or with Stack one for each index.
func (o Options) Matrices(ctx context.Context, r io.Reader) ([]*grid.Grid, error) {
	g, err := o.readGrid(ctx, r)
	if err != nil || o.Stack == 0 {
		return []*grid.Grid{g}, err
	}
	count := []int{g.Rows, g.Cols, g.Depth}[o.Stack-1]
	if count > maxGroups {
		return nil, fault.TooLarge("a stack of "+strconv.Itoa(count), maxGroups, "")
	}
	layers, err := make([]*grid.Grid, count), memory.Check("the stack", 8*float64(len(g.Values)))
	for i := 0; i < count && err == nil; i++ {
		layers[i] = g.Layer(o.Stack-1, i)
		err = o.TrimArray(layers[i])
	}
	if err == nil {
		layers[0].Warnings = append(g.Warnings, layers[0].Warnings...)
	}
	return layers, err
}

// Distortions reads a dense, row-major table of them, with one row for each letter.
func (o Options) Distortions(ctx context.Context, r io.Reader) (*grid.Grid, error) {
	// Their rows have any sum, and a column that is the mean of the others is an erasure.
	o.kind, o.Normalize, o.KeepSummaries = grid.Table, true, true
	g, err := o.readGrid(ctx, r)
	if err != nil {
		return nil, err
	}
	if o.Transpose {
		g.Transpose()
	}
	if err := g.MakeDense(); err != nil {
		return nil, err
	}
	for row := range g.Rows {
		values := g.Values[row*g.Cols:][:g.Cols]
		col := slices.IndexFunc(values, func(d float64) bool { return !(d >= -math.MaxFloat64) })
		line, column := g.Place(row, col)
		switch {
		case col >= 0:
			return nil, fault.At(line, column, "%s has %v for reproduction %d; a distortion must be finite, or inf to forbid the pair", o.rowName(g, row), values[col], col+1)
		case math.IsInf(slices.Min(values), 1):
			return nil, fault.At(line, column, "all pairs of %s are forbidden, so that letter has no reproduction", o.rowName(g, row))
		}
	}
	return g, nil
}

func (o Options) readGrid(ctx context.Context, r io.Reader) (*grid.Grid, error) {
	f, err := o.open(ctx, r)
	switch {
	case err != nil:
		return nil, err
	case f.array != nil && o.kind != grid.Vector && o.Stack == 0:
		return f.array, o.TrimArray(f.array)
	case f.array != nil:
		return f.array, nil
	}
	t := &sheet{Options: o, file: f}
	g, err := t.read()
	if placed, ok := errors.AsType[*fault.Error](err); ok && placed.Column > 0 {
		placed.Column = side{dropped: t.dropper.columns}.number(placed.Column - 1)
	} else if err == nil {
		f.warnOfEncoding(&g.Warnings, g.RowLabels, g.ColLabels)
	}
	return g, err
}

// TrimArray takes out of an array what the user drops, and its summaries. The array is then sparse or row-major.
func (o Options) TrimArray(g *grid.Grid) error {
	rows, columns := side{noun: "row", size: g.Rows}, side{noun: "column", size: g.Cols}
	rows.dropped, columns.dropped = grid.Unique(rows.findEach("--drop-row", o.DropRows)), grid.Unique(columns.findEach("--drop-column", o.DropColumns))
	if err := cmp.Or(rows.err, columns.err, g.MakeRowMajor()); err != nil {
		return err
	}
	g.Remove(rows.dropped, columns.dropped)
	g.SetAside = append(g.SetAside, describeDropped(rows.dropped, columns.dropped)...)
	switch {
	case min(g.Rows, g.Cols) == 0:
		return errEmpty
	case g.Sparse || o.KeepSummaries:
		return nil
	}
	return setAsideSummaries(g, rows, columns)
}

// Prepare turns a grid to have one row for each input, and refuses it unless it
// is a channel. It returns the sums of the rows that it keeps.
func (o Options) Prepare(g *grid.Grid) ([]float64, error) {
	if o.Transpose {
		g.Transpose()
	}
	if g.Sparse && g.Rows > len(g.Values) && !o.DropEmptyRows {
		return nil, o.refuseEmptyRow(g)
	}
	if err := cmp.Or(g.CheckUnlisted(max(g.Rows, g.Cols)), g.MakeRowMajor()); err != nil {
		return nil, err
	}
	sums, err := o.sumGrid(g)
	if err != nil {
		return nil, err
	}
	o.warnOfWeights(g, sums)
	return grid.Without(sums.rows, o.dropEmptyRows(g, sums.rows)), nil
}

// PrepareByRows is Prepare for a turned grid whose entries are not in memory. It returns the rows to leave out.
func (o Options) PrepareByRows(g *grid.Grid, entries iter.Seq[grid.Entry]) ([]int, error) {
	sums, err := o.sumEntries(g, entries)
	if err != nil {
		return nil, err
	}
	return o.dropEmptyRows(g, sums.rows), nil
}

// Describe says what was read, in the nouns for a row and a column, and what was set aside.
func Describe(g *grid.Grid, row, column string) string {
	reading := fmt.Sprintf("%s, %s by %s", g.Format, fault.Count(g.Rows, row), fault.Count(g.Cols, column))
	if len(g.SetAside) == 0 {
		return reading + ", nothing set aside"
	}
	return reading + ", after setting aside " + fault.List(g.SetAside)
}

// dropEmptyRows removes the rows that sum to 0, and returns their places. Unlabelled
// rows are then named by their place in the file, which is no longer that in the channel.
func (o Options) dropEmptyRows(g *grid.Grid, sums []float64) (empty []int) {
	for row, sum := range sums {
		if sum == 0 {
			empty = append(empty, row)
		}
	}
	if empty == nil {
		return nil
	}
	named := fault.Some(len(empty), func(i int) string { return o.rowName(g, empty[i]) })
	g.Warnings.Add("left out %s with nothing but zeros: %s", fault.Count(len(empty), "input"), fault.List(named))
	g.SetAside = append(g.SetAside, fault.Count(len(empty), "empty row"))
	noun := map[bool]string{false: "row ", true: "column "}[o.Transpose]
	for row := len(g.RowLabels); row < g.Rows; row++ {
		g.RowLabels = append(g.RowLabels, noun+strconv.Itoa(row+1))
	}
	g.Remove(empty, nil)
	return empty
}
