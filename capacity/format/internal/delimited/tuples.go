package delimited

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// HasTuples reports whether text that starts with these lines has a tuple on each.
// Titles and a header may stand above them.
func HasTuples(preview []string) bool {
	isOther := func(line string) bool {
		_, isTuple := rowOfTuple(line)
		return !isTuple && !text.IsRemark(line)
	}
	// The last line may have been cut short, which is reported when it is read.
	return len(preview) >= 2 && !slices.ContainsFunc(preview[len(preview)/2:max(len(preview)-1, 2)], isOther)
}

// unwrap takes the parentheses off a line. Only those above the first tuple may lack them.
func (s *Scanner) unwrap(line string) string {
	line = text.Trim(line)
	row, isTuple := rowOfTuple(line)
	switch {
	case isTuple:
		s.inTuples = true
		return row
	case text.IsRemark(line), strings.Trim(line, separators) == "", s.inTuples && text.IsComment(line):
		return ""
	case s.inTuples:
		s.Fail(0, "%s is not one pair in parentheses, as the lines above are", fault.Quote(line))
	}
	return line
}

func unwrapAll(lines []string) (rows []string) {
	for _, line := range lines {
		if row := new(Scanner).unwrap(line); row != "" {
			rows = append(rows, row)
		}
	}
	return rows
}

// NumPy 2 prints its scalars as np.int64(3).
var numpyScalar = regexp.MustCompile(`\b(?:np|numpy)\.\w+\(([^()]*)\)`)

const separators = ",; \t"

// rowOfTuple returns what stands between the outer parentheses. Strings and inner tuples get the quotes of a table.
func rowOfTuple(line string) (_ string, ok bool) {
	line = strings.TrimRight(line, separators)
	opener, start := utf8.DecodeRuneInString(line)
	closer, end := utf8.DecodeLastRuneInString(line)
	enclosed := (opener == '(' || opener == '（') && (closer == ')' || closer == '）')
	if !enclosed || len(line) == start+end {
		return "", false
	}
	rest := strings.TrimSpace(line[start : len(line)-end])
	if strings.Contains(rest, "(") {
		rest = numpyScalar.ReplaceAllString(rest, "$1")
	}
	row := make([]byte, 0, 128)
	if text.IsComment(rest) { // within parentheses, # and % start a label
		size := text.LengthBefore(rest, ",")
		row, rest = appendQuoted(row, rest[:size]), rest[size:]
	}
	for atStart := true; rest != ""; {
		item, size := rest[:1], 1
		switch {
		case item == "(":
			size = groupSize(rest)
			item = rest[:size]
		case atStart && text.IsQuote(rest[0]):
			item, size = text.CutString(rest)
		}
		switch {
		case size == 0 || rest[0] == ')':
			return "", false
		case atStart && size > 1:
			row = appendQuoted(row, item)
		default:
			row = append(row, item...)
		}
		atStart, rest = strings.IndexByte(separators, rest[0]) >= 0, rest[size:]
	}
	return string(row), true
}

// groupSize is the length up to the parenthesis that closes the first, or 0.
func groupSize(s string) int {
	depth := 0
	for i, r := range s {
		switch r {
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

func appendQuoted(row []byte, cell string) []byte {
	return append(append(append(row, '"'), strings.ReplaceAll(cell, `"`, `""`)...), '"')
}
