package reading

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A Source is a file of samples, and its name for errors.
type Source struct {
	io.Reader
	Name string
}

// Samples counts the observations in one or more files, with one result for each group.
func (o Options) Samples(ctx context.Context, sources []Source) ([]*Result, error) {
	listings, names, err := o.listAll(ctx, sources)
	if err != nil {
		return nil, err
	}
	l := listings[0]
	switch {
	case o.Layout > Pairs:
		l, err = o.arrange(listings, names)
	case len(listings) > 2:
		err = errors.New("pairs come from just two arrays; " + ifFiles)
	case len(listings) == 2:
		l, err = o.beside(listings[0], listings[1], sources[len(sources)-1].Name)
		l.kind = map[int]string{1: "two arrays", 2: "two files"}[len(sources)]
		l.warnings = append(listings[0].warnings, listings[1].warnings...)
	}
	if err != nil {
		return nil, err
	}
	r := sampleReader{Options: o, source: l, sampleLayout: findSampleLayout(l, o.Header, o.Choice), values: newValueSet(), warnings: l.warnings}
	if o.Missing != nil || l.instances != nil { // ARFF has its own sign, so NA is a label
		r.missing = newValueSet(o.Missing...)
	}
	results, err := r.read()
	for _, result := range results {
		for _, part := range listings {
			part.warnOfEncoding(&result.Warnings, []string{result.Group}, result.Inputs.Names, result.Outputs.Names)
		}
	}
	return results, err
}

// listAll opens each file, or each of the variables of one, and returns them with their names.
func (o Options) listAll(ctx context.Context, sources []Source) (listings []*listing, names []string, err error) {
	variables := slices.Repeat([]string{o.Variable}, len(sources))
	if len(sources) == 1 && strings.Contains(o.Variable, ",") {
		variables = strings.Split(o.Variable, ",")
		sources, err = sources[0].copies(ctx, len(variables))
		if err != nil {
			return nil, nil, err
		}
	}
	for i, source := range sources {
		one := o
		one.Variable = strings.TrimSpace(variables[i])
		if o.Layout == Files || len(sources) > 1 && o.Layout > Pairs {
			one.Layout = Files
		}
		f, err := one.open(ctx, source, grid.Samples)
		var l *listing
		if err == nil {
			err = o.checkArray(f.array, grid.Samples)
		}
		if err == nil {
			l, err = one.list(f)
		}
		if err != nil {
			return nil, nil, fault.In(source.Name, err)
		}
		name := source.Name
		if one.Variable != o.Variable {
			name = one.Variable
		}
		listings, names, o.Progress = append(listings, l), append(names, strings.ToValidUTF8(name, "?")), nil
	}
	return listings, names, nil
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

func (r *sampleReader) read() ([]*Result, error) {
	if r.width < 2 {
		return nil, fault.At(r.source.head[0].Line, 0, "samples need an input and an output on each line, but only one column has values; check --delimiter, save the two side by side, or give a second file with the outputs")
	}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	if r.chosen.By < 0 {
		r.groups, r.values.names = []*group{newGroup(r.chosen)}, []string{""}
	}
	for _, row := range r.rows {
		if err := r.addRow(bytesOf(row), row.Line); err != nil {
			return nil, err
		}
	}
	table := r.source.table
	plain := table != nil && !table.Tuples && r.cells == 2 && r.chosen.isPlain()
	for {
		if plain {
			r.groups[0].AddPlainRows(r.source.text, table.Delimiter)
		}
		cells, line, err := r.source.rest()
		if err == nil {
			err = r.addRow(cells, line)
		}
		if err == io.EOF {
			return r.finish()
		} else if err != nil {
			return nil, err
		}
	}
}

func (r *sampleReader) addRow(cells [][]byte, line int) error {
	if err := r.checkWidth(cells, line); err != nil {
		return err
	}
	switch {
	case r.repeatsHeader(cells):
		r.repeatedHeaders.add(line)
		return nil
	case r.chosen.Where != nil && !r.chosen.Where.keeps(cells):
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
		g.countedRows, g.fractional = g.countedRows+1, g.fractional || !grid.IsWhole(count)
		return g.Add(input, output, count, line)
	}
	_, err = g.uncounted.Intern(input, line)
	return err
}

func (r *sampleReader) labelsOf(cells [][]byte) (input, output []byte) {
	return tally.Join(&r.input, cells, r.chosen.Input), tally.Join(&r.output, cells, r.chosen.Output)
}

func (r *sampleReader) repeatsHeader(cells [][]byte) bool {
	same := func(cell []byte, name string) bool { return string(cell) == name }
	return r.header != nil && slices.EqualFunc(cells, r.header.Cells, same) && !r.header.IsNumeric()
}

// lacks reports whether a value is missing in any of the columns.
func (r *sampleReader) lacks(cells [][]byte, chosen ...int) bool {
	for _, column := range chosen {
		cell, given := tally.Cell(cells, column), r.missing
		if len(cell) == 0 || given == nil && number.IsMissing(cell) || given != nil && given.find(cell) >= 0 {
			return true
		}
	}
	return false
}

// countOf is -1 if the row's count is missing.
func (r *sampleReader) countOf(cells [][]byte, line int) (float64, error) {
	column := r.chosen.Count
	if column < 0 {
		return 1, nil
	}
	if r.lacks(cells, column) {
		return -1, nil
	}
	count, ok := r.source.parser.Parse(cells[column], line, column+1)
	switch {
	case !ok:
		return 0, fault.At(line, column+1, "%v, and this column holds the counts; + joins a column to the output", r.source.parser.Refuse(cells[column], 0, 0))
	case count < 0:
		return 0, number.Negative(count, line, column+1)
	}
	return count, nil
}

func (r *sampleReader) groupOf(cells [][]byte, line int) (*group, error) {
	if r.chosen.By < 0 {
		return r.groups[0], nil
	}
	i := r.values.add(cells[r.chosen.By])
	if i == maxGroups {
		return nil, fault.At(line, r.chosen.By+1, "the number of groups is %w: the limit is %d", memory.ErrTooLarge, maxGroups)
	}
	if i == len(r.groups) {
		r.groups = append(r.groups, newGroup(r.chosen))
	}
	return r.groups[i], nil
}

// checkWidth refuses a row whose cells may have slipped into other columns.
func (r *sampleReader) checkWidth(cells [][]byte, line int) error {
	if len(cells) == r.cells {
		return nil
	}
	filled, advice := delimited.Filled(cells), ""
	switch {
	case filled > max(r.width, r.cells):
		advice = "; a cell that has the delimiter in it needs quotes" + r.otherLayout()
	case filled >= r.width || r.width == 2:
		return nil
	case r.source.table != nil && r.source.table.Delimiter == delimited.Spaces:
		advice = "; write NA for a missing value" + r.otherLayout()
	case filled > r.chosen.last():
		return nil
	}
	return fault.At(line, min(filled, r.width)+1, "the row has %s, but the table has %d columns%s", fault.Count(filled, "cell"), r.width, advice)
}
