package sparsefactor

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
)

var benchmarks = []struct {
	name  string
	build func() matrix
}{
	{"line-20000x57", func() matrix { return line(20000, 57) }},
	{"line-200000x57", func() matrix { return line(200000, 57) }},
	{"line-5000x3", func() matrix { return line(5000, 3) }},
	{"line-5000x37", func() matrix { return line(5000, 37) }},
	{"line-4096x170", func() matrix { return line(4096, 170) }},
	{"line-8192x500", func() matrix { return line(8192, 500) }},
	{"line-8192x1400", func() matrix { return line(8192, 1400) }},
	{"plane-80-r8", func() matrix { return grid(8, false, 80, 80) }},
	{"plane-80-r16", func() matrix { return grid(16, false, 80, 80) }},
	{"columns-250000", func() matrix { return band(250000, 65536, 164).transposed() }},
	{"columns-83333", func() matrix { return band(83333, 65536, 164).transposed() }},
	{"kronecker-12", func() matrix { return kronecker(12) }},
	{"erasure-20000x57", func() matrix { return line(20000, 57).withDenseColumns(1) }},
	{"ring-20000x57", func() matrix { return grid(28, true, 20000) }},
	{"plane-300-r1.5", func() matrix { return grid(1.5, false, 300, 300) }},
	{"torus-150-r3", func() matrix { return grid(3, true, 150, 150) }},
	{"solid-24-r2", func() matrix { return grid(2, false, 24, 24, 24) }},
	{"tree-100000", func() matrix { return tree(100000, seeded().IntN) }},
	{"shuffled-line-20000x57", func() matrix { return line(20000, 57).shuffled() }},
	{"shuffled-plane-80-r8", func() matrix { return grid(8, false, 80, 80).shuffled() }},
	{"shuffled-strip-600x20-r4", func() matrix { return grid(4, false, 20, 600).shuffled() }},
}

// A stopwatch keeps the least time of each stage, which other programs disturb least.
type stopwatch map[string]time.Duration

func (s stopwatch) time(stage string, do func()) {
	start := time.Now()
	do()
	took := time.Since(start)
	if least, ok := s[stage]; !ok || took < least {
		s[stage] = took
	}
}

func (s stopwatch) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	for stage, least := range s {
		b.ReportMetric(least.Seconds()*1e3, stage+"-ms")
	}
}

// BenchmarkStages reports each stage beside its estimate, on as many workers as -cpu gives.
func BenchmarkStages(b *testing.B) {
	for _, c := range benchmarks {
		b.Run(c.name, func(b *testing.B) {
			var f Factor
			var cost Cost
			s, workers, watch := newSystem(c.build(), seeded(), -8, 0), newTeam(runtime.GOMAXPROCS(0)), stopwatch{}
			x := s.solve(b, &f, workers)
			for b.Loop() {
				watch.time("analyze", func() { cost, _ = f.Analyze(workers, s.a.Sparse, s.a.cols, unlimited) })
				watch.time("load", func() { f.SetWeights(s.w) })
				watch.time("weights", func() { f.SetWeights(s.w) })
				watch.time("factor", func() { f.Factorize(s.d) })
				for range solvesPerStep {
					copy(x, s.b)
					watch.time("solve", func() { f.Solve(x) })
				}
			}
			watch.report(b)
			b.ReportMetric(cost.SetWeights/1e6, "weights-est")
			b.ReportMetric(cost.Factorize/1e6, "factor-est")
			b.ReportMetric(cost.Solve/1e6, "solve-est")
			b.ReportMetric(cost.Bytes/1e6, "MB")
		})
	}
}

func BenchmarkGivingUp(b *testing.B) {
	var f Factor
	a, workers, watch := scattered(1000000, 262144, 16), newTeam(1), stopwatch{}
	for b.Loop() {
		watch.time("analyze", func() { f.Analyze(workers, a.Sparse, a.cols, Cost{1e10, 1e9, 1e9, 1e9}) })
	}
	watch.report(b)
}

// BenchmarkDense is the yardstick: the dense factorisation, beside what FlopCost makes of it.
func BenchmarkDense(b *testing.B) {
	const size = 3000
	var m densefactor.Matrix
	m.Reset(newTeam(runtime.GOMAXPROCS(0)), size)
	diagonal, watch := newSystem(line(size, 1), seeded(), 0, 0).d, stopwatch{}
	for b.Loop() {
		m.Clear()
		m.SetDifference(diagonal, &m)
		watch.time("factor", func() { m.Factor() })
	}
	watch.report(b)
	b.ReportMetric(math.Pow(size, 3)/3*densefactor.FlopCost/1e6, "factor-est")
}
