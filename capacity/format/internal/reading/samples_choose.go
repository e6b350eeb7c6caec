package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

func (r *sampleReader) chooseColumns() (err error) {
	h := header{names: r.names(), width: max(r.width, r.cells)}
	switch {
	case r.source.bare:
		h.names = r.source.names
	case h.names != nil || !r.needsNames():
	case r.isHeader(r.commentedNames()) || r.undecided == nil:
		h.names = r.commentedNames()
	default:
		h.names = r.undecided.Cells // for the message
	}
	in, out := 0, 1
	if r.isDefault() {
		in, out, err = r.defaultColumns(h)
		if err != nil {
			return err
		}
	}
	r.chosen, err = r.resolve(h, in, out)
	return err
}

// defaultColumns is the first two columns that are not empty, row names, or
// named by --where or --by.
func (r *sampleReader) defaultColumns(h header) (in, out int, err error) {
	by, byErr := h.find("--by", r.By)
	where, err := h.newFilter(r.Where)
	err = cmp.Or(byErr, err)
	if err != nil {
		return 0, 0, err
	}
	var free []int
	for column := range r.width {
		unnamed := h.name(column) == "" || h.name(column) == "Unnamed: 0"
		startsFile := len(free) == 0 || column == r.source.split
		spare := len(free)+r.width-column > 2
		switch {
		case spare && (column == by || slices.ContainsFunc(where, func(t columnTest) bool { return t.column == column })):
		case !unnamed || !startsFile || !spare || r.source.bare:
			free = append(free, column)
		case !slices.ContainsFunc(r.rows, func(row record) bool { return row.Cell(column) != "" }):
		case h.names != nil:
			r.warnings.Add("column %d has no name and was taken for row names, unless --columns says otherwise", column+1)
		default:
			free = append(free, column)
		}
	}
	in, out = free[0], free[1]
	r.unread = len(free) > 2
	other := r.otherLayout()
	switch split := r.source.split; {
	case split > 0 && (r.unread || in >= split || out < split):
		return 0, 0, errors.New("the two files have more than one column of values each; if a value has a space or a comma in it, use --delimiter tab, and otherwise choose by --columns, which counts through both files")
	case r.unread && r.source.bare && h.names == nil:
		return 0, 0, fault.At(0, 0, "this is %s, with %d columns and not pairs; choose among them with --columns, or try without --samples if it is a matrix%s", r.source.kind, r.width, other)
	case r.unread && len(r.source.head) == 2 && r.header == nil:
		return 0, 0, fault.At(0, 0, "the table has 2 rows of %d cells, but samples have one pair to a line; transpose it, or try without --samples if it is a matrix%s", r.width, other)
	case strings.EqualFold(h.name(in), "output"):
		r.warnings.Add("column %d is named %s but was read as the input; choose the columns with --columns", in+1, fault.Quote(h.name(in)))
	case r.unread:
		r.warnings.Add("only columns %d and %d of %d were read; to choose others, join outputs or name a column of counts, use --columns IN,OUT[+OUT][,COUNT]%s", in+1, out+1, r.width, other)
	case other != "" && !r.source.arranged && split == 0:
		r.warnings.Add("the values were paired line by line, but they look like separate measurements of one quantity%s; if they are pairs, use --layout pairs", other)
	}
	return in, out, nil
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
		if values := sequence.Values([]string{cells.Cell(r.width - 2), cells.Cell(r.width - 1)}); !hasText(values) {
			first, second = append(first, values[0]), append(second, values[1])
		}
	}
	name := record{Cells: r.names()}.Cell(0)
	isTwoRows := r.width > 2 && len(r.rows) <= 2 && r.header == nil
	isWide := r.width >= sequence.FewestObservations && len(r.rows) < 2*r.width
	isInput := namesInput(name) || variableName.MatchString(name)
	switch {
	case isTwoRows, isWide:
		return fmt.Sprintf(ifLines, row)
	case !isInput && r.By == "" && r.Where == nil && sequence.AreUnpaired(first, second):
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
