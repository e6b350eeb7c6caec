package reading

import (
	"fmt"
	"io"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
)

// beside puts the rows of two files side by side. Lines are those of the first file.
func (o Options) beside(first, second *listing, secondName string) (*listing, error) {
	// An array has no header, so a file of the same length has none, unless the user says so.
	named := o.Header == Present && !(first.bare && second.bare)
	left, right := newHalf(first, named), newHalf(second, named)
	l := &listing{bare: (first.bare || second.bare) && !named, split: left.width, parser: second.parser, file: &file{}}
	if second.bare {
		l.parser = first.parser
	}
	var cells [][]byte
	l.rest = func() ([][]byte, int, error) {
		leftStep, leftErr := left.appendRow(&cells, 0)
		rightStep, rightErr := right.appendRow(&cells, left.width)
		switch {
		case leftErr != nil && leftErr != io.EOF:
			return nil, 0, leftErr
		case rightErr != nil && rightErr != io.EOF:
			return nil, 0, fault.In(secondName, rightErr)
		case left.rows != right.rows:
			return nil, 0, fmt.Errorf("the inputs have %s and the outputs %d; they must match row by row, so a header in one needs one in the other (or, beside an array, --header yes); %s",
				fault.Count(left.count(), "row"), right.count(), ifFiles)
		case left.spaced && right.spaced && leftStep != rightStep:
			return nil, 0, fault.At(left.line, 0, "only one of the two files has a blank line or a comment above this row, so their rows may not match; write NA for a missing value")
		}
		return cells, left.line, leftErr
	}
	return l, l.readHead()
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

// appendRow puts a row after the first cells, and says how many lines down it stands.
func (h *half) appendRow(cells *[][]byte, first int) (step int, err error) {
	row, line, err := h.next()
	if filled := delimited.Filled(row); err == nil && filled > h.width {
		err = fault.At(line, h.width+1, "the row has %d cells, but those above have %d; if a value has a space or a comma in it, use --delimiter tab", filled, h.width)
	}
	*cells = (*cells)[:first]
	for i := range h.width {
		*cells = append(*cells, tally.Cell(row, i))
	}
	if err == nil {
		step, h.line, h.rows = line-h.line, line, h.rows+1
	}
	return step, err
}

// count reads to the end and returns the number of rows.
func (h *half) count() int {
	for _, _, err := h.next(); err == nil; _, _, err = h.next() {
		h.rows++
	}
	return h.rows
}
