package reading

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// sheet is a table read as numbers, before it is known whether its first row
// and first column are data. Both are kept as text as well.
type sheet struct {
	layout
	Options
	*file
	dropper dropper
	kind    grid.Kind
	// givenLabels is Labels before any guess. overruled counts the columns of labels that it has cut to one.
	givenLabels Presence
	overruled   int
	// above counts the records before the first row.
	above int
	// Labels at the right stand in the column last, unless that is 0.
	last       int
	lastTitle  string
	lastLabels []string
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
	numbers, sideParser number.Parser
	warnings            fault.Warnings
}

// read returns the numbers under the one reading that the table and the flags leave.
func (t *sheet) read() (_ *grid.Grid, err error) {
	head, unseen := t.table.PeekHead(t.drops())
	if len(head) == 0 || t.table.Err() != nil {
		return nil, cmp.Or(t.table.Err(), errEmpty)
	}
	t.dropper, err = t.newDropper(head, head[len(head)/2].Width())
	if err != nil {
		return nil, err
	}
	if t.drops() {
		trial := t.dropper // the rows are met again when they are read
		head = trial.filter(head...)
	}
	if len(head) == 0 {
		return nil, errEmpty
	}
	t.numbers = t.parser()
	t.numbers.Infinite = t.kind == grid.Vector || t.isDistortions
	t.findLastLabels(head)
	t.heedLayout(head)
	t.layout = findLayout(head, t.Options, t.kind)
	if t.kind == grid.Matrix {
		t.listsCounts = refuseListOfCounts(head, t.blank)
	}
	if t.width == 0 {
		return nil, cmp.Or(t.listsCounts, t.refuseWords(head))
	}
	t.above, t.top = len(head)-len(t.rows), t.rows[0].Cells[:min(t.width, len(t.rows[0].Cells))]
	if err := t.readRows(unseen); err != nil {
		return nil, err
	}
	t.parseSide()
	if t.kind == grid.Vector {
		return t.chooseVector()
	}
	return t.chooseMatrix()
}

// findLastLabels takes a last column of different words off the head, if all before it is numbers.
func (t *sheet) findLastLabels(head []record) {
	body := head[max(0, min(len(head)/2, len(head)-2)):]
	last := body[0].Width() - 1
	var labels []string
	for _, r := range body {
		if last < 2 || r.Width() != last+1 || !number.IsWord(r.Cells[last]) || !number.AreAll(r.Cells[:last]) {
			return
		}
		labels = append(labels, r.Cells[last])
	}
	if len(labels) < 2 || !distinct(labels) {
		return
	}
	t.last = last
	for i, r := range head {
		isHeader := !r.HasNumber() || i == 0 && isTitleOfLabels(r.Cell(last))
		if isHeader && r.Cell(last) != "" {
			t.lastTitle, t.Header = r.Cell(last), cmp.Or(t.Header, Present)
		}
		if before := r.Cells[:min(last, len(r.Cells))]; delimited.Filled(before) > 0 {
			head[i].Cells = before
		}
	}
}

// heedLayout settles what the user left open if a printed table shows it, or if
// names have quotes and entries do not, which is how R writes them.
func (t *sheet) heedLayout(head []record) {
	shown := map[bool]Presence{false: Absent, true: Present}
	if p := t.pasted; p != nil && !p.LaTeX {
		t.Header = cmp.Or(t.Header, shown[p.Header != nil])
		if p.Header == nil { // an empty corner marks the labels, and the rows may yet be a list of counts
			t.Labels = cmp.Or(t.Labels, shown[p.Labelled])
		}
	}
	t.givenLabels = t.Labels
	first, last := head[0], head[len(head)-1]
	if last.Quoted >= last.Width() {
		return
	}
	if first.Quoted == first.Width() && first.Quoted >= max(2, last.Width()-1) {
		t.Header = cmp.Or(t.Header, Present)
	}
	if last.Quoted > 0 && all(head[1:], func(r record) bool { return r.Quoted == last.Quoted }) {
		t.Labels = cmp.Or(t.Labels, Present)
	}
}

