package reading

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// A Source is a file of samples, and its name for errors.
type Source struct {
	io.Reader
	Name string
}

// Samples counts the observations in one or more files, with one result for each group.
func (o Options) Samples(ctx context.Context, sources []Source) ([]*Result, error) {
	o.kind = grid.Samples
	listings, err := o.listAll(ctx, sources)
	if err != nil {
		return nil, err
	}
	r := sampleReader{Options: o, source: listings[0], values: newValueSet()}
	switch {
	case o.Layout > Pairs:
		err = r.readSpreads(listings)
	case len(listings) > 2:
		err = errors.New("pairs come from just two arrays; " + ifFiles)
	case len(listings) == 2:
		r.source, err = o.beside(listings[0], listings[1], map[int]string{1: "two arrays", 2: "two files"}[len(sources)], sources[len(sources)-1].Name)
	}
	if err == nil && o.Layout <= Pairs {
		err = r.readPairs()
	}
	if err != nil {
		return nil, err
	}
	results, err := r.finish()
	for _, result := range results {
		for _, part := range listings {
			part.warnOfEncoding(&result.Warnings, []string{result.Group}, result.Inputs.Names, result.Outputs.Names)
		}
	}
	return results, err
}

// listAll opens each file, or each of the variables of one.
func (o Options) listAll(ctx context.Context, sources []Source) (listings []*listing, err error) {
	var variables []string
	if len(sources) == 1 && strings.Contains(o.Variable, ",") {
		variables = strings.Split(o.Variable, ",")
		sources, err = sources[0].copies(ctx, len(variables))
		if err != nil {
			return nil, err
		}
	}
	if len(sources) > 1 && o.Layout > Pairs {
		o.Layout = Files
	}
	for i, source := range sources {
		name := source.Name
		if variables != nil {
			name = strings.TrimSpace(variables[i])
			o.Variable = name
		}
		l, err := o.list(ctx, source)
		if err != nil {
			return nil, fault.In(source.Name, err)
		}
		l.name, listings, o.Progress = strings.ToValidUTF8(name, "?"), append(listings, l), nil
	}
	return listings, nil
}

// copies lets a file be read several times.
func (s Source) copies(ctx context.Context, count int) (copies []Source, err error) {
	source, err := text.Open(ctx, s.Reader, nil)
	if err != nil {
		return nil, err
	}
	content, size, err := source.Whole()
	for range count {
		copies = append(copies, Source{io.NewSectionReader(content, 0, size), s.Name})
	}
	return copies, err
}

const maxGroups = 100_000

type sampleReader struct {
	Options
	sampleLayout
	source  *listing
	chosen  *selection
	missing *valueSet // nil for the usual spellings
	unread  bool      // the default columns leave some out

	// There is a group for each of the values of --by, or else one.
	groups []*group
	values *valueSet

	unwanted, ungrouped, repeatedHeaders skipped
	warnings                             fault.Warnings
}

// skipped counts rows that were left out for one reason.
type skipped struct{ rows, firstLine int }

func (s *skipped) add(line int) {
	s.rows++
	s.firstLine = min(line, cmp.Or(s.firstLine, line))
}

// start chooses the columns of the source.
func (r *sampleReader) start() error {
	r.sampleLayout, r.warnings = findSampleLayout(r.source, r.Header, r.Choice), r.source.warnings
	if r.width < 2 {
		return fault.At(r.source.head[0].Line, 0, "samples need an input and an output on each line, but only one column has values; check --delimiter, save the two side by side, or give a second file with the outputs")
	}
	if r.Missing != nil || r.source.instances != nil { // ARFF has its own sign, so NA is a label
		r.missing = newValueSet(r.Missing...)
	}
	err := r.chooseColumns()
	if r.chosen.By < 0 {
		r.groups, r.values.names = []*group{newGroup(r.chosen)}, []string{""}
	}
	return err
}

func (r *sampleReader) readPairs() error {
	if err := r.start(); err != nil {
		return err
	}
	for i := range r.rows {
		if err := r.addRow(&r.rows[i]); err != nil {
			return err
		}
	}
	table := r.source.table
	isPlain := table != nil && !table.Tuples && r.cells == 2 && r.chosen.isPlain()
	for {
		if isPlain {
			r.groups[0].AddPlainRows(table.Lines, table.Delimiter)
		}
		row, err := r.source.rest()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if err := r.addRow(row); err != nil {
			return err
		}
	}
}

