package capacity_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func augustin(constraints ...capacity.Constraint) *capacity.Options {
	return &capacity.Options{Information: capacity.InformationAugustin, Constraints: constraints}
}

func confirmAugustin(t *testing.T, w [][]float64, alpha float64, constraints ...capacity.Constraint) *capacity.Result {
	t.Helper()
	r := converge(t, channel(w), alpha, augustin(constraints...))
	confirm(t, w, r, constraints...)
	if r.Information != capacity.InformationAugustin {
		t.Errorf("the result's information is %v", r.Information)
	}
	return r
}

var tenthFlipped = [][]float64{{0.9, 0.1}, {0.1, 0.9}}

// The values come from an independent NumPy solver, checked in 80-bit arithmetic.
func TestAugustinReferenceValues(t *testing.T) {
	paper := [][]float64{
		{0.6, 0.1, 0.1, 0.1, 0.1}, {0.1, 0.6, 0.1, 0.1, 0.1}, {0.231, 0.231, 0.066, 0.179, 0.292},
		{0.161, 0.341, 0.226, 0.226, 0.046}, {0.341, 0.161, 0.226, 0.046, 0.226},
	}
	for i, alpha := range []float64{0.3, 0.5, 2, 4} {
		fifth := atMost(0.2, 0, 1)
		near(t, "binary", confirmAugustin(t, tenthFlipped, alpha, fifth).Capacity, []float64{0.0927840958, 0.1486939072, 0.3254395719, 0.3623476993}[i], 2e-9)
		near(t, "Sibson's", solveAndConfirm(t, tenthFlipped, alpha, []capacity.Constraint{fifth}).Capacity, []float64{0.0858339482, 0.1369658551, 0.3953008301, 0.4982963857}[i], 2e-9)
		near(t, "binding", confirmAugustin(t, paper, alpha, atMost(1.5, 4, 3, 2, 1, 0)).Capacity, []float64{0.0494337406, 0.0814322253, 0.2699797723, 0.3890968996}[i], 2e-9)
		slack := []float64{0.0687500696, 0.1109885743, 0.3232499441, 0.4688985253}[i]
		near(t, "slack", confirmAugustin(t, paper, alpha, atMost(3.9, 4, 3, 2, 1, 0)).Capacity, slack, 2e-9)
		near(t, "vacuous", confirmAugustin(t, paper, alpha, atMost(4, 4, 3, 2, 1, 0)).Capacity, slack, 2e-9)
		near(t, "unconstrained", confirmAugustin(t, paper, alpha).Capacity, slack, 2e-9)
	}
}

func grid(count int, reach float64) []float64 {
	points := make([]float64, count)
	for i := range points {
		points[i] = reach * (2*float64(i)/float64(count-1) - 1)
	}
	return points
}

func tabulate(xs, ys []float64, f func(x, y float64) float64) (table [][]float64) {
	for _, x := range xs {
		table = append(table, mapped(ys, func(y float64) float64 { return f(x, y) }))
	}
	return table
}

func mapped(xs []float64, f func(float64) float64) (ys []float64) {
	for _, x := range xs {
		ys = append(ys, f(x))
	}
	return ys
}

func squared(x, y float64) float64 { return (x - y) * (x - y) }

func TestAugustinCapacityOfGaussianNoise(t *testing.T) {
	const power = 4
	inputs := grid(641, 16)
	w := tabulate(inputs, grid(241, 24), func(x, y float64) float64 { return math.Exp(-squared(x, y) / 2) })
	limit := atMost(power, mapped(inputs, func(x float64) float64 { return x * x })...)
	known := map[float64]float64{0.25: 0.4205413573, 0.5: 0.6225719238, 2: 0.9533704454, 4: 1.0666672156}
	for _, alpha := range []float64{0.05, 0.25, 0.5, 0.99, 2, 4, 20} {
		t.Run(fmt.Sprint(alpha), func(t *testing.T) {
			b := power/2 - 1/(2*alpha)
			theta := 1 + b + math.Sqrt(b*b+power)
			v := alpha*theta + 1 - alpha
			want := math.Log(theta)/2 + math.Log(theta/v)/(2*(alpha-1)) + alpha*power/(2*v)
			if value, listed := known[alpha]; listed {
				near(t, "the closed form", want, value, 1e-10)
			}
			r := confirmAugustin(t, w, alpha, limit)
			near(t, "the capacity", r.Capacity, want, 2e-9)
			near(t, "the multiplier", r.Multipliers[0], alpha/(2*v), 1e-5)
		})
	}
}

// On a noiseless channel Augustin's information is the entropy at every order.
func TestAugustinCapacityWithoutNoise(t *testing.T) {
	for _, alpha := range []float64{0.05, 0.7, 1, 1 + 1e-9, 1.02, 3, 20} {
		encloses(t, "h(0.2)", confirmAugustin(t, noiseless(2), alpha, atMost(0.2, 0, 1)), binaryEntropy(0.2)-1e-15, binaryEntropy(0.2)+1e-15)
		encloses(t, "log 2", confirmAugustin(t, noiseless(2), alpha, atMost(0.7, 0, 1)), math.Ln2, math.Ln2)
	}
}

// augustinOrder covers 0.05 to 20, with extra attention at the ends and near 1.
func augustinOrder(r *rand.Rand) float64 {
	switch r.IntN(10) {
	case 0:
		return []float64{0.05, 20}[r.IntN(2)]
	case 1:
		return 1 + math.Copysign(math.Pow(10, -1-11*r.Float64()*r.Float64()), r.NormFloat64())
	}
	return math.Pow(20, 2*r.Float64()-1)
}

func awkwardAtAnyOrder(r *rand.Rand, n int) []capacity.Constraint {
	return awkwardConstraints(r, n, 20)
}

