// Compare times cold solves in the working tree and in an earlier commit. The two take turns,
// so that a busy machine slows both alike. Run it with make bench-compare.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/bench/zoo"
)

var (
	base    = flag.String("base", "HEAD", "the `commit` to compare with")
	set     = flag.String("set", "suite", "a set of the reference values, such as suite or large; or zoo, cliffs or smooth, from package zoo; or tiny, for many small ones")
	only    = flag.String("only", "", "a `pattern` for the cases, which are named channel/order")
	skip    = flag.String("skip", "^$", "a `pattern` for the cases to leave out")
	rounds  = flag.Int("rounds", 9, "turns for each side")
	workers = flag.Int("workers", 0, "threads (default GOMAXPROCS)")

	processes = flag.String("processes", "", "time whole runs of the command instead: on `large` files, each case as a first solve, or large,first")
	files     = flag.String("files", "", "`paths` of .npy files, with commas, in place of the usual large ones")
	checked   = flag.Bool("verify", false, "have the checker confirm each large result, which takes up to a minute for each")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	cases := chosenCases()
	if len(cases) == 0 && *set != "tiny" && *processes != "large" || *rounds < 1 {
		log.Fatal("there is nothing to time: check -set, -only, -skip and -rounds")
	}
	if err := compare(cases); err != nil {
		log.Fatal(err)
	}
}

func chosenCases() []bench.Case {
	wanted, unwanted := regexp.MustCompile(*only), regexp.MustCompile(*skip)
	cases := bench.Cases(*set)
	for _, p := range zoo.Sets[*set] {
		cases = append(cases, bench.CaseOf(p))
	}
	return slices.DeleteFunc(cases, func(c bench.Case) bool {
		name := fmt.Sprintf("%s/%v", c.Channel, c.Alpha)
		return !wanted.MatchString(name) || unwanted.MatchString(name)
	})
}

func compare(cases []bench.Case) error {
	folder := bench.Must(os.MkdirTemp("", "compare"))
	defer os.RemoveAll(folder)
	if *processes != "" {
		return compareProcesses(folder, cases)
	}
	earlier, err := startCommit(*base, folder)
	if err != nil {
		return err
	}
	defer earlier.stop()
	tree, err := startTree(folder)
	if err != nil {
		return err
	}
	defer tree.stop()
	if *set == "tiny" {
		compareTiny(earlier, tree)
		return nil
	}

	fmt.Printf("%s. Cold solves to a proven 1e-9; medians of %d rounds.\n\n", bench.Machine(), *rounds)
	fmt.Printf("| channel | α | %s, ms | tree, ms | ratio | ratio of the best times |\n|---|---|---|---|---|---|\n", *base)
	var logs [4]float64
	least := math.Inf(1)
	for _, c := range cases {
		before, after := takeTurns(earlier, tree, c)
		figures := [...]float64{before.Median() / 1e6, after.Median() / 1e6, before.Over(after), slices.Min(before) / slices.Min(after)}
		fmt.Printf("| `%s` | %v | %.2f | %.2f | %.2f | %.2f |\n", c.Channel, c.Alpha, figures[0], figures[1], figures[2], figures[3])
		for i, figure := range figures {
			logs[i] += math.Log(figure) / float64(len(cases))
		}
		least = min(least, figures[2])
	}
	fmt.Printf("| geometric mean of %d | | %.2f | %.2f | %.2f | %.2f |\n", len(cases), math.Exp(logs[0]), math.Exp(logs[1]), math.Exp(logs[2]), math.Exp(logs[3]))
	fmt.Printf("\nThe least ratio is %.2f.\n", least)
	return nil
}

func compareProcesses(folder string, cases []bench.Case) error {
	commands, err := buildCommands(folder)
	if err != nil {
		return err
	}
	if strings.Contains(*processes, "first") {
		compareFirstSolves(commands, cases)
	}
	if !strings.Contains(*processes, "large") {
		return nil
	}
	paths, err := largeFiles(folder)
	if err == nil {
		err = compareWholeProcesses(commands, paths)
	}
	if err == nil {
		printPhases(paths)
	}
	return err
}

// takeTurns discards a first round, which builds the channel.
func takeTurns(earlier, tree *side, c bench.Case) (before, after bench.Series) {
	for range 1 + *rounds {
		before = append(before, earlier.solve(c, *workers))
		after = append(after, tree.solve(c, *workers))
	}
	return before[1:], after[1:]
}
