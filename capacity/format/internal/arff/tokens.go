package arff

import (
	"bytes"
	"cmp"
	"errors"
	"strings"
)

// tokens takes one line apart.
type tokens struct {
	rest []byte
	err  error // the first fault in a value
}

func (t *tokens) skipBlanks() { t.rest = bytes.TrimLeft(t.rest, " \t") }

// atEnd reports whether nothing but a comment is left.
func (t *tokens) atEnd() bool {
	t.skipBlanks()
	return len(t.rest) == 0 || t.rest[0] == '%'
}

// take passes over a mark if it comes next.
func (t *tokens) take(mark byte) bool {
	if t.atEnd() || t.rest[0] != mark {
		return false
	}
	t.rest = t.rest[1:]
	return true
}

// value reads a word or a quoted string. A bare ? comes back empty, and never nil.
func (t *tokens) value() []byte {
	if !t.atEnd() && (t.rest[0] == '\'' || t.rest[0] == '"') {
		return t.quoted()
	}
	end := bytes.IndexAny(t.rest, " \t,{}%")
	if end < 0 {
		end = len(t.rest)
	}
	word := t.rest[:end]
	t.rest = t.rest[end:]
	if end == 0 {
		t.err = cmp.Or(t.err, errors.New("a name or a value is absent; ARFF writes ? for a missing value"))
	}
	if end == 0 || string(word) == "?" {
		return []byte{}
	}
	return word
}

func (t *tokens) quoted() []byte {
	content := []byte{}
	for i := 1; i < len(t.rest); i++ {
		c := t.rest[i]
		switch {
		case c == t.rest[0]:
			t.rest = t.rest[i+1:]
			return content
		case c == '\\' && i+1 < len(t.rest):
			i++
			c = t.rest[i]
			if control := strings.IndexByte("tnr", c); control >= 0 {
				c = "\t\n\r"[control]
			}
		}
		content = append(content, c)
	}
	t.rest, t.err = nil, cmp.Or(t.err, errors.New("a quote is never closed"))
	return content
}
