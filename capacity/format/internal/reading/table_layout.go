package reading

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// layout is where the numbers of a table begin, and what stands above them.
type layout struct {
	// A row is some blank cells, perhaps a row number, outer labels from firstLabel,
	// and from indent on width cells, of which only the first can be text.
	blank, firstLabel, indent, width int
	// header is a row of words above the numbers. It is short if it has no
	// cell above the labels, as in R's write.table.
	header *record
	titles []record
	rows   []record
	// namesLabels says that the last title stands below the header, and names the labels.
	namesLabels bool
}

func (l *layout) shortHeader() bool { return l.header != nil && l.header.Width() < l.width }

// findLayout sorts the first records into titles, a header and rows. What is
// neither clearly a title nor a header counts as a row, so that a damaged
// first row gives an error instead of vanishing.
func findLayout(head []record, o Options) layout {
	var l layout
	l.findIndent(head, o.kind)
	records := make([]record, len(head))
	var widths []int
	for i, r := range head {
		if r.Width() > l.indent && indentOf(r) >= l.blank {
			r.Cells = r.Cells[l.indent:]
		}
		records[i] = r
		if isRow(r) {
			widths = append(widths, r.Width())
		}
	}
	if len(widths) == 0 {
		return l
	}
	l.width = commonest(widths)
	first := slices.IndexFunc(records, func(r record) bool { return r.Width() == l.width && isRow(r) })
	first = l.skipDetails(records, first)

	start, top := first, first
	for i := first - 1; i >= 0 && o.Header != Absent; i-- {
		r := records[i]
		// A named column without values is a column of empty cells.
		emptyColumns := r.Width() > l.width && r.Width() <= len(records[first].Cells) && !r.HasNumber()
		if !emptyColumns && !l.isHeader(r, o) {
			continue
		}
		if i > 0 && o.Header == Detect && isDamagedRow(r, records[i-1]) {
			continue
		}
		l.header, l.width, start, top = &records[i], max(l.width, r.Width()), i+1, i
		isBelowNames := i > 0 && records[i-1].Width() == r.Width() && !records[i-1].HasNumber()
		if isBelowNames && isUnits(r) {
			l.header = &records[i-1]
			l.titles, top = append(l.titles, r), i-1
		}
		break
	}
	for i, r := range records[:top] {
		if !l.isTitle(r, records[i+1:first+1], o) {
			l.header, start = nil, i
			if i > 0 && l.isHeader(records[i-1], o) {
				l.header = &records[i-1]
			}
			break
		}
		l.titles = append(l.titles, r)
	}
	l.rows = records[start:]
	if o.Header != Absent {
		l.takeInnerHeader()
	}
	return l
}

// takeInnerHeader serves columns with two levels of names, of which the outer
// repeat. Below them pandas gives the name of the labels a line of its own.
func (l *layout) takeInnerHeader() {
	isOuter := func(r record) bool { return r.Width() == l.width && !distinct(r.Cells[1:l.width]) }
	thirdNamesLabels := len(l.rows) > 3 && l.rows[2].Width() == 1
	if l.header == nil && thirdNamesLabels && isOuter(l.rows[0]) {
		l.header, l.rows = &l.rows[0], l.rows[1:]
	}
	hasOuter := l.header != nil && (isOuter(*l.header) || slices.ContainsFunc(l.titles, isOuter))
	if !hasOuter || len(l.rows) < 3 {
		return
	}
	if l.rows[0].Width() == l.width && (l.rows[0].Cells[0] == "" || l.rows[1].Width() == 1) {
		l.titles, l.header, l.rows = append(l.titles, *l.header), &l.rows[0], l.rows[1:]
	}
	if l.rows[0].Width() == 1 {
		l.titles, l.rows, l.namesLabels = append(l.titles, l.rows[0]), l.rows[1:], true
	}
}

// skipDetails passes over export details such as "Rows,3" that have the shape
// of a row, when a blank row and a header follow them.
func (l *layout) skipDetails(records []record, first int) int {
	for i := first; i+1 < len(records) && l.width == 2; i++ {
		r := records[i]
		isHeader := r.AfterGap && r.Width() == l.width && !r.HasNumber() && number.IsWord(r.Cell(1))
		if isHeader && isRow(records[i+1]) {
			return i + 1
		} else if !number.IsWord(r.Cell(0)) || r.AfterGap && i > first {
			break
		}
	}
	return first
}

// findIndent looks at the last records, which titles and headers do not reach.
func (l *layout) findIndent(head []record, kind grid.Kind) {
	l.blank = commonIndent(head)
	l.firstLabel, l.indent = l.blank, l.blank
	body := head[max(0, min(len(head)/2, len(head)-2)):]
	labels := math.MaxInt
	var firsts []string
	for _, r := range body {
		labels, firsts = min(labels, labelCells(r)), append(firsts, r.Cell(l.blank))
	}
	hasOuterLabels := len(body) > 1 && labels > l.blank+1 && labels+2 <= body[0].Width()
	if hasOuterLabels && kind != grid.Vector {
		l.indent = labels - 1
		if sequence.OfCells(firsts) >= sequence.Rising {
			l.firstLabel++
		}
	}
}

// labelCells counts a record's cells up to the last that is a word or has quotes.
func labelCells(r record) int {
	n := r.Width()
	for n > r.Quoted && !number.IsWord(r.Cells[n-1]) {
		n--
	}
	return n
}

