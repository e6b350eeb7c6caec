package reading

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// A side is the rows or the columns of a grid, with the ways to speak of one.
type side struct {
	noun    string
	labels  []string
	dropped []int
	// first is the place of the grid's first among those that are kept.
	first int
	lines []int
	// For finding the user's choices: how many there are, and the first choice that was not found.
	size int
	err  error
}

func (s side) name(i int) string { return text.Cell(s.labels, i) }

// number counts from 1 in the table as it stands.
func (s side) number(i int) int {
	place := s.first + i
	for _, other := range s.dropped {
		if other <= place {
			place++
		}
	}
	return place + 1
}

func (s side) place(i int) string {
	if s.lines != nil {
		return "line " + strconv.Itoa(s.lines[i])
	}
	return s.noun + " " + strconv.Itoa(s.number(i))
}

// A count of repeats in this pattern would cost every process a megabyte and a millisecond, so the length is checked apart.
var plainName = regexp.MustCompile(`^\pL[\pL\d._-]*$`)

// dropFlag uses the name if that is enough, and a shell would pass it on.
func (s side) dropFlag(i int) string {
	const longest = 40
	if name := s.name(i); plainName.MatchString(name) && utf8.RuneCountInString(name) <= longest && len(matches(s.labels, name)) == 1 {
		return "--drop-" + s.noun + " " + name
	}
	return "--drop-" + s.noun + " " + strconv.Itoa(s.number(i))
}

// describe names columns for a message.
func (s *side) describe(columns ...int) string {
	var all []string
	for _, column := range columns {
		if name := s.name(column); name != "" {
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

func (s *side) findJoined(choice string) []int {
	if matches(s.labels, choice) != nil {
		return s.findEach("--columns", []string{choice})
	}
	return s.findEach("--columns", parts(choice))
}

func (s *side) findEach(flag string, choices []string) (places []int) {
	for _, choice := range choices {
		places = append(places, s.find(flag, choice))
	}
	return places
}

// find returns the place that a name or a number means, or -1 for no choice and after an error.
func (s *side) find(flag, choice string) int {
	n, _ := strconv.Atoi(choice)
	switch named := matches(s.labels, choice); {
	case choice == "" || s.err != nil:
	case !isName(choice) && n >= 1 && n <= s.size:
		return n - 1
	case !isName(choice):
		s.err = fmt.Errorf("%s asks for %s %s, but they are numbered from 1 to %d", flag, s.noun, choice, s.size)
	case len(named) == 1:
		return named[0]
	case len(named) > 1:
		s.err = fmt.Errorf("columns %d and %d are both named %s; give %s a number", named[0]+1, named[1]+1, fault.Quote(choice), flag)
	case len(s.labels) == 0:
		s.err = fmt.Errorf("%s asks for %s, but no header row has that name; choose by number", flag, fault.Quote(choice))
	default:
		listed := fault.Some(len(s.labels), func(i int) string { return fault.Quote(s.labels[i]) })
		s.err = fmt.Errorf("%s asks for %s, but the columns are %s", flag, fault.Quote(choice), strings.Join(listed, ", "))
	}
	return -1
}
