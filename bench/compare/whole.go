package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
)

var wholeOrders = []float64{0.7, 1, 2}

// largeFiles returns those that were named, or else writes the usual ones.
func largeFiles(folder string) (paths []string, err error) {
	if *files != "" {
		return strings.Split(*files, ","), nil
	}
	for _, l := range larges {
		if err == nil && regexp.MustCompile(*only).MatchString(l.name) {
			paths = append(paths, filepath.Join(folder, l.name+".npy"))
			err = l.save(paths[len(paths)-1])
		}
	}
	return paths, err
}

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), ".npy") }

// compareWholeProcesses times the command on large files, from its start to its end.
func compareWholeProcesses(commands [2]string, paths []string) error {
	fmt.Printf("%s. Whole processes to a proven 1e-9, from a file in the page cache; medians of %d rounds.\n\n", bench.Machine(), *rounds)
	fmt.Printf("| channel | α | %[1]s, s | tree, s | ratio | ratio of CPU times | %[1]s, memory / file | tree, memory / file |\n|---|---|---|---|---|---|---|---|\n", *base)
	var ratios []float64
	for _, path := range paths {
		size := float64(bench.Must(os.Stat(path)).Size())
		for _, alpha := range wholeOrders {
			before, after := solveByTurns(commands, path, "--alpha", fmt.Sprint(alpha))
			ratio := before.whole.Over(after.whole)
			fmt.Printf("| `%s` | %v | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f |\n", nameOf(path), alpha,
				before.whole.Median()/1e9, after.whole.Median()/1e9, ratio, before.processor.Over(after.processor),
				slices.Max(before.memory)/size, slices.Max(after.memory)/size)
			// The tenth is there to show how time and memory grow.
			if !strings.HasSuffix(nameOf(path), "-tenth") {
				ratios = append(ratios, ratio)
			}
			if err := confirm(commands[1], path, after.result); err != nil {
				return err
			}
		}
	}
	if len(ratios) > 0 {
		fmt.Printf("\nThe geometric mean of %d ratios is %.2f, and the least is %.2f.\n\n", len(ratios), geometricMean(ratios), slices.Min(ratios))
	}
	return nil
}

func confirm(command, path string, result []byte) error {
	if !*checked {
		return nil
	}
	checker := exec.Command(command, "verify", path, "--result", "-")
	checker.Stdin = bytes.NewReader(result)
	if report, err := checker.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", path, err, report)
	}
	return nil
}

// The phases of a solve.
const (
	checking = iota
	copying
	warmingUp
	stepping
	pricing
	ending
	phaseCount
)

var phaseOf = map[capacity.Work]int{
	capacity.WorkPass: warmingUp, capacity.WorkPricing: pricing,
	capacity.WorkDenseFactor: stepping, capacity.WorkSparseFactor: stepping, capacity.WorkConjugateGradients: stepping,
}

// printPhases gives the tree's solves in plain readings of their matrices.
func printPhases(paths []string) {
	fmt.Print("| channel | a reading, ms | α | map and check | copy and first pass | warm-up | Newton steps | pricings | end | all, in readings |\n")
	fmt.Print("|---|---|---|---|---|---|---|---|---|---|\n")
	for _, path := range paths {
		// Any memory of that size takes as long to read.
		matrix := bench.Matrix{Data: bench.Bases(int(bench.Must(os.Stat(path)).Size() / 8))}
		for _, alpha := range wholeOrders {
			var readings, whole bench.Series
			var phases [phaseCount]bench.Series
			for range *rounds {
				readings = append(readings, float64(matrix.Read(threads(), 2)))
				total := 0.0
				for phase, elapsed := range timePhases(path, alpha) {
					phases[phase], total = append(phases[phase], elapsed), total+elapsed
				}
				whole = append(whole, total)
			}
			fmt.Printf("| `%s` | %.1f | %v |", nameOf(path), readings.Median()/1e6, alpha)
			for _, series := range append(phases[:], whole) {
				fmt.Printf(" %.1f |", series.Over(readings))
			}
			fmt.Println()
		}
	}
	fmt.Println()
}

func threads() int {
	if *workers > 0 {
		return *workers
	}
	return runtime.GOMAXPROCS(0)
}

func timePhases(path string, alpha float64) (nanoseconds [phaseCount]float64) {
	last := time.Now()
	end := func(phase int) {
		now := time.Now()
		nanoseconds[phase] += float64(now.Sub(last))
		last = now
	}
	m := bench.Must(format.OpenMatrix(context.Background(), path, &format.MatrixOptions{Map: true}))
	defer m.Close()
	end(checking)
	bench.Must(capacity.Compute(context.Background(), m.Channel, alpha, &capacity.Options{Workers: *workers, Observer: func(p capacity.Progress) {
		if p.Iteration == 0 {
			end(copying)
		} else {
			end(phaseOf[p.Work])
		}
	}}))
	end(ending)
	return nanoseconds
}
