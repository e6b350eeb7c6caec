// Package octave reads the text format of Octave's save.
package octave

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// A table's comments may give a name and a type too, so the type must be one
// of Octave's, with what Octave writes after it.
var signature = regexp.MustCompile(`^(?:\s*[#%].*\n)*?\s*[#%] (?:Created by Octave .*\n\s*[#%] name:|` +
	`type: (?:[\w ]*(?:scalar|bool)\s*\n|[\w ]*(?:matrix|range|string|cell|struct)\s*\n[#%] (?:rows:|ndims:|nnz:|size:|elements:|base,)))`)

// Is reports whether text that starts so is in this format.
func Is(start []byte) bool { return signature.Match(start) }

var keywords = []string{"name", "type", "rows", "columns", "ndims", "nnz", "size", "orient"}

// A variable is the lines from "# name:" up to the first that is no keyword.
type variable struct {
	grid.Variable
	entries    float64
	name, kind string
	line       int
	keywords   map[string]string
}

type reader struct {
	lines *text.Lines
	kind  grid.Kind
	offer func(grid.Variable) error
	// line is the current one, trimmed, or nil at the end. It is never blank.
	line []byte
}

// Read offers each variable as the text passes it.
func Read(lines *text.Lines, kind grid.Kind, offer func(grid.Variable) error) error {
	r := reader{lines: lines, kind: kind, offer: offer}
	r.advance()
	err := r.readVariables(nil, math.Inf(1))
	return cmp.Or(lines.Err(), err)
}

func (r *reader) advance() {
	for {
		line, ok := r.lines.Next()
		if !ok {
			r.line = nil
			return
		}
		r.line = text.Trim(line)
		if len(r.line) > 0 {
			return
		}
	}
}

func (r *reader) atComment() bool { return r.line != nil && (r.line[0] == '#' || r.line[0] == '%') }

// keyword splits a line such as "# rows: 3". The key of any other line is empty.
func (r *reader) keyword() (key, value string) {
	if !r.atComment() {
		return "", ""
	}
	before, after, _ := bytes.Cut(r.line[1:], []byte(":"))
	return string(text.Trim(before)), string(text.Trim(after))
}

// readVariables offers the next count variables, which lie within the named structs.
// The members of cells and structs are written as variables too.
func (r *reader) readVariables(structs []string, count float64) error {
	hidden := 0.0 // members that no name reaches
	for r.line != nil && count+hidden > 0 {
		key, _ := r.keyword()
		if key != "name" && key != "type" {
			r.advance()
			continue
		}
		v := r.readKeywords()
		err := r.readShape(v)
		if err != nil {
			return err
		}
		v.Path = append(slices.Clip(structs), v.name)
		switch {
		case hidden > 0:
			hidden--
		case v.kind == "scalar struct" && len(structs) < grid.MostNesting:
			count--
			err = r.readVariables(v.Path, r.skipRest(v))
		default:
			count--
			err = r.offer(r.describe(v))
		}
		if err != nil {
			return err
		}
		if v.kind == "cell" {
			hidden += v.entries
		}
		hidden += r.skipRest(v)
	}
	return nil
}

// readKeywords stops at "length", which belongs to what follows it.
func (r *reader) readKeywords() *variable {
	v := &variable{line: r.lines.Number(), keywords: map[string]string{}}
	for ; r.atComment(); r.advance() {
		key, value := r.keyword()
		if key == "length" || key == "name" && len(v.keywords) > 0 {
			break
		}
		if slices.Contains(keywords, key) {
			v.keywords[key] = value
		}
	}
	v.name = cmp.Or(v.keywords["name"], "ans")
	v.kind = strings.TrimPrefix(v.keywords["type"], "global ")
	return v
}

// skipRest passes over a variable's data, and returns the number of its members.
func (r *reader) skipRest(v *variable) (members float64) {
	for r.line != nil {
		key, value := r.keyword()
		if key == "name" {
			break
		}
		length, _ := strconv.Atoi(value)
		switch {
		case key == "length" && strings.HasSuffix(v.kind, "string"):
			r.skipText(length)
		case key == "length":
			members += float64(max(length, 0))
		}
		r.advance()
	}
	return members
}

// skipText passes over the lines of a string, which may look like anything.
func (r *reader) skipText(length int) {
	for length > 0 {
		line, ok := r.lines.Next()
		if !ok {
			return
		}
		length -= len(line) + 1
	}
}

func (r *reader) readShape(v *variable) error {
	sides := []string{cmp.Or(v.keywords["rows"], v.keywords["size"], "1"), cmp.Or(v.keywords["columns"], v.keywords["size"], "1")}
	if v.keywords["ndims"] != "" {
		sides = strings.Fields(string(r.line[:min(len(r.line), 1<<12)]))
		r.advance()
	}
	if len(sides) < 2 {
		return fault.At(v.line, 0, "the variable %s lacks its dimensions", fault.Quote(v.name))
	}
	var shape []int
	v.entries = 1
	for _, side := range sides {
		size, err := strconv.ParseUint(side, 10, 64)
		if err != nil || size > grid.MaxSide {
			return fault.At(v.line, 0, "a size of the variable %s is %s, not a whole number up to %d", fault.Quote(v.name), fault.Quote(side), grid.MaxSide)
		}
		shape, v.entries = append(shape, int(size)), v.entries*float64(size)
	}
	v.SetShape(shape...)
	return nil
}
