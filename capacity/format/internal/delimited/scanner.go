// Package delimited splits text into records of cells: CSV and its like, Markdown and lines of tuples.
package delimited

import (
	"cmp"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Dialect says how a table is written. A zero mark is detected.
type Dialect struct {
	Delimiter, Decimal byte
	NoComments         bool
	// Tuples says that each record stands in parentheses.
	Tuples bool
	// Numeric says that the rows are mostly numbers. A % may then start a comment
	// after them, as # always does, and the bar that opens a Markdown row is no delimiter.
	Numeric bool
}

const (
	maxCells  = 1 << 24
	manyCells = 1 << 14
	maxQuoted = 1 << 20
)

// Scanner yields the records of a table, with trimmed cells, and without comments and blank rows.
type Scanner struct {
	*text.Lines
	Dialect
	// Comments counts the comment lines, and HeadComment is the last above the first record.
	Comments    int
	HeadComment string
	// RowLike has, by number of cells, the line of the first comment that may be a row.
	RowLike map[int]int
	// Shortcut, if set, is offered each line of plain text first. It returns true if
	// it has dealt with the line, and Next then goes on to the following one.
	Shortcut func(line string) bool

	record text.Record
	// A record holds at most keep cells. filled counts all, up to the last that is not empty.
	keep, filled      int
	markdown, started bool
	inTuples          bool     // one has been seen
	pieces            []string // of a quoted cell
}

// NewScanner detects the delimiter from the preview, unless the dialect has one.
func NewScanner(lines *text.Lines, preview []string, dialect Dialect) (s *Scanner, err error) {
	s = &Scanner{Lines: lines, Dialect: dialect, keep: maxCells, RowLike: map[int]int{}}
	lines.CheckLong = func(start string) error { return checkCells(s.countCells(start)) }
	if dialect.NoComments {
		preview = lines.Preview(true)
	}
	if dialect.Tuples {
		preview = unwrapAll(preview)
	}
	if s.Delimiter == 0 {
		s.Delimiter, err = detect(preview, dialect.Decimal)
	}
	s.markdown = s.Delimiter == '|' && slices.ContainsFunc(preview, func(line string) bool { return line[0] == '|' || ruleLine.MatchString(line) })
	return s, err
}

// MostRecords is the greatest length of a head.
const MostRecords = 100

// IsWholeHead reports whether so many first records, with so many cells, are enough to show their table's layout.
func IsWholeHead(records, cells int) bool {
	const fewestRecords = 4
	return records == MostRecords || cells >= manyCells && records >= fewestRecords
}

// PeekHead returns the first records, and leaves them unread. A cell as text takes more memory than
// an entry, so unless they must be whole, very wide records all lose the same number of cells.
func (s Scanner) PeekHead(whole bool) (head []text.Record, unseen int, err error) {
	// Huge rows are too costly to keep for their layout, unless one is a header.
	const fewestHugeRows = 2
	s.Lines = new(*s.Lines)
	if !whole {
		s.keep = manyCells
	}
	var widths []int
	for cells, hugeRows := 0, 0; !IsWholeHead(len(head), cells) && hugeRows < fewestHugeRows; {
		r, err := s.Next()
		if err != nil {
			break
		}
		head, widths, unseen = append(head, r.Clone()), append(widths, s.filled), max(unseen, s.filled-s.keep)
		cells += len(r.Cells)
		if s.filled > s.keep && r.HasNumber() {
			hugeRows++
		}
	}
	for i, width := range widths {
		if unseen > 0 && width > s.keep/2 {
			head[i].Cells = head[i].Cells[:max(1, width-unseen)]
		}
	}
	return head, unseen, s.Err
}

// countCells takes no notice of quotes.
func (s *Scanner) countCells(line string) (cells int) {
	if s.Delimiter != Spaces {
		return strings.Count(line, string(s.Delimiter)) + 1
	}
	for range strings.FieldsSeq(line) {
		cells++
	}
	return cells
}

var (
	// A Markdown table's rule, or an underlined title.
	ruleLine   = regexp.MustCompile(`^[|+: ]*(?:---|===|--?\||:-|-:)[-=|+: ]*$`)
	startsRule = [256]bool{'-': true, '=': true, '|': true, '+': true, ':': true}
	// Markdown's bold, italics, code and formulas, and HTML's tags.
	emphasis = regexp.MustCompile("^(?:[*_`$]|<\\w+>)+(.+?)(?:[*_`$]|</\\w+>)+(%?)$")
)

// Next returns a record that is valid until the next call, or io.EOF.
func (s *Scanner) Next() (*text.Record, error) {
	s.record.AfterGap = false
	for line, ok := s.Lines.Next(); ok; line, ok = s.Lines.Next() {
		if s.Tuples {
			line = s.unwrap(line)
		} else if s.Shortcut != nil && !s.markdown && s.Shortcut(line) {
			continue
		}
		switch trimmed := text.Trim(line); {
		case trimmed == "":
			s.record.AfterGap = true
		case !s.NoComments && text.IsComment(trimmed) && !s.isInSecondCell(line):
			s.noteComment(trimmed)
		case !s.started && declaration.MatchString(trimmed):
		case startsRule[trimmed[0]] && ruleLine.MatchString(trimmed):
		default:
			s.split(s.withoutRemark(line))
			if s.Err == nil && s.filled > 0 {
				s.started = true
				return &s.record, nil
			}
			s.record.AfterGap = true
		}
	}
	return nil, cmp.Or(s.Err, io.EOF)
}

// isInSecondCell reports whether the tab that indents a line rather ends an empty cell.
func (s *Scanner) isInSecondCell(line string) bool {
	return line[0] == '\t' && s.Delimiter == '\t' && strings.Contains(text.Trim(line), "\t")
}

func (s *Scanner) noteComment(comment string) {
	s.Comments++
	if !s.started {
		s.HeadComment = strings.TrimLeft(comment, "#% ")
	}
	mayBeLabel := len(comment) > 1 && comment[1] != ' ' && comment[1] != comment[0]
	if cells := s.countCells(comment); mayBeLabel && s.RowLike[cells] == 0 {
		s.RowLike[cells] = s.Number
	}
}

var (
	hashRemark    = regexp.MustCompile(`[\d.%][,;]?\s+(#(?:\s.*)?)$`)
	percentRemark = regexp.MustCompile(`[\d.][,;]?\s+((?:#|%\s*)\pL[^%#]*)$`)
)

// withoutRemark cuts a comment from the end of a row of numbers.
func (s *Scanner) withoutRemark(line string) string {
	hasSign := hasAfterBlank(line, "#") || s.Numeric && hasAfterBlank(line, "%")
	if s.NoComments || !hasSign {
		return line
	}
	m := hashRemark.FindStringSubmatchIndex(line)
	if m == nil && s.Numeric {
		m = percentRemark.FindStringSubmatchIndex(line)
	}
	if m == nil {
		return line
	}
	row, comment := line[:m[2]], line[m[2]:]
	inQuotes := strings.Count(row, `"`)%2 == 1
	_, afterLabel, split := strings.Cut(text.Trim(row), string(s.Delimiter))
	inLabel := strings.ContainsFunc(afterLabel, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' }) ||
		!split && s.Delimiter != Spaces && strings.IndexByte(comment, s.Delimiter) >= 0
	if inQuotes || inLabel {
		return line
	}
	return row
}

func hasAfterBlank(line, sign string) bool {
	return strings.IndexByte(line, sign[0]) >= 0 && (strings.Contains(line, " "+sign) || strings.Contains(line, "\t"+sign))
}

func (s *Scanner) split(line string) {
	r := &s.record
	r.Line, r.Cells, r.Quoted, s.filled = s.Number, r.Cells[:0], 0, 0
	line = s.withoutBorders(line)
	for count, more := 0, true; more; {
		if count == maxCells || count == manyCells {
			s.Keep(0, s.reserve(count+max(1, s.countCells(line))))
		}
		if s.Err != nil {
			return
		}
		line = s.skipBlanks(line)
		var cell string
		switch {
		case strings.HasPrefix(line, `"`):
			cell, line, more = s.cutQuoted(line[1:])
			if r.Quoted == count && !strings.Contains(cell, ",") {
				r.Quoted++
			}
		case s.Delimiter == Spaces:
			cell, line = cutAtBlank(line)
			more = line != ""
			if text.Trim(cell) == "" {
				continue
			}
		default:
			cell, more = line, false
			if end := strings.IndexByte(line, s.Delimiter); end >= 0 {
				cell, line, more = line[:end], line[end+1:], true
			}
		}
		cell, count = text.Trim(cell), count+1
		if s.markdown {
			cell = emphasis.ReplaceAllString(cell, "$1$2")
		}
		if cell != "" {
			s.filled = count
		}
		if count <= s.keep {
			r.Cells = append(r.Cells, cell)
		}
	}
}

// withoutBorders takes off the semicolon that ends a row from MATLAB, and the bar that opens one in Markdown.
func (s *Scanner) withoutBorders(line string) string {
	row, hasSemicolon := strings.CutSuffix(line, ";")
	switch {
	case s.Delimiter == Spaces:
		return strings.TrimSuffix(text.Trim(line), ";")
	case s.Delimiter == ',' && hasSemicolon && strings.TrimRight(row, "0123456789") != row:
		return row
	case s.markdown && s.Numeric:
		return strings.TrimPrefix(text.Trim(line), "|")
	}
	return line
}

// reserve makes room for a row at once, because growing a huge slice wastes several times its size.
func (s *Scanner) reserve(cells int) error {
	const cellSize = 16
	more := min(cells, s.keep) - len(s.record.Cells)
	err := cmp.Or(checkCells(cells), memory.Check("the row", cellSize*float64(more)))
	if err == nil {
		s.record.Cells = slices.Grow(s.record.Cells, more)
	}
	return err
}

func checkCells(cells int) error {
	if cells > maxCells {
		return fault.TooLarge("the row", maxCells, " cells")
	}
	return nil
}

func (s *Scanner) skipBlanks(line string) string {
	isPadding := func(b byte) bool { return b == ' ' || b == '\t' && s.Delimiter != '\t' }
	for line != "" && isPadding(line[0]) {
		line = line[1:]
	}
	return line
}

func cutAtBlank(line string) (cell, rest string) {
	for i := range len(line) {
		if line[i] == ' ' || line[i] == '\t' {
			return line[:i], line[i:]
		}
	}
	return line, ""
}

// cutQuoted reads a cell from just after its opening quote, over as many lines as it takes.
func (s *Scanner) cutQuoted(line string) (cell, rest string, more bool) {
	refuse := func(format string, args ...any) {
		s.Err = cmp.Or(s.Err, fault.At(s.record.Line, len(s.record.Cells)+1, format, args...))
	}
	s.pieces = s.pieces[:0]
	for size, escapes := 0, false; s.Err == nil; {
		piece, after, found := strings.Cut(line, `"`)
		if !found {
			s.pieces, size = append(s.pieces, piece, "\n"), size+len(piece)+1
			line, found = s.Lines.Next()
			if !found || size > maxQuoted {
				refuse("the quote that opens this cell is never closed")
			}
			continue
		}
		line, rest = after, s.skipBlanks(after)
		atEnd := rest == "" || rest[0] != s.Delimiter && text.Trim(rest) == ""
		goesOn := !atEnd && s.Delimiter == Spaces
		closes := atEnd || rest[0] == s.Delimiter || goesOn && len(rest) < len(line)
		// R's write.table escapes with a backslash. In RFC 4180 one may stand before a doubled quote, and the next quote is then this cell's own.
		nextQuote := strings.IndexByte(line[min(1, len(line)):], '"')
		isDoubled := nextQuote >= 0 && line[0] == '"' && line[nextQuote] != s.Delimiter
		mayBeEscaped := strings.HasSuffix(piece, `\`) && (escapes || !isDoubled)
		switch {
		case mayBeEscaped && (!closes || goesOn):
			s.pieces, escapes = append(s.pieces, piece[:len(piece)-1], `"`), true
		case closes:
			s.pieces = append(s.pieces, piece)
			return strings.Join(s.pieces, ""), strings.TrimPrefix(rest, string(s.Delimiter)), !atEnd
		case line[0] == '"':
			s.pieces, line = append(s.pieces, piece, `"`), line[1:]
		default:
			refuse("%s follows the closing quote; a quote inside a quoted cell is written twice", fault.Quote(rest))
		}
	}
	return "", "", false
}
