package sequence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// FewestObservations is the least that an input needs for its values to show how they scatter.
const FewestObservations = 5

// quartiles returns the median of some values, and the width of their middle half. If many values
// form two clusters, as hits and misses do, that is the width of the one around the median.
func quartiles(values []float64) (level, spread float64) {
	const many, farWider = 20, 10
	sorted, n := slices.Sorted(slices.Values(values)), len(values)
	level = sorted[n/2]
	below, above := level-sorted[n/4], sorted[n-1-n/4]-level
	if near := min(below, above); n >= many && near > 0 && min(max(below, above), level) > farWider*near {
		return level, 2 * near
	}
	return level, below + above
}

// AreObservations reports whether lines scatter as measurements do and as counts seldom do: evenly about
// levels that differ, or more or less tightly than counts could. They are the starts of count lines of a length.
func AreObservations(lines [][]float64, length, count int) bool {
	const (
		wide, narrow = 0.7, 0.25 // spreads, against their level
		smooth       = 0.6       // a correlation between neighbours
		apart        = 6         // spreads over √n, by which no medians differ by chance
		// The squared spread of counts is about 1.8 times their level.
		leastOfCounts, mostOfCounts = 0.3, 10
	)
	if length < FewestObservations || count < 2 {
		return false
	}
	var levels []float64
	meanLevel, meanSpread, step := 0.0, 0.0, 0.0
	for _, line := range lines {
		level, spread := quartiles(line)
		allowed := wide * level
		if grid.AreWhole(line) {
			allowed, step = max(allowed, 2*math.Sqrt(level)+1), 1
		}
		// In a table that is nearly square, one large value is a channel's diagonal and no outlier.
		hasPeak := length <= 2*count && slices.Max(line) > 2*slices.Min(line)
		isHistogram := stat.Correlation(line[1:], line[:len(line)-1], nil) > smooth && !slices.IsSorted(line)
		if spread > allowed || hasPeak || isHistogram {
			return false
		}
		levels = append(levels, level)
		meanLevel, meanSpread = meanLevel+level/float64(len(lines)), meanSpread+spread/float64(len(lines))
	}
	differ := slices.Max(levels)-slices.Min(levels) > step+apart*meanSpread/math.Sqrt(float64(len(lines[0])))
	dispersion := meanSpread * meanSpread / meanLevel
	likeCounts := step == 1 && dispersion > leastOfCounts && dispersion < mostOfCounts
	isTight := meanSpread <= narrow*meanLevel && !likeCounts
	isTelling := differ && isTight
	if length > count {
		isTelling = differ || isTight
	}
	return meanSpread > 0 && isTelling
}

// AreUnpaired reports whether two columns look like separate measurements of one quantity: of like size,
// uncorrelated, and the first neither a few categories nor a range that was tried evenly from 0 or 1.
func AreUnpaired(first, second []float64) bool {
	const (
		fewest, fewestForShape, fewestValues = 10, 30, 3
		mostRatio                            = 20
		narrow                               = 0.5  // a spread, against its level
		near                                 = 0.1  // a range, against its level
		bell                                 = 0.34 // a spread against the range, which is 0.5 for even values
	)
	if len(first) < fewest {
		return false
	}
	values := grid.Unique(first)
	least, most := values[0], values[len(values)-1]
	level, spread := quartiles(first)
	other, _ := quartiles(second)
	isNarrow := spread <= narrow*math.Abs(level) && Of(values) != Counting
	isBell := len(first) >= fewestForShape && len(values) > 2*fewestValues && spread <= bell*(most-least)
	alike := max(math.Abs(level), math.Abs(other)) <= mostRatio*max(min(math.Abs(level), math.Abs(other)), spread)
	areMeasured := (isNarrow || isBell) && alike
	// Two values are mostly the inputs. If they take turns, they may be readings of a coarse clock: if they lie close
	// together, or if the others are as large, and either they are no small codes or each column has its own favourite.
	if len(values) < fewestValues {
		areClose, areAsLarge := most-least < near*least && alike, other >= least/2 && other <= 2*most
		areNoChoice := least > fewestValues || spread == 0 && level != other
		isCoarse := slices.Min(second) < slices.Max(second) && len(grid.Unique(second)) <= 2*fewestValues
		takeTurns := len(slices.Compact(slices.Clone(first))) > len(first)/fewest+2
		mayBeReadings := areClose || areAsLarge && areNoChoice
		areMeasured = isCoarse && takeTurns && mayBeReadings
	}
	return areMeasured && !(math.Abs(stat.Correlation(first, second, nil)) > 3/math.Sqrt(float64(len(first))))
}

// Reach returns the limits beyond which a value is far from those that are numbers.
// They are NaN if the numbers are too few to tell.
func Reach(values []float64) (low, high float64) {
	values = slices.DeleteFunc(values, math.IsNaN)
	if len(values) < FewestObservations-1 {
		return math.NaN(), math.NaN()
	}
	least, most := slices.Min(values), slices.Max(values)
	// One slow run must not hide a name below the others.
	_, spread := quartiles(values)
	return least - min(most-least, 4*spread+1), most + (most - least)
}
