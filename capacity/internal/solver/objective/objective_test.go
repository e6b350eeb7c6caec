package objective_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

func TestValueGradientAndCurvatureMatchFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	// The last shape takes the pass for wide channels.
	for _, shape := range [][2]int{{2, 2}, {7, 5}, {3, 9000}} {
		for _, alpha := range fixture.Orders {
			n, m := shape[0], shape[1]
			w, p, other := fixture.Random(r, n, m), fixture.Weights(r, n), fixture.Weights(r, n)
			f, at := fixture.Function(t, w, alpha, p)
			f.Score(at, nil, nil)
			direction := make([]float64, n)
			kernel.AddScaled(direction, other, -1, p)
			along := func(h float64) float64 {
				moved := make([]float64, n)
				kernel.AddScaled(moved, p, h, direction)
				return fixture.Information(w, moved, alpha)
			}
			const h = 0.002
			what := fmt.Sprintf("of %d×%d at α = %v", n, m, alpha)
			fixture.Near(t, "the value "+what, at.Value, along(0), 1e-11)

			gradient := make([]float64, n)
			f.Gradient(gradient, at)
			slope := kernel.Dot(gradient, direction)
			fixture.Near(t, "the slope "+what, slope, (8*(along(h)-along(-h))-along(2*h)+along(-2*h))/(12*h), 1e-7)

			weights, sums := make([]float64, m), make([]float64, m)
			f.Curvature(weights, at)
			f.Channel.Run(channel.Pass{Rows: at.Rows, Weights: direction, Sum: sums})
			kernel.Mul(weights, weights, sums)
			bend := -kernel.Dot(weights, sums) - (alpha-1)/alpha*slope*slope
			fixture.Near(t, "the curvature "+what, bend, (along(h)-2*along(0)+along(-h))/(h*h), 1e-3*math.Abs(bend)+1e-6)
		}
	}
}

func TestPricingAgreesWithAPointOnAllRows(t *testing.T) {
	const n, background, near = 12, 0.01, 0.5
	r := rand.New(rand.NewPCG(2, 1))
	for _, alpha := range fixture.Orders {
		w := fixture.Random(r, n, 6)
		some := &objective.Point{Rows: []int32{1, 4, 5}, Weights: fixture.Weights(r, 3), Background: background}
		all := slices.Repeat([]float64{background / n}, n)
		for i, x := range some.Rows {
			all[x] += some.Weights[i]
		}
		f, whole := fixture.Function(t, w, alpha, all)
		f.Score(whole, nil, nil)
		reducedCosts := make([]float64, n)
		f.Gradient(reducedCosts, whole)

		f.Evaluate(some)
		sameSums := *some
		sameSums.Mean = whole.Mean * math.Exp(f.E*(whole.LogZ-some.LogZ))
		pricing := f.Price(some, f.Lagrangian(&sameSums, nil, nil), near, 0)
		fixture.Near(t, "the value", some.Value, fixture.Information(w, all, alpha), 1e-12)
		fixture.Near(t, "the best reduced cost", pricing.Maximum.ReducedCost, slices.Max(reducedCosts), 1e-12)
		for x, reducedCost := range reducedCosts {
			if slices.Contains(pricing.Rows, int32(x)) != (reducedCost > -near*slices.Max(reducedCosts)) {
				t.Errorf("α = %v: the offers are %v for the merits %v", alpha, pricing.Rows, reducedCosts)
			}
		}
	}
}
