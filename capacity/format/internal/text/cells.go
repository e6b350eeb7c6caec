package text

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Trim removes white space and the invisible padding that exports leave: NUL,
// the DOS end-of-file mark, and byte-order marks of files that were joined.
func Trim(s []byte) []byte {
	if n := len(s); n == 0 || isVisibleASCII(s[0]) && isVisibleASCII(s[n-1]) {
		return s
	}
	for len(s) > 0 && s[0] == ' ' {
		s = s[1:]
	}
	return bytes.TrimFunc(s, IsPadding)
}

// IsPadding reports whether Trim removes r.
func IsPadding(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\ufeff' || r == '\u200b'
}

func isVisibleASCII(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

// A spreadsheet's errors start with # but are cells.
var spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}

// IsComment reports whether a trimmed line is a comment or a Markdown fence.
func IsComment(line []byte) bool {
	if len(line) == 0 {
		return false
	}
	switch line[0] {
	case '%':
		return true
	case '`':
		return bytes.HasPrefix(line, []byte("```"))
	case '#':
		return !slices.ContainsFunc(spreadsheetErrors, func(cell string) bool { return bytes.HasPrefix(line, []byte(cell)) })
	}
	return false
}

var escapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\%`, `%`, `\t`, "\t", `\n`, "\n", `\r`, "\r")

// CutString reads a string as JSON, Python and Weka write it. The first byte of
// s is its quote. Its size is 0 if it is never closed.
func CutString(s []byte) (content []byte, size int) {
	end := 1
	for ; end < len(s) && s[end] != s[0]; end++ {
		if s[end] == '\\' {
			end++
		}
	}
	if end >= len(s) {
		return nil, 0
	}
	if bytes.IndexByte(s[:end], '\\') < 0 {
		return s[1:end], end + 1
	}
	var plain string
	if json.Unmarshal(s[:end+1], &plain) != nil {
		plain = escapes.Replace(string(s[1:end]))
	}
	return []byte(plain), end + 1
}

// Label gives equal text equal bytes, however its accents were stored.
func Label(cell string) string { return norm.NFC.String(cell) }
