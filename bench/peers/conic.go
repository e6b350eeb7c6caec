//go:build peers

package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"strings"
	"syscall"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/kernel"
)

var cvxpy = flag.String("cvxpy", "", "an interpreter that has CVXPY, Clarabel, ECOS and SCS; it adds the table conic")

// conicTable is at α = 1, in the processor's time on one thread.
func conicTable() {
	if *cvxpy == "" {
		log.Fatal("the table conic needs an interpreter that has CVXPY: make bench-peers CVXPY=path/to/python")
	}
	peer := startPython([]string{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "RAYON_NUM_THREADS=1"}, *cvxpy, "peers/conic.py")
	versions, err := peer.out.ReadString('\n')
	if err != nil {
		log.Fatalf("%s cannot run CVXPY with Clarabel, ECOS and SCS", *cvxpy)
	}
	solvers := []string{"Clarabel", "ECOS", "SCS"}
	header(append([]string{"channel", "alphacap"}, solvers...)...)
	for _, c := range []struct {
		name string
		ch   *capacity.Channel
	}{
		{"uniform entries, 162×162", uniformEntries(162)},
		{"uniform entries, 400×400", uniformEntries(400)},
		{"`gaussian:500,100,3`", bench.Must(family.New(context.Background(), "gaussian:500,100,3"))},
	} {
		peer.load(c.ch)
		seconds, gap := solveOnOneThread(c.ch)
		cells := []string{c.name, fmt.Sprintf("%.2g ms, %.0e", 1e3*seconds, gap)}
		for _, solver := range solvers {
			fmt.Fprintln(peer.in, strings.ToUpper(solver))
			bench.Must(fmt.Fscanln(peer.out, &gap, &seconds))
			cells = append(cells, fmt.Sprintf("%.2g s, %.0e", seconds, gap))
		}
		row("%s", strings.Join(cells, " | "))
	}
	fmt.Print("\nThe processor's time on one thread, and the gap of the answer; ", versions)
	peer.stop()
}

// uniformEntries has weights between 0.1 and 1.
func uniformEntries(n int) *capacity.Channel {
	weights := bench.Bases(n * n)
	kernel.Affine(weights, weights, 0.9, 0.1)
	return bench.Must(capacity.NewDense(n, n, weights, capacity.NormalizeRows))
}

func solveOnOneThread(ch *capacity.Channel) (seconds, gap float64) {
	times := contest(func() []time.Duration {
		start := processorTime()
		r := bench.Must(new(capacity.Solver).Solve(context.Background(), ch, 1, &capacity.Options{Workers: 1}))
		gap = r.Upper - r.Lower
		return []time.Duration{processorTime() - start}
	})
	return times[0].Median() / 1e9, gap
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	bench.Must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
