// Package octave reads the text format of Octave's save.
package octave

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A table's comments may give a name and a type too, so the type must be one
// of Octave's, with what Octave writes after it.
var signature = regexp.MustCompile(`^(?:\s*[#%].*\n)*?\s*[#%] (?:Created by Octave .*\n\s*[#%] name:|` +
	`type: (?:[\w ]*(?:scalar|bool)\s*\n|[\w ]*(?:matrix|range|string|cell|struct)\s*\n[#%] (?:rows:|ndims:|nnz:|size:|elements:|base,)))`)

// Is reports whether text that starts so is in this format.
func Is(start string) bool { return signature.MatchString(start) }

var keywords = []string{"name", "type", "rows", "columns", "ndims", "nnz", "size", "orient"}

// A variable is the lines from "# name:" up to the first that is no keyword.
type variable struct {
	grid.Variable
	entries    float64 // of any number of dimensions
	name, kind string
	keywords   map[string]string
}

type reader struct {
	*text.Lines
	kind  grid.Kind
	offer func(grid.Variable) error
	// line is the current one, trimmed. It is empty only at the end.
	line string
}

// Read offers each variable as the text passes it.
func Read(lines *text.Lines, kind grid.Kind, offer func(grid.Variable) error) error {
	r := reader{Lines: lines, kind: kind, offer: offer}
	r.advance()
	r.readVariables(nil, math.Inf(1))
	return r.Err
}

func (r *reader) advance() { r.line = r.NextFilled(true) }

func (r *reader) atComment() bool { return r.line != "" && (r.line[0] == '#' || r.line[0] == '%') }

// keyword splits a line such as "# rows: 3". The key of any other line is empty.
func (r *reader) keyword() (key, value string) {
	if r.atComment() {
		key, value, _ = strings.Cut(r.line[1:], ":")
	}
	return text.Trim(key), text.Trim(value)
}

// readVariables offers the next count variables, which lie within the named structs.
// The members of cells and structs are written as variables too.
func (r *reader) readVariables(structs []string, count float64) {
	hidden := 0.0 // members that no name reaches
	for r.line != "" && r.Err == nil && count+hidden > 0 {
		key, _ := r.keyword()
		if key != "name" && key != "type" {
			r.advance()
			continue
		}
		v := r.readKeywords()
		v.Path = append(slices.Clip(structs), v.name)
		switch {
		case r.Err != nil:
		case hidden > 0:
			hidden--
		case v.kind == "scalar struct" && len(structs) < grid.MostNesting:
			count--
			r.readVariables(v.Path, r.skipRest(v))
		default:
			count--
			err := r.offer(r.describe(v))
			r.Err = cmp.Or(r.Err, err)
		}
		if v.kind == "cell" {
			hidden += v.entries
		}
		hidden += r.skipRest(v)
	}
}

// readKeywords stops at "length", which belongs to what follows it.
func (r *reader) readKeywords() *variable {
	v, line := &variable{keywords: map[string]string{}, entries: 1}, r.Number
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
	if err := r.readShape(v); err != nil && r.Err == nil {
		r.Err = fault.At(line, 0, "the variable %s cannot be read: %w", fault.Quote(v.name), err)
	}
	return v
}

// skipRest passes over a variable's data, and returns the number of its members.
func (r *reader) skipRest(v *variable) (members float64) {
	for r.line != "" {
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
		line, ok := r.Next()
		if !ok {
			return
		}
		length -= len(line) + 1
	}
}

func (r *reader) readShape(v *variable) error {
	sides := []string{cmp.Or(v.keywords["rows"], v.keywords["size"], "1"), cmp.Or(v.keywords["columns"], v.keywords["size"], "1")}
	if v.keywords["ndims"] != "" {
		sides = strings.Fields(r.line[:min(len(r.line), 1<<12)])
		r.advance()
	}
	if len(sides) < 2 {
		return errors.New("it lacks its dimensions")
	}
	shape := number.Values(sides)
	for _, side := range shape {
		v.entries *= side
	}
	return v.SetShape(shape...)
}

var (
	denseKind  = regexp.MustCompile(`^(?:(?:float |bool |u?int\d+ )?(?:complex )?(?:matrix|scalar)|bool|null_matrix)$`)
	sparseKind = regexp.MustCompile(`^(?:sparse (?:bool )?|(?:float )?diagonal |permutation )matrix$`)
)

