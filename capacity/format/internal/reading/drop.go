package reading

import (
	"fmt"
	"slices"
	"strconv"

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
		isShort := len(r.Cells) == width-1 && head[i+1].Width() == width
		if d.short == 0 && looksLikeNames && isShort {
			d.short = r.Line
		}
	}
	h := header{noun: "column", width: width}
	for _, choice := range o.DropColumns {
		at := slices.IndexFunc(head, func(r record) bool { return matches(r.Cells[min(1, len(r.Cells)-1):], choice) != nil })
		h.names = d.withCorner(head[max(at, 0)])
		d.columns = grid.Unique(append(d.columns, h.find("--drop-column", choice)))
	}
	return d, h.err
}

func (d *dropper) withCorner(r record) []string {
	if r.Line == d.short && d.short > 0 {
		return append([]string{""}, r.Cells...)
	}
	return slices.Clone(r.Cells)
}

// keeps takes the chosen cells out of the next record, and reports whether anything is left of it.
func (d *dropper) keeps(r *record) bool {
	d.seen, d.inNumbers = d.seen+1, d.inNumbers || r.HasNumber()
	isChosen := func(choice string) bool {
		isNamed := isName(choice) && d.inNumbers && matches(r.Cells, choice) != nil
		return isNamed || choice == strconv.Itoa(d.seen)
	}
	if slices.ContainsFunc(d.rowChoices, isChosen) {
		d.rows, d.unmet = append(d.rows, d.seen-1), slices.DeleteFunc(slices.Clone(d.unmet), isChosen)
		return false
	}
	before, _ := slices.BinarySearch(d.columns, r.Quoted)
	r.Cells, r.Quoted = grid.Without(d.withCorner(*r), d.columns), r.Quoted-before
	return r.Width() > 0
}

func (d *dropper) filter(records []record) (left []record) {
	for _, r := range records {
		if d.keeps(&r) {
			left = append(left, r)
		}
	}
	return left
}

// finish refuses a choice that no row has met.
func (d *dropper) finish() error {
	if len(d.unmet) > 0 {
		return fmt.Errorf("--drop-row asks for %s, but none of the %d rows has that name or number", fault.Quote(d.unmet[0]), d.seen)
	}
	return nil
}

func describeDropped(rows, columns []int) []string {
	name := func(noun string, places []int) []string {
		return fault.Some(len(places), func(i int) string { return noun + strconv.Itoa(places[i]+1) })
	}
	return append(name("row ", rows), name("column ", columns)...)
}
