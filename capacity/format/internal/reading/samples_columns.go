package reading

import (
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

// A header is the names of a table's columns or rows, if they have any, and their number.
type header struct {
	noun  string
	names []string
	width int
	err   error // the first choice that was not found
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

// name is the name of a column, or "".
func (h *header) name(column int) string { return text.Cell(h.names, column) }

// describe names columns for a message.
func (h *header) describe(columns ...int) string {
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

func (h *header) findJoined(choice string) []int {
	if matches(h.names, choice) != nil {
		return h.findEach("--columns", []string{choice})
	}
	return h.findEach("--columns", parts(choice))
}

func (h *header) findEach(flag string, choices []string) (places []int) {
	for _, choice := range choices {
		places = append(places, h.find(flag, choice))
	}
	return places
}

// find returns the place that a name or a number means, or -1 for no choice and after an error.
func (h *header) find(flag, choice string) int {
	n, _ := strconv.Atoi(choice)
	switch named := matches(h.names, choice); {
	case choice == "" || h.err != nil:
	case !isName(choice) && n >= 1 && n <= h.width:
		return n - 1
	case !isName(choice):
		h.err = fmt.Errorf("%s asks for %s %s, but they are numbered from 1 to %d", flag, h.noun, choice, h.width)
	case len(named) == 1:
		return named[0]
	case len(named) > 1:
		h.err = fmt.Errorf("columns %d and %d are both named %s; give %s a number", named[0]+1, named[1]+1, fault.Quote(choice), flag)
	case len(h.names) == 0:
		h.err = fmt.Errorf("%s asks for %s, but no header row has that name; choose by number", flag, fault.Quote(choice))
	default:
		listed := fault.Some(len(h.names), func(i int) string { return fault.Quote(h.names[i]) })
		h.err = fmt.Errorf("%s asks for %s, but the columns are %s", flag, fault.Quote(choice), strings.Join(listed, ", "))
	}
	return -1
}
