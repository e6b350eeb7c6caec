// Package market reads the Matrix Market exchange format.
package market

import (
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

var isBanner = regexp.MustCompile(`^%+(?i:MatrixMarket)`).MatchString

// Is reports whether the banner stands among the comments that begin the
// text. It would otherwise pass for a comment above a table.
func Is(start string) bool { return findBanner(text.NewLines(strings.NewReader(start))) != "" }

func findBanner(lines *text.Lines) string {
	for line := lines.NextFilled(true); text.IsComment(line); line = lines.NextFilled(true) {
		if isBanner(line) {
			return line
		}
	}
	return ""
}

type reader struct {
	*text.Lines
	grid.Grid
	numbers number.Parser
	fields  [3]string

	pattern, symmetric bool
	// A symmetric file lists one triangle: side is the sign of row − column in it.
	side int
}

// Read reads the rest of the lines, for whose start Is is true.
func Read(lines *text.Lines, kind grid.Kind) (*grid.Grid, error) {
	r := reader{Lines: lines, Grid: grid.Grid{Format: "a Matrix Market file"}, numbers: kind.Parser()}
	r.readBanner()
	entries := r.readSize()
	for read := int64(0); read < entries && r.Err == nil; read++ {
		switch line := r.NextFilled(false); {
		case line == "":
			r.Fail(0, "the file ends after %d of the %d entries that its size line promises", read, entries)
		case r.Sparse:
			r.readCoordinateEntry(line)
		default:
			r.split(line, 1, "one value")
			r.Keep(0, grid.Append(&r.Values, r.value(0)))
		}
	}
	if r.NextFilled(false) != "" {
		r.Fail(0, "the file goes on after the %d entries that its size line promises", entries)
	}
	if r.Err == nil && r.symmetric && !r.Sparse {
		r.unfoldTriangle()
	}
	r.numbers.WarnOfLoss(&r.Warnings)
	return &r.Grid, r.Err
}

func (r *reader) readBanner() {
	words := strings.Fields(strings.ToLower(findBanner(r.Lines)))
	if len(words) != 5 {
		r.Fail(0, `the banner must have five words, as in "%%%%MatrixMarket matrix coordinate real general"`)
		return
	}
	for i, allowed := range [][]string{
		{"matrix"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric", "hermitian"},
	} {
		if !slices.Contains(allowed, words[i+1]) {
			r.Fail(i+2, "a Matrix Market file of type %s cannot be used; this word must be %s", fault.Quote(words[i+1]), strings.Join(allowed, " or "))
		}
	}
	r.Sparse, r.pattern, r.symmetric = words[2] == "coordinate", words[3] == "pattern", words[4] != "general" // a real Hermitian matrix is symmetric
	if r.pattern && !r.Sparse {
		r.Fail(4, "a pattern needs the coordinate format")
	}
	r.ByColumn = !r.Sparse
}

// split takes the fields of a line that must have so many.
func (r *reader) split(line string, needed int, names string) {
	count := 0
	for field := range strings.FieldsSeq(line) {
		r.fields[min(count, needed-1)] = field
		count++
	}
	if count != needed {
		r.Fail(min(count, needed)+1, "this line must hold %s", names)
	}
}

// whole reads a field as an integer within bounds.
func (r *reader) whole(field int, name string, least, most int64) int64 {
	value, err := strconv.ParseInt(r.fields[field], 10, 64)
	if err != nil || value < least || value > most {
		r.Fail(field+1, "%s must be a whole number from %d to %d, not %s", name, least, most, fault.Quote(r.fields[field]))
	}
	return value
}

func (r *reader) value(field int) float64 {
	value, err := r.numbers.Read(r.fields[field], r.Number, field+1)
	r.Keep(field+1, err)
	return value
}

func (r *reader) readSize() (entries int64) {
	switch line := r.NextFilled(false); {
	case line == "":
		r.Fail(0, "the Matrix Market file has no size line")
	case r.Sparse:
		r.split(line, 3, "the numbers of rows, columns and entries")
	default:
		r.split(line, 2, "the numbers of rows and columns")
	}
	rows, cols := r.whole(0, "the number of rows", 1, grid.MaxSide), r.whole(1, "the number of columns", 1, grid.MaxSide)
	r.Rows, r.Cols, entries = int(rows), int(cols), rows*cols
	size := 8 * float64(entries)
	switch {
	case r.symmetric && rows != cols:
		r.Fail(0, "a symmetric matrix must be square, not %d×%d", rows, cols)
	case r.Sparse:
		entries = r.whole(2, "the number of entries", 0, 1<<62)
		size = 16 * float64(entries)
	case r.symmetric:
		entries = rows * (rows + 1) / 2
	}
	r.Keep(0, memory.Check("the matrix", size))
	return entries
}

func (r *reader) readCoordinateEntry(line string) {
	if r.pattern {
		r.split(line, 2, "a row and a column")
		r.fields[2] = "1"
	} else {
		r.split(line, 3, "a row, a column and a value")
	}
	row, col := float64(r.whole(0, "the row", 1, int64(r.Rows))-1), float64(r.whole(1, "the column", 1, int64(r.Cols))-1)
	value := r.value(2)
	if r.symmetric && row != col {
		if cmp.Compare(row, col) == -r.side {
			r.Fail(0, "a symmetric file lists one triangle, but this one has entries on both sides of the diagonal")
		}
		r.side = cmp.Compare(row, col)
		r.Keep(0, r.Add(col, row, value))
	}
	r.Keep(0, r.Add(row, col, value))
}

// unfoldTriangle expands a lower triangle that is listed column by column.
func (r *reader) unfoldTriangle() {
	n, triangle := r.Rows, r.Values
	r.Values, r.Err = grid.Zeros("the matrix", r.Count())
	for col := 0; col < n && r.Err == nil; col++ {
		for row := col; row < n; row++ {
			r.Values[row*n+col], r.Values[col*n+row] = triangle[0], triangle[0]
			triangle = triangle[1:]
		}
	}
	r.ByColumn = false
}
