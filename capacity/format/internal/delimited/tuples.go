package delimited

import (
	"cmp"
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

const separators = ",; \t"

// rowOfTuple returns what stands between the outer parentheses. Strings and inner tuples get the quotes of a table.
func rowOfTuple(line string) (_ string, ok bool) {
	line = strings.TrimRight(line, separators)
	opener, start := utf8.DecodeRuneInString(line)
	closer, end := utf8.DecodeLastRuneInString(line)
	enclosed := strings.ContainsRune("(（", opener) && strings.ContainsRune(")）", closer)
	if !enclosed || len(line) == start+end {
		return "", false
	}
	var row strings.Builder
	rest := strings.TrimSpace(line[start : len(line)-end])
	for isFirst := true; rest != ""; isFirst = false {
		cell, size := cutItem(rest, isFirst)
		if size == 0 {
			return "", false
		}
		row.WriteString(cell)
		rest = rest[size:]
	}
	return row.String(), true
}

// cutItem reads a separator, or a value up to the next. Its size is 0 if it is not closed.
func cutItem(s string, isFirst bool) (cell string, size int) {
	if value, size := text.CutNumPyScalar(s); size > 0 {
		cell, _ = cutItem(cmp.Or(value, " "), isFirst)
		return cell, size
	}
	switch {
	case strings.Contains(separators, s[:1]):
		return s[:1], 1
	case isFirst && text.IsComment(s): // within parentheses, # and % start a label
		size = text.LengthBefore(s, ",")
		cell = s[:size]
	case text.IsQuote(s[0]):
		cell, size = text.CutString(s)
	case s[0] == '(':
		size = wordSize(s)
		cell = s[:size]
	default:
		size = wordSize(s)
		return s[:size], size
	}
	return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`, size
}

// wordSize is the length up to a separator outside parentheses, or 0 if those do not match.
func wordSize(s string) int {
	depth := 0
	for i, r := range s {
		switch {
		case r == '(':
			depth++
		case r == ')' && depth == 0:
			return 0
		case r == ')':
			depth--
		case depth == 0 && strings.ContainsRune(separators, r):
			return i
		}
	}
	if depth > 0 {
		return 0
	}
	return len(s)
}
