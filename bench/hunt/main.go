// Hunt solves every channel of the zoo at several sizes and orders, with and without a
// power limit, and lists the solves that take longest for each entry.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"time"

	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
)

var (
	only    = flag.String("only", "", "a `pattern` for the solves, which are named species/inputs/order/free or limited")
	workers = flag.Int("workers", 0, "threads (default GOMAXPROCS)")
	timeout = flag.Duration("timeout", 2*time.Minute, "for each solve")
)

const (
	worstListed = 10
	// A solve this many times slower than the median is a cliff.
	cliffRatio = 20
)

type solve struct {
	name    string
	entries int
	elapsed time.Duration
	result  *capacity.Result
}

func (s solve) perEntry() float64 { return float64(s.elapsed) / float64(s.entries) }

func (s solve) String() string {
	return fmt.Sprintf("%-44s %9d entries %8.3f s %8.0f ns each %5d iterations, %v, gap %.0e",
		s.name, s.entries, s.elapsed.Seconds(), s.perEntry(), s.result.Iterations, s.result.Status, s.result.Upper-s.result.Lower)
}

func main() {
	flag.Parse()
	wanted := regexp.MustCompile(*only)
	var solves []solve
	var kept zoo.Keeper
	for _, p := range zoo.Sets["zoo"] {
		if wanted.MatchString(p.Name) {
			solves = append(solves, run(&kept, p))
			fmt.Println(solves[len(solves)-1])
		}
	}
	if !summarize(solves) {
		os.Exit(1)
	}
}

func run(kept *zoo.Keeper, p zoo.Problem) solve {
	options := kept.Load(p)
	options.Workers = *workers
	ctx, cancel := context.WithTimeout(context.Background(), *timeout)
	defer cancel()
	start := time.Now()
	result, err := capacity.Compute(ctx, kept.Channel, p.Alpha, options)
	if result == nil {
		panic(fmt.Sprint(p.Name, ": ", err))
	}
	return solve{p.Name, len(kept.Matrix.Values), time.Since(start), result}
}

// summarize reports whether there were solves, and all converged.
func summarize(solves []solve) bool {
	if len(solves) == 0 {
		return false
	}
	slices.SortFunc(solves, func(a, b solve) int { return cmp.Compare(b.perEntry(), a.perEntry()) })
	median, cliffs, failures := solves[len(solves)/2].perEntry(), 0, 0
	fmt.Println("\nThe worst:")
	for i, s := range solves {
		failed := s.result.Status != capacity.StatusConverged
		if i < worstListed || failed {
			fmt.Println(s)
		}
		if failed {
			failures++
		}
		if s.perEntry() > cliffRatio*median {
			cliffs++
		}
	}
	fmt.Printf("\n%d solves, %d not converged; the median is %.0f ns an entry, and %d take over %d times that\n", len(solves), failures, median, cliffs, cliffRatio)
	return failures == 0
}
