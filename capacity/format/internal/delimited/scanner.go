// Package delimited splits text into records of cells: CSV and its like, Markdown and lines of tuples.
package delimited

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"unicode"
	"unsafe"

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

// Scanner yields the records of a table, without comments and blank rows.
type Scanner struct {
	// Cells are the trimmed cells of the current record, valid until Next.
	Cells [][]byte
	// Line is where the current record starts.
	Line int
	// Cells holds at most Keep cells. Filled counts all, up to the last that is not empty.
	Keep, Filled int
	Dialect
	// Comments counts the comment lines, and HeadComment is the last above the first record.
	Comments    int
	HeadComment string
	// RowLike has, by number of cells, the line of the first comment that may be a row.
	RowLike map[int]int
	// Shortcut, if set, is offered each line of plain text first. It returns true if
	// it has dealt with the line, and Next then goes on to the following one.
	Shortcut func(line []byte) bool

	lines                       *text.Lines
	markdown, started, afterGap bool
	inTuples                    bool // one has been seen
	unwrapped, unquoted         []byte
	quoted                      int // as in Record
	detached                    int // how many cells no longer point into the line buffer
	err                         error
}

// NewScanner detects the delimiter from the preview, unless the dialect has one.
func NewScanner(lines *text.Lines, preview []string, dialect Dialect) (*Scanner, error) {
	s := &Scanner{lines: lines, Dialect: dialect, Keep: maxCells, RowLike: map[int]int{}}
	lines.CheckLong, lines.NoComments = s.checkLong, dialect.NoComments
	if dialect.NoComments {
		preview = lines.Preview()
	}
	if dialect.Tuples {
		preview = unwrapAll(preview)
	}
	var err error
	if s.Delimiter == 0 {
		s.Delimiter, err = detect(preview, dialect.Decimal)
	}
	s.markdown = s.Delimiter == '|' && slices.ContainsFunc(preview, func(line string) bool { return line[0] == '|' || ruleLine.MatchString(line) })
	return s, err
}

var errLongRow = fmt.Errorf("the row is %w: the limit is %d cells", memory.ErrTooLarge, maxCells)

// checkLong refuses a row with too many cells before all of it is in memory.
func (s *Scanner) checkLong(start []byte) error {
	if s.countCells(start) > maxCells {
		return errLongRow
	}
	return nil
}

// countCells takes no notice of quotes.
func (s *Scanner) countCells(line []byte) (cells int) {
	if s.Delimiter != Spaces {
		return bytes.Count(line, []byte{s.Delimiter}) + 1
	}
	for range bytes.FieldsSeq(line) {
		cells++
	}
	return cells
}

// Err is the reason why Next stopped, or nil at the end of the table.
func (s *Scanner) Err() error { return cmp.Or(s.lines.Err(), s.err) }

var (
	// A Markdown table's rule, or an underlined title.
	ruleLine = regexp.MustCompile(`^[|+: ]*(?:---|===|--?\||:-|-:)[-=|+: ]*$`)
	// Markdown's bold, italics, code and formulas, and HTML's tags.
	emphasis = regexp.MustCompile("^(?:[*_`$]|<\\w+>)+(.+?)(?:[*_`$]|</\\w+>)+(%?)$")
)

// Next advances to the next record.
func (s *Scanner) Next() bool {
	for s.afterGap = false; s.err == nil; {
		line, ok := s.lines.Next()
		if !ok {
			break
		}
		s.Line = s.lines.Number()
		if s.Tuples {
			line, s.err = s.unwrap(line)
		} else if s.Shortcut != nil && !s.markdown && s.Shortcut(line) {
			continue
		}
		switch trimmed := text.Trim(line); {
		case len(trimmed) == 0:
			s.afterGap = true
		case !s.NoComments && text.IsComment(trimmed) && (line[0] != '\t' || s.Delimiter != '\t' || bytes.IndexByte(trimmed, '\t') < 0):
			s.noteComment(trimmed)
		case !s.started && declaration.Match(trimmed):
		case trimmed[0]-'0' > 9 && bytes.IndexByte([]byte("-=|+:"), trimmed[0]) >= 0 && ruleLine.Match(trimmed):
		default:
			s.err = s.split(s.withoutRemark(line))
			if s.err == nil && s.Filled > 0 {
				s.started = true
				return true
			}
			s.afterGap = true
		}
	}
	return false
}

func (s *Scanner) noteComment(comment []byte) {
	s.Comments++
	if !s.started {
		s.HeadComment = string(bytes.TrimLeft(comment, "#% "))
	}
	if len(comment) < 2 || comment[0] == '`' || comment[1] == ' ' || comment[1] == comment[0] {
		return
	}
	cells := s.countCells(comment)
	if s.RowLike[cells] == 0 {
		s.RowLike[cells] = s.Line
	}
}

var (
	hashRemark    = regexp.MustCompile(`[\d.%][,;]?\s+(#(?:\s.*)?)$`)
	percentRemark = regexp.MustCompile(`[\d.][,;]?\s+((?:#|%\s*)\pL[^%#]*)$`)
)

