package reading

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// A rowFunc yields records, each valid until the next call, and then io.EOF.
type rowFunc func() (*record, error)

// A listing gives the rows of every kind of sample file one form.
type listing struct {
	// The file has only a format if the rows were put together from others.
	file
	name string
	// head has the first rows, at least one, and rest yields the others.
	head []record
	rest rowFunc
	// bare says that the format keeps titles and headers out of its rows. Names
	// then has the names of the columns, if they have any.
	bare  bool
	names []string
	// turned says that the columns were the file's rows.
	turned bool
	// split, for two files side by side, is the number of columns in the first.
	split int
}

// list gives a file's rows. A long pair of rows stands for two columns, unless the layout says what rows are.
func (o Options) list(ctx context.Context, r io.Reader) (*listing, error) {
	f, err := o.open(ctx, r)
	if err != nil {
		return nil, err
	}
	l := &listing{file: *f, bare: f.table == nil}
	mayTurn := o.Layout != Rows && o.Layout != Columns
	switch g := f.array; {
	case g != nil && g.Sparse:
		return nil, errors.New("this is a sparse matrix, not a list of samples; try without --samples")
	case g != nil:
		l.turned = mayTurn && g.Rows <= 2 && g.Cols > g.Rows
		if l.turned {
			g.Transpose()
		}
		l.format, l.warnings = g.Format, g.Warnings
		return l, l.start(rowsOfArray(g))
	case f.instances != nil:
		l.format, l.names = "an ARFF file", f.instances.Names
		return l, l.start(f.instances.Next)
	case f.records != nil:
		return l, l.startRecords(mayTurn, o.Header)
	}
	return l, l.start(f.table.Next)
}

// startRecords serves lists in brackets. The lists of one object are always columns.
func (l *listing) startRecords(mayTurn bool, header Presence) error {
	if err := l.start(l.records.Next); err != nil {
		return err
	}
	l.format, l.names = "a list in brackets", l.records.Names
	isPairOfRows := len(l.head) <= 2 && len(l.head[0].Cells) > len(l.head)
	l.turned = mayTurn && l.names == nil && isPairOfRows
	mayHaveHeader := header == Present || !l.turned && !l.head[0].HasNumber()
	l.bare = l.names != nil || !mayHaveHeader
	switch {
	case l.records.Lists && len(l.head) == delimited.MostRecords:
		return fault.TooLarge("the object", delimited.MostRecords-1, " lists")
	case l.records.Lists || l.turned:
		return l.start(chain(transposed(l.head), l.rest))
	}
	return nil
}

// start takes the first rows for the head. A few long ones are enough, but for the lists of an object.
func (l *listing) start(rows rowFunc) error {
	l.head, l.rest = nil, rows
	for cells := 0; !delimited.IsWholeHead(len(l.head), cells); {
		r, err := rows()
		switch {
		case err == io.EOF && l.head == nil:
			return errEmpty
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		case l.records == nil:
			cells += len(r.Cells)
		}
		l.head = append(l.head, r.Clone())
	}
	return nil
}

// chain yields some records, and then the rest.
func chain(first []record, rest rowFunc) rowFunc {
	return func() (r *record, err error) {
		if len(first) == 0 {
			return rest()
		}
		r, first = &first[0], first[1:]
		return r, nil
	}
}

// transposed returns the columns of some records, each as long as the others.
func transposed(records []record) (columns []record) {
	for i, r := range records {
		for j, cell := range r.Cells {
			if j == len(columns) {
				columns = append(columns, record{Line: r.Line, Cells: make([]string, len(records))})
			}
			columns[j].Cells[i] = cell
		}
	}
	return columns
}

