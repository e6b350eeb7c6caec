// Package bins cuts numbers into ranges. As in numpy.histogram, a bin includes
// its lower edge, and the last bin both.
package bins

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/kernel"
)

// Method says where the edges go.
type Method int

const (
	Width    Method = iota // equal differences
	Quantile               // equal numbers of samples
	Log                    // equal ratios
)

// Rule is a way to cut. The zero value stands for no bins.
type Rule struct {
	Count  int
	Method Method
}

func (r Rule) String() string {
	return fault.Count(r.Count, [...]string{"equal", "quantile", "logarithmic"}[r.Method]+" bin")
}

// Cut returns the bin of each value, and the names of the bins. Only those in use are numbered.
func (r Rule) Cut(values, weights []float64) (of []int32, names []string, err error) {
	least, greatest := slices.Min(values), slices.Max(values)
	if step := (greatest - least) / float64(r.Count); math.IsInf(step, 0) || step == 0 && greatest > least {
		return nil, nil, fmt.Errorf("range from %v to %v, which cannot be cut into %s", least, greatest, fault.Count(r.Count, "bin"))
	}
	count, inner := r.Count, linear(least, greatest, r.Count)
	switch r.Method {
	case Log:
		inner = geometric(least, greatest, r.Count)
	case Quantile:
		edges := quantiles(values, weights, r.Count)
		count, inner = len(edges), func(i int) float64 { return edges[i] }
	}
	// The edges are computed on demand, as there may be far more bins than values.
	edge := func(i int64) float64 {
		switch int(i) {
		case 0:
			return least
		case count:
			return greatest
		}
		return inner(int(i))
	}
	codes := make([]int64, len(values))
	for i, value := range values {
		codes[i] = int64(sort.Search(count-1, func(bin int) bool { return value < inner(bin+1) }))
	}
	of, used := tally.Ranks(codes)
	return of, namesOf(used, int64(count), edge), nil
}

func linear(least, greatest float64, count int) func(int) float64 {
	step := (greatest - least) / float64(count)
	// The outer conversion forbids a fused multiply-add.
	return func(i int) float64 { return least + float64(float64(i)*step) }
}

func geometric(least, greatest float64, count int) func(int) float64 {
	// An edge such as 100 may come out this much too high, and must still hold 100.
	const rounding = 1e-13
	exponent := linear(math.Log2(least), math.Log2(greatest), count)
	return func(i int) float64 { return math.Exp2(exponent(i)) * (1 - rounding) }
}

// quantiles returns the least value of each bin. Equal values are never parted,
// and one that spans two edges gets a bin to itself, so there may be fewer bins.
func quantiles(values, weights []float64, count int) (edges []float64) {
	order, total, whole := tally.RisingOrder(values), kernel.Sum(weights), grid.AreWhole(weights)
	// How many upper edges the first samples reach. For whole counts the edges
	// stand where pandas.qcut puts them, and a value on an edge goes below it.
	edgesWithin := func(samples float64) int {
		if whole && total > 1 && total < 1<<53 {
			return int(min(math.Ceil(samples*float64(count)/(total-1))-1, float64(count)))
		}
		return int(min(samples/total*float64(count), float64(count)))
	}
	below, passed, closed := 0.0, 0, true
	for k, i := range order {
		below += weights[i]
		if k+1 < len(order) && values[order[k+1]] == values[i] {
			continue
		}
		spanned := edgesWithin(below) - passed
		if (closed || spanned > 1) && len(edges) < count {
			edges = append(edges, values[i])
		}
		passed, closed = passed+spanned, spanned > 0
	}
	return edges
}

// namesOf writes the edges with enough digits to tell them apart.
func namesOf(used []int64, count int64, edge func(int64) float64) (names []string) {
	const fewestDigits, spareDigits, mostDigits = 6, 3, 17
	digits := fewestDigits
	for _, bin := range used {
		low, high := edge(bin), edge(bin+1)
		if high > low {
			digits = min(mostDigits, max(digits, spareDigits+int(math.Log10(max(-low, high)/(high-low)))))
		}
	}
	spell := func(i int64) string { return strconv.FormatFloat(edge(i), 'g', digits, 64) }
	for _, bin := range used {
		closer := ")"
		if bin == count-1 {
			closer = "]"
		}
		names = append(names, "["+spell(bin)+", "+spell(bin+1)+closer)
	}
	return names
}

// Crowding is the share of the fullest bin, or 0 if that has only one value.
func Crowding(of []int32, values, weights []float64) float64 {
	held := make([]float64, slices.Max(of)+1)
	for i, bin := range of {
		held[bin] += weights[i]
	}
	fullest := int32(slices.Index(held, slices.Max(held)))
	one := values[slices.Index(of, fullest)]
	for i, bin := range of {
		if bin == fullest && values[i] != one {
			return held[fullest] / kernel.Sum(held)
		}
	}
	return 0
}
