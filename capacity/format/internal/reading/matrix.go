package reading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Matrices reads the channel of a file as it stands there, or with Stack one for each index.
func (o Options) Matrices(ctx context.Context, r io.Reader) ([]*grid.Grid, error) {
	g, err := o.readGrid(ctx, r, grid.Matrix)
	if err != nil || o.Stack == 0 {
		return []*grid.Grid{g}, err
	}
	count := []int{g.Rows, g.Cols, g.Depth}[o.Stack-1]
	if count > maxGroups {
		return nil, fmt.Errorf("a stack of %d is %w: the limit is %d", count, memory.ErrTooLarge, maxGroups)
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

// Advice about summaries has flags that reach no vector.
var ofMatrices = regexp.MustCompile(`; [^;]*--(?:summaries|drop-).*`)

// Vector reads one row or one column of numbers.
func (o Options) Vector(ctx context.Context, r io.Reader) (*grid.Grid, error) {
	g, err := o.readGrid(ctx, r, grid.Vector)
	if err == nil && g.Rows > 1 && g.Cols > 1 {
		message := fmt.Sprintf("the file holds %d rows of %d numbers, but one row or one column is needed; %s", g.Rows, g.Cols, g.Advice)
		return nil, errors.New(strings.TrimSuffix(message, "; "))
	}
	for i := 0; err == nil && i < len(g.Warnings); i++ {
		g.Warnings[i] = ofMatrices.ReplaceAllString(g.Warnings[i], "")
	}
	return g, err
}

func (o Options) readGrid(ctx context.Context, r io.Reader, kind grid.Kind) (g *grid.Grid, err error) {
	f, err := o.open(ctx, r, kind)
	if err == nil {
		err = o.checkArray(f.array, kind)
	}
	switch {
	case err != nil:
		return nil, err
	case f.array != nil && kind == grid.Matrix && o.Stack == 0:
		return f.array, o.TrimArray(f.array)
	case f.array != nil:
		return f.array, nil
	}
	t := &sheet{Options: o, file: f, kind: kind}
	g, err = t.read()
	if err != nil {
		if placed, ok := errors.AsType[*fault.Error](err); ok && placed.Column > 0 {
			placed.Column = side{dropped: t.dropper.columns}.number(placed.Column - 1)
		}
		return nil, err
	}
	f.warnOfEncoding(&g.Warnings, g.RowLabels, g.ColLabels)
	return g, nil
}

// TrimArray takes out of an array what the user drops, and its summaries. The array is then sparse or row-major.
func (o Options) TrimArray(g *grid.Grid) error {
	rows, rowErr := header{width: g.Rows}.findEach("--drop-row", o.DropRows)
	columns, columnErr := header{width: g.Cols}.findEach("--drop-column", o.DropColumns)
	if err := cmp.Or(rowErr, columnErr, g.MakeRowMajor()); err != nil {
		return err
	}
	rows, columns = kinds(rows), kinds(columns)
	g.Remove(rows, columns)
	g.SetAside = append(g.SetAside, describeDropped(rows, columns)...)
	switch {
	case min(g.Rows, g.Cols) == 0:
		return errEmpty
	case g.Sparse || o.KeepSummaries:
		return nil
	}
	return setAsideSummaries(g, side{noun: "row", dropped: rows}, side{noun: "column", dropped: columns})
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
	sums, err := sumGrid(g)
	if err == nil {
		err = o.judge(g, sums)
	}
	if err != nil {
		return nil, err
	}
	o.warnOfWeights(g, sums)
	return grid.Without(sums.rows, o.dropEmptyRows(g, sums.rows)), nil
}

// PrepareByRows is Prepare for a turned grid whose entries are not in memory. It returns the rows to leave out.
func (o Options) PrepareByRows(g *grid.Grid, entries iter.Seq[grid.Entry]) ([]int, error) {
	sums, err := sumEntries(g, entries)
	if err == nil {
		err = o.judge(g, sums)
	}
	if err != nil {
		return nil, err
	}
	return o.dropEmptyRows(g, sums.rows), nil
}

// Describe says what was read, and what was set aside.
func Describe(g *grid.Grid) string { return DescribeAs(g, "input", "output") }

// DescribeAs is Describe with other nouns for a row and a column.
func DescribeAs(g *grid.Grid, row, column string) string {
	reading := fmt.Sprintf("%s, %s by %s", g.Format, fault.Count(g.Rows, row), fault.Count(g.Cols, column))
	if len(g.SetAside) == 0 {
		return reading + ", nothing set aside"
	}
	return reading + ", after setting aside " + fault.List(g.SetAside)
}

// dropEmptyRows removes the rows that sum to 0, and returns their places. Unlabelled
// rows are then named by their place in the file, which is no longer that in the channel.
func (o Options) dropEmptyRows(g *grid.Grid, sums []float64) (empty []int) {
	var named []string
	for row, sum := range sums {
		if sum == 0 {
			empty = append(empty, row)
		}
		if sum == 0 && len(named) < mostListed {
			named = append(named, o.rowName(g, row))
		}
	}
	if empty == nil {
		return nil
	}
	if len(empty) > mostListed {
		named = append(named, strconv.Itoa(len(empty)-mostListed)+" more")
	}
	g.Warnings.Add("left out %s with nothing but zeros: %s", fault.Count(len(empty), "input"), fault.List(named))
	g.SetAside = append(g.SetAside, fault.Count(len(empty), "empty row"))
	noun := map[bool]string{false: "row ", true: "column "}[o.Transpose]
	for row := len(g.RowLabels); row < g.Rows; row++ {
		g.RowLabels = append(g.RowLabels, noun+strconv.Itoa(row+1))
	}
	g.Remove(empty, nil)
	return empty
}
