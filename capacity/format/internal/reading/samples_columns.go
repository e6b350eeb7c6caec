package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// Choice has columns as the user typed them: by name, or by number from 1.
// Input and Output may join several with +.
type Choice struct {
	Input, Output, Count, By string
	Where                    []Condition
}

// Condition keeps the rows that have a value in a column.
type Condition struct{ Column, Value string }

// isDefault reports whether the user has left the columns of the samples open.
func (c Choice) isDefault() bool { return c.Input == "" && c.Output == "" && c.Count == "" }

func (c Choice) byName() []string {
	all := []string{c.Input, c.Output, c.Count, c.By}
	for _, condition := range c.Where {
		all = append(all, condition.Column)
	}
	return slices.DeleteFunc(all, func(choice string) bool { return !slices.ContainsFunc(parts(choice), isName) })
}

// needsNames reports whether any column is chosen by name.
func (c Choice) needsNames() bool { return len(c.byName()) > 0 }

// isHeader reports whether the choice has names, and the cells have them all.
func (c Choice) isHeader(cells []string) bool {
	unknown := func(name string) bool { return isName(name) && matches(cells, name) == nil }
	lacking := func(choice string) bool {
		return matches(cells, choice) == nil && slices.ContainsFunc(parts(choice), unknown)
	}
	return c.needsNames() && !slices.ContainsFunc(c.byName(), lacking)
}

// A selection is a Choice in columns from 0.
type selection struct {
	Input, Output []int
	Count, By     int // or -1
	Where         rowFilter
	side
}

// isPlain reports whether every row counts once, with its first cell as the
// input and its second as the output.
func (s *selection) isPlain() bool {
	takesAll := s.Count < 0 && s.By < 0 && s.Where == nil
	return takesAll && slices.Equal(s.Input, []int{0}) && slices.Equal(s.Output, []int{1})
}

// last is the rightmost column that is read.
func (s *selection) last() int {
	last := max(slices.Max(s.Input), slices.Max(s.Output), s.Count, s.By)
	for _, t := range s.Where {
		last = max(last, t.column)
	}
	return last
}

// chooseColumns turns the user's choice into a selection.
func (r *sampleReader) chooseColumns() error {
	s := &selection{side: side{noun: "column", labels: r.names(), size: max(r.width, r.cells)}}
	switch {
	case r.source.bare:
		s.labels = r.source.names
	case s.labels != nil || !r.needsNames():
	case r.isHeader(r.commentedNames()) || r.undecided == nil:
		s.labels = r.commentedNames()
	default:
		s.labels = r.undecided.Cells // for the message
	}
	r.chosen = s
	s.Input, s.Output = s.findJoined(cmp.Or(r.Input, "1")), s.findJoined(cmp.Or(r.Output, "2"))
	s.Count, s.By, s.Where = s.find("--columns", r.Count), s.find("--by", r.By), s.newFilter(r.Where)
	if s.err == nil && r.isDefault() {
		s.err = r.chooseDefaults(s)
	}
	used := slices.Concat(s.Input, s.Output, []int{s.Count})
	switch {
	case s.err != nil:
		return s.err
	case s.By >= 0 && slices.Contains(used, s.By):
		return fmt.Errorf("--by names %s, which is read as part of the samples; choose other columns with --columns", s.describe(s.By))
	case !distinct(used):
		return errors.New("--columns names one column twice")
	}
	return nil
}

// chooseDefaults takes the first two columns that are not empty, row names, or named by --where or --by.
func (r *sampleReader) chooseDefaults(s *selection) error {
	var free []int
	for column := range r.width {
		unnamed := s.name(column) == "" || s.name(column) == "Unnamed: 0"
		startsFile := len(free) == 0 || column == r.source.split
		spare := len(free)+r.width-column > 2
		mayNameRows := unnamed && startsFile && spare && !r.source.bare
		switch {
		case spare && (column == s.By || s.Where.on(column) >= 0):
		case !mayNameRows:
			free = append(free, column)
		case !slices.ContainsFunc(r.rows, func(row record) bool { return row.Cell(column) != "" }):
		case s.labels != nil:
			r.warnings.Add("column %d has no name and was taken for row names, unless --columns says otherwise", column+1)
		default:
			free = append(free, column)
		}
	}
	in, out := free[0], free[1]
	s.Input, s.Output, r.unread = free[:1], free[1:2], len(free) > 2
	other := r.otherLayout()
	split := r.source.split
	hasOneOfEach := !r.unread && in < split && out >= split
	switch {
	case split > 0 && !hasOneOfEach:
		return errors.New("the two files have more than one column of values each; if a value has a space or a comma in it, use --delimiter tab, and otherwise choose by --columns, which counts through both files")
	case r.unread && r.source.bare && s.labels == nil:
		return fault.At(0, 0, "this is %s, with %d columns and not pairs; choose among them with --columns, or try without --samples if it is a matrix%s", r.source.format, r.width, other)
	case r.unread && len(r.source.head) == 2 && r.header == nil:
		return fault.At(0, 0, "the table has 2 rows of %d cells, but samples have one pair to a line; transpose it, or try without --samples if it is a matrix%s", r.width, other)
	case strings.EqualFold(s.name(in), "output"):
		r.warnings.Add("column %d is named %s but was read as the input; choose the columns with --columns", in+1, fault.Quote(s.name(in)))
	case r.unread:
		r.warnings.Add("only columns %d and %d of %d were read; to choose others, join outputs or name a column of counts, use --columns IN,OUT[+OUT][,COUNT]%s", in+1, out+1, r.width, other)
	case other != "" && split == 0:
		r.warnings.Add("the values were paired line by line, but they look like separate measurements of one quantity%s; if they are pairs, use --layout pairs", other)
	}
	return nil
}

// otherLayout ends a message with the layout, if any, that the first rows fit better than pairs.
func (r *sampleReader) otherLayout() string {
	const ifLines = "; if each %s holds the observations of one input, use --layout %[1]ss"
	row, column := "row", "column"
	if r.source.turned {
		row, column = column, row
	}
	if r.Layout != AnyLayout || !r.isDefault() || len(r.rows) == 0 {
		return ""
	}
	// The last two columns are neither an index nor names.
	var first, second []float64
	for _, cells := range r.rows {
		if values := number.Values([]string{cells.Cell(r.width - 2), cells.Cell(r.width - 1)}); !hasText(values) {
			first, second = append(first, values[0]), append(second, values[1])
		}
	}
	name := text.Cell(r.names(), 0)
	isTwoRows := r.width > 2 && len(r.rows) <= 2 && r.header == nil
	isWide := r.width >= sequence.FewestObservations && len(r.rows) < 2*r.width
	isInput := inputName.MatchString(name) || variableName.MatchString(name) || r.By != "" || r.Where != nil
	switch {
	case isTwoRows, isWide:
		return fmt.Sprintf(ifLines, row)
	case !isInput && sequence.AreUnpaired(first, second):
		return fmt.Sprintf(ifLines, column)
	}
	return ""
}

// commentedNames reads the header that numpy.savetxt writes as a comment.
func (r *sampleReader) commentedNames() []string {
	s := r.source.table
	if s == nil {
		return nil
	}
	names := strings.Fields(s.HeadComment)
	if s.Delimiter != delimited.Spaces {
		names = strings.Split(s.HeadComment, string(s.Delimiter))
	}
	if len(names) != r.width {
		return nil
	}
	for i, name := range names {
		names[i] = strings.Trim(name, ` "`)
	}
	return names
}
