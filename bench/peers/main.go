//go:build peers

// Peers sets alphacap beside OpenBLAS, libmvec, SLEEF, NumPy, CVXPY and plain C. The contestants
// take turns, and every figure is a median over the rounds. It prints the tables of
// docs/performance.md. Run it with make bench-peers.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/alphacap/alphacap/bench"
)

const usualTables = "suite,large,iteration,fallback,pow,newton"

var (
	rounds = flag.Int("rounds", 5, "turns for each contestant")
	only   = flag.String("only", "", "the tables to print, of "+usualTables+" and conic (default all that can run)")
	python = flag.String("python", "/usr/bin/python3", "an interpreter that has NumPy")
	sketch = flag.String("sketch", "", "a folder whose reference.py has another solver, solve(w, alpha)")
)

func main() {
	flag.Parse()
	fmt.Printf("%s, OpenBLAS core %s; medians of %d rounds.\n", bench.Machine(), blasCore(), *rounds)
	tables := map[string]func(){
		"pow": powTable, "iteration": iterationTable, "fallback": fallbackTable, "newton": newtonTable, "conic": conicTable,
		"suite": func() { solveTable("suite") }, "large": func() { solveTable("large") },
	}
	chosen := usualTables
	if *cvxpy != "" {
		chosen += ",conic"
	}
	for name := range strings.SplitSeq(cmp.Or(*only, chosen), ",") {
		if tables[name] == nil {
			fmt.Fprintf(os.Stderr, "there is no table %q\n", name)
			os.Exit(2)
		}
		fmt.Printf("\n%s:\n\n", name)
		fmt.Printf("\nThat took %v.\n", timed(tables[name]).Round(time.Second))
	}
}

// header begins a table in Markdown.
func header(columns ...string) {
	row("%s", strings.Join(columns, " | "))
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func row(format string, cells ...any) { fmt.Printf("| "+format+" |\n", cells...) }

func timed(run func()) time.Duration {
	start := time.Now()
	run()
	return time.Since(start)
}

// settle keeps every core busy until OpenBLAS's threads have stopped spinning.
// Sleeping instead would let the kernel park a core, which the next contestant
// would then have to do without for its first tens of milliseconds.
func settle() {
	var running sync.WaitGroup
	start := time.Now()
	for range runtime.GOMAXPROCS(0) {
		running.Go(func() {
			for time.Since(start) < 150*time.Millisecond {
			}
		})
	}
	running.Wait()
}

// contest calls round, which times each contestant once, and discards a first round.
func contest(round func() []time.Duration) []bench.Series {
	all := make([]bench.Series, len(round()))
	for range *rounds {
		settle()
		for i, elapsed := range round() {
			all[i] = append(all[i], float64(elapsed))
		}
	}
	return all
}
