// Package table reads delimited text: its records, and the matrix or vector
// that they hold among titles, headers and labels.
package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"unicode"
	"unsafe"

	"github.com/alphacap/alphacap/capacity/format/internal/delimiter"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// Presence says whether a table has a header, or a column of labels.
type Presence int

const (
	Detect Presence = iota
	Present
	Absent
)

// Dialect is what the user has said about a table. Zero means detect.
type Dialect struct {
	Delimiter, Decimal byte
	Header, Labels     Presence
	NoComments         bool
}

// Spaces is the delimiter that stands for any run of spaces and tabs.
const Spaces = delimiter.Spaces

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
	Line      int
	Delimiter byte
	// PercentComments lets % start a comment after numbers, as # always does.
	PercentComments bool
	// HeadComment is the last comment above the first record.
	HeadComment string
	// Shortcut, if set, is offered each line first. It returns true if it has
	// dealt with the line, and Next then goes on to the following one.
	Shortcut func(line []byte) bool

	lines    *text.Lines
	started  bool
	afterGap bool
	// Cells holds at most keep cells. The other two are as in Record.
	keep, quoted, filled int
	unquoted             []byte
	detached             int // how many cells no longer point into the line buffer
	// rowLike has, by number of cells, the first comment that may be a row.
	rowLike  map[int]int
	comments int
	err      error
}

// NewScanner detects the delimiter from the preview, unless the dialect has one.
func NewScanner(lines *text.Lines, preview []string, dialect Dialect) (*Scanner, error) {
	s := &Scanner{lines: lines, Delimiter: dialect.Delimiter, keep: maxCells, rowLike: map[int]int{}}
	lines.CheckLong, lines.NoComments = s.checkLong, dialect.NoComments
	if dialect.NoComments {
		preview = lines.Preview()
	}
	var err error
	if s.Delimiter == 0 {
		s.Delimiter, err = delimiter.Detect(preview, dialect.Decimal)
	}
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

// NewParser returns a parser for the numbers of this table.
func (s *Scanner) NewParser(dialect Dialect) number.Parser {
	return number.Parser{Decimal: dialect.Decimal, DistrustPoint: s.Delimiter == ';'}
}

// Err is the reason why Next stopped, or nil at the end of the table.
func (s *Scanner) Err() error {
	if err := s.lines.Err(); err != nil {
		return err
	}
	return s.err
}

// A Markdown table's rule, or an underlined title.
var ruleLine = regexp.MustCompile(`^[|+: ]*(?:---|===|--?\|)[-=|+: ]*$`)

// Next advances to the next record.
func (s *Scanner) Next() bool {
	for s.afterGap = false; s.err == nil; {
		line, ok := s.lines.Next()
		if !ok {
			break
		}
		if s.Line = s.lines.Number(); s.Shortcut != nil && s.Shortcut(line) {
			continue
		}
		switch trimmed := text.Trim(line); {
		case len(trimmed) == 0:
			s.afterGap = true
		case !s.lines.NoComments && text.IsComment(trimmed) && (line[0] != '\t' || s.Delimiter != '\t' || bytes.IndexByte(trimmed, '\t') < 0):
			s.noteComment(trimmed)
		case !s.started && delimiter.IsDeclaration(trimmed):
		case trimmed[0]-'0' > 9 && bytes.IndexByte([]byte("-=|+:"), trimmed[0]) >= 0 && ruleLine.Match(trimmed):
		default:
			if s.err = s.split(s.withoutRemark(line)); s.err == nil && s.filled > 0 {
				s.started = true
				return true
			}
			s.afterGap = true
		}
	}
	return false
}

func (s *Scanner) noteComment(comment []byte) {
	s.comments++
	if !s.started {
		s.HeadComment = string(bytes.TrimLeft(comment, "#% "))
	}
	if len(comment) < 2 || comment[0] == '`' || comment[1] == ' ' || comment[1] == comment[0] {
		return
	}
	cells := s.countCells(comment)
	if s.rowLike[cells] == 0 {
		s.rowLike[cells] = s.Line
	}
}

// WarnOfComments adds a warning if a comment could be a row of this many
// cells whose label starts with # or %.
func (s *Scanner) WarnOfComments(warnings *fault.Warnings, cells int) {
	if line := s.rowLike[cells]; line > 0 {
		warnings.Add("line %d was skipped as a comment but has the shape of a row; if it is one, use --comments no", line)
	}
}

var (
	hashRemark    = regexp.MustCompile(`[\d.%][,;]?\s+(#(?:\s.*)?)$`)
	percentRemark = regexp.MustCompile(`[\d.][,;]?\s+((?:#|%\s*)\pL[^%#]*)$`)
)

// withoutRemark cuts a comment from the end of a row of numbers.
func (s *Scanner) withoutRemark(line []byte) []byte {
	if s.lines.NoComments || !hasAfterBlank(line, '#') && !(s.PercentComments && hasAfterBlank(line, '%')) {
		return line
	}
	m := hashRemark.FindSubmatchIndex(line)
	if m == nil && s.PercentComments {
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
	s.Cells, s.unquoted, s.detached, s.quoted, s.filled = s.Cells[:0], s.unquoted[:0], 0, 0, 0
	if s.Delimiter == Spaces {
		line = bytes.TrimSuffix(text.Trim(line), []byte{';'})
	} else if n := len(line); s.Delimiter == ',' && n > 1 && line[n-1] == ';' && line[n-2]-'0' <= 9 {
		line = line[:n-1] // a row from MATLAB
	}
	for count, more := 0, true; more; {
		if count == maxCells {
			return fault.At(s.Line, 0, "%w", errLongRow)
		}
		if count == manyCells && cap(s.Cells) < s.keep {
			if err := s.reserveCells(count + s.countCells(line)); err != nil {
				return fault.At(s.Line, 0, "%w", err)
			}
		}
		line = s.skipBlanks(line)
		var cell []byte
		switch {
		case len(line) > 0 && line[0] == '"':
			var err error
			if cell, line, more, err = s.cutQuoted(line[1:]); err != nil {
				return err
			}
			if s.quoted == count && bytes.IndexByte(cell, ',') < 0 {
				s.quoted++
			}
		case s.Delimiter == Spaces:
			cell, line = cutAtBlank(line)
			if more = len(line) > 0; len(text.Trim(cell)) == 0 {
				continue
			}
		default:
			cell, more = line, false
			if end := bytes.IndexByte(line, s.Delimiter); end >= 0 {
				cell, line, more = line[:end], line[end+1:], true
			}
		}
		cell, count = text.Trim(cell), count+1
		if len(cell) > 0 {
			s.filled = count
		}
		if count <= s.keep {
			s.Cells = append(s.Cells, cell)
		}
	}
	return nil
}

// reserveCells makes room at once, because growing a huge slice wastes several times its size.
func (s *Scanner) reserveCells(count int) error {
	more := max(0, min(count, s.keep)-len(s.Cells))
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
			if line, ok = s.lines.Next(); !ok || len(s.unquoted)-start > maxQuoted {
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

// Filled is the number of cells up to the last that is not empty.
func Filled[T string | []byte](cells []T) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}