// readRows reads from the top again, now with the cells that the head left unseen.
func (t *sheet) readRows(unseen int) error {
	const mostAhead = 64 << 20
	s, first := t.table, t.rows[0].Line
	t.width += unseen
	if unseen > 0 {
		// A few huge rows would each double the memory. An entry takes two bytes or more.
		lines, size := t.text.Measure(mostAhead)
		if err := grid.Reserve(&t.values, t.width*min(lines-first+1, (size+1)/2/t.width)); err != nil {
			return err
		}
	}
	if !t.drops() && t.last == 0 {
		s.Keep, s.Shortcut = t.indent+t.width, t.addPlainRow
	}
	for s.Next() {
		if unseen > 0 && t.header != nil && s.Line == t.header.Line {
			t.header.Cells = delimited.Strings(s.Cells[t.indent:])
		}
		cells, filled := s.Cells, s.Filled
		if t.drops() {
			cells = t.dropper.filterCells(cells, s.Line)
			filled = delimited.Filled(cells)
		}
		if s.Line < first || filled == 0 {
			continue
		}
		if t.last > 0 && filled == t.last+1 {
			t.lastLabels, filled = append(t.lastLabels, text.Label(string(cells[t.last]))), t.last
		} else if t.last > 0 {
			t.lastLabels = append(t.lastLabels, "")
		}
		if err := t.addRow(cells, filled, s.Line); err != nil {
			return err
		}
	}
	return s.Err()
}

func (t *sheet) parseSide() {
	t.sideParser, t.sideValues = t.numbers, make([]float64, t.height())
	for row, line := range t.lines {
		value, ok := t.sideParser.Parse(t.sideCell(row), line, t.indent+1)
		if !ok {
			value = math.NaN()
		}
		t.values[row*t.width], t.sideValues[row] = value, value
	}
	t.loneCorner = t.header == nil && number.IsWord(t.top[0]) && t.height() > 1 && !hasText(t.sideValues[1:])
}

func (t *sheet) addRow(cells [][]byte, filled, line int) error {
	if filled > t.indent+t.width || len(cells) < t.indent+t.width {
		return t.refuseWidth(cells, filled, line)
	}
	if stray := delimited.Filled(cells[:t.blank]); stray > 0 {
		return fault.At(line, stray, "%s stands in a column that is empty above", fault.Quote(cells[stray-1]))
	}
	label := bytes.Join(cells[t.firstLabel:t.indent+1], []byte(", "))
	cells = cells[t.indent:]
	if err := t.reserveRow(len(label)); err != nil {
		return fault.At(line, 0, "%w", err)
	}
	t.addSide(label, line)
	t.values = append(t.values, 0)
	for i, cell := range cells[1:t.width] {
		value, ok := t.numbers.Parse(cell, line, t.indent+i+2)
		if !ok {
			return t.refuseCell(cell, line, i+1)
		}
		t.values = append(t.values, value)
	}
	return nil
}

// addPlainRow adds a line without splitting it into cells, if it is a simple
// first cell and plain decimals. Any other line is left to addRow.
func (t *sheet) addPlainRow(line []byte) bool {
	delimiter := t.table.Delimiter
	if delimiter == delimited.Spaces {
		line = text.Trim(line)
	}
	end := bytes.IndexByte(line, delimiter)
	if end < 1 || t.indent > 0 || t.table.Line < t.rows[0].Line {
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
	if !t.numbers.ParseRow(t.values[len(t.values)+1:size], line[end:], delimiter, t.table.Line, 2) {
		return false
	}
	t.values = t.values[:size]
	t.addSide(first, t.table.Line)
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

// rowSide and columnSide speak of the sheet's rows, or columns, from the first on.
func (t *sheet) rowSide(first int, labels []string) side {
	return side{"row", labels, t.dropper.rows, t.above + first, t.lines[first:]}
}

func (t *sheet) columnSide(first int, labels []string) side {
	return side{"column", labels, t.dropper.columns, t.indent + first, nil}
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
