//go:build peers

package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

func threadCounts() []int { return slices.Compact([]int{1, runtime.GOMAXPROCS(0)}) }

func powTable() {
	const n, count = 2048, 3000
	x, dst := bench.Bases(n), bench.Bases(n)
	header("backend", "exponent", "ns an element", "libmvec / time", "SLEEF / time", "`math.Pow` / time")
	for active := range tier.Each {
		for _, e := range []float64{1.5, 4, 1.25, 10.5} {
			if active == tier.Generic {
				break
			}
			t := contest(func() []time.Duration {
				return []time.Duration{
					timed(func() {
						for range count {
							kernel.Pow(dst, x, e)
						}
					}),
					timed(func() { nativePow(false, dst, x, e, count) }),
					timed(func() { nativePow(true, dst, x, e, count) }),
					10 * timed(func() {
						for i := range n * count / 10 {
							dst[i%n] = math.Pow(x[i%n], e)
						}
					}),
				}
			})
			row("%v | %v | %.2f | %.1f | %.1f | %.0f", active, e, t[0].Median()/n/count, t[1].Over(t[0]), t[2].Over(t[0]), t[3].Over(t[0]))
		}
	}
}

// newtonTable reaches the internal package through its own benchmark.
func newtonTable() {
	folder := bench.Must(os.MkdirTemp("", "peers"))
	defer os.RemoveAll(folder)
	binary := filepath.Join(folder, "matrix.test")
	bench.Must(exec.Command("go", "test", "-C", "..", "-c", "-o", binary, "./capacity/internal/channel/stored").Output())
	perOp := regexp.MustCompile(`(\d+) ns/op`)
	header("n", "threads", "product, GFlop/s", "`dsyrk` / time", "`dpotrf` / time")
	for _, n := range []int{256, 1024, 2048} {
		count := max(3, 2_000_000_000/n/n/n)
		for _, threads := range threadCounts() {
			t := contest(func() (times []time.Duration) {
				output := bench.Must(exec.Command(binary, "-test.run=^$", fmt.Sprintf("-test.bench=//n=%d$", n),
					fmt.Sprintf("-test.benchtime=%dx", count), "-test.cpu="+strconv.Itoa(threads)).Output())
				for _, match := range perOp.FindAllStringSubmatch(string(output), 2) {
					times = append(times, time.Duration(bench.Must(strconv.Atoi(match[1]))))
				}
				product, cholesky := blasNewtonSystem(n, threads, count)
				return append(times, product, cholesky)
			})
			row("%d | %d | %.0f | %.2f | %.2f", n, threads, float64(n*n)*float64(n)/t[0].Median(), t[2].Over(t[0]), t[3].Over(t[1]))
		}
	}
}
