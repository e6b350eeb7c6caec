//go:build peers

package main

import (
	"flag"
	"fmt"
	"log"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/internal/tier"
)

var (
	shapes       = flag.String("shapes", "256x256,512x512,1024x1024,2048x2048,4096x4096,8192x8192,20480x20480,1000000x16,12x15000,64x1000000", "for the iteration table")
	scalarShapes = flag.String("scalar-shapes", "256x256,1024x1024,4096x4096", "for the fallback table")
)

// eachMatrix gives each shape a count of iterations that takes some tens of milliseconds.
func eachMatrix(shapes string, do func(m *bench.Matrix, count int)) {
	for shape := range strings.SplitSeq(shapes, ",") {
		var rows, cols int
		_, err := fmt.Sscanf(shape, "%dx%d", &rows, &cols)
		if err != nil || min(rows, cols) < 4 || rows%4 != 0 || cols%4 != 0 {
			log.Fatalf("the shape %q is not rows x columns, both multiples of 4 as the C loops need", shape)
		}
		debug.FreeOSMemory()
		do(bench.NewMatrix(rows, cols), min(max(100_000_000/(rows*cols), 2), 300))
	}
}

func shapeOf(m *bench.Matrix) string { return fmt.Sprintf("%d×%d", m.Rows, m.Cols) }

func perEntry(s bench.Series, m *bench.Matrix) float64 { return s.Median() / float64(len(m.Data)) }

func iterationTable() {
	threads := runtime.GOMAXPROCS(0)
	header("shape", "ns an entry", "time / read", "time / C loop", "time / C loop on float32", "time / two `dgemv`",
		fmt.Sprintf("%d threads: ns an entry", threads), "time / two `dgemv`")
	eachMatrix(*shapes, func(m *bench.Matrix, count int) {
		plain, narrow := vectorLoop(m), float32Loop(m)
		one := contest(func() []time.Duration {
			return []time.Duration{m.Iteration(1, count), plain.time(m, count), narrow.time(m, count), m.Read(1, count), twoDgemv(m, 1, count)}
		})
		all := contest(func() []time.Duration {
			return []time.Duration{m.Iteration(threads, count), twoDgemv(m, threads, count)}
		})
		ours := one[0]
		row("%s | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f", shapeOf(m), perEntry(ours, m),
			ours.Over(one[3]), ours.Over(one[1]), ours.Over(one[2]), ours.Over(one[4]), perEntry(all[0], m), all[0].Over(all[1]))
	})
}

func fallbackTable() {
	header("shape, in pure Go", "ns an entry", "time / scalar C loop")
	for active := range tier.Each {
		if active != tier.Generic {
			continue
		}
		eachMatrix(*scalarShapes, func(m *bench.Matrix, count int) {
			t := contest(func() []time.Duration { return []time.Duration{m.Iteration(1, count), scalarLoop(m).time(m, count)} })
			row("%s | %.2f | %.2f", shapeOf(m), perEntry(t[0], m), t[0].Over(t[1]))
		})
	}
}
