package table

import (
	"bytes"
	"cmp"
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
	goal    Goal
	// listsCounts is the refusal of a table that may be a list and not a matrix.
	listsCounts error

	// values is row-major; NaN marks text in the first column.
	values []float64
	lines  []int
	top    []string
	// The first column's cells stand end to end in side, up to each sideEnd.
	side       []byte
	sideEnd    []int
	sideValues []float64
	// loneCorner says that the first cell is the only text.
	loneCorner bool

	// sideParser has also seen the first column.
	parser, sideParser number.Parser
	warnings           fault.Warnings
}

// ErrEmpty says that a file has nothing but comments and blank lines.
var ErrEmpty = errors.New("the file holds no data")

const samplesAdvice = "; if the file lists observed (input, output) pairs, use --samples"

func readSheet(s *Scanner, dialect Dialect, kind grid.Kind) (*sheet, error) {
	s.PercentComments = true
	head, unseen := peekHead(s)
	if len(head) == 0 || s.Err() != nil {
		return nil, cmp.Or(s.Err(), ErrEmpty)
	}
	dialect = heedQuotes(head, dialect)
	t := &sheet{layout: findLayout(head, dialect, kind), dialect: dialect, scanner: s, kind: kind, parser: s.NewParser(dialect)}
	t.parser.Infinite = kind == grid.Vector
	if kind == grid.Matrix {
		t.listsCounts = refuseListOfCounts(head, t.blank)
	}
	if t.width == 0 {
		return nil, cmp.Or(t.listsCounts, t.refuseWords(head))
	}
	t.top = t.rows[0].Cells[:min(t.width, len(t.rows[0].Cells))]
	if err := t.readRows(unseen); err != nil {
		return nil, err
	}
	t.parseSide()
	return t, nil
}

// readRows reads from the top again, now with the cells that peekHead left unseen.
func (t *sheet) readRows(unseen int) error {
	const mostAhead = 64 << 20
	s, first := t.scanner, t.rows[0].Line
	t.width += unseen
	if unseen > 0 {
		// A few huge rows would each double the memory. An entry takes two bytes or more.
		lines, size := s.lines.Measure(mostAhead)
		if err := grid.Reserve(&t.values, t.width*min(lines-first+1, (size+1)/2/t.width)); err != nil {
			return err
		}
	}
	s.keep, s.Shortcut = t.indent+t.width, t.addPlainRow
	for s.Next() {
		if unseen > 0 && t.header != nil && s.Line == t.header.Line {
			t.header.Cells = toStrings(s.Cells[t.indent:])
		}
		if s.Line < first {
			continue
		}
		if err := t.addRow(s.Cells, s.Line); err != nil {
			return err
		}
	}
	return s.Err()
}

func (t *sheet) parseSide() {
	t.sideParser, t.sideValues = t.parser, make([]float64, t.height())
	for row, line := range t.lines {
		value, ok := t.sideParser.Parse(t.sideCell(row), line, t.indent+1)
		if !ok {
			value = math.NaN()
		}
		t.values[row*t.width], t.sideValues[row] = value, value
	}
	t.loneCorner = t.header == nil && IsWord(t.top[0]) && t.height() > 1 && !hasText(t.sideValues[1:])
}

// peekHead leaves the first records unread. A cell as text takes more memory
// than an entry, so very wide records all lose the same number of cells.
func peekHead(s *Scanner) (head []Record, unseen int) {
	s.keep = manyCells
	s.lines.Mark()
	head = s.Head()
	s.lines.Rewind()
	s.started, s.comments = false, 0
	for _, r := range head {
		unseen = max(unseen, r.filled-s.keep)
	}
	for i, r := range head {
		if unseen > 0 && r.filled > s.keep/2 {
			head[i].Cells = r.Cells[:max(1, r.filled-unseen)]
		}
	}
	return head, unseen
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
	if t.scanner.filled > t.indent+t.width || len(cells) < t.indent+t.width {
		return t.refuseWidth(cells, line)
	}
	if stray := Filled(cells[:t.blank]); stray > 0 {
		return fault.At(line, stray, "%s stands in a column that is empty above", fault.Quote(cells[stray-1]))
	}
	label := bytes.Join(cells[t.firstLabel:t.indent+1], []byte(", "))
	cells = cells[t.indent:]
	if err := t.reserveRow(len(label)); err != nil {
		return fault.At(line, 0, "%w", err)
	}
	t.addSide(label, line)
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
	if end < 1 || t.indent > 0 || t.scanner.Line < t.rows[0].Line {
		return false
	}
	first := text.Trim(line[:end])
	if end > 2 && line[0] == '"' && line[end-1] == '"' {
		first = text.Trim(line[1 : end-1])
	}
	if bytes.ContainsAny(first, "\"\\\t#%`") {
		return false
	}
	if err := t.reserveRow(len(first)); err != nil {
		t.scanner.err = fault.At(t.scanner.Line, 0, "%w", err)
		return true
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
	return cmp.Or(grid.Reserve(&t.values, t.width), grid.Reserve(&t.lines, 1), grid.Reserve(&t.sideEnd, 1))
}

func (t *sheet) refuseWidth(cells [][]byte, line int) error {
	advice, filled := "", t.scanner.filled
	if len(t.lines) == 0 && t.header == nil && filled == t.indent+t.width-1 {
		advice = "; " + adviseNames(true, true)
	} else if t.scanner.Delimiter == ',' && filled > t.indent+t.width {
		advice = "; a cell with a comma in it needs quotes"
	} else if t.scanner.Delimiter == Spaces && slices.ContainsFunc(toStrings(cells), IsWord) {
		advice = "; a label with a space in it needs quotes, and a remark needs a # before it"
	}
	return fault.At(line, min(filled, t.indent+t.width)+1, "the row has %s, but the table has %s%s",
		fault.Count(filled, "cell"), fault.Count(t.indent+t.width, "column"), advice)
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

func (t *sheet) sideCells(from, to int) []string {
	cells := make([]string, 0, max(0, to-from))
	for row := from; row < to; row++ {
		cells = append(cells, string(t.sideCell(row)))
	}
	return cells
}
