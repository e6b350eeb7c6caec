package reading

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// Layout says where the observations of one input stand.
type Layout int

const (
	AnyLayout Layout = iota // pairs, with a warning if they seem to be none
	Pairs
	Rows
	Columns
	Files
)

// An edge is the first row or column of a table, with the flag that says whether it holds names.
type edge struct {
	presence   Presence
	flag, what string
}

// A spread is a table whose lines, which are its rows or its columns, each have the observations of one input.
type spread struct {
	*listing
	byColumn bool
	// lines are those of the head. The first may be an index, which numbers the
	// observations, and each may start with the name of its input.
	lines             []record
	hasIndex, isNamed bool
	dropper           dropper
}

// newSpread finds which cells of a listing are observations.
func (o Options) newSpread(l *listing, byColumn bool) (s *spread, err error) {
	isObjectOfLists := l.records != nil && l.records.Lists
	s = &spread{listing: l, byColumn: byColumn || isObjectOfLists}
	names, index := edge{o.Labels, "--labels", "the first column"}, edge{o.Header, "--header", "the first row"}
	if l.names != nil {
		l.head, index.presence = slices.Insert(l.head, 0, record{Cells: l.names}), Present
	} else if l.bare {
		index.presence = cmp.Or(o.Header, Absent)
	}
	s.dropper, err = o.newDropper(l.head, l.head[len(l.head)-1].Width())
	if err != nil {
		return nil, err
	}
	if !s.byColumn || l.table == nil {
		s.dropper.short = 0 // rows may differ in length
	}
	l.head = withoutTitles(s.dropper.filter(l.head))
	s.lines = l.head
	if s.byColumn {
		names, index, s.lines = index, names, filter(transposed(l.head), func(r record) bool { return r.Width() > 0 })
	}
	if len(s.lines) == 0 {
		return nil, errEmpty
	}
	s.hasIndex, err = s.findIndex(index)
	if err == nil {
		s.isNamed, err = s.findNames(names)
	}
	for _, line := range s.inputs() {
		if s.isNamed && line.Width() == 1 && len(s.lines) > 1 {
			s.warnings.Add("the input %s has a name but no values after it", fault.Quote(line.Cells[0]))
		}
	}
	return s, err
}

// withoutTitles leaves at most one row of words above numbers, and none of units.
func withoutTitles(head []record) []record {
	first := slices.IndexFunc(head, record.HasNumber)
	if first > 1 && isUnitsRow(head[first-1]) {
		head, first = slices.Delete(head, first-1, first), first-1
	}
	for ; len(head) > 1 && first != 0; head, first = head[1:], first-1 {
		standsAlone := head[0].Width() == 1 && head[1].Width() > 1 && !head[0].HasNumber()
		isSetApart := slices.ContainsFunc(head[1:max(first, 1)], func(r record) bool { return r.AfterGap })
		if !standsAlone && !isSetApart {
			break
		}
	}
	return head
}

func (e edge) ask(line int, could string) error {
	return fault.At(line, 0, "%s could %s or hold observations; use %s yes or %[3]s no", e.what, could, e.flag)
}

// findIndex reports whether the first line only numbers or names the observations.
func (s *spread) findIndex(e edge) (bool, error) {
	const fewestCounting, fewestRising = 4, 8 // that observations seldom are by chance
	if e.presence != Detect || len(s.lines) < 2 {
		return e.presence == Present, nil
	}
	corner, first, second := s.lines[0].Cells[0], valuesOf(s.lines[0]), valuesOf(s.lines[1])
	hasCorner := corner == "" && s.lines[1].Cells[0] != ""
	counts := len(first)+1 >= fewestCounting && (isIndex(first) || isIndex(append([]string{corner}, first...)))
	areWords := len(first) > 0 && grid.All(first, number.IsWord) && distinct(first) && grid.All(second, number.Is)
	risesAlone := len(first) >= fewestRising && sequence.OfCells(first) >= sequence.Rising && sequence.OfCells(second) < sequence.Rising
	if risesAlone && !hasCorner && !counts {
		return false, e.ask(s.head[0].Line, "count the observations")
	}
	return hasCorner || counts || areWords, nil
}

// valuesOf returns the cells after the first that are not missing.
func valuesOf(line record) []string {
	return slices.DeleteFunc(slices.Clone(line.Cells[1:]), number.IsMissing)
}

