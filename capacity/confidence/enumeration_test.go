package confidence_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/confidence"
)

var thorough = flag.Bool("thorough", false, "enumerate every sample size up to 60, and print the figures")

// A shape is a family of channels with a parameter θ. Every table that the scarce inputs can give is
// enumerated. The other inputs always give one output, so their counts are certain.
type shape struct {
	name    string
	certain matrix
	scarce  func(theta float64) matrix
	most    int // samples of a scarce input, to keep the tables few
}

var shapes = []shape{
	{"Z", matrix{{1e5, 0}}, func(t float64) matrix { return matrix{{1 - t, t}} }, 1000},
	{"Z beside a sure input", matrix{{1e5, 0, 0}, {0, 0, 40}}, func(t float64) matrix { return matrix{{1 - t, t, 0}} }, 60},
	{"a rare third output", matrix{{1e5, 0, 0}, {0, 1e5, 0}}, func(t float64) matrix { return matrix{{(1 - t) / 2, (1 - t) / 2, t}} }, 20},
	{"symmetric", nil, func(t float64) matrix { return matrix{{1 - t/2, t / 2}, {t / 2, 1 - t/2}} }, 30},
	{"erasure", nil, func(t float64) matrix { return matrix{{1 - t, 0, t}, {0, 1 - t, t}} }, 20},
}

// rowsOf lists every way to share n samples among the outputs that a row can give.
func rowsOf(row []float64, n int) (all matrix) {
	if len(row) == 0 {
		if n == 0 {
			return matrix{nil}
		}
		return nil
	}
	for count := 0; count <= n && (count == 0 || row[0] > 0); count++ {
		for _, rest := range rowsOf(row[1:], n-count) {
			all = append(all, append([]float64{float64(count)}, rest...))
		}
	}
	return all
}

func tablesOf(w matrix, n int) (all []matrix) {
	if len(w) == 0 {
		return []matrix{nil}
	}
	for _, rest := range tablesOf(w[1:], n) {
		for _, row := range rowsOf(w[0], n) {
			all = append(all, append(matrix{row}, rest...))
		}
	}
	return all
}

// chance is the multinomial probability of the counts.
func chance(counts, w matrix, n int) float64 {
	logFactorial := func(k float64) float64 {
		value, _ := math.Lgamma(k + 1)
		return value
	}
	logChance := float64(len(w)) * logFactorial(float64(n))
	for x, row := range counts {
		for y, count := range row {
			if count > 0 {
				logChance += count*math.Log(w[x][y]) - logFactorial(count)
			}
		}
	}
	return math.Exp(logChance)
}

// worstMisses is the greatest probability, over the parameters, that each end is on the wrong side of the truth.
func (s shape) worstMisses(t *testing.T, n int, level float64, thetas, truths []float64) (lower, upper float64) {
	tables := tablesOf(s.scarce(0.5), n)
	intervals := make([]confidence.Interval, len(tables))
	for i, counts := range tables {
		var err error
		intervals[i], err = confidence.FromCounts(t.Context(), slices.Concat(s.certain, counts), level, &confidence.Options{Seed: 1, Workers: 1})
		must(t, err)
	}
	const solverTolerance = 1e-9
	for j, theta := range thetas {
		var above, below, total float64
		w := s.scarce(theta)
		for i, counts := range tables {
			p := chance(counts, w, n)
			total += p
			if intervals[i].Lower > truths[j]+solverTolerance {
				above += p
			}
			if intervals[i].Upper < truths[j]-solverTolerance {
				below += p
			}
		}
		if math.Abs(total-1) > 1e-9 {
			t.Fatalf("%s, %d samples: the tables' probabilities sum to %v", s.name, n, total)
		}
		lower, upper = max(lower, above), max(upper, below)
	}
	return lower, upper
}

func TestEachEndKeepsItsRiskByExactEnumeration(t *testing.T) {
	sizes, levels := []int{1, 2, 3, 4, 5, 6, 8, 12, 30, 60, 200}, []float64{0.5, 0.95, 0.999}
	// A shape that cannot go to fewTables samples has many tables, and stops at quickMost.
	const quickMost, fewTables = 12, 60
	if *thorough {
		sizes = []int{100, 200, 500, 1000}
		for n := range 60 {
			sizes = append(sizes, n+1)
		}
	}
	thetas := []float64{0, 0.001, 0.003, 0.268, 0.997, 0.999}
	for percent := range 100 {
		thetas = append(thetas, float64(percent+1)/100)
	}
	for _, s := range shapes {
		var truths []float64
		for _, theta := range thetas {
			truths = append(truths, system{w: slices.Concat(s.certain, s.scarce(theta))}.truth(t).Capacity)
		}
		most, figures := s.most, s.name
		if !*thorough && most < fewTables {
			most = quickMost
		}
		for _, level := range levels {
			var worstLower, worstUpper float64
			for _, n := range sizes {
				if n > most {
					continue
				}
				lower, upper := s.worstMisses(t, n, level, thetas, truths)
				if max(lower, upper) > (1-level)/2 {
					t.Errorf("%s, %d samples, level %v: the ends miss with probabilities of %.4f and %.4f", s.name, n, level, lower, upper)
				}
				worstLower, worstUpper = max(worstLower, lower), max(worstUpper, upper)
			}
			figures += fmt.Sprintf(" | %v: %.3f%%, %.3f%%", level, 100*worstLower, 100*worstUpper)
		}
		t.Log(figures)
	}
}