// readSpreads makes pairs of the observations in the rows or columns of one listing, or in several whole listings.
func (r *sampleReader) readSpreads(listings []*listing) error {
	r.source = &listing{bare: true, head: []record{{Cells: make([]string, 2)}}}
	r.source.format, r.source.parser = fault.Count(len(listings), "list")+", one for each input", listings[0].parser
	if err := r.start(); err != nil {
		return err
	}
	for _, l := range listings {
		if err := r.addSpread(l, r.Layout == Files || len(listings) > 1); err != nil {
			return fault.In(l.name, err)
		}
	}
	return nil
}

func (r *sampleReader) addRow(row *record) error {
	if err := r.checkWidth(row); err != nil {
		return err
	}
	switch {
	case r.header != nil && slices.Equal(row.Cells, r.header.Cells) && !r.header.IsNumeric():
		r.repeatedHeaders.add(row.Line)
		return nil
	case r.chosen.Where != nil && !r.chosen.Where.keeps(row):
		r.unwanted.add(row.Line)
		return nil
	case r.chosen.By >= 0 && r.lacks(row.Cells, r.chosen.By):
		r.ungrouped.add(row.Line)
		return nil
	}
	g, groupErr := r.groupOf(row)
	count, err := r.countOf(row)
	input, output := r.labelsOf(row.Cells)
	switch {
	case groupErr != nil || err != nil:
		return cmp.Or(groupErr, err)
	case r.lacks(row.Cells, r.chosen.Input...):
		g.missing.add(row.Line)
		return nil
	case count < 0 || r.lacks(row.Cells, r.chosen.Output...):
		g.missing.add(row.Line)
	case count > 0:
		g.countedRows, g.fractional = g.countedRows+1, g.fractional || !grid.IsWhole(count)
		return g.Add(input, output, count, row.Line)
	}
	_, err = g.uncounted.Intern(input, row.Line)
	return err
}

func (r *sampleReader) labelsOf(cells []string) (input, output string) {
	return tally.Join(cells, r.chosen.Input), tally.Join(cells, r.chosen.Output)
}

// lacks reports whether a value is missing in any of the columns.
func (r *sampleReader) lacks(cells []string, chosen ...int) bool {
	for _, column := range chosen {
		cell := text.Cell(cells, column)
		isMissing := number.IsMissing(cell)
		if r.missing != nil {
			isMissing = cell == "" || r.missing.find(cell) >= 0
		}
		if isMissing {
			return true
		}
	}
	return false
}

// countOf is -1 if the row's count is missing.
func (r *sampleReader) countOf(row *record) (float64, error) {
	column := r.chosen.Count
	if column < 0 {
		return 1, nil
	}
	if r.lacks(row.Cells, column) {
		return -1, nil
	}
	count, ok := r.source.parser.Parse(row.Cells[column], row.Line, column+1)
	switch {
	case !ok:
		return 0, fault.At(row.Line, column+1, "%v, and this column holds the counts; + joins a column to the output", r.source.parser.Refuse(row.Cells[column]))
	case count < 0:
		return 0, fault.Place(row.Line, column+1, number.Negative(count))
	}
	return count, nil
}

func (r *sampleReader) groupOf(row *record) (*group, error) {
	if r.chosen.By < 0 {
		return r.groups[0], nil
	}
	i := r.values.add(row.Cells[r.chosen.By])
	if i == maxGroups {
		return nil, fault.Place(row.Line, r.chosen.By+1, fault.TooLarge("the number of groups", maxGroups, ""))
	}
	if i == len(r.groups) {
		r.groups = append(r.groups, newGroup(r.chosen))
	}
	return r.groups[i], nil
}

// checkWidth refuses a row whose cells may have slipped into other columns.
func (r *sampleReader) checkWidth(row *record) error {
	if len(row.Cells) == r.cells {
		return nil
	}
	filled, advice := row.Width(), ""
	switch {
	case filled > max(r.width, r.cells):
		advice = "; a cell that has the delimiter in it needs quotes" + r.otherLayout()
	case filled >= r.width || r.width == 2:
		return nil
	case r.source.isSpaced():
		advice = "; write NA for a missing value" + r.otherLayout()
	case filled > r.chosen.last():
		return nil
	}
	return fault.At(row.Line, min(filled, r.width)+1, "the row has %s, but the table has %d columns%s", fault.Count(filled, "cell"), r.width, advice)
}
