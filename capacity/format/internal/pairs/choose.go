package pairs

import (
	"errors"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
)

func (r *reader) chooseColumns() (err error) {
	h := columns.Header{Names: r.names(), Width: max(r.width, r.cells)}
	switch {
	case r.source.Bare:
		h.Names = r.source.Names
	case h.Names != nil || !r.request.NeedsNames():
	case r.request.IsHeader(r.commentedNames()) || r.undecided == nil:
		h.Names = r.commentedNames()
	default:
		h.Names = r.undecided.Cells // for the message
	}
	in, out := 0, 1
	if r.request.IsDefault() {
		if in, out, err = r.defaultColumns(h); err != nil {
			return err
		}
	}
	r.chosen, err = r.request.Resolve(h, in, out)
	return err
}

// defaultColumns is the first two columns that are not empty, row names, or
// named by --where or --by.
func (r *reader) defaultColumns(h columns.Header) (in, out int, err error) {
	taken, err := r.request.Filtering(h)
	if err != nil {
		return 0, 0, err
	}
	var free []int
	for column := range r.width {
		unnamed := h.Name(column) == "" || h.Name(column) == "Unnamed: 0"
		startsFile := len(free) == 0 || column == r.source.Split
		spare := len(free)+r.width-column > 2
		switch {
		case slices.Contains(taken, column) && spare:
		case !unnamed || !startsFile || !spare || r.source.Bare:
			free = append(free, column)
		case !slices.ContainsFunc(r.rows, func(row table.Record) bool { return row.Cell(column) != "" }):
		case h.Names != nil:
			r.warnings.Add("column %d has no name and was taken for row names, unless --columns says otherwise", column+1)
		default:
			free = append(free, column)
		}
	}
	in, out = free[0], free[1]
	r.unread = len(free) > 2
	switch split := r.source.Split; {
	case split > 0 && (r.unread || in >= split || out < split):
		return 0, 0, errors.New("the two files have more than one column of values each; if a value has a space or a comma in it, use --delimiter tab, and otherwise choose by --columns, which counts through both files")
	case r.unread && r.source.Bare && h.Names == nil:
		return 0, 0, fault.At(0, 0, "this is %s, with %d columns and not pairs; choose among them with --columns, or try without --samples if it is a matrix", r.source.Kind, r.width)
	case r.unread && len(r.source.Head) == 2 && r.header == nil:
		return 0, 0, fault.At(0, 0, "the table has 2 rows of %d cells, but samples have one pair to a line; transpose it, or try without --samples if it is a matrix", r.width)
	case strings.EqualFold(h.Name(in), "output"):
		r.warnings.Add("column %d is named %s but was read as the input; choose the columns with --columns", in+1, fault.Quote(h.Name(in)))
	case r.unread:
		r.warnings.Add("only columns %d and %d of %d were read; to choose others, join outputs or name a column of counts, use --columns IN,OUT[+OUT][,COUNT]", in+1, out+1, r.width)
	}
	return in, out, nil
}

// commentedNames reads the header that numpy.savetxt writes as a comment.
func (r *reader) commentedNames() []string {
	s := r.source.Scanner
	if s == nil {
		return nil
	}
	names := strings.Fields(s.HeadComment)
	if s.Delimiter != table.Spaces {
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
