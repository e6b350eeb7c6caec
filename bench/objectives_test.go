package bench

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

// inTurns times two solves alternately, and reports their medians and that of their ratio.
func inTurns(b *testing.B, firstName, secondName string, first, second func()) {
	var series [2]Series
	for b.Loop() {
		for i, solve := range []func(){first, second} {
			start := time.Now()
			solve()
			series[i] = append(series[i], float64(time.Since(start)))
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(series[0].Median()/1e6, firstName+"-ms")
	b.ReportMetric(series[1].Median()/1e6, secondName+"-ms")
	b.ReportMetric(series[1].Over(series[0]), secondName+"/"+firstName)
}

// BenchmarkObjectivesRate sets a solve at a limit against one at its slope. Each builds its problem, on points of [−8, 8].
func BenchmarkObjectivesRate(b *testing.B) {
	laplace, normal := func(x float64) float64 { return math.Exp(-math.Abs(x)) }, func(x float64) float64 { return math.Exp(-x * x / 2) }
	squared, hamming := func(d float64) float64 { return d * d }, func(d float64) float64 { return math.Ceil(math.Abs(d) / 16) }
	for _, c := range []struct {
		name             string
		letters          int
		density, measure func(float64) float64
		slope            float64
	}{
		{"laplace-squared", 2001, laplace, squared, 2},
		{"laplace-squared", 1001, laplace, squared, 0.3},
		{"laplace-squared", 1001, laplace, squared, 50},
		{"laplace-absolute", 400, laplace, math.Abs, 2},
		{"normal-squared", 401, normal, squared, 2},
		{"laplace-hamming", 1001, laplace, hamming, 7},
		{"laplace-squared", 16, laplace, squared, 1},
	} {
		b.Run(fmt.Sprintf("source=%s/letters=%d/slope=%v", c.name, c.letters, c.slope), func(b *testing.B) {
			point := func(i int) float64 { return 16*float64(i)/float64(c.letters-1) - 8 }
			var source, distortions []float64
			for x := range c.letters {
				source = append(source, c.density(point(x)))
				for y := range c.letters {
					distortions = append(distortions, c.measure(point(x)-point(y)))
				}
			}
			problem := func() *capacity.Distortion {
				return Must(capacity.NewDistortion(source, c.letters, c.letters, distortions))
			}
			var limit float64
			inTurns(b, "slope", "limit",
				func() { limit = Must(capacity.RateAtSlope(b.Context(), problem(), c.slope, nil)).Limit },
				func() { Must(capacity.RateAtLimit(b.Context(), problem(), limit, nil)) })
		})
	}
}

// BenchmarkObjectivesAugustin sets Augustin's information against Sibson's, under a power limit that binds.
func BenchmarkObjectivesAugustin(b *testing.B) {
	for _, spec := range []string{"gaussian:641,241,5", "gaussian:1024,1024,20", "random:1024,1024,1", "confusion:1024,2", "geometric:1024,0.1", "random:16,16,1"} {
		for _, alpha := range []float64{0.25, 0.5, 2, 4} {
			b.Run(fmt.Sprintf("channel=%s/alpha=%v", spec, alpha), func(b *testing.B) {
				ch := Must(family.New(b.Context(), spec))
				inputs, _ := ch.Dims()
				power := capacity.Constraint{Budget: 0.05}
				for x := range inputs {
					power.Cost = append(power.Cost, math.Pow(2*float64(x)/float64(inputs-1)-1, 2))
				}
				bothInformations(b, ch, alpha, power)
			})
		}
	}
}

// BenchmarkObjectivesAugustinTails has inputs that reach far beyond the power. Below α = 1 Augustin's optimum then has light
// tails over all of them, and Sibson's only a few points.
func BenchmarkObjectivesAugustinTails(b *testing.B) {
	const inputs, outputs = 641, 241
	power := capacity.Constraint{Budget: 4}
	var weights []float64
	for x := range inputs {
		sent := float64(x)/20 - 16
		power.Cost = append(power.Cost, sent*sent)
		for y := range outputs {
			weights = append(weights, math.Exp(-math.Pow(float64(y)/5-24-sent, 2)/2))
		}
	}
	ch := Must(capacity.NewDense(inputs, outputs, weights, capacity.NormalizeRows))
	for _, alpha := range []float64{0.25, 0.5, 2, 4} {
		b.Run(fmt.Sprintf("channel=wide-gaussian/alpha=%v", alpha), func(b *testing.B) { bothInformations(b, ch, alpha, power) })
	}
}

func bothInformations(b *testing.B, ch *capacity.Channel, alpha float64, limit capacity.Constraint) {
	solve := func(information capacity.Information) func() {
		options := &capacity.Options{Information: information, Constraints: []capacity.Constraint{limit}}
		return func() { Must(capacity.Compute(b.Context(), ch, alpha, options)) }
	}
	inTurns(b, "sibson", "augustin", solve(capacity.InformationSibson), solve(capacity.InformationAugustin))
}
