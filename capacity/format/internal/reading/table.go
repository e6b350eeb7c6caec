package reading

import (
	"cmp"
	"math"
	"slices"
	"strings"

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
	// The first row and column as text, and that column as numbers.
	top, side  []string
	sideValues []float64
	// loneCorner says that the first cell is the only text.
	loneCorner bool

	// sideParser has also seen the first column.
	sideParser number.Parser
}

// read returns the numbers under the one reading that the table and the flags leave.
func (t *sheet) read() (*grid.Grid, error) {
	head, unseen, err := t.table.PeekHead(t.drops())
	if len(head) == 0 || err != nil {
		return nil, cmp.Or(err, errEmpty)
	}
	t.dropper, err = t.newDropper(head, head[len(head)/2].Width())
	if err != nil {
		return nil, err
	}
	if t.drops() {
		trial := t.dropper // the rows are met again when they are read
		head = trial.filter(head)
	}
	if len(head) == 0 {
		return nil, errEmpty
	}
	t.findLastLabels(head)
	t.heedLayout(head)
	t.layout = findLayout(head, t.Options)
	if t.kind != grid.Vector {
		t.listsCounts = t.refuseListOfCounts(head)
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
		endsInLabel := r.Width() == last+1 && number.IsWord(r.Cells[last]) && grid.All(r.Cells[:last], number.Is)
		if last < 2 || !endsInLabel {
			return
		}
		labels = append(labels, r.Cells[last])
	}
	if len(labels) < 2 || !distinct(labels) {
		return
	}
	t.last = last
	for i, r := range head {
		isHeader := !r.HasNumber() || i == 0 && (isHeading(r.Cell(last)) || variableName.MatchString(r.Cell(last)))
		if isHeader && r.Cell(last) != "" {
			t.lastTitle, t.Header = r.Cell(last), cmp.Or(t.Header, Present)
		}
		r.Cells = r.Cells[:min(last, len(r.Cells))]
		if r.Width() > 0 {
			head[i] = r
		}
	}
}

