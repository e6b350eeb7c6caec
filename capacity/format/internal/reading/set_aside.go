package reading

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/summary"
	"github.com/alphacap/alphacap/kernel"
)

// setAsideSummaries takes the margins out of a row-major grid, and refuses one that seems to hold scores.
func setAsideSummaries(g *grid.Grid, rows, columns side) error {
	marginRows, marginColumns, err := findSummaries(g, func(row, col int) float64 { return g.Values[row*g.Cols+col] }, rows, columns)
	g.Remove(marginRows, marginColumns)
	return err
}

// findSummaries warns of whatever may be one, and returns the places of the margins.
func findSummaries(g *grid.Grid, at func(row, col int) float64, rows, columns side) (marginRows, marginColumns []int, err error) {
	t := summary.Table{Rows: g.Rows, Cols: g.Cols, At: at, RowName: rows.name, ColName: columns.name}
	row, column := t.Margins()
	scoreRow, scoreColumn := t.Scores(row, column)
	if scores := slices.Concat(columns.adviseOfScore(scoreColumn), rows.adviseOfScore(scoreRow)); len(scores) > 0 {
		err = fmt.Errorf("%s; if all is data, use --summaries no", strings.Join(scores, "; and "))
	}
	return rows.noteMargin(g, row), columns.noteMargin(g, column), err
}

func (s side) adviseOfScore(at int) []string {
	if at < 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s looks like a score or another summary; if it is one, use %s", s.place(at), s.dropFlag(at))}
}

// noteMargin tells of a margin, and returns its place if it is one.
func (s side) noteMargin(g *grid.Grid, m summary.Margin) []int {
	switch {
	case m.Found:
		g.Warnings.Add("%s was left out: it is the total or mean of the others; if it is data, use --summaries no", s.place(m.At))
		g.SetAside = append(g.SetAside, "a margin "+s.noun)
		return []int{m.At}
	case m.Unsure && m.Exact:
		g.Warnings.Add("%s is the sum of the others, but so may an erasure be, and it was read as data; if it is their total, use %s", s.place(m.At), s.dropFlag(m.At))
	case m.Unsure:
		g.Warnings.Add("%s is named like a total but is not one, so it was read as data; if it is no data, use %s", s.place(m.At), s.dropFlag(m.At))
	}
	return nil
}

// DoubtsWeights reports whether valid weights that are not loaded may hold a summary, or be a channel the other way round.
func (o Options) DoubtsWeights(g *grid.Grid, rowSums []float64, at func(row, col int) float64) bool {
	if grid.All(rowSums, grid.NearOne) {
		return false
	}
	trial := &grid.Grid{Rows: g.Rows, Cols: g.Cols}
	_, _, err := findSummaries(trial, at, side{}, side{})
	hasSummary := err != nil || len(trial.Warnings) > 0
	return hasSummary && !o.KeepSummaries || grid.NearOne(kernel.Sum(rowSums)/float64(g.Cols))
}

// A dropper sets aside the rows and columns that the user has chosen. Numbers
// count them in the table as it stands, with its header and labels.
type dropper struct {
	rows, columns []int // from 0, rising; the rows as far as they have been met
	rowChoices    []string
	unmet         []string
	// A header on the line short has no cell above the labels.
	short     int
	seen      int
	inNumbers bool
}

func (o Options) drops() bool { return len(o.DropRows)+len(o.DropColumns) > 0 }

// newDropper finds the columns, by the first records of a table that is so wide.
func (o Options) newDropper(head []record, width int) (d dropper, err error) {
	d.rowChoices, d.unmet = o.DropRows, o.DropRows
	for i, r := range head[:max(len(head)-1, 0)] {
		looksLikeNames := !r.HasNumber() || r.Quoted == r.Width() || isIndex(r.Cells)
		isShort := len(r.Cells) == width-1 && head[i+1].Width() == width
		if d.short == 0 && looksLikeNames && isShort {
			d.short = r.Line
		}
	}
	columns := side{noun: "column", size: width}
	for _, choice := range o.DropColumns {
		at := slices.IndexFunc(head, func(r record) bool { return matches(r.Cells[min(1, len(r.Cells)-1):], choice) != nil })
		columns.labels = d.withCorner(head[max(at, 0)])
		d.columns = grid.Unique(append(d.columns, columns.find("--drop-column", choice)))
	}
	return d, columns.err
}

func (d *dropper) withCorner(r record) []string {
	if r.Line == d.short && d.short > 0 {
		return append([]string{""}, r.Cells...)
	}
	return slices.Clone(r.Cells)
}

// keeps takes the chosen cells out of the next record, and reports whether anything is left of it.
func (d *dropper) keeps(r *record) bool {
	d.seen, d.inNumbers = d.seen+1, d.inNumbers || r.HasNumber()
	isChosen := func(choice string) bool {
		isNamed := isName(choice) && d.inNumbers && matches(r.Cells, choice) != nil
		return isNamed || choice == strconv.Itoa(d.seen)
	}
	if slices.ContainsFunc(d.rowChoices, isChosen) {
		d.rows, d.unmet = append(d.rows, d.seen-1), slices.DeleteFunc(slices.Clone(d.unmet), isChosen)
		return false
	}
	before, _ := slices.BinarySearch(d.columns, r.Quoted)
	r.Cells, r.Quoted = grid.Without(d.withCorner(*r), d.columns), r.Quoted-before
	return r.Width() > 0
}

func (d *dropper) filter(records []record) (left []record) {
	for _, r := range records {
		if d.keeps(&r) {
			left = append(left, r)
		}
	}
	return left
}

// finish refuses a choice that no row has met.
func (d *dropper) finish() error {
	if len(d.unmet) > 0 {
		return fmt.Errorf("--drop-row asks for %s, but none of the %d rows has that name or number", fault.Quote(d.unmet[0]), d.seen)
	}
	return nil
}

func describeDropped(rows, columns []int) []string {
	name := func(noun string, places []int) []string {
		return fault.Some(len(places), func(i int) string { return noun + strconv.Itoa(places[i]+1) })
	}
	return append(name("row ", rows), name("column ", columns)...)
}
