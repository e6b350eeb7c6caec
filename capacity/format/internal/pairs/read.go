// Package pairs counts the observed (input, output) pairs of a listing.
package pairs

import (
	"cmp"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/listing"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

// Request is what the user has said about the samples.
type Request struct {
	columns.Choice
	Header                table.Presence
	InputBins, OutputBins bins.Rule
	// Missing, unless nil, replaces the usual spellings of a missing value.
	Missing *columns.Values
}

type reader struct {
	layout
	source  *listing.Listing
	request Request
	chosen  *columns.Selection
	unread  bool // the default columns leave some out

	// There is a group for each of the values of --by, or else one.
	groups []*group
	values columns.Groups

	input, output                        []byte // room for joined labels
	unwanted, ungrouped, repeatedHeaders skipped
	warnings                             fault.Warnings
}

// skipped counts rows that were left out for one reason.
type skipped struct{ rows, firstLine int }

func (s *skipped) add(line int) {
	s.rows++
	s.firstLine = min(line, cmp.Or(s.firstLine, line))
}

// Read counts the pairs, with one result for each group.
func Read(source *listing.Listing, request Request) ([]*Result, error) {
	r := reader{layout: findLayout(source, request.Header, request.Choice), source: source, request: request}
	if r.width < 2 {
		return nil, fault.At(source.Head[0].Line, 0, "samples need an input and an output on each line, but only one column has values; check --delimiter, save the two side by side, or give a second file with the outputs")
	}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	if r.chosen.By < 0 {
		r.groups, r.values.Names = []*group{newGroup(r.chosen)}, []string{""}
	}
	if err := r.readRows(); err != nil {
		return nil, err
	}
	return r.finish()
}

func (r *reader) readRows() error {
	for _, record := range r.rows {
		if err := r.addRow(listing.Cells(record), record.Line); err != nil {
			return err
		}
	}
	plain := r.source.Lines != nil && r.cells == 2 && r.chosen.IsPlain()
	for {
		if plain {
			r.groups[0].addPlainRows(r.source.Lines, r.source.Scanner.Delimiter)
		}
		cells, line, ok := r.source.Rest.Next()
		if !ok {
			return r.source.Rest.Err()
		}
		if err := r.addRow(cells, line); err != nil {
			return err
		}
	}
}

func (r *reader) addRow(cells [][]byte, line int) error {
	if err := r.checkWidth(cells, line); err != nil {
		return err
	}
	switch {
	case r.repeatsHeader(cells):
		r.repeatedHeaders.add(line)
		return nil
	case r.chosen.Where != nil && !r.chosen.Where.Keeps(cells):
		r.unwanted.add(line)
		return nil
	case r.chosen.By >= 0 && r.lacks(cells, r.chosen.By):
		r.ungrouped.add(line)
		return nil
	}
	g, err := r.groupOf(cells, line)
	if err != nil {
		return err
	}
	input, output := r.labelsOf(cells)
	count, err := r.countOf(cells, line)
	switch {
	case err != nil:
		return err
	case r.lacks(cells, r.chosen.Input...):
		g.missing.add(line)
		return nil
	case count < 0 || r.lacks(cells, r.chosen.Output...):
		g.missing.add(line)
	case count > 0:
		return g.addPair(input, output, count, line)
	}
	_, err = g.uncounted.intern(input, line)
	return err
}

func (r *reader) labelsOf(cells [][]byte) (input, output []byte) {
	return columns.Join(&r.input, cells, r.chosen.Input), columns.Join(&r.output, cells, r.chosen.Output)
}

func (r *reader) repeatsHeader(cells [][]byte) bool {
	same := func(cell []byte, name string) bool { return string(cell) == name }
	return r.header != nil && slices.EqualFunc(cells, r.header.Cells, same) && !r.header.IsNumeric()
}

// lacks reports whether a value is missing in any of the columns.
func (r *reader) lacks(cells [][]byte, chosen ...int) bool {
	for _, column := range chosen {
		cell, given := columns.Cell(cells, column), r.request.Missing
		if len(cell) == 0 || given == nil && number.IsMissing(cell) || given != nil && given.Index(cell) >= 0 {
			return true
		}
	}
	return false
}

// countOf is -1 if the row's count is missing.
func (r *reader) countOf(cells [][]byte, line int) (float64, error) {
	column := r.chosen.Count
	if column < 0 {
		return 1, nil
	}
	if r.lacks(cells, column) {
		return -1, nil
	}
	count, ok := r.source.Parser.Parse(cells[column], line, column+1)
	switch {
	case !ok:
		return 0, fault.At(line, column+1, "%v, and this column holds the counts; + joins a column to the output", r.source.Parser.Refuse(cells[column], 0, 0))
	case count < 0:
		return 0, number.Negative(count, line, column+1)
	}
	return count, nil
}

func (r *reader) groupOf(cells [][]byte, line int) (*group, error) {
	if r.chosen.By < 0 {
		return r.groups[0], nil
	}
	i, err := r.values.Index(cells[r.chosen.By])
	if err != nil {
		return nil, fault.At(line, r.chosen.By+1, "%w", err)
	}
	if i == len(r.groups) {
		r.groups = append(r.groups, newGroup(r.chosen))
	}
	return r.groups[i], nil
}

// checkWidth refuses a row whose cells may have slipped into other columns.
func (r *reader) checkWidth(cells [][]byte, line int) error {
	if len(cells) == r.cells {
		return nil
	}
	filled, advice := table.Filled(cells), ""
	switch {
	case filled > max(r.width, r.cells):
		advice = "; a cell that has the delimiter in it needs quotes"
	case filled >= r.width || r.width == 2:
		return nil
	case r.source.Scanner.Delimiter == table.Spaces:
		advice = "; write NA for a missing value"
	case filled > r.chosen.Last():
		return nil
	}
	return fault.At(line, min(filled, r.width)+1, "the row has %s, but the table has %d columns%s", fault.Count(filled, "cell"), r.width, advice)
}