func proveAugustin(t *testing.T, r *rand.Rand, constraints func(r *rand.Rand, n int) []capacity.Constraint) {
	n, alpha := 2+size(r, 120), augustinOrder(r)
	w := randomRows(r, n, 1+size(r, 40))
	if r.IntN(8) == 0 {
		w = noiseless(n)
	}
	confirmAugustin(t, w, alpha, constraints(r, n)...)
}

func TestAugustinProofsHold(t *testing.T) {
	for name, constraints := range map[string]func(r *rand.Rand, n int) []capacity.Constraint{
		"budgets": randomConstraints,
		"uneven":  unevenConstraints,
		"awkward": awkwardAtAnyOrder,
		"degenerate": func(r *rand.Rand, n int) []capacity.Constraint {
			list, _ := degenerateConstraints(r, n)
			return list
		},
	} {
		t.Run(name, func(t *testing.T) {
			trials(t, 50, func(t *testing.T, r *rand.Rand) { proveAugustin(t, r, constraints) })
		})
	}
}

// These optima are flat, have very costly rows, and have more rows than outputs. Woodbury's identity alone cannot close their gaps.
func TestAugustinAtHighOrdersOnFlatOptima(t *testing.T) {
	for _, seed := range []uint64{20422, 20737, 23601} {
		proveAugustin(t, rand.New(rand.NewPCG(seed, 1)), awkwardAtAnyOrder)
	}
}

func TestAugustinBoundsHoldWhenCutShort(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		n := 2 + size(r, 60)
		w, options := randomRows(r, n, 1+size(r, 20)), augustin(randomConstraints(r, n)...)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		last := r.IntN(8)
		if r.IntN(2) == 0 {
			options.MaxIterations = 1 + last
		} else if last == 0 {
			cancel()
		}
		options.Observer = func(p capacity.Progress) {
			if p.Iteration > last {
				cancel()
			}
		}
		result, _ := capacity.Compute(ctx, channel(w), min(randomOrder(r), 1e4), options)
		confirm(t, w, result, options.Constraints...)
	})
}

func TestAugustinCombinesWithEveryForm(t *testing.T) {
	trials(t, 1, func(t *testing.T, r *rand.Rand) {
		for _, inputs := range []int{4, 18} {
			s := square{factor: wholeRows(r, inputs, 3)}
			s.w = multiplied(s.factor, s.factor)
			forms, constraints := s.forms(t), s.constraints(r)
			for _, kind := range slices.Sorted(maps.Keys(constraints)) {
				alpha, options := []float64{0.4, 1.01, 3, 9}[r.IntN(4)], augustin(constraints[kind]...)
				want := converge(t, channel(s.w), alpha, options)
				for _, form := range slices.Sorted(maps.Keys(forms)) {
					start, started := withStart(t, r, *options, want)
					t.Run(fmt.Sprintf("%d inputs, %s, %s, α=%v, %s", len(s.w), form, kind, alpha, start), func(t *testing.T) {
						checkCell(t, s.w, forms[form], started, must(forms[form](alpha, options)).Method, want)
					})
				}
			}
		}
	})
}

func TestAugustinCurves(t *testing.T) {
	trials(t, 5, func(t *testing.T, r *rand.Rand) {
		n := 2 + size(r, 60)
		w, cost := randomRows(r, n, 1+size(r, 20)), randomWeights(r, n)
		low, high := slices.Min(cost), slices.Max(cost)
		budgets := mapped(grid(7, 1), func(s float64) float64 { return low + (high-low)*(s+1)/2 })
		for i, result := range must(capacity.BudgetCurve(t.Context(), channel(w), augustinOrder(r), 0, budgets, augustin(atMost(0, cost...)))) {
			confirm(t, w, result, atMost(budgets[i], cost...))
		}
		limit := atMost(budgets[1], cost...)
		for _, result := range must(capacity.Curve(t.Context(), channel(w), []float64{0.1, 0.5, 0.6, 0.7, 1, 2, 10}, augustin(limit))) {
			confirm(t, w, result, limit)
		}
	})
}

func TestAugustinInABatch(t *testing.T) {
	for _, r := range must(capacity.ComputeBatch(t.Context(), []*capacity.Channel{channel(tenthFlipped), channel(tenthFlipped)}, 2, augustin())) {
		if r.Information != capacity.InformationAugustin {
			t.Errorf("the information is %v", r.Information)
		}
	}
}

func TestConstantCompositionExponents(t *testing.T) {
	found := must(capacity.ErrorExponents(t.Context(), channel(tenthFlipped), []float64{0.05, 0.15, 0.2}, augustin(atMost(0.2, 0, 1))))
	for i, e := range found {
		near(t, "sphere packing", e.SpherePacking.Value, []float64{0.1078486163, 0.0195232757, 0.0042960142}[i], 3e-9)
		near(t, "random coding", e.RandomCoding.Value, []float64{0.0986939072, 0.0195232757, 0.0042960142}[i], 3e-9)
	}
	// Without noise, no rate below the entropy has any error, and above it correct decoding falls with their difference.
	edge := binaryEntropy(0.2)
	found = must(capacity.ErrorExponents(t.Context(), channel(noiseless(2)), []float64{edge - 0.01, edge + 0.1}, augustin(atMost(0.2, 0, 1))))
	near(t, "sphere packing", found[0].SpherePacking.Value, math.Inf(1), 0)
	if e := found[1].CorrectDecoding; !e.Truncated || math.Abs(e.Value+0.1*e.Rho) > 1e-8 || e.Rho > -0.9 {
		t.Errorf("correct decoding is %+v, want 0.1·|ρ|, truncated near ρ = −1", e)
	}
}