// describe must be called where the variable's data begins.
func (r *reader) describe(v *variable) grid.Variable {
	if strings.Contains(v.kind, "complex") {
		v.Complex = v.kind
	}
	switch {
	case denseKind.MatchString(v.kind):
		v.Load = func() (*grid.Grid, error) { return r.loadDense(v) }
	case sparseKind.MatchString(v.kind):
		v.Load = func() (*grid.Grid, error) { return r.loadSparse(v) }
	case v.kind == "range" || v.kind == "double_range":
		if err := r.readRange(v); err != nil {
			v.Unusable = "a range that cannot be used: " + err.Error()
		}
	default:
		v.Unusable = "of type " + fault.Quote(v.kind)
	}
	return v.Variable
}

// A complex number is written as (1,2).
var partsApart = strings.NewReplacer("(", " ", ",", " ", ")", " ")

// readNumbers reads a variable's data, which must be so many numbers. A width
// other than 0 is how many stand on each line.
func (r *reader) readNumbers(v *variable, count float64, width int) (values []float64, err error) {
	if err := memory.Check("the matrix", 8*count); err != nil {
		return nil, err
	}
	parser := r.kind.Parser()
	parser.Weights = false // these may be no entries
	for ; r.line != "" && !r.atComment(); r.advance() {
		if r.line[0] == '(' {
			r.line = partsApart.Replace(r.line)
		}
		column := 0
		for cell := range strings.FieldsSeq(r.line) {
			column++
			value, err := parser.Read(cell, r.Number, column)
			if r.kind == grid.Samples && number.IsMissing(cell) {
				value, err = math.NaN(), nil
			}
			if err == nil && len(values) == int(count) {
				err = fmt.Errorf("there are more than the %.0f numbers that the header promises", count)
			}
			if err := cmp.Or(err, grid.ReserveUpTo(&values, 1, int(count))); err != nil {
				return nil, fault.Place(r.Number, column, err)
			}
			values = append(values, value)
		}
		if width > 0 && column != width {
			return nil, fault.At(r.Number, 0, "the line has %s, not %d", fault.Count(column, "number"), width)
		}
	}
	if len(values) < int(count) {
		return nil, cmp.Or(r.Err, fault.At(r.Number, 0, "the data ends after %d of the %.0f numbers that the header promises", len(values), count))
	}
	parser.WarnOfLoss(&v.Warnings)
	return values, nil
}

// loadDense reads a row to a line, or after "ndims" one column after another.
func (r *reader) loadDense(v *variable) (*grid.Grid, error) {
	width := int(v.Count()) / v.Rows
	if v.keywords["ndims"] != "" {
		v.ByColumn, width = true, 0
	}
	values, err := r.readNumbers(v, v.Count(), width)
	return v.With(values), err
}

func (r *reader) loadSparse(v *variable) (*grid.Grid, error) {
	entries, width := float64(min(v.Rows, v.Cols)), 1
	if strings.HasPrefix(v.kind, "sparse") {
		listed, err := strconv.ParseUint(v.keywords["nnz"], 10, 62)
		if err != nil {
			return nil, fault.At(r.Number, 0, `the number of entries, "# nnz:", is missing`)
		}
		entries, width = float64(listed), 3
	}
	numbers, err := r.readNumbers(v, entries*float64(width), width)
	g := &grid.Grid{Rows: v.Rows, Cols: v.Cols, Sparse: true, Warnings: v.Warnings}
	for i := 0; i < len(numbers) && err == nil; i += width {
		switch place := float64(i); {
		case width == 3:
			err = g.Add(numbers[i]-1, numbers[i+1]-1, numbers[i+2])
		case v.kind != "permutation matrix":
			err = g.Add(place, place, numbers[i])
		case v.keywords["orient"] == "c":
			err = g.Add(numbers[i]-1, place, 1)
		default:
			err = g.Add(place, numbers[i]-1, 1)
		}
	}
	return g, err
}

// readRange serves base:increment:limit.
func (r *reader) readRange(v *variable) error {
	const (
		mostSteps = 1 << 24 // one short line should not claim gigabytes
		slack     = 0x3p-52 // 0:0.1:0.3 ends at 0.3, although 0.3/0.1 is less than 3
	)
	numbers, err := r.readNumbers(v, 3, 3)
	if err != nil {
		return err
	}
	base, limit, increment := numbers[0], numbers[1], numbers[2]
	rounding := slack * max(math.Abs(base), math.Abs(limit))
	count := math.Floor((limit-base+math.Copysign(rounding, increment))/increment) + 1
	if increment == 0 || !(count <= mostSteps) {
		return errors.New("it has more than 2^24 values")
	}
	v.Load = func() (*grid.Grid, error) {
		values, err := grid.Zeros("the range", count)
		for i := range values {
			// The conversion keeps the product from fusing with the sum.
			values[i] = base + float64(float64(i)*increment)
			if (values[i] > limit) == (increment > 0) {
				values[i] = limit
			}
		}
		return v.With(values), err
	}
	return v.SetShape(max(count, 0))
}
