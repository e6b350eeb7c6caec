package capacity_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

// unevenWeights has zeros and tiny entries.
func unevenWeights(r *rand.Rand, n int) []float64 {
	p := randomWeights(r, n)
	for i := 1; i < n; i++ {
		p[i] *= []float64{1, 1, 1, 1e-5, 1e-250, 0}[r.IntN(6)]
	}
	return p
}

func TestMeasuresMatchTheirDefinitions(t *testing.T) {
	trials(t, 8, func(t *testing.T, r *rand.Rand) {
		n, m, ctx := 1+size(r, 9), 1+size(r, 9), t.Context()
		w, p, q := randomRows(r, n, m), unevenWeights(r, n), unevenWeights(r, n)
		ch := []*capacity.Channel{channel(w), sparseForm(w), computedForm(t, w)}[r.IntN(3)]
		for _, alpha := range extremeOrders[1:] {
			o, ofP := newOracle(w, alpha), newOracle([][]float64{p}, alpha)
			entropy := math.Log(float64(n)) - ofP.divergences(slices.Repeat([]float64{1}, n))[0]
			near(t, "the entropy", must(capacity.RenyiEntropy(p, alpha)), entropy, 1e-13)
			if want := ofP.divergences(q)[0]; alpha > 1e-20 {
				near(t, "the divergence", must(capacity.RenyiDivergence(p, q, alpha)), want, 1e-12*(1+min(want, 1e300)))
			}
			near(t, "Sibson information", must(capacity.SibsonInformation(ctx, ch, p, alpha)), o.sibson(p), 1e-12)
			near(t, "the conditional entropy", must(capacity.ArimotoConditionalEntropy(ctx, ch, p, alpha)), o.conditionalEntropy(p), 1e-12)
			near(t, "Arimoto information", must(capacity.ArimotoInformation(ctx, ch, p, alpha)), entropy-o.conditionalEntropy(p), 1e-12)
			if t.Failed() {
				t.Fatalf("α = %v", alpha)
			}
		}
		near(t, "Shannon information", must(capacity.ShannonInformation(ctx, ch, p)), newOracle(w, 1).sibson(p), 1e-13)
		near(t, "E0(1)", must(capacity.GallagerE0(ctx, ch, p, 1)), newOracle(w, 0.5).sibson(p), 1e-13)
		near(t, "E0(-1)", must(capacity.GallagerE0(ctx, ch, p, -1)), -newOracle(w, math.Inf(1)).sibson(p), 1e-13)
	})
}

func TestTiltsComposeAndLinkArimotoToSibson(t *testing.T) {
	trials(t, 30, func(t *testing.T, r *rand.Rand) {
		n, a, b := size(r, 30), math.Exp(r.NormFloat64()), math.Exp(r.NormFloat64())
		ch, p := channel(randomRows(r, n, size(r, 30))), randomWeights(r, n)
		tilted := must(capacity.Tilt(p, a))
		allNear(t, "the tilt", tilted, plainTilt(p, a), 1e-14)
		allNear(t, "the tilt of a tilt", must(capacity.Tilt(tilted, b)), must(capacity.Tilt(p, a*b)), 1e-13)
		near(t, "Arimoto information", must(capacity.ArimotoInformation(t.Context(), ch, p, a)), must(capacity.SibsonInformation(t.Context(), ch, tilted, a)), 1e-12)
	})
	allNear(t, "the tilt at ∞", must(capacity.Tilt([]float64{3, 1, 3, 0}, math.Inf(1))), []float64{0.5, 0, 0.5, 0}, 0)
}

