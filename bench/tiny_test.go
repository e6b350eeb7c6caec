package bench

import (
	"fmt"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

// randomChannels also returns their entries, one channel after another.
func randomChannels(b *testing.B, n, count int) (channels []*capacity.Channel, flat []float64) {
	flat = make([]float64, count*n*n)
	for seed := range count {
		ch := Must(family.New(b.Context(), fmt.Sprintf("random:%d,%d,%d", n, n, seed)))
		for x := range n {
			Must(0, ch.Row(flat[(seed*n+x)*n:][:n], x))
		}
		channels = append(channels, ch)
	}
	return channels, flat
}

// BenchmarkTiny is the mean over random channels. The batches use GOMAXPROCS threads, which -cpu sets.
func BenchmarkTiny(b *testing.B) {
	const count = 4000
	for _, n := range []int{2, 4, 8, 16, 32} {
		channels, flat := randomChannels(b, n, count)
		for _, alpha := range []float64{1, Order} {
			run := func(call string, solveAll func()) {
				b.Run(fmt.Sprintf("n=%d/alpha=%v/call=%s", n, alpha, call), func(b *testing.B) {
					for b.Loop() {
						solveAll()
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/op")
				})
			}
			var s capacity.Solver
			run("reused", func() {
				for _, ch := range channels {
					Must(s.Solve(b.Context(), ch, alpha, &capacity.Options{Workers: 1}))
				}
			})
			run("batch", func() { Must(capacity.ComputeBatch(b.Context(), channels, alpha, nil)) })
			var results capacity.FlatResult
			run("flat", func() { Must(0, capacity.ComputeFlat(b.Context(), &results, n, n, flat, alpha, nil)) })
		}
	}
}
