package reading

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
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
	l.head = withoutTitles(s.dropper.filter(l.head...))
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
	areWords := len(first) > 0 && all(first, number.IsWord) && distinct(first) && number.AreAll(second)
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
	if e.presence != Detect || s.hasIndex && s.lines[0].Cells[0] == "" || len(lines) == 0 {
		return e.presence != Absent, nil
	}
	// A slow first run may lie above the others. A number below them, or foreign to a few that recur, is likelier a name.
	firsts, recurs, above, foreign := firstCells(lines), false, 0, 0
	for _, line := range lines {
		values := valuesOf(line)
		recurs = recurs || slices.ContainsFunc(values, func(cell string) bool { return slices.Contains(firsts, cell) })
		isStray := len(values) > 2*fewSamples*len(kinds(values)) && !slices.Contains(values, line.Cells[0])
		low, high := sequence.Reach(sequence.Values(values))
		switch first, isNumber := number.Value(line.Cells[0]); {
		case isNumber && (first < low || isStray):
			foreign++
		case isNumber && first > high:
			above++
		}
	}
	words, several := len(filter(firsts, number.IsWord)), len(lines) > 1
	counts := isIndex(firsts) && (several || foreign > 0)
	switch {
	case words == len(lines) && !recurs, counts && 2*foreign > len(lines):
		return true, nil
	case words > 0 && recurs && !(several && distinct(firsts)): // words that are observations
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

// pairs yields each observation after the name of its input, or after the given name if there is one.
func (s *spread) pairs(name string) rowFunc {
	topRows, leftCells := s.hasIndex, s.isNamed
	if s.byColumn {
		topRows, leftCells = s.isNamed, s.hasIndex
	}
	var names, cells [][]byte
	rest := func() ([][]byte, int, error) {
		cells, line, err := s.rest()
		if err == nil && len(s.dropper.columns)+len(s.dropper.rowChoices) > 0 {
			cells = s.dropper.filterCells(cells, line)
		}
		return cells, line, err
	}
	next, width, first := chain(s.head, rest), len(transposed(s.head)), 0
	if topRows {
		names, _, _ = next()
	}
	if leftCells {
		first = slices.IndexFunc(transposed(s.head), func(r record) bool { return r.Width() > 0 }) + 1
	}
	at, row, line, pair := 0, 0, 0, make([][]byte, 2)
	return func() (_ [][]byte, _ int, err error) {
		for at++; len(tally.Cell(cells, at)) == 0; at++ {
			if at < len(cells) {
				continue
			}
			cells, line, err = next()
			if err != nil {
				return nil, 0, err
			}
			if err := s.checkWidth(cells, width, line); err != nil {
				return nil, 0, err
			}
			at, row = first-1, row+1
		}
		switch {
		case name != "":
			pair[0] = append(pair[0][:0], name...)
		case s.isNamed && s.byColumn:
			pair[0] = tally.Cell(names, at)
		case s.isNamed:
			pair[0] = cells[first-1]
		case s.byColumn:
			pair[0] = strconv.AppendInt(append(pair[0][:0], "column "...), int64(at+1), 10)
		default:
			pair[0] = strconv.AppendInt(append(pair[0][:0], "row "...), int64(row), 10)
		}
		pair[1] = cells[at]
		return pair, line, nil
	}
}

// checkWidth refuses a row whose values cannot be told to their columns.
func (s *spread) checkWidth(cells [][]byte, width, line int) error {
	filled := delimited.Filled(cells)
	bySpaces := s.table != nil && s.table.Delimiter == delimited.Spaces
	mayHaveSlipped := bySpaces && filled > 0 && filled < width
	if s.byColumn && (filled > width || mayHaveSlipped) {
		return fault.At(line, 0, "the row has %s, but the table has %s; write NA where a column has no value", fault.Count(filled, "cell"), fault.Count(width, "column"))
	}
	return nil
}

// arrange makes pairs of the observations in the rows or columns of one listing, or in several whole listings.
func (o Options) arrange(listings []*listing, names []string) (*listing, error) {
	l := &listing{kind: fault.Count(len(listings), "list") + ", one for each input", bare: true, arranged: true, parser: listings[0].parser, file: &file{}}
	spreads, nexts := make([]*spread, len(listings)), make([]rowFunc, len(listings))
	for i, part := range listings {
		isWhole := o.Layout == Files || len(listings) > 1
		byColumn := o.Layout == Columns
		if isWhole {
			byColumn = len(part.head) > 1
		}
		s, err := o.newSpread(part, byColumn)
		if err != nil {
			return nil, fault.In(names[i], err)
		}
		count := len(s.inputs())
		switch {
		case isWhole && count > 1:
			return nil, fault.In(names[i], fmt.Errorf("there are %d columns of values, but one input needs just one; set the others aside with --drop-column, or if a comma is the decimal mark, use --decimal comma", count))
		case !isWhole && count < 2:
			return nil, errors.New("the table has the observations of just one input; check --layout and --delimiter")
		case isWhole:
			nexts[i] = s.pairs(names[i])
		default:
			l.kind, nexts[i] = s.describe(), s.pairs("")
		}
		spreads[i], l.warnings = s, append(l.warnings, s.warnings...)
	}
	i, yielded := 0, false
	l.rest = func() ([][]byte, int, error) {
		for ; i < len(nexts); i, yielded = i+1, false {
			pair, line, err := nexts[i]()
			switch {
			case err == nil:
				yielded = true
				return pair, line, nil
			case err == io.EOF && !yielded:
				err = errors.New("the file holds no samples")
			case err == io.EOF:
				err = spreads[i].dropper.finish()
			}
			if err != nil {
				return nil, 0, fault.In(names[i], err)
			}
		}
		return nil, 0, io.EOF
	}
	return l, l.readHead()
}

func (s *spread) describe() string {
	line, across := "row", "column"
	if s.byColumn {
		line, across = across, line
	}
	what := fmt.Sprintf("%s with the observations of one input in each %s", s.kind, line)
	if s.isNamed {
		what += ", named in the first " + across
	}
	if s.hasIndex {
		what += ", after setting aside the first " + line
	}
	return what
}
