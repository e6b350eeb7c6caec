package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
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
	header
}

// A header is the names of a table's columns, if it has any, and their number.
type header struct {
	names []string
	width int
}

// resolve finds the columns. In and out serve where the choice has none.
func (c Choice) resolve(h header, in, out int) (*selection, error) {
	s := &selection{header: h}
	var errs [5]error
	s.Input, errs[0] = h.findJoined(cmp.Or(c.Input, strconv.Itoa(in+1)))
	s.Output, errs[1] = h.findJoined(cmp.Or(c.Output, strconv.Itoa(out+1)))
	s.Count, errs[2] = h.find("--columns", c.Count)
	s.By, errs[3] = h.find("--by", c.By)
	s.Where, errs[4] = h.newFilter(c.Where)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	used := slices.Concat(s.Input, s.Output, []int{s.Count})
	if s.By >= 0 && slices.Contains(used, s.By) {
		return nil, fmt.Errorf("--by names %s, which is read as part of the samples; choose other columns with --columns", h.describe(s.By))
	}
	slices.Sort(used)
	if len(slices.Compact(used)) < len(used) {
		return nil, errors.New("--columns names one column twice")
	}
	return s, nil
}

// isPlain reports whether every row counts once, with its first cell as the
// input and its second as the output.
func (s *selection) isPlain() bool {
	return slices.Equal(s.Input, []int{0}) && slices.Equal(s.Output, []int{1}) && s.Count < 0 && s.By < 0 && s.Where == nil
}

// last is the rightmost column that is read.
func (s *selection) last() int {
	last := max(slices.Max(s.Input), slices.Max(s.Output), s.Count, s.By)
	for _, t := range s.Where {
		last = max(last, t.column)
	}
	return last
}

// name is the name of a column, or "".
func (h header) name(column int) string { return record{Cells: h.names}.Cell(column) }

// describe names columns for a message.
func (h header) describe(columns ...int) string {
	var all []string
	for _, column := range columns {
		if name := h.name(column); name != "" {
			all = append(all, fault.Quote(name))
		} else {
			all = append(all, "column "+strconv.Itoa(column+1))
		}
	}
	return strings.Join(all, " + ")
}

// isName reports whether a column is chosen by name and not by number.
func isName(choice string) bool {
	_, err := strconv.Atoi(choice)
	return choice != "" && err != nil
}

// parts splits a choice at each +, unless that would leave a part empty.
func parts(choice string) []string {
	all := strings.Split(choice, "+")
	for i, part := range all {
		all[i] = strings.TrimSpace(part)
	}
	if slices.Contains(all, "") {
		return []string{choice}
	}
	return all
}

// matches lists the columns that have a name, ignoring case if none has it exactly.
func matches(names []string, name string) (columns []int) {
	name = text.Label(name)
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for i, other := range names {
			if equal(text.Label(other), name) {
				columns = append(columns, i)
			}
		}
		if len(columns) > 0 {
			break
		}
	}
	return columns
}

func (h header) findJoined(choice string) ([]int, error) {
	if matches(h.names, choice) != nil {
		return h.findEach("--columns", []string{choice})
	}
	return h.findEach("--columns", parts(choice))
}

func (h header) findEach(flag string, choices []string) (columns []int, err error) {
	for _, choice := range choices {
		column, err := h.find(flag, choice)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// find returns the column that a name or a number means, or -1 for no choice.
func (h header) find(flag, choice string) (int, error) {
	if choice == "" {
		return -1, nil
	}
	if !isName(choice) {
		n, _ := strconv.Atoi(choice)
		noun := map[bool]string{false: "column", true: "row"}[flag == "--drop-row"]
		if n < 1 || n > h.width {
			return 0, fmt.Errorf("%s asks for %s %s, but they are numbered from 1 to %d", flag, noun, choice, h.width)
		}
		return n - 1, nil
	}
	switch columns := matches(h.names, choice); {
	case len(columns) == 1:
		return columns[0], nil
	case len(columns) > 1:
		return 0, fmt.Errorf("columns %d and %d are both named %s; give %s a number", columns[0]+1, columns[1]+1, fault.Quote(choice), flag)
	case len(h.names) == 0:
		return 0, fmt.Errorf("%s asks for %s, but no header row has that name; choose by number", flag, fault.Quote(choice))
	}
	var listed []string
	for _, name := range h.names[:min(len(h.names), mostListed)] {
		listed = append(listed, fault.Quote(name))
	}
	if len(h.names) > mostListed {
		listed = append(listed, "...")
	}
	return 0, fmt.Errorf("%s asks for %s, but the columns are %s", flag, fault.Quote(choice), strings.Join(listed, ", "))
}
