package table

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// A look says how much a line of numbers resembles the names of rows or
// columns, which programs write in rising order.
type look int

const (
	repeating look = iota
	distinct
	rising
	regular  // rising as counts seldom do by chance
	counting // 0, 1, 2, ... or 1, 2, 3, ...
)

func lookOf(values []float64) look {
	switch {
	case isIndex(values):
		return counting
	case isRising(values) && isRegular(values):
		return regular
	case isRising(values):
		return rising
	case isRising(sorted(values)):
		return distinct
	}
	return repeating
}

func isIndex(values []float64) bool {
	n := len(values)
	return n > 0 && (values[0] == 0 || values[0] == 1) && values[n-1]-values[0] == float64(n-1) && isRising(values) && all(values, grid.IsWhole)
}

// IsIndex reports whether cells count up from 0 or from 1.
func IsIndex(cells []string) bool { return isIndex(valuesOf(cells)) }

func isRising(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return true
}

// isRegular reports whether rising values take equal steps, or are whole and
// many, close together or round.
func isRegular(values []float64) bool {
	const many = 5 // so many counts rise by chance once in 120 times
	n := len(values)
	if n < 2 || !all(values, grid.IsWhole) {
		return hasEqualSteps(values)
	}
	closeTogether := values[n-1]-values[0] < 2*float64(n-1)
	round := (n > 2 || values[0] == 0) && (all(values, isRound) || all(values, isPowerOfTwo))
	return n >= many || closeTogether || round || hasEqualSteps(values)
}

func hasEqualSteps(values []float64) bool {
	const rounding = 0.01
	for i := 2; i < len(values); i++ {
		if math.Abs((values[i]-values[i-1])/(values[1]-values[0])-1) > rounding {
			return false
		}
	}
	return len(values) > 2
}

func isRound(value float64) bool { return value == 1 || value == 2 || math.Mod(value, 5) == 0 }

func isPowerOfTwo(value float64) bool {
	fraction, _ := math.Frexp(value)
	return fraction == 0.5
}

func isFraction(value float64) bool { return value > 0 && value < 1 }

// neededLook is how much numbers must look like names to count as such, given
// the cell in their corner and the names that run the other way from it.
func neededLook(corner string, others []string) look {
	switch {
	case !IsWord(corner) || len(others) == 0 || follows(corner, others[0]):
		return regular // the corner is just one of the others
	case all(others, number.Is) || len(others) > 1 && follows(others[0], others[1]):
		return distinct // the corner is not of their kind
	}
	return rising
}

// follows reports whether b comes next after a, as in "u", "v" or "V1", "V2".
func follows(a, b string) bool {
	last, size := utf8.DecodeLastRuneInString(a)
	return b == a[:len(a)-size]+string(last+1)
}

// isMark reports whether a cell can only be the corner between a header and labels.
func isMark(corner string) bool { return corner == "" || IsHeading(corner) }

// IsHeading reports whether a cell is a usual name for a column of inputs or
// outputs, which no one would give to a single input or output.
func IsHeading(cell string) bool {
	switch strings.ToLower(cell) {
	case "input", "inputs", "output", "outputs", "input/output", "in/out", "x/y", "index", "id", "label", "name", "symbol",
		"secret", "observation", "stimulus", "response", "sent", "received", "unnamed: 0", "row_0":
		return true
	}
	return strings.Count(cell, `\`) == 1 && len(cell) > 2 && !strings.Contains(cell, ":") // as in x\y
}

// valuesOf gives NaN for each cell that is no number.
func valuesOf(cells []string) []float64 {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		var ok bool
		if values[i], ok = number.Value(cell); !ok {
			values[i] = math.NaN()
		}
	}
	return values
}

func sorted(values []float64) []float64 {
	values = slices.Clone(values)
	slices.Sort(values)
	return values
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