func commonIndent(head []record) int {
	var indents []int
	for _, r := range head {
		isFullHeader := r.Cells[0] != "" && r.Width() == head[len(head)-1].Width()
		if r.Width() > 1 && (r.HasNumber() || isFullHeader) {
			indents = append(indents, indentOf(r))
		}
	}
	if indents == nil {
		return 0
	}
	return slices.Min(indents)
}

// indentOf counts the empty cells at the left of a record.
func indentOf(r record) int {
	return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
}

// isRow reports whether a record is numbers, perhaps after a label.
func isRow(r record) bool {
	cells := r.Filled()
	if len(cells) > 1 {
		cells = cells[1:]
	}
	return !slices.ContainsFunc(cells, number.IsWord) && r.HasNumber() && !hasWideCorner(r)
}

// hasWideCorner recognises the header that pandas writes above unnamed levels of labels.
func hasWideCorner(r record) bool {
	corner := indentOf(r)
	return corner > 1 && corner <= min(mostLevels, r.Width()-2) && sequence.OfCells(r.Cells[corner:r.Width()]) >= sequence.Rising
}

// isHeader reports whether a record above the first clean row names the columns.
func (l *layout) isHeader(r record, o Options) bool {
	cells := r.Filled()
	short := len(cells) == l.width-1 && o.Labels != Absent
	areNames := distinct(cells) && !hasFailedValue(r)
	isPaddedTitle := len(r.Cells) >= l.width && len(cells) == 1 // by a spreadsheet
	switch {
	case len(cells) != l.width && !short, endsLikeTitle(r):
		return false
	case o.Header == Present, !short && hasWideCorner(r):
		return true
	case r.IsNumeric():
		rises := len(cells) > 2 && sequence.OfCells(cells) >= sequence.Rising && !grid.All(cells, isWeight)
		return short && (isIndex(cells) || rises)
	case !short && cells[0] == "" && areNames:
		return true
	case short && (isPaddedTitle || isRow(r)): // a row may lack a cell
		return false
	case !short && l.width > 1 && !slices.ContainsFunc(cells[1:], number.IsWord): // a label and values that failed
		return false
	}
	return !slices.ContainsFunc(cells, isProbability) && (!r.HasNumber() || areNames)
}

// hasFailedValue reports whether a cell after the first is missing or broken.
func hasFailedValue(r record) bool { return slices.ContainsFunc(r.Filled()[1:], number.IsBroken) }

// isDamagedRow reports whether a record that could be a header is rather a row
// with a typo: it has numbers in it, and a full header stands just above.
func isDamagedRow(r, above record) bool {
	isFullHeader := above.Width() == r.Width() && !slices.Contains(above.Filled()[1:], "") && distinct(above.Filled())
	if r.AfterGap || !isFullHeader {
		return false
	}
	return slices.ContainsFunc(r.Cells[min(1, r.Width()-1):r.Width()], func(cell string) bool {
		return number.IsBroken(cell) || slices.ContainsFunc(strings.Fields(cell), func(word string) bool {
			return number.Is(strings.TrimRightFunc(strings.TrimLeftFunc(word, unicode.IsSymbol), unicode.IsLetter))
		})
	})
}

// isTitle reports whether a record can be left out. Below are the records
// after it, down to the first clean row.
func (l *layout) isTitle(r record, below []record, o Options) bool {
	setApart := slices.ContainsFunc(below, func(r record) bool { return r.AfterGap })
	switch {
	case r.IsNumeric():
		return false
	case endsLikeTitle(r):
		return true
	case r.Width() == l.width && !setApart:
		mayBeRow := r.HasNumber() || l.header == nil && hasFailedValue(r)
		return !mayBeRow && o.Header != Absent
	case !r.HasNumber():
		return true
	case slices.ContainsFunc(r.Cells, isProbability) && !number.IsWord(r.Cells[0]):
		return false
	}
	return setApart || l.header != nil || !number.IsWord(below[len(below)-1].Cells[0])
}

// endsLikeTitle recognises "W =" from MATLAB and "Channel matrix:".
func endsLikeTitle(r record) bool {
	const mostWords = 8
	last := r.Cells[r.Width()-1]
	isAssignment, isLeadIn := last == "=" && r.Width() == 2, len(last) > 1 && strings.HasSuffix(last, ":")
	return len(r.Cells) <= mostWords && (isAssignment || isLeadIn)
}

func isUnits(r record) bool {
	last := r.Cells[r.Width()-1]
	return !distinct(r.Filled()) || strings.HasPrefix(last, "(") || strings.HasPrefix(last, "[")
}

func isProbability(cell string) bool { return hasFraction(number.Values([]string{cell})) }

func isWeight(cell string) bool {
	value, _ := number.Value(cell)
	return value >= 0 && value <= 1
}

// warnOfTitles tells of skipped lines that might have been meant as rows.
func (l *layout) warnOfTitles(warnings *fault.Warnings, labelled bool) {
	for _, r := range l.titles {
		isBareLabel, hasShape := labelled && l.header == nil && !l.rows[0].AfterGap, r.Width() == l.width && !endsLikeTitle(r)
		if r.HasNumber() || isBareLabel || hasShape {
			warnOfTitle(warnings, r)
			return
		}
	}
}

// warnOfTitle says that a record was left out.
func warnOfTitle(warnings *fault.Warnings, r record) {
	warnings.Add("line %d (%s) was skipped as text above the table", r.Line, fault.Quote(strings.Join(r.Filled(), " ")))
}
