//go:build peers

package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

var shapes = flag.String("shapes", "256x256,512x512,1024x1024,2048x2048,4096x4096,8192x8192,20480x20480,1000000x16,12x15000,64x1000000", "for the iteration table")

func threadCounts() []int { return slices.Compact([]int{1, runtime.GOMAXPROCS(0)}) }

func powTable() {
	const n, count = 2048, 3000
	x, dst := bench.Bases(n), bench.Bases(n)
	fmt.Println("pow       exponent  ns/element  libmvec/ours  SLEEF/ours  math.Pow/ours")
	for active := range tier.Each {
		for _, e := range []float64{1.5, 10.5} {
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
			fmt.Printf("%-8v  %8v  %10.2f  %12.2f  %10.2f  %13.1f\n", active, e, t[0].Median()/n/count, t[1].Over(t[0]), t[2].Over(t[0]), t[3].Over(t[0]))
		}
	}
}

func iterationTable() {
	fmt.Println("iteration     threads          µs  ns/entry  ours/read  2 dgemv/read  2 dgemv/ours")
	for shape := range strings.SplitSeq(*shapes, ",") {
		var rows, cols int
		bench.Must(fmt.Sscanf(shape, "%dx%d", &rows, &cols))
		runtime.GC()
		m := bench.NewMatrix(rows, cols)
		count := min(max(100_000_000/len(m.Data), 3), 300)
		for _, threads := range threadCounts() {
			t := contest(func() []time.Duration {
				return []time.Duration{m.Iteration(threads, count), m.Read(threads, count), twoDgemv(m, threads, count)}
			})
			ours := t[0].Median()
			fmt.Printf("%-12v  %7d  %10.1f  %8.3f  %9.2f  %12.2f  %12.2f\n", m, threads, ours/1e3, ours/float64(len(m.Data)), t[0].Over(t[1]), t[2].Over(t[1]), t[2].Over(t[0]))
		}
	}
}

// newtonTable reaches the internal package through its own benchmark.
func newtonTable() {
	folder := bench.Must(os.MkdirTemp("", "peers"))
	defer os.RemoveAll(folder)
	binary := filepath.Join(folder, "matrix.test")
	bench.Must(exec.Command("go", "test", "-C", "..", "-c", "-o", binary, "./capacity/internal/matrix").Output())
	perOp := regexp.MustCompile(`(\d+) ns/op`)
	fmt.Println("Newton system  threads  product GFlop/s  dsyrk/ours  dpotrf/ours")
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
			fmt.Printf("%-13d  %7d  %15.1f  %10.2f  %11.2f\n", n, threads, float64(n*n)*float64(n)/t[0].Median(), t[2].Over(t[0]), t[3].Over(t[1]))
		}
	}
}