// rowsOfArray spells the rows of a dense array, and counts them as lines.
func rowsOfArray(g *grid.Grid) rowFunc {
	r := &record{Cells: make([]string, g.Cols)}
	return func() (*record, error) {
		if r.Line == g.Rows {
			return nil, io.EOF
		}
		for i := range r.Cells {
			at := g.Index(r.Line, i)
			value, imaginary := g.Values[at], 0.0
			if g.Complex != "" {
				value, imaginary = g.Values[2*at], g.Values[2*at+1]
			}
			switch {
			case math.IsNaN(value + imaginary):
				r.Cells[i] = "NaN"
			case imaginary != 0:
				r.Cells[i] = fmt.Sprintf("%g%+gi", value+0, imaginary)
			case math.Abs(value) < 1<<53 && grid.IsWhole(value):
				r.Cells[i] = strconv.FormatInt(int64(value), 10)
			case math.Abs(value) >= 1<<53 && !math.IsInf(value, 0):
				return nil, fault.At(r.Line+1, i+1, "numbers as large as %v lose digits in an array, which could merge labels; save the samples as text", value)
			default:
				r.Cells[i] = strconv.FormatFloat(value, 'g', -1, 64)
			}
		}
		r.Line++
		return r, nil
	}
}

// beside puts the rows of two files side by side. Lines are those of the first file.
func (o Options) beside(first, second *listing, format, secondName string) (*listing, error) {
	// An array has no header, so a file of the same length has none, unless the user says so.
	named := o.Header == Present && !(first.bare && second.bare)
	left, right := newHalf(first, named), newHalf(second, named)
	l := &listing{bare: (first.bare || second.bare) && !named, split: left.width}
	l.format, l.parser, l.warnings = format, second.parser, append(first.warnings, second.warnings...)
	if second.bare {
		l.parser = first.parser
	}
	cells := make([]string, left.width+right.width)
	return l, l.start(func() (*record, error) {
		leftStep, leftErr := left.copyRow(cells)
		rightStep, rightErr := right.copyRow(cells[left.width:])
		switch {
		case leftErr != nil && leftErr != io.EOF:
			return nil, leftErr
		case rightErr != nil && rightErr != io.EOF:
			return nil, fault.In(secondName, rightErr)
		case leftErr != rightErr:
			return nil, fmt.Errorf("the inputs have %s and the outputs %d; they must match row by row, so a header in one needs one in the other (or, beside an array, --header yes); %s",
				fault.Count(left.count(), "row"), right.count(), ifFiles)
		case left.spaced && right.spaced && leftStep != rightStep:
			return nil, fault.At(left.line, 0, "only one of the two files has a blank line or a comment above this row, so their rows may not match; write NA for a missing value")
		}
		return &record{Line: left.line, Cells: cells}, leftErr
	})
}

// A half is one of two files side by side.
type half struct {
	next  rowFunc
	width int
	// spaced says that the file can have blank lines.
	spaced     bool
	line, rows int
}

// newHalf gives an array a row of names if the other file is said to have one.
func newHalf(l *listing, named bool) *half {
	head := l.head
	if len(head) == 1 && !l.bare { // all the values stand on one line
		return &half{next: chain(transposed(head)[:head[0].Width()], l.rest), width: 1}
	}
	h := &half{spaced: l.table != nil, line: head[0].Line - 1}
	if head[0].AfterGap {
		h.line--
	}
	for _, r := range head {
		h.width = max(h.width, r.Width())
	}
	switch {
	case l.bare && named:
		head = slices.Insert(head, 0, record{Cells: slices.Repeat([]string{"values"}, h.width)})
	case len(head) > 1 && len(head[0].Cells) == h.width-1 && len(head[1].Cells) == h.width:
		// R's write.table has no name above the row names.
		head[0].Cells = append([]string{""}, head[0].Cells...)
	}
	h.next = chain(head, l.rest)
	return h
}

// copyRow puts the next row at the start of the cells, and says how many lines down it stands.
func (h *half) copyRow(cells []string) (step int, err error) {
	r, err := h.next()
	if err != nil {
		return 0, err
	}
	if r.Width() > h.width {
		return 0, fault.At(r.Line, h.width+1, "the row has %d cells, but those above have %d; if a value has a space or a comma in it, use --delimiter tab", r.Width(), h.width)
	}
	for i := range h.width {
		cells[i] = r.Cell(i)
	}
	step, h.line, h.rows = r.Line-h.line, r.Line, h.rows+1
	return step, nil
}

// count reads to the end and returns the number of rows.
func (h *half) count() int {
	for _, err := h.next(); err == nil; _, err = h.next() {
		h.rows++
	}
	return h.rows
}