// heedLayout settles what the user left open if a printed table shows it, or if
// names have quotes and entries do not, which is how R writes them.
func (t *sheet) heedLayout(head []record) {
	shown := map[bool]Presence{false: Absent, true: Present}
	if p := t.pasted; p != nil && !p.LaTeX {
		t.Header = cmp.Or(t.Header, shown[p.Header])
		if !p.Header { // an empty corner marks the labels, and the rows may yet be a list of counts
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
	if last.Quoted > 0 && grid.All(head[1:], func(r record) bool { return r.Quoted == last.Quoted }) {
		t.Labels = cmp.Or(t.Labels, Present)
	}
}

// readRows reads the rows, now with the cells that the head left unseen.
func (t *sheet) readRows(unseen int) error {
	t.width += unseen
	if unseen > 0 {
		t.text.Err = t.reserveHugeRows()
	}
	if !t.drops() && t.last == 0 {
		t.table.Shortcut = t.addPlainRow
	}
	for r, err := t.table.Next(); err == nil; r, err = t.table.Next() {
		if unseen > 0 && t.header != nil && r.Line == t.header.Line {
			t.header.Cells = slices.Clone(r.Cells[t.indent:])
		}
		isKept := !t.drops() || t.dropper.keeps(r)
		if isKept && r.Line >= t.rows[0].Line {
			t.text.Err = t.addRow(r)
		}
	}
	return t.text.Err
}

// reserveHugeRows looks ahead, as a few such rows would each double the memory. An entry takes two bytes or more.
func (t *sheet) reserveHugeRows() error {
	const mostAhead = 64 << 20
	rows, size, end := 1-t.rows[0].Line, 1, ""
	for end = range t.text.Blocks(mostAhead) {
		rows, size = rows+strings.Count(end, "\n"), size+len(end)
	}
	if !strings.HasSuffix(end, "\n") {
		rows++
	}
	return grid.Reserve(&t.values, t.width*min(rows, size/2/t.width))
}

func (t *sheet) parseSide() {
	t.sideParser, t.sideValues = t.parser, make([]float64, t.height())
	for row, line := range t.lines {
		value, ok := t.sideParser.Parse(t.side[row], line, t.indent+1)
		if !ok {
			value = math.NaN()
		}
		t.row(row)[0], t.sideValues[row] = value, value
	}
	t.loneCorner = t.header == nil && number.IsWord(t.top[0]) && t.height() > 1 && !hasText(t.sideValues[1:])
}

func (t *sheet) addRow(r *record) error {
	filled, width := r.Width(), t.indent+t.width
	if t.last > 0 {
		t.lastLabels = append(t.lastLabels, text.Label(r.Cell(t.last)))
		if filled == t.last+1 {
			filled--
		}
	}
	if filled > width || len(r.Cells) < width {
		return t.refuseWidth(r, filled)
	}
	if stray := (record{Cells: r.Cells[:t.blank]}).Width(); stray > 0 {
		return fault.At(r.Line, stray, "%s stands in a column that is empty above", fault.Quote(r.Cells[stray-1]))
	}
	if err := t.reserveRow(); err != nil {
		return fault.Place(r.Line, 0, err)
	}
	t.addSide(strings.Join(r.Cells[t.firstLabel:t.indent+1], ", "), r.Line)
	for column := 1; column < t.width; column++ {
		cell := r.Cells[t.indent+column]
		value, ok := t.parser.Parse(cell, r.Line, t.indent+column+1)
		if !ok {
			return t.refuseCell(cell, r.Line, column)
		}
		t.row(t.height() - 1)[column] = value
	}
	return nil
}

// addPlainRow adds a line without splitting it into cells, if it is a simple
// first cell and plain decimals. Any other line is left to addRow.
func (t *sheet) addPlainRow(line string) bool {
	delimiter := t.table.Delimiter
	if delimiter == delimited.Spaces {
		line = text.Trim(line)
	}
	end := strings.IndexByte(line, delimiter)
	if end < 1 || t.indent > 0 || t.text.Number < t.rows[0].Line {
		return false
	}
	first := text.Trim(line[:end])
	if end > 2 && line[0] == '"' && line[end-1] == '"' {
		first = text.Trim(line[1 : end-1])
	}
	isPlain := !strings.ContainsAny(first, "\"\\\t#%`") && t.reserveRow() == nil &&
		t.parser.ParseRow(t.row(t.height())[1:], line[end:], delimiter, t.text.Number, 2)
	if isPlain {
		t.addSide(first, t.text.Number)
	}
	return isPlain
}

// reserveRow makes room for t.row(t.height()).
func (t *sheet) reserveRow() error {
	const perRow = 100 // bytes beside its entries
	if len(t.lines) == cap(t.lines) {
		if err := memory.Check("the first column", perRow*float64(t.height())); err != nil {
			return err
		}
	}
	return cmp.Or(grid.Reserve(&t.values, t.width), grid.Reserve(&t.lines, 1))
}

// addSide counts in the row for which there is room.
func (t *sheet) addSide(cell string, line int) {
	t.side, t.lines = append(t.side, strings.Clone(cell)), append(t.lines, line)
	t.values = t.values[:len(t.values)+t.width]
}

// rowSide and columnSide speak of the sheet's rows, or columns, from the first on.
func (t *sheet) rowSide(first int, labels []string) side {
	return side{noun: "row", labels: labels, dropped: t.dropper.rows, first: t.above + first, lines: t.lines[first:]}
}

func (t *sheet) columnSide(first int, labels []string) side {
	return side{noun: "column", labels: labels, dropped: t.dropper.columns, first: t.indent + first}
}

func (t *sheet) height() int { return len(t.lines) }

func (t *sheet) row(i int) []float64 { return t.values[i*t.width : (i+1)*t.width] }
