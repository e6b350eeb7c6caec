package reading

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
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
	if err := cmp.Or(t.dropper.finish(), t.refuseText(r), parser.Doubt()); err != nil {
		return nil, err
	}
	parser.WarnOfLoss(&t.warnings)
	t.warnOfNames(r)
	r.bottom, r.right = t.height(), t.width // the margins go as they do from any array
	g := &grid.Grid{Format: t.format, Rows: r.rows(), Cols: r.cols(), Lines: t.lines[r.header:], FirstColumn: t.indent + r.labels + 1}
	g.RowLabels, g.ColLabels = t.rowLabels(r), t.columnLabels(r)
	g.RowTitle, g.ColTitle = t.axisTitles(r)
	g.Warnings, g.SetAside = t.warnings, append(t.setAside(r, g.ColLabels != nil), describeDropped(t.dropper.rows, t.dropper.columns)...)
	if g.Cols < t.width || r.header > 0 {
		for i := range g.Rows {
			copy(t.values[i*g.Cols:], t.row(r.header + i)[r.labels:])
		}
	}
	g.Values = t.values[:g.Rows*g.Cols]
	if t.drops() {
		g.FirstColumn = 0
		t.warnOfNumbersAsNames(g)
	}
	if t.KeepSummaries {
		return g, nil
	}
	return g, setAsideSummaries(g, t.rowSide(r.header, g.RowLabels), t.columnSide(r.labels, g.ColLabels))
}

func (t *sheet) rowLabels(r reading) []string {
	if t.last > 0 && !hasText(t.column(r, 0)) {
		return t.lastLabels[r.header:]
	}
	if r.labels == 0 {
		return nil
	}
	labels := slices.Clone(t.side[r.header:r.bottom])
	for i := range labels {
		for _, inner := range t.row(r.header + i)[1:r.labels] {
			labels[i] += ", " + nameOf(inner)
		}
		labels[i] = text.Label(labels[i])
	}
	return labels
}

func (t *sheet) columnLabels(r reading) (labels []string) {
	isTitle := t.shortHeader() && r.labels == 0
	if !t.hasHeader(r) || isTitle {
		return nil
	}
	for col := r.labels; col < r.right; col++ {
		labels = append(labels, text.Label(t.columnName(r, col)))
	}
	return labels
}

var rowsAre = regexp.MustCompile(`(?i)\brows\W+(?:are\W+)?(?:the\W+)?(\pL+)`)

// axisTitles returns what the table calls all its rows, and all its columns: in a phrase
// such as "rows: true", in its corner as in "true \ predicted", or in a word or two above the header.
func (t *sheet) axisTitles(r reading) (rows, columns string) {
	said := t.table.HeadComment
	for _, title := range t.titles {
		said += " " + strings.Join(title.Cells, " ")
	}
	if m := rowsAre.FindStringSubmatch(said); m != nil {
		return m[1], ""
	}
	if t.pasted != nil && t.pasted.RowTitle+t.pasted.ColTitle != "" {
		return t.pasted.RowTitle, t.pasted.ColTitle
	}
	if r.labels > 0 {
		rows, columns, _ = strings.Cut(strings.Replace(t.columnName(r, 0), "/", `\`, 1), `\`)
	}
	if len(t.titles) > 0 && columns == "" {
		if above := strings.Fields(strings.Join(t.titles[len(t.titles)-1].Cells, " ")); len(grid.Unique(above)) <= 2 {
			columns = strings.Join(grid.Unique(above), " ")
		}
	}
	if t.namesLabels {
		return columns, rows // as pandas writes levels of columns
	}
	return cmp.Or(rows, t.lastTitle), columns
}

func nameOf(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func (t *sheet) setAside(r reading, header bool) (parts []string) {
	add := func(present bool, part string) {
		if present {
			parts = append(parts, part)
		}
	}
	labels, titles := t.indent-t.blank+r.labels+min(t.last, 1), len(t.titles)
	if t.pasted != nil {
		titles += t.pasted.Titles
	}
	add(t.table.Comments > 0, fault.Count(t.table.Comments, "comment line"))
	add(titles > 0, fault.Count(titles, "line")+" above")
	add(header, "a header")
	add(labels == 1, "labels")
	add(labels > 1, fault.Count(labels, "column")+" of labels")
	return parts
}
