// Package arff reads the instances of Weka's Attribute-Relation File Format.
package arff

import (
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

const maxAttributes = 1 << 20

var relation = regexp.MustCompile(`^(?i:@relation)(?:\s|$)`)

// Is reports whether text that starts with these lines is ARFF.
func Is(preview []string) bool { return len(preview) > 0 && relation.MatchString(preview[0]) }

// unknown marks an attribute that a sparse instance may not leave out. UTF-8 never has it.
const unknown = "\xff"

// Reader yields one record for each instance. A missing value is empty.
type Reader struct {
	// Names has the name of each attribute.
	Names []string
	// omitted has what a sparse instance means by leaving each attribute out: 0, the first nominal value, or unknown.
	omitted []string

	lines *text.Lines
	rest  string // of the current line
	cells []string
}

// NewReader reads the declarations, up to @data.
func NewReader(lines *text.Lines) (*Reader, error) {
	r := &Reader{lines: lines}
	for r.nextLine() {
		switch keyword := r.value(); strings.ToLower(keyword) {
		case "@relation":
		case "@attribute":
			r.declare()
		case "@data":
			if len(r.Names) > 0 && r.atEnd() {
				return r, nil
			}
			lines.Fail(0, "@data must follow the attributes, on a line of its own")
		default:
			lines.Fail(0, "%s is not @relation, @attribute or @data, as a line of an ARFF header must be", fault.Quote(keyword))
		}
	}
	return nil, cmp.Or(lines.Err, errors.New("the ARFF file ends before its @data line"))
}

// nextLine has its own rule for comments, as a value may start with #.
func (r *Reader) nextLine() bool {
	for {
		r.rest = r.lines.NextFilled(true)
		if !strings.HasPrefix(r.rest, "%") {
			return r.rest != ""
		}
	}
}

func (r *Reader) declare() {
	if len(r.Names) == maxAttributes {
		r.lines.Keep(0, fault.TooLarge("the header", maxAttributes, " attributes"))
	}
	name, isNominal, kind := r.value(), r.take('{'), r.value()
	omitted, isKnown := map[string]string{"numeric": "0", "real": "0", "integer": "0", "string": unknown, "date": unknown}[strings.ToLower(kind)]
	if isNominal {
		omitted = kind
	} else if !isKnown {
		r.lines.Fail(0, "an ARFF attribute of the type %s cannot be read; save the samples as CSV", fault.Quote(kind))
	}
	r.Names, r.omitted = append(r.Names, name), append(r.omitted, omitted)
}

// Next returns an instance, or io.EOF.
func (r *Reader) Next() (*text.Record, error) {
	if !r.nextLine() {
		return nil, cmp.Or(r.lines.Err, io.EOF)
	}
	if r.take('{') {
		r.readSparse()
	} else {
		r.readDense()
	}
	if r.take('{') {
		r.lines.Fail(0, "ARFF's instance weights are not read; save the samples as CSV, with a column of counts")
	} else if !r.atEnd() {
		r.lines.Fail(0, "the instance goes on after its %s; a value with a space or a comma in it needs quotes", fault.Count(len(r.Names), "attribute"))
	}
	return &text.Record{Line: r.lines.Number, Cells: r.cells}, r.lines.Err
}

func (r *Reader) readDense() {
	for r.cells = r.cells[:0]; len(r.cells) < len(r.Names) && !r.atEnd(); r.take(',') {
		r.cells = append(r.cells, r.value())
	}
	if len(r.cells) < len(r.Names) {
		r.lines.Fail(0, "the instance has %s for %s; write ? for a missing value", fault.Count(len(r.cells), "value"), fault.Count(len(r.Names), "attribute"))
	}
}

func (r *Reader) readSparse() {
	r.cells = append(r.cells[:0], r.omitted...)
	for least := 0; !r.take('}'); r.take(',') {
		index, err := strconv.Atoi(r.value())
		if err != nil || index < least || index >= len(r.cells) {
			r.lines.Fail(0, "a sparse instance needs rising indices from 0 to %d, each with a value, and a closing }", len(r.cells)-1)
			return
		}
		r.cells[index], least = r.value(), index+1
	}
	r.take(',')
	if i := slices.Index(r.cells, unknown); i >= 0 {
		r.lines.Fail(0, "the sparse instance leaves out %s, which has no value that stands for 0", fault.Quote(r.Names[i]))
	}
}

// atEnd reports whether nothing but a comment is left.
func (r *Reader) atEnd() bool {
	r.rest = strings.TrimLeft(r.rest, " \t")
	return r.rest == "" || r.rest[0] == '%'
}

// take passes over a mark if it comes next.
func (r *Reader) take(mark byte) bool {
	if r.atEnd() || r.rest[0] != mark {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

// value reads a word or a quoted string. A bare ? comes back empty.
func (r *Reader) value() (content string) {
	size := 0
	if !r.atEnd() && text.IsQuote(r.rest[0]) {
		content, size = text.CutString(r.rest)
		if size == 0 {
			r.lines.Fail(0, "a quote is never closed")
		}
	} else {
		size = text.LengthBefore(r.rest, " \t,{}%")
		if size == 0 {
			r.lines.Fail(0, "a name or a value is absent; ARFF writes ? for a missing value")
		} else if r.rest[:size] != "?" {
			content = r.rest[:size]
		}
	}
	r.rest = r.rest[size:]
	return content
}
