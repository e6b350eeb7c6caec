// Package arff reads the instances of Weka's Attribute-Relation File Format.
package arff

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

const maxAttributes = 1 << 20

var relation = regexp.MustCompile(`^(?i:@relation)(?:\s|$)`)

// Is reports whether text that starts with these lines is ARFF.
func Is(preview []string) bool { return len(preview) > 0 && relation.MatchString(preview[0]) }

// Reader yields one row of cells for each instance. A missing value is empty.
type Reader struct {
	// Names has the name of each attribute.
	Names []string
	// omitted has what a sparse instance means by leaving each attribute out:
	// 0, or the first nominal value. It is nil where the file does not say.
	omitted [][]byte

	lines *text.Lines
	cells [][]byte
}

// NewReader reads the declarations, up to @data.
func NewReader(lines *text.Lines) (*Reader, error) {
	r := &Reader{lines: lines}
	for t, ok := r.nextLine(); ok; t, ok = r.nextLine() {
		var err error
		switch keyword := t.value(); strings.ToLower(string(keyword)) {
		case "@relation":
		case "@attribute":
			err = r.declare(&t)
		case "@data":
			if len(r.Names) > 0 && t.atEnd() {
				return r, nil
			}
			err = errors.New("@data must follow the attributes, on a line of its own")
		default:
			err = errors.New(fault.Quote(keyword) + " is not @relation, @attribute or @data, as a line of an ARFF header must be")
		}
		err = cmp.Or(t.err, err)
		if err != nil {
			return nil, fault.At(lines.Number(), 0, "%w", err)
		}
	}
	return nil, cmp.Or(lines.Err(), errors.New("the ARFF file ends before its @data line"))
}

func (r *Reader) nextLine() (tokens, bool) {
	for line, ok := r.lines.Next(); ok; line, ok = r.lines.Next() {
		if t := (tokens{rest: text.Trim(line)}); !t.atEnd() {
			return t, true
		}
	}
	return tokens{}, false
}

func (r *Reader) declare(t *tokens) error {
	if len(r.Names) == maxAttributes {
		return fault.Reword(memory.ErrTooLarge, "the limit is %d attributes", maxAttributes)
	}
	name := string(t.value())
	var omitted []byte
	if t.take('{') {
		omitted = bytes.Clone(t.value())
	} else {
		switch kind := t.value(); strings.ToLower(string(kind)) {
		case "numeric", "real", "integer":
			omitted = []byte("0")
		case "string", "date":
		default:
			return errors.New("an ARFF attribute of the type " + fault.Quote(kind) + " cannot be read; save the samples as CSV")
		}
	}
	r.Names, r.omitted = append(r.Names, name), append(r.omitted, omitted)
	return nil
}

// Next returns an instance, which is valid until the next call, or io.EOF.
func (r *Reader) Next() (cells [][]byte, line int, err error) {
	t, ok := r.nextLine()
	if !ok {
		return nil, 0, cmp.Or(r.lines.Err(), io.EOF)
	}
	read := r.readDense
	if t.take('{') {
		read = r.readSparse
	}
	err = read(&t)
	switch {
	case err != nil:
	case t.take('{'):
		err = errors.New("ARFF's instance weights are not read; save the samples as CSV, with a column of counts")
	case !t.atEnd():
		err = errors.New("the instance goes on after its " + fault.Count(len(r.Names), "attribute") + "; a value with a space or a comma in it needs quotes")
	}
	err = cmp.Or(t.err, err)
	if err != nil {
		return nil, 0, fault.At(r.lines.Number(), 0, "%w", err)
	}
	return r.cells, r.lines.Number(), nil
}

func (r *Reader) readDense(t *tokens) error {
	r.cells = r.cells[:0]
	for range r.Names {
		if t.atEnd() {
			return errors.New("the instance has " + fault.Count(len(r.cells), "value") + " for " + fault.Count(len(r.Names), "attribute") + "; write ? for a missing value")
		}
		r.cells = append(r.cells, t.value())
		t.take(',')
	}
	return nil
}

func (r *Reader) readSparse(t *tokens) error {
	r.cells = append(r.cells[:0], r.omitted...)
	for least := 0; !t.take('}'); t.take(',') {
		index, err := strconv.Atoi(string(t.value()))
		if err != nil || index < least || index >= len(r.cells) {
			return errors.New("a sparse instance needs rising indices from 0 to " + strconv.Itoa(len(r.cells)-1) + ", each with a value, and a closing }")
		}
		r.cells[index], least = t.value(), index+1
	}
	t.take(',')
	for i, cell := range r.cells {
		if cell == nil {
			return errors.New("the sparse instance leaves out " + fault.Quote(r.Names[i]) + ", which has no value that stands for 0")
		}
	}
	return nil
}

// tokens takes one line apart.
type tokens struct {
	rest []byte
	err  error // the first fault in a value
}

// atEnd reports whether nothing but a comment is left.
func (t *tokens) atEnd() bool {
	t.rest = bytes.TrimLeft(t.rest, " \t")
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
	content, size := text.CutString(t.rest)
	if size == 0 {
		size, t.err = len(t.rest), cmp.Or(t.err, errors.New("a quote is never closed"))
	}
	t.rest = t.rest[size:]
	return content
}
