// Package market reads the Matrix Market exchange format.
package market

import (
	"bytes"
	"cmp"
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

// Is reports whether the banner stands among the comments that begin the
// text. It would otherwise pass for a comment above a table.
func Is(start []byte) bool {
	for line := range bytes.Lines(start) {
		line = text.Trim(line)
		if isBanner(line) {
			return true
		} else if len(line) > 0 && !text.IsComment(line) {
			break
		}
	}
	return false
}

var isBanner = regexp.MustCompile(`^%+(?i:MatrixMarket)`).Match

type reader struct {
	lines   *text.Lines
	kind    grid.Kind
	numbers number.Parser
	fields  [][]byte
	g       grid.Grid
	err     error // the first fault, after which nothing that is read counts

	pattern, symmetric bool
	entries            int64 // as promised by the size line
	// A symmetric file lists one triangle: side is the sign of row − column in it.
	side int
}

// Read reads the rest of the lines, for whose start Is is true.
func Read(lines *text.Lines, kind grid.Kind) (*grid.Grid, error) {
	r := reader{lines: lines, kind: kind, numbers: number.Parser{Decimal: '.', Infinite: kind != grid.Matrix}}
	r.g.Format = "a Matrix Market file"
	r.readBanner()
	r.readSize()
	for read := int64(0); read < r.entries && r.err == nil; read++ {
		switch {
		case !r.nextFields():
			r.fail(0, "the file ends after %d of the %d entries that its size line promises", read, r.entries)
		case r.g.Sparse:
			r.readCoordinateEntry()
		default:
			r.expect(1, "one value")
			r.keep(grid.Append(&r.g.Values, r.value(0)))
		}
	}
	if r.err == nil && r.nextFields() {
		r.fail(0, "the file goes on after the %d entries that its size line promises", r.entries)
	}
	if r.err == nil && r.symmetric && !r.g.Sparse {
		r.unfoldTriangle()
	}
	r.numbers.WarnOfLoss(&r.g.Warnings)
	return &r.g, cmp.Or(lines.Err(), r.err)
}

func (r *reader) keep(err error) { r.err = cmp.Or(r.err, err) }

func (r *reader) fail(column int, format string, args ...any) {
	r.keep(fault.At(r.lines.Number(), column, format, args...))
}

func (r *reader) readBanner() {
	line, ok := r.lines.Next()
	for ok && !isBanner(text.Trim(line)) {
		line, ok = r.lines.Next()
	}
	words := strings.Fields(strings.ToLower(string(text.Trim(line))))
	if len(words) != 5 {
		r.fail(0, `the banner must have five words, as in "%%%%MatrixMarket matrix coordinate real general"`)
		return
	}
	for i, allowed := range [][]string{
		{"matrix"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric", "hermitian"},
	} {
		if !slices.Contains(allowed, words[i+1]) {
			r.fail(i+2, "a Matrix Market file of type %s cannot be used; this word must be %s", fault.Quote(words[i+1]), strings.Join(allowed, " or "))
		}
	}
	r.g.Sparse, r.pattern, r.symmetric = words[2] == "coordinate", words[3] == "pattern", words[4] != "general" // a real Hermitian matrix is symmetric
	if r.pattern && !r.g.Sparse {
		r.fail(4, "a pattern needs the coordinate format")
	}
	r.g.ByColumn = !r.g.Sparse
}

// nextFields splits the next line that is neither blank nor a comment.
func (r *reader) nextFields() bool {
	for {
		line, ok := r.lines.Next()
		if !ok {
			return false
		}
		line = text.Trim(line)
		if len(line) == 0 || text.IsComment(line) {
			continue
		}
		r.fields = r.fields[:0]
		for field := range bytes.FieldsSeq(line) {
			r.fields = append(r.fields, field)
			if len(r.fields) > 3 {
				break // already more than any line may have
			}
		}
		return true
	}
}

// expect makes sure of so many fields, which are empty if the line lacks them.
func (r *reader) expect(fields int, names string) {
	if len(r.fields) != fields {
		r.fail(min(len(r.fields), fields)+1, "this line must hold %s", names)
		r.fields = make([][]byte, fields)
	}
}

// whole reads a field as an integer within bounds.
func (r *reader) whole(field int, name string, least, most int64) int64 {
	value, err := strconv.ParseInt(string(r.fields[field]), 10, 64)
	if err != nil || value < least || value > most {
		r.fail(field+1, "%s must be a whole number from %d to %d, not %s", name, least, most, fault.Quote(r.fields[field]))
	}
	return value
}

func (r *reader) readSize() {
	if !r.nextFields() {
		r.fail(0, "the Matrix Market file has no size line")
	}
	if r.g.Sparse {
		r.expect(3, "the numbers of rows, columns and entries")
	} else {
		r.expect(2, "the numbers of rows and columns")
	}
	rows, cols := r.whole(0, "the number of rows", 1, grid.MaxSide), r.whole(1, "the number of columns", 1, grid.MaxSide)
	r.g.Rows, r.g.Cols, r.entries = int(rows), int(cols), rows*cols
	size := 8 * float64(r.entries)
	switch {
	case r.symmetric && rows != cols:
		r.fail(0, "a symmetric matrix must be square, not %d×%d", rows, cols)
	case r.g.Sparse:
		r.entries = r.whole(2, "the number of entries", 0, 1<<62)
		size = 16 * float64(r.entries)
	case r.symmetric:
		r.entries = rows * (rows + 1) / 2
	}
	if err := memory.Check("the matrix", size); err != nil {
		r.fail(0, "%w", err)
	}
}

func (r *reader) value(field int) float64 {
	value, ok := r.numbers.Parse(r.fields[field], r.lines.Number(), field+1)
	switch {
	case !ok || bytes.IndexByte(r.fields[field], ',') >= 0:
		r.keep(r.numbers.Refuse(r.fields[field], r.lines.Number(), field+1))
	case value < 0 && r.kind == grid.Matrix:
		r.keep(number.Negative(value, r.lines.Number(), field+1))
	}
	return value
}

func (r *reader) readCoordinateEntry() {
	if r.pattern {
		r.expect(2, "a row and a column")
	} else {
		r.expect(3, "a row, a column and a value")
	}
	row, col := int(r.whole(0, "the row", 1, int64(r.g.Rows))), int(r.whole(1, "the column", 1, int64(r.g.Cols)))
	value := 1.0
	if !r.pattern {
		value = r.value(2)
	}
	if r.symmetric && row != col {
		if cmp.Compare(row, col) == -r.side {
			r.fail(0, "a symmetric file lists one triangle, but this one has entries on both sides of the diagonal")
		}
		r.side = cmp.Compare(row, col)
		r.keep(r.g.Add(col-1, row-1, value))
	}
	r.keep(r.g.Add(row-1, col-1, value))
}

// unfoldTriangle expands a lower triangle that is listed column by column.
func (r *reader) unfoldTriangle() {
	n, triangle := r.g.Rows, r.g.Values
	r.keep(memory.Check("the matrix", 8*float64(n)*float64(n)))
	if r.err != nil {
		return
	}
	r.g.Values, r.g.ByColumn = memory.Make[float64](n*n), false
	for col := range n {
		for row := col; row < n; row++ {
			r.g.Values[row*n+col], r.g.Values[col*n+row] = triangle[0], triangle[0]
			triangle = triangle[1:]
		}
	}
}
