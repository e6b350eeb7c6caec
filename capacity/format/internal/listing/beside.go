package listing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

// Beside puts the rows of two files side by side. Lines are those of the
// first file. Errors of the second pass through inSecond.
func Beside(first, second *Listing, header table.Presence, inSecond func(error) error) (*Listing, error) {
	// As many rows as a table has in its head, to find a header by.
	const headRows = 100
	// An array has no header, so a file of the same length has none, unless the user says so.
	named := header == table.Present && !(first.Bare && second.Bare)
	bare := (first.Bare || second.Bare) && !named
	rows := &beside{sides: [2]side{newSide(first, named), newSide(second, named)}, inSecond: inSecond}
	l := &Listing{Kind: "two files", Head: readHead(rows, headRows), Rest: rows, Bare: bare, Split: rows.sides[0].width, Parser: second.Parser}
	if second.Bare {
		l.Parser = first.Parser
	}
	return l, l.checkHead()
}

type side struct {
	Rows
	width int
	// spaced says that the file can have blank lines.
	spaced     bool
	line, rows int
}

// newSide gives an array a row of names if the other file is said to have one.
func newSide(l *Listing, named bool) side {
	head := slices.Clone(l.Head)
	if len(head) == 1 && !l.Bare {
		return sideOfLine(head[0], l.Rest)
	}
	s := side{spaced: !l.Bare, line: head[0].Line - 1}
	if head[0].AfterGap {
		s.line--
	}
	for _, r := range head {
		s.width = max(s.width, r.Width())
	}
	switch {
	case l.Bare && named:
		head = slices.Insert(head, 0, table.Record{Cells: slices.Repeat([]string{"values"}, s.width)})
	case len(head[0].Cells) == s.width-1 && len(head[1].Cells) == s.width:
		// R's write.table has no name above the row names.
		head[0].Cells = append([]string{""}, head[0].Cells...)
	}
	s.Rows = Chain(head, l.Rest)
	return s
}

// sideOfLine serves a file that has all its values on one line.
func sideOfLine(r table.Record, rest Rows) side {
	values := make([]table.Record, r.Width())
	for i := range values {
		values[i] = table.Record{Line: r.Line, Cells: r.Cells[i : i+1]}
	}
	return side{Rows: Chain(values, rest), width: 1}
}

// next appends a row to cells, and says how many lines down it stands.
func (s *side) next(cells [][]byte) (_ [][]byte, step int, err error) {
	row, line, ok := s.Next()
	if !ok {
		return nil, 0, s.Err()
	}
	if filled := table.Filled(row); filled > s.width {
		return nil, 0, fault.At(line, s.width+1, "the row has %d cells, but those above have %d; if a value has a space or a comma in it, use --delimiter tab", filled, s.width)
	}
	step, s.line = line-s.line, line
	s.rows++
	end := len(cells) + s.width
	cells = append(cells, row[:min(len(row), s.width)]...)
	return append(cells, make([][]byte, end-len(cells))...), step, nil
}

// count reads to the end and returns the number of rows.
func (s *side) count() int {
	for _, _, ok := s.Next(); ok; _, _, ok = s.Next() {
		s.rows++
	}
	return s.rows
}

type beside struct {
	sides    [2]side
	inSecond func(error) error
	cells    [][]byte
	err      error
}

func (b *beside) Err() error { return b.err }

func (b *beside) Next() ([][]byte, int, bool) {
	if b.err != nil {
		return nil, 0, false
	}
	first, second := &b.sides[0], &b.sides[1]
	left, leftStep, leftErr := first.next(b.cells[:0])
	both, rightStep, rightErr := second.next(left)
	switch {
	case leftErr != nil:
		b.err = leftErr
	case rightErr != nil:
		b.err = b.inSecond(rightErr)
	case first.rows != second.rows:
		unequal := fmt.Errorf("the file of inputs has %s and that of outputs %d; they must match row by row, so a header in one needs one in the other (or, beside an array, --header yes)",
			fault.Count(first.count(), "row"), second.count())
		b.err = cmp.Or(first.Err(), second.Err(), unequal)
	case first.spaced && second.spaced && leftStep != rightStep:
		b.err = fault.At(first.line, 0, "only one of the two files has a blank line or a comment above this row, so their rows may not match; write NA for a missing value")
	}
	b.cells = both
	return both, first.line, both != nil && b.err == nil
}
