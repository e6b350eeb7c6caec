// Package sequence grades how orderly a line of numbers is. The names of rows
// and columns are mostly orderly, and counts seldom.
package sequence

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// Grade rises with the order.
type Grade int

const (
	Repeating Grade = iota // or not all finite numbers
	Distinct
	Orderly // falling evenly, round or a shuffled count, but not rising
	Rising
	Regular  // rising as counts seldom do by chance
	Counting // 0, 1, 2, ... or 1, 2, 3, ...
)

// Of grades values, among which NaN stands for text.
func Of(values []float64) Grade {
	const many = 4 // so many counts rise by chance once in 24 times
	n, rises := len(values), true
	for i, value := range values {
		repeats := i > 0 && value == values[i-1]
		if repeats || math.IsNaN(value) || math.IsInf(value, 0) {
			return Repeating
		}
		rises = rises && (i == 0 || value > values[i-1])
	}
	switch {
	case n == 0:
		return Repeating
	case !rises:
		return ofUnsorted(values)
	case (values[0] == 0 || values[0] == 1) && areConsecutive(values):
		return Counting
	case areOrderly(values), n >= many && grid.AreWhole(values):
		return Regular
	}
	return Rising
}

func areConsecutive(rising []float64) bool {
	return rising[len(rising)-1]-rising[0] == float64(len(rising)-1) && grid.AreWhole(rising)
}

func ofUnsorted(values []float64) Grade {
	different := grid.Unique(values)
	falls := slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
	isOrderly := falls && areOrderly(different) || AreRound(values) || Of(different) == Counting
	switch {
	case len(different) < len(values):
		return Repeating
	case len(values) > 2 && isOrderly:
		return Orderly
	}
	return Distinct
}

// OfCells is Of for text.
func OfCells(cells []string) Grade { return Of(number.Values(cells)) }

// areOrderly reports whether rising values take equal steps, or are whole and
// close together or round.
func areOrderly(values []float64) bool {
	n := len(values)
	closeTogether := values[n-1]-values[0] < 2*float64(n-1)
	round := (n > 2 || values[0] == 0) && (AreRound(values) || grid.All(values, isPowerOfTwo))
	areTidy := n > 1 && grid.AreWhole(values) && (closeTogether || round)
	return areTidy || hasEqualSteps(values)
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

// AreRound reports whether each value is 1, 2 or a multiple of 5.
func AreRound(values []float64) bool {
	return grid.All(values, func(value float64) bool { return value == 1 || value == 2 || math.Mod(value, 5) == 0 })
}

// IsYear reports whether a value could be a year in which data are gathered.
func IsYear(value float64) bool { return grid.IsWhole(value) && value >= 1900 && value <= 2100 }

func isPowerOfTwo(value float64) bool {
	fraction, _ := math.Frexp(value)
	return fraction == 0.5
}

// IsScale reports whether values count up, or rise in whole numbers or equal
// steps and cannot be probabilities.
func IsScale(values []float64) bool {
	grade := Of(values)
	rises := grade >= Rising && len(values) > 1
	exceedsProbabilities := rises && (values[0] < 0 || values[len(values)-1] > 1)
	isScale := exceedsProbabilities && (grid.AreWhole(values) || grade == Regular)
	return grade == Counting || isScale
}

// Same reports whether two lines have the same numbers, each once, in any order.
func Same(a, b []float64) bool {
	return len(a) == len(b) && Of(a) >= Distinct && slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
