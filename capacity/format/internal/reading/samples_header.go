package reading

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// A sampleLayout is where the samples of a table begin, and what stands above them.
//
// A row at the top is either names or a sample. It is taken for names only if
// it cannot be a sample, and for a sample only if it cannot be names. One that
// could be either is undecided, and waits for the end of the file.
type sampleLayout struct {
	cells     int // in a typical row, empty ones at its end included
	width     int // up to the last column in use
	header    *record
	undecided *record
	titles    []record
	rows      []record
}

func findSampleLayout(source *listing, header Presence, choice Choice) sampleLayout {
	head := source.head
	if source.bare {
		return sampleLayout{cells: len(head[0].Cells), width: len(head[0].Cells), rows: head}
	}
	l := measure(head)
	first := max(0, slices.IndexFunc(head, l.hasShape))
	at := -1
	if header != Absent {
		at = slices.IndexFunc(head, func(r record) bool { return choice.isHeader(r.Cells) })
		if at < 0 {
			at = l.lastOfNames(head, first)
		}
	}
	if at < 0 && header == Present {
		at = first + groupings(head[first:])
	}
	if at >= 0 {
		l.header, l.titles, l.rows = &head[at], head[:at], head[at+1:]
		if len(l.rows) > 1 && isUnitsRow(l.rows[0]) && !isUnitsRow(l.rows[1]) {
			l.titles, l.rows = append(slices.Clone(l.titles), l.rows[0]), l.rows[1:]
		}
		l.width = max(l.width, l.header.Width())
		return l
	}
	// Without a header, a row that lacks a value or has one too many is no title.
	mayBeSample := func(r record) bool { return r.IsNumeric() || len(r.Cells) == l.cells }
	for first > 0 && !head[first].AfterGap && mayBeSample(head[first-1]) {
		first--
	}
	l.titles, l.rows = head[:first], head[first:]
	at = groupings(l.rows)
	if top := l.rows[at]; header == Detect && top.Width() == l.width && mayBeNames(top) {
		l.undecided, l.rows = &top, slices.Delete(slices.Clone(l.rows), at, at+1)
	}
	return l
}

// groupings is 1 if the first row is text with gaps, as when it groups the
// columns that a full row of text below it names, and otherwise 0.
func groupings(rows []record) int {
	isText := len(rows) > 1 && !rows[0].HasNumber() && !rows[1].HasNumber()
	if isText && slices.Contains(rows[0].Cells[1:], "") && !slices.Contains(rows[1].Cells, "") {
		return 1
	}
	return 0
}

// measure lets the lower half of the head speak for the table.
func measure(head []record) (l sampleLayout) {
	var lengths []int
	for _, r := range head[len(head)/2:] {
		lengths = append(lengths, max(len(r.Cells), 2))
	}
	l.cells = commonest(lengths)
	for _, r := range head {
		if len(r.Cells) == l.cells {
			l.width = max(l.width, r.Width())
		}
	}
	return l
}

// hasShape reports whether a record could be a row or a header.
func (l *sampleLayout) hasShape(r record) bool {
	return r.Width() >= 2 && (len(r.Cells) == l.cells || r.Width() == l.width)
}

// mayBeNames allows text, and the numbers that pandas gives to unnamed columns.
func mayBeNames(r record) bool {
	for column, cell := range r.Cells {
		if number.Is(cell) && cell != "0" && cell != strconv.Itoa(column) {
			return false
		}
	}
	return true
}

// lastOfNames returns the last row above the samples that cannot be one, or -1.
// First is the first row with the table's shape.
func (l *sampleLayout) lastOfNames(head []record, first int) int {
	const mostTitles = 20
	numeric := l.numericColumns(head[max(len(head)/2, min(first+1, len(head)-1)):])
	at, inSamples := -1, false
	for i, r := range head[:min(len(head), mostTitles)] {
		below := head[i+1:]
		inSamples = inSamples && !(r.AfterGap && areDetails(head, i))
		switch {
		case inSamples, at >= 0 && isUnitsRow(r):
		case i == first-1 && l.lacksCorner(r, below), l.hasShape(r) && l.cannotBeSample(r, below, numeric):
			at = i
			if areHeadings(r) {
				return at
			}
		default:
			inSamples = l.hasShape(r)
		}
	}
	return at
}

