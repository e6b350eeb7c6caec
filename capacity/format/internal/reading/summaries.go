package reading

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/summary"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/kernel"
)

// A side is the rows or the columns of a grid, with the ways to speak of one.
type side struct {
	noun    string
	labels  []string
	dropped []int
	// first is the place of the grid's first among those that are kept.
	first int
	lines []int
}

func (s side) name(i int) string { return text.Cell(s.labels, i) }

// number counts from 1 in the table as it stands.
func (s side) number(i int) int {
	place := s.first + i
	for _, other := range s.dropped {
		if other <= place {
			place++
		}
	}
	return place + 1
}

func (s side) place(i int) string {
	if s.lines != nil {
		return "line " + strconv.Itoa(s.lines[i])
	}
	return s.noun + " " + strconv.Itoa(s.number(i))
}

// A count of repeats in this pattern would cost every process a megabyte and a millisecond, so the length is checked apart.
var plainName = regexp.MustCompile(`^\pL[\pL\d._-]*$`)

// dropFlag uses the name if that is enough, and a shell would pass it on.
func (s side) dropFlag(i int) string {
	const longest = 40
	if name := s.name(i); plainName.MatchString(name) && utf8.RuneCountInString(name) <= longest && len(matches(s.labels, name)) == 1 {
		return "--drop-" + s.noun + " " + name
	}
	return "--drop-" + s.noun + " " + strconv.Itoa(s.number(i))
}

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