// withoutRemark cuts a comment from the end of a row of numbers.
func (s *Scanner) withoutRemark(line []byte) []byte {
	if s.NoComments || !hasAfterBlank(line, '#') && !(s.Numeric && hasAfterBlank(line, '%')) {
		return line
	}
	m := hashRemark.FindSubmatchIndex(line)
	if m == nil && s.Numeric {
		m = percentRemark.FindSubmatchIndex(line)
	}
	if m == nil {
		return line
	}
	row, comment := line[:m[2]], line[m[2]:]
	inQuotes := bytes.Count(row, []byte{'"'})%2 == 1
	_, afterLabel, split := bytes.Cut(text.Trim(row), []byte{s.Delimiter})
	inLabel := bytes.ContainsFunc(afterLabel, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' }) ||
		!split && s.Delimiter != Spaces && bytes.IndexByte(comment, s.Delimiter) >= 0
	if inQuotes || inLabel {
		return line
	}
	return row
}

func hasAfterBlank(line []byte, marker byte) bool {
	return bytes.IndexByte(line, marker) >= 0 && (bytes.Contains(line, []byte{' ', marker}) || bytes.Contains(line, []byte{'\t', marker}))
}

func (s *Scanner) split(line []byte) error {
	s.Cells, s.unquoted, s.detached, s.quoted, s.Filled = s.Cells[:0], s.unquoted[:0], 0, 0, 0
	if s.Delimiter == Spaces {
		line = bytes.TrimSuffix(text.Trim(line), []byte{';'})
	} else if n := len(line); s.Delimiter == ',' && n > 1 && line[n-1] == ';' && line[n-2]-'0' <= 9 {
		line = line[:n-1] // a row from MATLAB
	} else if s.markdown && s.Numeric {
		line = bytes.TrimPrefix(text.Trim(line), []byte{'|'})
	}
	for count, more := 0, true; more; {
		if count == maxCells {
			return fault.At(s.Line, 0, "%w", errLongRow)
		}
		if count == manyCells && cap(s.Cells) < s.Keep {
			if err := s.reserveCells(count + s.countCells(line)); err != nil {
				return fault.At(s.Line, 0, "%w", err)
			}
		}
		line = s.skipBlanks(line)
		var cell []byte
		switch {
		case len(line) > 0 && line[0] == '"':
			var err error
			cell, line, more, err = s.cutQuoted(line[1:])
			if err != nil {
				return err
			}
			if s.quoted == count && bytes.IndexByte(cell, ',') < 0 {
				s.quoted++
			}
		case s.Delimiter == Spaces:
			cell, line = cutAtBlank(line)
			more = len(line) > 0
			if len(text.Trim(cell)) == 0 {
				continue
			}
		default:
			cell, more = line, false
			if end := bytes.IndexByte(line, s.Delimiter); end >= 0 {
				cell, line, more = line[:end], line[end+1:], true
			}
		}
		cell, count = text.Trim(cell), count+1
		if s.markdown {
			cell = emphasis.ReplaceAll(cell, []byte("$1$2"))
		}
		if len(cell) > 0 {
			s.Filled = count
		}
		if count <= s.Keep {
			s.Cells = append(s.Cells, cell)
		}
	}
	return nil
}

// reserveCells makes room at once, because growing a huge slice wastes several times its size.
func (s *Scanner) reserveCells(count int) error {
	more := max(0, min(count, s.Keep)-len(s.Cells))
	if err := memory.Check("the row", float64(more)*float64(unsafe.Sizeof(s.Cells[0]))); err != nil {
		return err
	}
	s.Cells = slices.Grow(s.Cells, more)
	return nil
}

func (s *Scanner) skipBlanks(line []byte) []byte {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.Delimiter != '\t') {
		line = line[1:]
	}
	return line
}

func cutAtBlank(line []byte) (cell, rest []byte) {
	for i, b := range line {
		if b == ' ' || b == '\t' {
			return line[:i], line[i:]
		}
	}
	return line, nil
}

// cutQuoted reads a cell from just after its opening quote, over as many
// lines as it takes.
func (s *Scanner) cutQuoted(line []byte) (cell, rest []byte, more bool, err error) {
	start, column, escapes := len(s.unquoted), len(s.Cells)+1, false
	for {
		end := bytes.IndexByte(line, '"')
		if end < 0 {
			s.unquoted = append(append(s.unquoted, line...), '\n')
			s.detachCells()
			var ok bool
			line, ok = s.lines.Next()
			if !ok || len(s.unquoted)-start > maxQuoted {
				return nil, nil, false, fault.At(s.Line, column, "the quote that opens this cell is never closed")
			}
			continue
		}
		s.unquoted = append(s.unquoted, line[:end]...)
		backslash := end > 0 && line[end-1] == '\\'
		line = line[end+1:]
		rest = s.skipBlanks(line)
		atEnd := len(rest) == 0 || rest[0] != s.Delimiter && len(text.Trim(rest)) == 0
		closes := atEnd || rest[0] == s.Delimiter || s.Delimiter == Spaces && len(rest) < len(line)
		// In RFC 4180 a backslash may stand before a doubled quote. The next quote is then this cell's own.
		nextQuote := bytes.IndexByte(line[min(1, len(line)):], '"')
		doubled := !escapes && nextQuote >= 0 && line[0] == '"' && line[nextQuote] != s.Delimiter
		switch {
		case backslash && !doubled && (!closes || s.Delimiter == Spaces && !atEnd): // R's write.table escapes with a backslash
			s.unquoted[len(s.unquoted)-1], escapes = '"', true
		case closes:
			if !atEnd && s.Delimiter != Spaces {
				rest = rest[1:]
			}
			return s.unquoted[start:], rest, !atEnd, nil
		case line[0] == '"':
			s.unquoted, line = append(s.unquoted, '"'), line[1:]
		default:
			return nil, nil, false, fault.At(s.Line, column, "%s follows the closing quote; a quote inside a quoted cell is written twice", fault.Quote(rest))
		}
	}
}

// detachCells copies the cells out of the line buffer before it is refilled.
func (s *Scanner) detachCells() {
	for ; s.detached < len(s.Cells); s.detached++ {
		s.Cells[s.detached] = bytes.Clone(s.Cells[s.detached])
	}
}