// cannotBeSample reports whether a row has a corner above row names, or
// has cells that never recur and that are headings or stand above numbers.
func (l *sampleLayout) cannotBeSample(r record, below []record, numeric []int) bool {
	isCorner := r.Cells[0] == "" || number.IsWord(r.Cells[0]) && slices.Contains(numeric, 0) && r.HasNumber()
	namesOthers := r.Width() == l.width && l.width > 2 && mayBeNames(record{Cells: r.Cells[1:]})
	if isCorner && namesOthers && hasRowNames(below) {
		return true
	}
	for i, other := range below {
		repeatsHeader := i > 0 && slices.Equal(other.Cells, r.Cells)
		for column, cell := range r.Cells {
			if cell != "" && other.Cell(column) == cell && !repeatsHeader {
				return false
			}
		}
	}
	words := 0
	for _, column := range numeric {
		if cell := r.Cell(column); number.IsWord(cell) {
			words++
		} else if cell != "" {
			return false
		}
	}
	return words > 0 || areHeadings(r)
}

// lacksCorner recognises R's write.table, which has no cell above the row names.
func (l *sampleLayout) lacksCorner(r record, below []record) bool {
	isShort := len(r.Cells) == l.width-1 && r.Width() >= 2
	return isShort && !below[0].AfterGap && hasRowNames(below)
}

// hasRowNames reports whether the first column could name the rows.
func hasRowNames(records []record) bool { return distinct(firstCells(records)) }

// areDetails reports whether the first n records could be export details such
// as "Rows,120": each starts with a word that starts no other record.
func areDetails(head []record, n int) bool {
	firsts := firstCells(head)
	isKey := func(cell string) bool { return number.IsWord(cell) && !slices.Contains(firsts[n:], cell) }
	return distinct(firsts[:n]) && grid.All(firsts[:n], isKey)
}

// numericColumns lists the columns in which numbers outnumber words.
func (l *sampleLayout) numericColumns(body []record) (numeric []int) {
	for column := range l.width {
		lead := 0
		for _, r := range body {
			if cell := r.Cell(column); number.Is(cell) {
				lead++
			} else if number.IsWord(cell) {
				lead--
			}
		}
		if lead > 0 {
			numeric = append(numeric, column)
		}
	}
	return numeric
}

// areHeadings recognises names that no one would give to a single input and output.
func areHeadings(r record) bool {
	names := strings.Split(strings.ToLower(strings.Join(r.Filled(), "\n")), "\n")
	usual := slices.Contains([]string{"x y", "in out", "v1 v2"}, strings.Join(names, " ")) ||
		isHeading(r.Cell(0)) && isHeading(r.Cell(1))
	sayRoles := slices.Contains(names, "input") || slices.Contains(names, "output")
	return !r.HasNumber() && (usual || sayRoles)
}

func firstCells(records []record) []string {
	cells := make([]string, len(records))
	for i, r := range records {
		cells[i] = r.Cells[0]
	}
	return cells
}

var unit = regexp.MustCompile(`^(?:-?|[(\[]\D*)$`)

// isUnitsRow recognises a row such as "(ms)" below the header.
func isUnitsRow(r record) bool { return grid.All(r.Cells, unit.MatchString) }

// names returns the header's cells, each above its column.
func (l *sampleLayout) names() []string {
	if l.header == nil {
		return nil
	}
	if len(l.header.Cells) == l.width-1 && hasRowNames(l.rows) {
		return append([]string{""}, l.header.Cells...)
	}
	return l.header.Cells
}
