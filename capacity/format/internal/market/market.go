// Package market reads the Matrix Market exchange format.
package market

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// Is reports whether the banner stands among the comments that begin the
// text. It would otherwise pass for a comment above a table.
func Is(start []byte) bool {
	for line := range bytes.Lines(start) {
		if line = text.Trim(line); isBanner(line) {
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

	pattern, symmetric bool
	entries            int64 // as promised by the size line
	// A symmetric file lists one triangle: side is the sign of row − column in it.
	side int
}

// Read reads the rest of the lines, for whose start Is is true.
func Read(lines *text.Lines, kind grid.Kind) (*grid.Grid, error) {
	r := reader{lines: lines, kind: kind, numbers: number.Parser{Decimal: '.', Infinite: kind != grid.Matrix}}
	err := r.read()
	r.g.Format = "a Matrix Market file"
	r.numbers.WarnOfLoss(&r.g.Warnings)
	return &r.g, cmp.Or(lines.Err(), err)
}

func (r *reader) read() error {
	if err := r.readBanner(); err != nil {
		return err
	}
	if err := r.readSize(); err != nil {
		return err
	}
	readEntry := r.readArrayEntry
	if r.g.Sparse {
		readEntry = r.readCoordinateEntry
	}
	for read := range r.entries {
		if !r.nextFields() {
			return r.fault(0, "the file ends after %d of the %d entries that its size line promises", read, r.entries)
		}
		if err := readEntry(); err != nil {
			return err
		}
	}
	if r.nextFields() {
		return r.fault(0, "the file goes on after the %d entries that its size line promises", r.entries)
	}
	if r.symmetric && !r.g.Sparse {
		return r.unfoldTriangle()
	}
	return nil
}

func (r *reader) fault(column int, format string, args ...any) error {
	return fault.At(r.lines.Number(), column, format, args...)
}

func (r *reader) readBanner() error {
	line, ok := r.lines.Next()
	for ok && !isBanner(text.Trim(line)) {
		line, ok = r.lines.Next()
	}
	words := strings.Fields(strings.ToLower(string(text.Trim(line))))
	if len(words) != 5 {
		return r.fault(0, `the banner must have five words, as in "%%%%MatrixMarket matrix coordinate real general"`)
	}
	for i, allowed := range [][]string{
		{"matrix"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric", "hermitian"},
	} {
		if !slices.Contains(allowed, words[i+1]) {
			return r.fault(i+2, "a Matrix Market file of type %s cannot be used; this word must be %s", fault.Quote(words[i+1]), strings.Join(allowed, " or "))
		}
	}
	r.g.Sparse, r.pattern, r.symmetric = words[2] == "coordinate", words[3] == "pattern", words[4] != "general" // a real Hermitian matrix is symmetric
	if r.pattern && !r.g.Sparse {
		return r.fault(4, "a pattern needs the coordinate format")
	}
	r.g.ByColumn = !r.g.Sparse
	return nil
}

// nextFields splits the next line that is neither blank nor a comment.
func (r *reader) nextFields() bool {
	for {
		line, ok := r.lines.Next()
		if !ok {
			return false
		}
		if line = text.Trim(line); len(line) == 0 || text.IsComment(line) {
			continue
		}
		r.fields = r.fields[:0]
		for field := range bytes.FieldsSeq(line) {
			if r.fields = append(r.fields, field); len(r.fields) > 3 {
				break // already more than any line may have
			}
		}
		return true
	}
}

func (r *reader) expect(fields int, names string) error {
	if len(r.fields) != fields {
		return r.fault(min(len(r.fields), fields)+1, "this line must hold %s", names)
	}
	return nil
}

// whole reads a field as an integer within bounds.
func (r *reader) whole(field int, name string, least, most int64) (int64, error) {
	value, err := strconv.ParseInt(string(r.fields[field]), 10, 64)
	if err != nil || value < least || value > most {
		return 0, r.fault(field+1, "%s must be a whole number from %d to %d, not %s", name, least, most, fault.Quote(r.fields[field]))
	}
	return value, nil
}

func (r *reader) readSize() error {
	if !r.nextFields() {
		return errors.New("the Matrix Market file has no size line")
	}
	fields, names := 2, "the numbers of rows and columns"
	if r.g.Sparse {
		fields, names = 3, "the numbers of rows, columns and entries"
	}
	if err := r.expect(fields, names); err != nil {
		return err
	}
	rows, err := r.whole(0, "the number of rows", 1, grid.MaxSide)
	if err != nil {
		return err
	}
	cols, err := r.whole(1, "the number of columns", 1, grid.MaxSide)
	if err != nil {
		return err
	}
	r.g.Rows, r.g.Cols, r.entries = int(rows), int(cols), rows*cols
	if r.symmetric {
		if r.entries = rows * (rows + 1) / 2; rows != cols {
			return r.fault(0, "a symmetric matrix must be square, not %d×%d", rows, cols)
		}
	}
	size := 8 * float64(rows) * float64(cols)
	if r.g.Sparse {
		if r.entries, err = r.whole(2, "the number of entries", 0, 1<<62); err != nil {
			return err
		}
		size = 16 * float64(r.entries)
	}
	if err := memory.Check("the matrix", size); err != nil {
		return r.fault(0, "%w", err)
	}
	return nil
}

func (r *reader) value(field int) (float64, error) {
	value, ok := r.numbers.Parse(r.fields[field], r.lines.Number(), field+1)
	switch {
	case !ok || bytes.IndexByte(r.fields[field], ',') >= 0:
		return 0, r.numbers.Refuse(r.fields[field], r.lines.Number(), field+1)
	case value < 0 && r.kind == grid.Matrix:
		return 0, number.Negative(value, r.lines.Number(), field+1)
	}
	return value, nil
}

func (r *reader) readArrayEntry() error {
	if err := r.expect(1, "one value"); err != nil {
		return err
	}
	value, err := r.value(0)
	if err != nil {
		return err
	}
	return grid.Append(&r.g.Values, value)
}

func (r *reader) readCoordinateEntry() error {
	fields, names := 3, "a row, a column and a value"
	if r.pattern {
		fields, names = 2, "a row and a column"
	}
	if err := r.expect(fields, names); err != nil {
		return err
	}
	row, err := r.whole(0, "the row", 1, int64(r.g.Rows))
	if err != nil {
		return err
	}
	col, err := r.whole(1, "the column", 1, int64(r.g.Cols))
	if err != nil {
		return err
	}
	value := 1.0
	if !r.pattern {
		if value, err = r.value(2); err != nil {
			return err
		}
	}
	if r.symmetric && row != col {
		side := int(min(1, max(-1, row-col)))
		if side == -r.side {
			return r.fault(0, "a symmetric file lists one triangle, but this one has entries on both sides of the diagonal")
		}
		r.side = side
		if err := r.g.Add(int(col-1), int(row-1), value); err != nil {
			return err
		}
	}
	return r.g.Add(int(row-1), int(col-1), value)
}

// unfoldTriangle expands a lower triangle that is listed column by column.
func (r *reader) unfoldTriangle() error {
	n, triangle := r.g.Rows, r.g.Values
	if err := memory.Check("the matrix", 8*float64(n)*float64(n)); err != nil {
		return err
	}
	r.g.Values, r.g.ByColumn = memory.Make[float64](n*n), false
	for col := range n {
		for row := col; row < n; row++ {
			r.g.Values[row*n+col], r.g.Values[col*n+row] = triangle[0], triangle[0]
			triangle = triangle[1:]
		}
	}
	return nil
}
