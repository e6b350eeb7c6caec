package bench

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

// BenchmarkSolve is a cold solve to a proven 1e-9.
func BenchmarkSolve(b *testing.B) {
	for _, c := range append(Cases("suite"), Cases("large")...) {
		b.Run(fmt.Sprintf("channel=%s/alpha=%v", c.Channel, c.Alpha), func(b *testing.B) {
			ch := Must(family.New(b.Context(), c.Channel))
			for b.Loop() {
				c.Solve(ch)
			}
		})
	}
}

// BenchmarkEasy takes channels that the paper's iteration finishes quickly.
func BenchmarkEasy(b *testing.B) {
	for _, spec := range []string{"geometric:4,3", "geometric:16,2", "geometric:1024,1", "geometric:1024,8", "random:2,2,1", "random:16,4096,1", "random:128,1024,1", "confusion:8,1", "confusion:256,1", "scatter:2000,100000,4,1", "deletion:8,8"} {
		ch := Must(family.New(b.Context(), spec))
		for _, alpha := range []float64{1, 4} {
			for _, algorithm := range []capacity.Algorithm{capacity.S1, capacity.Auto} {
				b.Run(fmt.Sprintf("channel=%s/alpha=%v/algorithm=%v", spec, alpha, algorithm), func(b *testing.B) {
					var r *capacity.Result
					for b.Loop() {
						r = Must(capacity.Compute(b.Context(), ch, alpha, &capacity.Options{Algorithm: algorithm}))
					}
					b.ReportMetric(float64(r.Iterations), "iterations")
				})
			}
		}
	}
}

// BenchmarkCurve sets 50 orders from 0.5 to 4 against 50 cold solves.
func BenchmarkCurve(b *testing.B) {
	alphas := make([]float64, 50)
	for i := range alphas {
		alphas[i] = 0.5 + 3.5*float64(i)/49
	}
	for _, spec := range []string{"random:1024,1024,1", "gaussian:1024,1024,5", "confusion:1024,2", "geometric:1024,0.1"} {
		b.Run("channel="+spec, func(b *testing.B) {
			ch := Must(family.New(b.Context(), spec))
			var cold time.Duration
			for b.Loop() {
				Must(capacity.Curve(b.Context(), ch, alphas, nil))
				b.StopTimer()
				start := time.Now()
				for _, alpha := range alphas {
					Must(capacity.Compute(b.Context(), ch, alpha, nil))
				}
				cold += time.Since(start)
				b.StartTimer()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(cold), "warm/cold")
		})
	}
}

func reportSpread(b *testing.B, what string, times []time.Duration) {
	slices.Sort(times)
	for name, percent := range map[string]int{"median": 50, "p99": 99, "max": 100} {
		b.ReportMetric(float64(times[(len(times)-1)*percent/100])/1e3, name+"-"+what+"-µs")
	}
}

// BenchmarkCancel is the time from cancelling to returning, at points spread over W^α and the solve.
func BenchmarkCancel(b *testing.B) {
	for _, spec := range []string{"random:12288,12288,1", "geometric:4096,0.1", "scatter:1000000,262144,16,1"} {
		b.Run("channel="+spec, func(b *testing.B) {
			ch := Must(family.New(b.Context(), spec))
			var delays []time.Duration
			for i := 0; b.Loop(); i++ {
				ctx, cancel := context.WithCancel(b.Context())
				canceled := make(chan time.Time, 1)
				time.AfterFunc(time.Duration(1+i*37%400)*time.Millisecond, func() {
					canceled <- time.Now()
					cancel()
				})
				if _, err := capacity.Compute(ctx, ch, Order, nil); err != nil {
					delays = append(delays, time.Since(<-canceled))
				}
			}
			reportSpread(b, "delay", delays)
		})
	}
}

// BenchmarkCollections runs collections beside a big solve, and beside a loop
// of plain Go for comparison. It reports the sum of each one's two pauses,
// which includes waiting for any assembly call to end.
func BenchmarkCollections(b *testing.B) {
	m := NewMatrix(64, 1_000_000)
	for name, load := range map[string]func(context.Context){
		"go": func(context.Context) { textbook(m, 1) },
		"solve": func(ctx context.Context) {
			_, _ = m.solver.Solve(ctx, m.Channel, Order, &capacity.Options{Algorithm: capacity.S1, Workers: 1, MaxIterations: 5})
		},
	} {
		b.Run("beside="+name, func(b *testing.B) {
			load(b.Context())
			ctx, cancel := context.WithCancel(b.Context())
			done := make(chan struct{})
			go func() {
				for ctx.Err() == nil {
					load(ctx)
				}
				close(done)
			}()
			var pauses []time.Duration
			var stats runtime.MemStats
			for b.Loop() {
				time.Sleep(200 * time.Microsecond)
				runtime.GC()
				runtime.ReadMemStats(&stats)
				pauses = append(pauses, time.Duration(stats.PauseNs[(stats.NumGC+255)%256]))
			}
			cancel()
			<-done
			reportSpread(b, "pause", pauses)
		})
	}
}