func TestEachInformationReachesTheCapacity(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		ch, alpha, ctx := channel(randomRows(r, size(r, 60), size(r, 60))), randomOrder(r), t.Context()
		result := solve(t, ch, alpha, nil)
		near(t, "Sibson information", must(capacity.SibsonInformation(ctx, ch, result.Input, alpha)), result.Capacity, 1e-11)
		if alpha > 0.1 { // below, the Arimoto input underflows
			near(t, "Arimoto information", must(capacity.ArimotoInformation(ctx, ch, result.ArimotoInput, alpha)), result.Capacity, 1e-10)
		}
		// Augustin's maximiser is Sibson's, reweighted by e^((α−1)·D_x), which is constant at the optimum.
		p := slices.Clone(result.Input)
		for x, d := range newOracle(rowsOf(ch), alpha).divergences(result.Output) {
			p[x] *= math.Exp((alpha - 1) * (d - result.Capacity))
		}
		near(t, "Augustin information", must(capacity.AugustinInformation(ctx, ch, p, alpha)), result.Capacity, 1e-8)
	})
}

// With two outputs, Augustin's minimum can be found by trisection.
func TestAugustinInformationIsTheMinimum(t *testing.T) {
	trials(t, 3, func(t *testing.T, r *rand.Rand) {
		w, p := randomRows(r, 4, 2), plainTilt(randomWeights(r, 4), 2)
		for _, alpha := range []float64{0.01, 0.4, 1 - 1e-12, 1.01, 3, 100, 1e4, 1e8, math.Inf(1)} {
			o := newOracle(w, alpha)
			mean := func(logit float64) (sum float64) {
				for x, d := range o.divergences([]float64{1, math.Exp(logit)}) {
					sum += p[x] * d
				}
				return sum
			}
			low, high := -40.0, 40.0
			for range 75 {
				if a, b := low+(high-low)/3, high-(high-low)/3; mean(a) < mean(b) {
					high = b
				} else {
					low = a
				}
			}
			near(t, "Augustin information", must(capacity.AugustinInformation(t.Context(), channel(w), p, alpha)), mean(low), 1e-10)
		}
	})
}

// For any Q and w there is a p whose Augustin mean is Q: that of the Sibson input w.
func TestAugustinInformationAtAKnownMean(t *testing.T) {
	trials(t, 40, func(t *testing.T, r *rand.Rand) {
		n, m, alpha := size(r, 30), size(r, 30), math.Pow(10, 4*r.Float64()-2)
		w, weights := rowsOf(channel(randomRows(r, n, m))), randomWeights(r, n)
		q := make([]float64, m)
		for y := range q {
			column := columnOf(w, y)
			if top := slices.Max(column); top > 0 {
				for x, v := range column {
					q[y] += weights[x] * math.Pow(v/top, alpha) / float64(n)
				}
				q[y] = top * math.Pow(q[y], 1/alpha)
			}
		}
		divergences, p := newOracle(w, alpha).divergences(q), make([]float64, n)
		for x, d := range divergences {
			p[x] = weights[x] * math.Exp((alpha-1)*(d-slices.Max(divergences)))
		}
		want := 0.0
		for x, weight := range plainTilt(p, 1) {
			want += weight * divergences[x]
		}
		near(t, "Augustin information", must(capacity.AugustinInformation(t.Context(), sparseForm(w), p, alpha)), want, 1e-10)
	})
}

func TestAugustinInformationApproachesItsLimit(t *testing.T) {
	property := func(t *testing.T, r *rand.Rand) {
		n, m := size(r, 60), size(r, 60)
		ch, p := channel(randomRows(r, n, m)), unevenWeights(r, n)
		at := func(alpha float64) float64 { return must(capacity.AugustinInformation(t.Context(), ch, p, alpha)) }
		limit := at(math.Inf(1))
		for _, alpha := range []float64{500, 1e4, 1e9} {
			if d := limit - at(alpha); d < -1e-10 || d > 1e-10+(1+2*math.Log(float64(m*n)))/alpha {
				t.Errorf("at α = %v it is %v below the limit", alpha, d)
			}
		}
	}
	trials(t, 30, property)
	t.Run("a subnormal entry", func(t *testing.T) { property(t, rand.New(rand.NewPCG(614, 1))) })
}
