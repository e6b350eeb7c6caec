package reading

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/capacity/format/internal/summary"
)

// refuseWords explains a table that has no row of numbers.
func (t *sheet) refuseWords(head []record) error {
	r := head[min(1, len(head)-1)]
	column := slices.IndexFunc(r.Cells[1:], number.IsWord) + 1
	advice := ""
	if t.kind != grid.Vector && r.HasNumber() && r.Width() > 3 {
		advice = "; if this column is neither entries nor their labels, use " + t.columnSide(0, nil).dropFlag(column)
	}
	if t.kind == grid.Matrix && len(head) > 1 {
		advice += "; " + ifListed
	}
	return fault.At(r.Line, column+1, "%s is not a number, and no row of numbers follows%s", fault.Quote(r.Cells[column]), advice)
}

func (t *sheet) refuseWidth(r *record, filled int) error {
	advice, width := "", t.indent+t.width
	switch {
	case t.isSummary(r.Cells[0]):
		advice = t.adviseOfSummary(t.rowSide(t.height(), []string{r.Cells[0]}))
	case t.mayBeRagged():
		advice = "; " + ifRows
	case t.height() == 0 && t.header == nil && filled == width-1:
		advice = "; " + adviseNames(true, true)
	case t.table.Delimiter == ',' && filled > width:
		advice = "; a cell with a comma in it needs quotes"
	case t.table.Delimiter == delimited.Spaces && !r.IsNumeric():
		advice = "; a label with a space in it needs quotes, and a remark needs a # before it"
	}
	return fault.At(r.Line, min(filled, width)+1, "the row has %s, but the table has %s%s",
		fault.Count(filled, "cell"), fault.Count(width, "column"), advice)
}

// refuseCell serves a column of the sheet's latest row.
func (t *sheet) refuseCell(cell string, line, column int) error {
	label, name := t.side[t.height()-1], t.columnName(reading{}, column)
	advice, isWord := "", number.IsWord(cell)
	isMatrix := t.kind == grid.Matrix
	isTall := isMatrix && len(t.rows) > max(2*t.width, sequence.FewestObservations)
	mayBeHeader := t.header == nil && isWord
	switch {
	case t.isSummary(name):
		advice = t.adviseOfSummary(t.columnSide(column, []string{name}))
	case t.isSummary(label):
		advice = t.adviseOfSummary(t.rowSide(t.height()-1, []string{label}))
	case len(cell) > 0 && cell[0]-'0' <= 9 && strings.ContainsAny(cell, " \t,;"):
		advice = "; check --delimiter and --decimal"
	case t.height() == 1 && mayBeHeader:
		advice = "; if this row names the columns, use --header yes"
	case isMatrix && t.width <= 3 && isWord:
		advice = "; " + ifPairs
	case isMatrix && t.height() == 2 && mayBeHeader:
		advice = "; if this row names the columns, and the one above groups them, use " + t.rowSide(0, nil).dropFlag(0)
	case t.mayBeRagged() && !isWord:
		advice = "; " + ifRows
	case isTall && !isWord && !number.IsWord(label):
		advice = "; " + ifColumns
	case len(cell) == 0 && t.table.Delimiter == '\t':
		advice = ", or use --delimiter space if tabs only line the columns up"
	}
	return fault.At(line, t.indent+column+1, "%v%s", t.parser.Refuse(cell), advice)
}

func (t *sheet) isSummary(name string) bool {
	return t.kind != grid.Vector && (summary.IsScore(name) || summary.IsTotal(name))
}

func (t *sheet) adviseOfSummary(s side) string {
	return fmt.Sprintf("; if this %s only sums up the others, use %s", s.noun, s.dropFlag(0))
}

// mayBeRagged reports whether the table is wide enough for rows of observations.
func (t *sheet) mayBeRagged() bool {
	return t.kind == grid.Matrix && t.width > max(2*len(t.rows), sequence.FewestObservations)
}

// refuseText returns an error if a reading has text among its entries, or a row that lacks one.
func (t *sheet) refuseText(r reading) error {
	row := slices.IndexFunc(t.column(r, 0), math.IsNaN)
	switch {
	case r.labels > 0:
		return nil
	case row < 0 && t.shortHeader() && t.header.IsNumeric():
		return fault.At(t.header.Line, t.indent+t.width, "the row has %s, but the table has %d columns", fault.Count(t.width-1, "cell"), t.width)
	case row < 0:
		return nil
	}
	row += r.header
	cell, advice := t.side[row], ""
	emptyCorner := row == 0 && len(cell) == 0 && t.header == nil
	if t.width > 1 && (emptyCorner || number.IsWord(cell)) {
		advice = "; " + adviseNames(emptyCorner || row == 0 && t.loneCorner, true)
	}
	return fault.At(t.lines[row], t.indent+1, "%v%s", t.parser.Refuse(cell), advice)
}
