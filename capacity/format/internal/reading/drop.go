package reading

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// A dropper sets aside the rows and columns that the user has chosen. Numbers
// count them in the table as it stands, with its header and labels.
type dropper struct {
	rows, columns []int // from 0, rising; the rows as far as they have been met
	rowChoices    []string
	unmet         []string
	// A header on the line short has no cell above the labels.
	short     int
	seen      int
	inNumbers bool
}

func (o Options) drops() bool { return len(o.DropRows)+len(o.DropColumns) > 0 }

// newDropper finds the columns, by the first records of a table that is so wide.
func (o Options) newDropper(head []record, width int) (d dropper, err error) {
	d.rowChoices, d.unmet = o.DropRows, o.DropRows
	for i, r := range head[:max(len(head)-1, 0)] {
		looksLikeNames := !r.HasNumber() || r.Quoted == r.Width() || isIndex(r.Cells)
		if d.short == 0 && looksLikeNames && len(r.Cells) == width-1 && head[i+1].Width() == width {
			d.short = r.Line
		}
	}
	for _, choice := range o.DropColumns {
		h := header{width: width}
		at := slices.IndexFunc(head, func(r record) bool { return matches(r.Cells[min(1, len(r.Cells)-1):], choice) != nil })
		if len(head) > 0 {
			h.names = d.withCorner(head[max(at, 0)])
		}
		column, err := h.find("--drop-column", choice)
		if err != nil {
			return d, err
		}
		d.columns = kinds(append(d.columns, column))
	}
	return d, nil
}

func (d *dropper) withCorner(r record) []string {
	if r.Line == d.short && d.short > 0 {
		return append([]string{""}, r.Cells...)
	}
	return slices.Clone(r.Cells)
}

// filter returns what is left of the next records.
func (d *dropper) filter(records ...record) (left []record) {
	for _, r := range records {
		d.seen, d.inNumbers = d.seen+1, d.inNumbers || r.HasNumber()
		isChosen := func(choice string) bool {
			return choice == strconv.Itoa(d.seen) || isName(choice) && d.inNumbers && matches(r.Cells, choice) != nil
		}
		if slices.ContainsFunc(d.rowChoices, isChosen) {
			d.rows, d.unmet = append(d.rows, d.seen-1), slices.DeleteFunc(slices.Clone(d.unmet), isChosen)
			continue
		}
		before, _ := slices.BinarySearch(d.columns, r.Quoted)
		r.Cells, r.Quoted = grid.Without(d.withCorner(r), d.columns), r.Quoted-before
		if r.Width() > 0 {
			left = append(left, r)
		}
	}
	return left
}

// filterCells returns what is left of the next row.
func (d *dropper) filterCells(cells [][]byte, line int) [][]byte {
	for _, r := range d.filter(record{Line: line, Cells: delimited.Strings(cells)}) {
		return bytesOf(r)
	}
	return nil
}

// finish refuses a choice that no row has met.
func (d *dropper) finish() error {
	if len(d.unmet) > 0 {
		return fmt.Errorf("--drop-row asks for %s, but none of the %d rows has that name or number", fault.Quote(d.unmet[0]), d.seen)
	}
	return nil
}

func describeDropped(rows, columns []int) (parts []string) {
	for _, row := range rows[:min(len(rows), mostListed)] {
		parts = append(parts, "row "+strconv.Itoa(row+1))
	}
	for _, column := range columns {
		parts = append(parts, "column "+strconv.Itoa(column+1))
	}
	return parts
}
