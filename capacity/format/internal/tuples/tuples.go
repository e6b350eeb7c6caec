// Package tuples turns lines such as ('hit', 0.25) into rows of a table.
package tuples

import (
	"bytes"
	"io"
	"regexp"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// NumPy 2 prints its scalars as np.int64(3).
var numpyScalar = regexp.MustCompile(`\b(?:np|numpy)\.\w+\(([^()]*)\)`)

// Is reports whether text that starts with these lines has a tuple on each.
// Titles and a header may stand above them.
func Is(preview []string) bool {
	if len(preview) < 2 {
		return false
	}
	// The last line may have been cut short, which is reported when it is read.
	for _, line := range preview[len(preview)/2 : max(len(preview)-1, 2)] {
		if _, ok := appendRow(nil, []byte(line)); !ok && !isRemark([]byte(line)) {
			return false
		}
	}
	return true
}

func isRemark(line []byte) bool { return bytes.HasPrefix(line, []byte("//")) }

// NewReader gives the lines without their parentheses. Each keeps its number.
func NewReader(lines *text.Lines) io.Reader { return &reader{lines: lines} }

type reader struct {
	lines   *text.Lines
	row     []byte
	unread  []byte
	started bool
}

func (r *reader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if err := r.nextRow(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *reader) nextRow() error {
	line, ok := r.lines.Next()
	if !ok {
		if err := r.lines.Err(); err != nil {
			return err
		}
		return io.EOF
	}
	line = text.Trim(line)
	row, isTuple := appendRow(r.row[:0], line)
	switch {
	case isTuple:
		r.started = true
	case isRemark(line), len(bytes.Trim(line, ",; \t")) == 0, r.started && text.IsComment(line):
		row = row[:0]
	case r.started:
		return fault.At(r.lines.Number(), 0, "%s is not one pair in parentheses, as the lines above are", fault.Quote(line))
	default:
		row = append(row[:0], line...)
	}
	r.row = append(row, '\n')
	r.unread = r.row
	return nil
}

// appendRow appends what stands between the outer parentheses. Strings and
// inner tuples get the quotes of a table.
func appendRow(row, line []byte) (_ []byte, ok bool) {
	line = bytes.TrimRight(line, ",; \t")
	opener, start := utf8.DecodeRune(line)
	closer, end := utf8.DecodeLastRune(line)
	enclosed := (opener == '(' || opener == '（') && (closer == ')' || closer == '）')
	if !enclosed || len(line) == start+end {
		return row, false
	}
	rest := bytes.TrimSpace(line[start : len(line)-end])
	if bytes.IndexByte(rest, '(') >= 0 {
		rest = numpyScalar.ReplaceAll(rest, []byte("$1"))
	}
	if text.IsComment(rest) {
		// Within parentheses, # and % start a label.
		label, _, _ := bytes.Cut(rest, []byte(","))
		row, rest = appendQuoted(row, label), rest[len(label):]
	}
	for atStart := true; len(rest) > 0; {
		size := 1
		switch c := rest[0]; {
		case c == '(':
			size = groupSize(rest)
			row = appendGroup(row, rest[:size], atStart)
		case c == ')':
			size = 0
		case atStart && (c == '\'' || c == '"'):
			row, size = appendString(row, rest)
		default:
			row = append(row, c)
		}
		if size == 0 {
			return row, false
		}
		atStart = bytes.IndexByte([]byte(", \t;"), rest[0]) >= 0
		rest = rest[size:]
	}
	return row, true
}

// groupSize is the length up to the parenthesis that closes the first, or 0.
func groupSize(s []byte) int {
	depth := 0
	for i, c := range s {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return 0
}

func appendGroup(row, group []byte, isCell bool) []byte {
	if isCell {
		return appendQuoted(row, group)
	}
	return append(row, group...)
}

// appendString takes a quoted string from the start of s. Its size is 0 if it is never closed.
func appendString(row, s []byte) (_ []byte, size int) {
	var content []byte
	for i := 1; i < len(s); i++ {
		switch {
		case s[i] == s[0]:
			return appendQuoted(row, content), i + 1
		case s[i] == '\\' && i+1 < len(s) && (s[i+1] == s[0] || s[i+1] == '\\'):
			i++
		}
		content = append(content, s[i])
	}
	return row, 0
}

func appendQuoted(row, cell []byte) []byte {
	row = append(row, '"')
	row = append(row, bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))...)
	return append(row, '"')
}
