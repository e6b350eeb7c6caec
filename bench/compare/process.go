package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/alphacap/alphacap/bench"
)

// buildCommands returns the command of the earlier commit, and that of the tree.
func buildCommands(folder string) (commands [2]string, err error) {
	source, err := unpack(*base, folder)
	for i, module := range []string{source, ".."} {
		commands[i] = filepath.Join(folder, fmt.Sprint("alphacap", i))
		if err == nil {
			err = run(module, "go", "build", "-trimpath", "-buildvcs=false", "-o", commands[i], "./cmd/alphacap")
		}
	}
	return commands, err
}

// The runs of one command on one case, in nanoseconds and bytes.
type runs struct {
	whole, solve, processor, memory bench.Series
	result                          []byte
	lower, upper                    float64
}

// solveByTurns runs both commands, after a first round that fills the page cache.
func solveByTurns(commands [2]string, arguments ...string) (before, after runs) {
	arguments = append([]string{"solve", "--json", "--workers", fmt.Sprint(*workers)}, arguments...)
	new(runs).add(commands[1], arguments)
	for range *rounds {
		before.add(commands[0], arguments)
		after.add(commands[1], arguments)
	}
	if !(max(before.lower, after.lower) <= min(before.upper, after.upper)) {
		log.Fatalf("%v: the bounds [%v, %v] contradict [%v, %v]", arguments, after.lower, after.upper, before.lower, before.upper)
	}
	return before, after
}

func (r *runs) add(command string, arguments []string) {
	process := exec.Command(command, arguments...)
	process.Stderr = os.Stderr
	start := time.Now()
	r.result = bench.Must(process.Output())
	r.whole = append(r.whole, float64(time.Since(start)))
	r.processor = append(r.processor, float64(process.ProcessState.UserTime()+process.ProcessState.SystemTime()))
	var result struct{ Seconds, Lower, Upper float64 }
	if err := json.Unmarshal(r.result, &result); err != nil {
		log.Fatal(err)
	}
	r.solve, r.memory = append(r.solve, 1e9*result.Seconds), append(r.memory, peakMemory(process.ProcessState))
	r.lower, r.upper = result.Lower, result.Upper
}

// compareFirstSolves times each case as the only solve of a process, which must touch all its memory for the first time.
func compareFirstSolves(commands [2]string, cases []bench.Case) {
	fmt.Printf("%s. The first solve of a process; medians of %d rounds.\n\n", bench.Machine(), *rounds)
	fmt.Printf("| channel | α | %s, ms | tree, ms | ratio | ratio of the whole processes |\n|---|---|---|---|---|---|\n", *base)
	var ratios, wholeRatios []float64
	for _, c := range cases {
		before, after := solveByTurns(commands, "--channel", c.Channel, "--alpha", fmt.Sprint(c.Alpha))
		c.Check(after.lower, after.upper)
		ratio, wholeRatio := before.solve.Over(after.solve), before.whole.Over(after.whole)
		ratios, wholeRatios = append(ratios, ratio), append(wholeRatios, wholeRatio)
		fmt.Printf("| `%s` | %v | %.2f | %.2f | %.2f | %.2f |\n", c.Channel, c.Alpha, before.solve.Median()/1e6, after.solve.Median()/1e6, ratio, wholeRatio)
	}
	fmt.Printf("| geometric mean of %d | | | | %.2f | %.2f |\n", len(cases), geometricMean(ratios), geometricMean(wholeRatios))
	fmt.Printf("\nThe least ratio is %.2f.\n\n", slices.Min(ratios))
}

func geometricMean(values []float64) float64 {
	logs := 0.0
	for _, value := range values {
		logs += math.Log(value)
	}
	return math.Exp(logs / float64(len(values)))
}