// findNames reports whether each line starts with the name of its input.
func (s *spread) findNames(e edge) (bool, error) {
	lines := s.inputs()
	hasCorner := s.hasIndex && s.lines[0].Cells[0] == ""
	if e.presence != Detect || hasCorner || len(lines) == 0 {
		return e.presence != Absent, nil
	}
	// A slow first run may lie above the others. A number below them, or foreign to a few that recur, is likelier a name.
	firsts, recurs, above, foreign := firstCells(lines), false, 0, 0
	for _, line := range lines {
		values := valuesOf(line)
		recurs = recurs || slices.ContainsFunc(values, func(cell string) bool { return slices.Contains(firsts, cell) })
		isStray := len(values) > 2*fewSamples*len(grid.Unique(values)) && !slices.Contains(values, line.Cells[0])
		low, high := sequence.Reach(number.Values(values))
		switch first, isNumber := number.Value(line.Cells[0]); {
		case isNumber && (first < low || isStray):
			foreign++
		case isNumber && first > high:
			above++
		}
	}
	words, several := len(filter(firsts, number.IsWord)), len(lines) > 1
	counts, differ := isIndex(firsts) && (several || foreign > 0), several && distinct(firsts)
	switch {
	case words == len(lines) && !recurs, counts && 2*foreign > len(lines):
		return true, nil
	case words > 0 && recurs && !differ: // words that are observations
	case words > 0, counts, several && 2*foreign >= len(lines):
		return false, e.ask(lines[0].Line, "name the inputs")
	case several && 2*above > len(lines):
		s.warnings.Add("%s is unlike the other values but was read as observations; %s yes or %[2]s no says whether it names the inputs", e.what, e.flag)
	}
	return false, nil
}

// inputs returns the lines that are no index.
func (s *spread) inputs() []record {
	if s.hasIndex {
		return s.lines[1:]
	}
	return s.lines
}

// each hands on every observation after the name of its input, or after the given name if there is one.
func (s *spread) each(name string, add func(pair *record) error) error {
	hasTopRow, hasLeftCells := s.hasIndex, s.isNamed
	if s.byColumn {
		hasTopRow, hasLeftCells = s.isNamed, s.hasIndex
	}
	columns, top, first, place := transposed(s.head), s.head[0], 0, 0
	if hasTopRow {
		s.head = s.head[1:]
	}
	if hasLeftCells {
		first = slices.IndexFunc(columns, func(r record) bool { return r.Width() > 0 }) + 1
	}
	pair, next := &record{Cells: []string{name, ""}}, chain(s.head, s.nextKept)
	for row := 1; ; row++ {
		r, err := next()
		if err == io.EOF && place == 0 {
			return errors.New("the file holds no samples")
		} else if err == io.EOF {
			return s.dropper.finish()
		} else if err != nil {
			return err
		}
		err = s.checkWidth(r, len(columns))
		for at := first; at < len(r.Cells) && err == nil; at++ {
			switch {
			case r.Cells[at] == "":
				continue
			case name != "":
			case s.isNamed && s.byColumn:
				pair.Cells[0] = top.Cell(at)
			case s.isNamed:
				pair.Cells[0] = r.Cells[first-1]
			case s.byColumn:
				pair.Cells[0] = "column " + strconv.Itoa(at+1)
			case place != row:
				pair.Cells[0] = "row " + strconv.Itoa(row)
			}
			pair.Line, pair.Cells[1], place = r.Line, r.Cells[at], row
			err = add(pair)
		}
		if err != nil {
			return err
		}
	}
}

// nextKept leaves a row empty if it is dropped.
func (s *spread) nextKept() (*record, error) {
	r, err := s.rest()
	drops := len(s.dropper.columns)+len(s.dropper.rowChoices) > 0
	if err == nil && drops && !s.dropper.keeps(r) {
		r.Cells = nil
	}
	return r, err
}

// checkWidth refuses a row whose values cannot be told to their columns.
func (s *spread) checkWidth(r *record, width int) error {
	filled := r.Width()
	mayHaveSlipped := s.isSpaced() && filled > 0 && filled < width
	if s.byColumn && (filled > width || mayHaveSlipped) {
		return fault.At(r.Line, 0, "the row has %s, but the table has %s; write NA where a column has no value", fault.Count(filled, "cell"), fault.Count(width, "column"))
	}
	return nil
}

// addSpread counts the observations in the rows or columns of a listing, or all as those of one input.
func (r *sampleReader) addSpread(l *listing, isOneInput bool) error {
	byColumn := r.Layout == Columns
	if isOneInput {
		byColumn = len(l.head) > 1
	}
	s, err := r.newSpread(l, byColumn)
	if err != nil {
		return err
	}
	r.warnings = append(r.warnings, s.warnings...)
	switch count := len(s.inputs()); {
	case isOneInput && count > 1:
		return fmt.Errorf("there are %d columns of values, but one input needs just one; set the others aside with --drop-column, or if a comma is the decimal mark, use --decimal comma", count)
	case isOneInput:
		return s.each(l.name, r.addRow)
	case count < 2:
		return errors.New("the table has the observations of just one input; check --layout and --delimiter")
	}
	r.source.format = s.describe()
	return s.each("", r.addRow)
}

func (s *spread) describe() string {
	line, across := "row", "column"
	if s.byColumn {
		line, across = across, line
	}
	what := fmt.Sprintf("%s with the observations of one input in each %s", s.format, line)
	if s.isNamed {
		what += ", named in the first " + across
	}
	if s.hasIndex {
		what += ", after setting aside the first " + line
	}
	return what
}
