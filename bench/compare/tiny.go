package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/alphacap/alphacap/bench"
)

var (
	tinySizes  = []int{2, 3, 4, 8, 16}
	tinyOrders = []float64{0.5, 1, 1.5, 4}
)

// compareTiny prints a table for each way of solving many small channels on one thread.
func compareTiny(earlier, tree *side) {
	fmt.Printf("%s. Microseconds for each random channel on one thread, in %s and then in the tree; the best of %d rounds.\n", bench.Machine(), *base, *rounds)
	for _, call := range []string{"reused", "batch"} {
		fmt.Printf("\n| %s | α = 0.5 | α = 1 | α = 1.5 | α = 4 | ratio |\n|---|---|---|---|---|---|\n", call)
		all := 0.0
		for _, n := range tinySizes {
			fmt.Printf("| %d×%d |", n, n)
			logRatio := 0.0
			for _, alpha := range tinyOrders {
				before, after := bestOfTurns(earlier, tree, fmt.Sprintf("%d:%s", n, call), alpha)
				fmt.Printf(" %.1f, %.2f |", before/1e3, after/1e3)
				logRatio += math.Log(before/after) / float64(len(tinyOrders))
			}
			fmt.Printf(" %.1f |\n", math.Exp(logRatio))
			all += logRatio / float64(len(tinySizes))
		}
		fmt.Printf("| geometric mean | | | | | %.1f |\n", math.Exp(all))
	}
}

func bestOfTurns(earlier, tree *side, spec string, alpha float64) (before, after float64) {
	var times [2]bench.Series
	for range *rounds {
		var lower, upper [2]float64
		for i, s := range []*side{earlier, tree} {
			var elapsed float64
			bench.Must(fmt.Fprintln(s.requests, spec, alpha, 1))
			bench.Must(fmt.Fscanln(s.answers, &elapsed, &lower[i], &upper[i]))
			times[i] = append(times[i], elapsed)
		}
		if !(max(lower[0], lower[1]) <= min(upper[0], upper[1])) {
			log.Fatalf("%s at α = %v: the lower bounds %v contradict the upper bounds %v", spec, alpha, lower, upper)
		}
	}
	return slices.Min(times[0]), slices.Min(times[1])
}
