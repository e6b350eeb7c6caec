package text

import (
	"encoding/json"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// Trim removes white space and the invisible padding that exports leave: NUL,
// the DOS end-of-file mark, and byte-order marks of files that were joined.
func Trim(s string) string {
	if n := len(s); n == 0 || isVisibleASCII(s[0]) && isVisibleASCII(s[n-1]) {
		return s
	}
	return strings.TrimFunc(strings.TrimLeft(s, " "), IsPadding)
}

// IsPadding reports whether Trim removes r.
func IsPadding(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune("\x00\x1a\ufeff\u200b", r)
}

func isVisibleASCII(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

// A spreadsheet's errors start with # but are cells.
var spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}

// IsComment reports whether a trimmed line is a comment or a Markdown fence.
func IsComment(line string) bool {
	if strings.HasPrefix(line, "#") {
		return !slices.ContainsFunc(spreadsheetErrors, func(cell string) bool { return strings.HasPrefix(line, cell) })
	}
	return strings.HasPrefix(line, "%") || strings.HasPrefix(line, "```")
}

// IsRemark reports whether s starts with the comment sign of C and its like.
func IsRemark(s string) bool { return strings.HasPrefix(s, "//") }

// LengthBefore is that of the start of s that has none of the marks.
func LengthBefore(s, marks string) int {
	if at := strings.IndexAny(s, marks); at >= 0 {
		return at
	}
	return len(s)
}

// IsQuote reports whether b opens a string for CutString.
func IsQuote(b byte) bool { return b == '"' || b == '\'' }

var escapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\%`, `%`, `\t`, "\t", `\n`, "\n", `\r`, "\r")

// CutString reads a string as JSON, Python and Weka write it. The first byte of
// s is its quote. Its size is 0 if it is never closed.
func CutString(s string) (content string, size int) {
	end := 1
	for ; end < len(s) && s[end] != s[0]; end++ {
		if s[end] == '\\' {
			end++
		}
	}
	if end >= len(s) {
		return "", 0
	}
	if !strings.Contains(s[:end], `\`) {
		return s[1:end], end + 1
	}
	if json.Unmarshal([]byte(s[:end+1]), &content) != nil {
		content = escapes.Replace(s[1:end])
	}
	return content, end + 1
}

// Label gives equal text equal bytes, however its accents were stored. It makes a copy, which may be kept.
func Label(cell string) string { return strings.Clone(norm.NFC.String(cell)) }

// A Record is a row of cells.
type Record struct {
	Line  int
	Cells []string
	// AfterGap says that a blank row stands above it.
	AfterGap bool
	// Quoted counts the cells at the left that have quotes though no comma.
	Quoted int
}

// Clone returns a record that may be kept, where a reader uses this one again.
func (r Record) Clone() Record {
	r.Cells = slices.Clone(r.Cells)
	return r
}

// Filled returns the cells up to the last that is not empty.
func (r Record) Filled() []string {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return r.Cells[:n]
}

// Width is the number of Filled cells.
func (r Record) Width() int { return len(r.Filled()) }

// Cell returns cell i, which is empty beyond the end of the record.
func (r Record) Cell(i int) string { return Cell(r.Cells, i) }

// Cell returns one of some cells, or nothing beyond their end.
func Cell(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}

// HasNumber reports whether any cell is a number.
func (r Record) HasNumber() bool { return slices.ContainsFunc(r.Cells, number.Is) }

// IsNumeric reports whether every cell is a number or stands in for one.
func (r Record) IsNumeric() bool { return !slices.ContainsFunc(r.Cells, number.IsWord) }
