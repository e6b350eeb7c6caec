package table

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// sheet is a table read as numbers, before it is known whether its first row
// and first column are data. Both are kept as text as well.
type sheet struct {
	layout
	dialect Dialect
	scanner *Scanner
	kind    grid.Kind

	// values is row-major; NaN marks text in the first column.
	values []float64
	lines  []int
	top    []string
	// The first column's cells stand end to end in side, up to each sideEnd.
	side    []byte
	sideEnd []int
	// bareWholes says that a cell soon after the first row is written like 0 or 1.
	bareWholes bool

	// sideParser has also seen the first column.
	parser, sideParser number.Parser
	warnings           fault.Warnings
}

// ErrEmpty says that a file has nothing but comments and blank lines.
var ErrEmpty = errors.New("the file holds no data")

const samplesAdvice = "; if the file lists observed (input, output) pairs, use --samples"

func readSheet(s *Scanner, dialect Dialect, kind grid.Kind) (*sheet, error) {
	s.PercentComments = true
	head := s.Head()
	if err := s.Err(); err != nil {
		return nil, err
	}
	if len(head) == 0 {
		return nil, ErrEmpty
	}
	t := &sheet{layout: findLayout(head, dialect), dialect: dialect, scanner: s, kind: kind, parser: s.NewParser(dialect)}
	if t.width == 0 {
		return nil, t.refuseWords(head)
	}
	if t.indent == 0 {
		s.Shortcut = t.addPlainRow
	}
	for s.Replay(t.rows); s.Next(); {
		if err := t.addRow(s.Cells, s.Line); err != nil {
			return nil, err
		}
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	t.sideParser = t.parser
	for row, line := range t.lines {
		value, ok := t.sideParser.Parse(t.sideCell(row), line, t.indent+1)
		if !ok {
			value = math.NaN()
		}
		t.values[row*t.width] = value
	}
	return t, nil
}

// refuseWords explains a table that has no row of numbers.
func (t *sheet) refuseWords(head []Record) error {
	r := head[min(1, len(head)-1)]
	column := max(0, slices.IndexFunc(r.Cells[1:], IsWord)+1)
	advice := ""
	if r.HasNumber() {
		advice = "; only the first column may hold labels"
	}
	if t.kind == grid.Matrix && len(head) > 1 {
		advice += samplesAdvice
	}
	return fault.At(r.Line, column+1, "%s is not a number, and no row of numbers follows%s", fault.Quote(r.Cells[column]), advice)
}

func (t *sheet) addRow(cells [][]byte, line int) error {
	if filled := Filled(cells); filled > t.indent+t.width || len(cells) < t.indent+t.width {
		return t.refuseWidth(cells[:filled], line)
	}
	if stray := Filled(cells[:t.indent]); stray > 0 {
		return fault.At(line, stray, "%s stands in a column that is empty above", fault.Quote(cells[stray-1]))
	}
	cells = cells[t.indent : t.indent+t.width]
	if err := t.reserveRow(len(cells[0])); err != nil {
		return fault.At(line, 0, "%w", err)
	}
	if len(t.lines) == 0 {
		t.top = toStrings(cells)
	} else if t.width <= 3 && !t.bareWholes {
		t.bareWholes = slices.ContainsFunc(cells[max(0, t.width-2):], func(cell []byte) bool { return len(cell) == 1 })
	}
	t.addSide(cells[0], line)
	t.values = append(t.values, 0)
	for i, cell := range cells[1:] {
		value, ok := t.parser.Parse(cell, line, t.indent+i+2)
		if !ok {
			return t.refuseCell(cell, line, t.indent+i+2)
		}
		t.values = append(t.values, value)
	}
	return nil
}

// addPlainRow adds a line without splitting it into cells, if it is a simple
// first cell and plain decimals. Any other line is left to addRow.
func (t *sheet) addPlainRow(line []byte) bool {
	delimiter := t.scanner.Delimiter
	if delimiter == Spaces {
		line = text.Trim(line)
	}
	end := bytes.IndexByte(line, delimiter)
	if end < 1 {
		return false
	}
	first := text.Trim(line[:end])
	if end > 2 && line[0] == '"' && line[end-1] == '"' {
		first = text.Trim(line[1 : end-1])
	}
	if bytes.ContainsAny(first, "\"\\\t#%`") || t.reserveRow(len(first)) != nil {
		return false
	}
	size := len(t.values) + t.width
	if !t.parser.ParseRow(t.values[len(t.values)+1:size], line[end:], delimiter, t.scanner.Line, 2) {
		return false
	}
	t.values = t.values[:size]
	t.addSide(first, t.scanner.Line)
	return true
}

func (t *sheet) addSide(cell []byte, line int) {
	t.side = append(t.side, cell...)
	t.sideEnd, t.lines = append(t.sideEnd, len(t.side)), append(t.lines, line)
}

func (t *sheet) reserveRow(labelSize int) error {
	if cap(t.side)-len(t.side) < labelSize {
		if err := memory.Check("the first column", 2*float64(len(t.side)+labelSize)); err != nil {
			return err
		}
		t.side = slices.Grow(t.side, len(t.side)+labelSize)
	}
	if err := grid.Reserve(&t.values, t.width); err != nil {
		return err
	}
	if err := grid.Reserve(&t.lines, 1); err != nil {
		return err
	}
	return grid.Reserve(&t.sideEnd, 1)
}

func (t *sheet) refuseWidth(cells [][]byte, line int) error {
	advice := ""
	if t.scanner.Delimiter == ',' && len(cells) > t.indent+t.width {
		advice = "; a cell with a comma in it needs quotes"
	} else if t.scanner.Delimiter == Spaces && slices.ContainsFunc(toStrings(cells), IsWord) {
		advice = "; a label with a space in it needs quotes, and a remark needs a # before it"
	}
	return fault.At(line, min(len(cells), t.indent+t.width)+1, "the row has %s, but the table has %s%s",
		fault.Count(len(cells), "cell"), fault.Count(t.indent+t.width, "column"), advice)
}

func (t *sheet) refuseCell(cell []byte, line, column int) error {
	err := t.parser.Refuse(cell, line, column)
	advice := ""
	switch {
	case len(cell) == 0 && t.scanner.Delimiter == '\t':
		advice = ", or use --delimiter space if tabs only line the columns up"
	case len(cell) > 0 && cell[0]-'0' <= 9 && bytes.ContainsAny(cell, " \t,;"):
		advice = "; check --delimiter and --decimal"
	case len(t.lines) == 1 && t.header == nil && IsWord(string(cell)):
		advice = "; if this row names the columns, use --header yes"
	case t.kind == grid.Matrix && t.width <= 3 && IsWord(string(cell)):
		advice = samplesAdvice
	}
	return fault.At(line, column, "%v%s", err, advice)
}

func (t *sheet) height() int { return len(t.lines) }

func (t *sheet) row(i int) []float64 { return t.values[i*t.width : (i+1)*t.width] }

func (t *sheet) sideCell(row int) []byte {
	if row == 0 {
		return t.side[:t.sideEnd[0]]
	}
	return t.side[t.sideEnd[row-1]:t.sideEnd[row]]
}

// sideValues returns the first column from a row down.
func (t *sheet) sideValues(from int) []float64 {
	values := make([]float64, 0, t.height())
	for row := from; row < t.height(); row++ {
		values = append(values, t.values[row*t.width])
	}
	return values
}

// reading is one way to take a sheet: how many rows at the top (0 or 1) are a
// header, and how many columns at the left are labels.
type reading struct{ header, labels int }

// cut returns the numbers and labels under a reading. It uses up the sheet.
func (t *sheet) cut(r reading) (*grid.Grid, error) {
	g := &grid.Grid{Format: "a table", Rows: t.height() - r.header, Cols: t.width - r.labels, Lines: t.lines[r.header:], FirstColumn: t.indent + r.labels + 1}
	if g.Rows == 0 || g.Cols == 0 {
		return nil, errors.New("the table has no numbers beside its header and labels")
	}
	if err := t.checkNumbers(r); err != nil {
		return nil, err
	}
	if r.labels == 1 {
		g.RowLabels = make([]string, g.Rows)
		for i := range g.RowLabels {
			g.RowLabels[i] = Label(string(t.sideCell(r.header + i)))
		}
		t.scanner.WarnOfComments(&t.warnings, t.indent+t.width)
	}
	var names []string
	switch {
	case r.header == 1:
		if names = t.top[r.labels:]; t.header != nil {
			t.titles = append(t.titles, *t.header)
		}
	case t.shortHeader() && r.labels == 0:
		if t.header.IsNumeric() {
			return nil, fault.At(t.header.Line, t.indent+t.width, "the row has %s, but the table has %d columns", fault.Count(t.width-1, "cell"), t.width)
		}
		t.titles = append(t.titles, *t.header)
	case t.header != nil:
		names = t.header.Cells[t.header.Width()-g.Cols : t.header.Width()]
		if t.dialect.Header == Detect && t.header.HasNumber() && t.header.Cells[0] != "" && !t.shortHeader() && !IsHeading(t.header.Cells[0]) {
			t.warnOfHeader(t.header.Line)
		}
	}
	for _, name := range names {
		g.ColLabels = append(g.ColLabels, Label(name))
	}
	t.warnOfTitles(&t.warnings, r.labels == 1)
	if g.Values = t.values; r != (reading{}) {
		for i := range g.Rows {
			copy(g.Values[i*g.Cols:], t.row(r.header + i)[r.labels:])
		}
	}
	g.Values, g.Warnings = g.Values[:g.Rows*g.Cols], t.warnings
	return g, nil
}

// checkNumbers returns an error if the reading takes text or a doubtful number for data.
func (t *sheet) checkNumbers(r reading) error {
	if r.labels == 1 {
		return t.parser.Doubt()
	}
	for row := r.header; row < t.height(); row++ {
		if cell := t.sideCell(row); math.IsNaN(t.row(row)[0]) {
			advice := ""
			if t.width > 1 && IsWord(string(cell)) {
				advice = "; if this column holds labels, use --labels yes"
			}
			return fault.At(t.lines[row], t.indent+1, "%v%s", t.parser.Refuse(cell, 0, 0), advice)
		}
	}
	return t.sideParser.Doubt()
}

func (t *sheet) warnOfHeader(line int) {
	t.warnings.Add("line %d was read as a header although it has numbers; --header yes confirms that, and --header no reads it as data", line)
}

func (t *sheet) warnOfLabels() {
	t.warnings.Add("column %d was read as labels although it has numbers; --labels yes confirms that, and --labels no reads it as data", t.indent+1)
}
