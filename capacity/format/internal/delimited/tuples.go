package delimited

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// NumPy 2 prints its scalars as np.int64(3).
var numpyScalar = regexp.MustCompile(`\b(?:np|numpy)\.\w+\(([^()]*)\)`)

// HasTuples reports whether text that starts with these lines has a tuple on each.
// Titles and a header may stand above them.
func HasTuples(preview []string) bool {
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

// unwrap takes the parentheses off a line. Only those above the first tuple may lack them.
func (s *Scanner) unwrap(line []byte) ([]byte, error) {
	line = text.Trim(line)
	row, isTuple := appendRow(s.unwrapped[:0], line)
	switch {
	case isTuple:
		s.unwrapped, s.inTuples = row, true
		return row, nil
	case isRemark(line), len(bytes.Trim(line, ",; \t")) == 0, s.inTuples && text.IsComment(line):
		return nil, nil
	case s.inTuples:
		return nil, fault.At(s.Line, 0, "%s is not one pair in parentheses, as the lines above are", fault.Quote(line))
	}
	return line, nil
}

func unwrapAll(lines []string) (rows []string) {
	for _, line := range lines {
		if row, _ := new(Scanner).unwrap([]byte(line)); len(row) > 0 {
			rows = append(rows, string(row))
		}
	}
	return rows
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
		case c == '(' && atStart:
			size = groupSize(rest)
			row = appendQuoted(row, rest[:size])
		case c == '(':
			size = groupSize(rest)
			row = append(row, rest[:size]...)
		case c == ')':
			size = 0
		case atStart && (c == '\'' || c == '"'):
			var content []byte
			content, size = text.CutString(rest)
			row = appendQuoted(row, content)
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

func appendQuoted(row, cell []byte) []byte {
	row = append(row, '"')
	row = append(row, bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))...)
	return append(row, '"')
}
