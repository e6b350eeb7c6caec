package kernel_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

func BenchmarkElementary(b *testing.B) {
	x, dst := make([]float64, 2048), make([]float64, 2048)
	for i := range x {
		x[i] = rand.Float64()
	}
	measure := func(name string, f func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/element")
		})
	}
	measure("op=pow/impl=math", func() {
		for i, v := range x {
			dst[i] = math.Pow(v, 1.25)
		}
	})
	for active := range tier.Each {
		impl := "/impl=" + active.String()
		measure("op=pow"+impl, func() { kernel.Pow(dst, x, 1.25) })
		measure("op=pow-root"+impl, func() { kernel.Pow(dst, x, 1.5) })
		measure("op=pow-whole"+impl, func() { kernel.Pow(dst, x, 4) })
		measure("op=pow-large-exponent"+impl, func() { kernel.Pow(dst, x, 10.5) })
		measure("op=exp"+impl, func() { kernel.Exp(dst, x) })
		measure("op=log"+impl, func() { kernel.Log(dst, x) })
		measure("op=powdot"+impl, func() { kernel.PowDot(x, x, 1.5) })
		measure("op=xlogx"+impl, func() { kernel.SumXLogX(x) })
	}
}
