package table

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// cut returns the numbers and labels under a reading. It uses up the sheet.
func (t *sheet) cut(r reading) (*grid.Grid, error) {
	if min(r.rows(), r.cols()) == 0 {
		return nil, errors.New("the table has no numbers beside its header and labels")
	}
	parser := &t.parser
	if r.labels == 0 {
		parser = &t.sideParser
	}
	if err := cmp.Or(t.refuseText(r), parser.Doubt()); err != nil {
		return nil, err
	}
	parser.WarnOfLoss(&t.warnings)
	g := &grid.Grid{Format: "a table", Rows: r.rows(), Cols: r.cols(), Lines: t.lines[r.header:r.bottom], FirstColumn: t.indent + r.labels + 1}
	g.RowLabels, g.ColLabels = t.rowLabels(r), t.columnLabels(r)
	t.warnOfTitles(&t.warnings, r.labels > 0)
	t.warnOfMargins(r)
	g.Warnings, g.SetAside = t.warnings, t.setAside(r, g.ColLabels != nil)
	if g.Cols < t.width || r.header > 0 {
		for i := range g.Rows {
			copy(t.values[i*g.Cols:], t.row(r.header + i)[r.labels:r.right])
		}
	}
	g.Values = t.values[:g.Rows*g.Cols]
	if r.marginRow.found && r.marginRow.at < r.bottom {
		g.DeleteRow(r.marginRow.at - r.header)
	}
	if r.marginCol.found && r.marginCol.at < r.right {
		g.DeleteColumn(r.marginCol.at - r.labels)
	}
	return g, nil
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
	cell, advice := t.sideCell(row), ""
	emptyCorner := row == 0 && len(cell) == 0 && t.header == nil
	if t.width > 1 && (emptyCorner || IsWord(string(cell))) {
		advice = "; " + adviseNames(emptyCorner || row == 0 && t.loneCorner, true)
	}
	return fault.At(t.lines[row], t.indent+1, "%v%s", t.parser.Refuse(cell, 0, 0), advice)
}

func (t *sheet) rowLabels(r reading) []string {
	if r.labels == 0 {
		return nil
	}
	t.scanner.WarnOfComments(&t.warnings, t.indent+t.width)
	labels := t.sideCells(r.header, r.bottom)
	for i := range labels {
		for _, inner := range t.row(r.header + i)[1:r.labels] {
			labels[i] += ", " + nameOf(inner)
		}
		labels[i] = Label(labels[i])
	}
	return labels
}

func (t *sheet) columnLabels(r reading) (labels []string) {
	names := t.top
	switch {
	case r.header == 1:
		for _, value := range t.row(0)[len(names):] {
			names = append(names, nameOf(value))
		}
	case t.header == nil:
		return nil
	case t.shortHeader() && r.labels == 0:
		t.titles = append(t.titles, *t.header)
		return nil
	case t.shortHeader():
		names = append([]string{""}, t.header.Cells...)
	default:
		names = t.header.Cells
		borneOut := t.isMarked(r) || r.marginCol.found || IsIndex(names[1:t.header.Width()])
		if t.dialect.Header == Detect && t.header.HasNumber() && !borneOut {
			t.warnOfHeader(t.header.Line)
		}
	}
	for _, name := range names[r.labels:r.right] {
		labels = append(labels, Label(name))
	}
	return labels
}

func nameOf(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func (t *sheet) setAside(r reading, header bool) (parts []string) {
	add := func(present bool, part string) {
		if present {
			parts = append(parts, part)
		}
	}
	labels := t.indent - t.blank + r.labels
	add(t.scanner.comments > 0, fault.Count(t.scanner.comments, "comment line"))
	add(len(t.titles) > 0, fault.Count(len(t.titles), "line")+" above")
	add(header, "a header")
	add(labels == 1, "labels")
	add(labels > 1, fault.Count(labels, "column")+" of labels")
	add(r.marginRow.found, "a margin row")
	add(r.marginCol.found, "a margin column")
	return parts
}
