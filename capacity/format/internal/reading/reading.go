// Package reading is the one place that decides what the cells or arrays of a file
// mean, and that words any advice. The packages of the formats know no flag.
//
// Advice is a claim: a message names a flag only if the file fits what the flag
// means, and names both readings where there are two. A flag that was given wins
// over any guess. If the file speaks against it, there is a warning.
package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/brackets"
	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// Presence says whether a table has a header, or a column of labels.
type Presence int

const (
	Detect Presence = iota
	Present
	Absent
)

// Options are what the user has said. Package format explains each.
type Options struct {
	delimited.Dialect
	Encoding, Variable    string
	Header, Labels        Presence
	DropRows, DropColumns []string
	Progress              func(bytes int64)
	kind                  grid.Kind

	// Of a matrix.
	Transpose, Normalize, KeepRows bool
	DropEmptyRows, KeepSummaries   bool
	Stack                          int
	// Of a vector.
	Length int
	// Of samples.
	Choice
	Layout                Layout
	InputBins, OutputBins bins.Rule
	Missing               []string
}

const (
	ifPairs   = "if each line is an observed (input, output) pair, use --samples"
	ifRows    = "if each row holds the observations of one input, use --samples --layout rows"
	ifColumns = "if each column holds the observations of one input, use --samples --layout columns"
	ifFiles   = "if each holds the observations of one input, use --layout files"
	ifWeights = "if the entries are counts or weights, use --rows normalize"
	ifListed  = "if it lists observations, use --samples"
)

// remedies has the way out of each refusal by a format that a flag can settle.
var remedies = map[error]string{
	number.ErrMark:             "name the file's decimal mark with --decimal point or --decimal comma",
	delimited.ErrCommaOrSpaces: "use --delimiter comma or --delimiter space",
	text.ErrBinary:             "if it is text, name its encoding with --encoding",
	brackets.ErrObject:         ifListed,
	brackets.ErrText:           ifListed,
	brackets.ErrRagged:         ifRows,
}

// Advise adds the remedy to an error that has one.
func Advise(err error) error {
	for cause, remedy := range remedies {
		if errors.Is(err, cause) {
			return fmt.Errorf("%w; %s", err, remedy)
		}
	}
	return err
}

type record = text.Record

var errEmpty = errors.New("the file holds no data")

func filter[T any](items []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) })
}

// commonest returns the most frequent value, and the later one in a tie.
func commonest(values []int) int {
	counts, best := map[int]int{}, 0
	for _, value := range values {
		counts[value]++
		if counts[value] >= counts[best] {
			best = value
		}
	}
	return best
}

func distinct[T cmp.Ordered](items []T) bool { return len(grid.Unique(items)) == len(items) }
