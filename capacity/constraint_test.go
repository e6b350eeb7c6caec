package capacity_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func limited(cost []float64, budget float64) *capacity.Options {
	return &capacity.Options{Constraints: []capacity.Constraint{{Cost: cost, Budget: budget}}}
}

func TestConstrainedSymmetricChannel(t *testing.T) {
	const eps = 0.1
	w := [][]float64{{1 - eps, eps}, {eps, 1 - eps}}
	for _, budget := range []float64{0, 1e-9, 0.01, 0.2, 0.4999, 0.5, 0.8, 1, 7} {
		p := min(budget, 0.5)
		ones := p*(1-eps) + (1-p)*eps
		r, want := solve(t, channel(w), 1, limited([]float64{0, 1}, budget)), binaryEntropy(ones)-binaryEntropy(eps)
		encloses(t, "the capacity", r, want-1e-15, want+1e-15)
		if near(t, "the capacity", r.Capacity, want, 1e-9); budget >= 0.01 {
			near(t, "the multiplier", r.Multipliers[0], (1-2*eps)*math.Log((1-ones)/ones), 1e-4)
		}
		for _, alpha := range []float64{0.05, 0.99, 3, 100} {
			want = newOracle(w, alpha).sibson([]float64{1 - p, p})
			encloses(t, "the capacity", solve(t, channel(w), alpha, limited([]float64{0, 1}, budget)), want-1e-15, want+1e-15)
		}
	}
}

func TestGaussianChannelUnderAveragePower(t *testing.T) {
	const n, peak = 401, 14.0
	ch, power := generated(t, "gaussian:401,500,14"), make([]float64, n)
	for x := range power {
		power[x] = math.Pow(-peak+2*peak*float64(x)/(n-1), 2)
	}
	for _, budget := range []float64{0.5, 1, 4} {
		r := solve(t, ch, 1, limited(power, budget))
		near(t, "the capacity", r.Capacity, 0.5*math.Log1p(budget), 1e-8)
		near(t, "the multiplier", r.Multipliers[0], 0.5/(1+budget), 1e-5)
	}
}

func TestConstrainedProofsHold(t *testing.T) {
	trials(t, 150, func(t *testing.T, r *rand.Rand) {
		n, alpha := 1+size(r, 200), randomOrder(r)
		w := randomRows(r, n, size(r, 12))
		// Budgets a little above the costs of one input distribution can all be met.
		witness, options := plainTilt(randomWeights(r, n), 30*r.Float64()), &capacity.Options{}
		mean := func(p, cost []float64) (sum float64) {
			for x := range p {
				sum += p[x] * cost[x]
			}
			return sum
		}
		for range 1 + r.IntN(3) {
			cost, scale := randomWeights(r, n), math.Pow(10, 8*r.Float64()-4)
			for x := range cost {
				cost[x] *= scale
			}
			options.Constraints = append(options.Constraints, capacity.Constraint{Cost: cost, Budget: mean(witness, cost) * (1 + 0.01*r.Float64())})
		}
		result, o := solve(t, channel(w), alpha, options), newOracle(w, alpha)
		if achieved := o.sibson(result.Input); achieved+1e-22 < result.Lower {
			t.Errorf("the input achieves %v, below %v", achieved, result.Lower)
		}
		e, gains := alpha-1, o.divergences(result.Output)
		if alpha == 1 {
			e = 1e-100
		}
		for x := range gains {
			gains[x] = math.Expm1(e*(gains[x]-result.Capacity)) / e
		}
		for j, c := range options.Constraints {
			if mean(result.Input, c.Cost) > c.Budget*(1+1e-14) || !(result.Multipliers[j] >= 0) {
				t.Errorf("constraint %d is broken, or has the multiplier %v", j, result.Multipliers[j])
			}
			for x := range gains {
				gains[x] -= result.Multipliers[j] * (c.Cost[x] - c.Budget)
			}
		}
		if proven := result.Capacity + math.Log1p(e*slices.Max(gains))/e; !(proven <= result.Upper+1e-14) {
			t.Errorf("the multipliers prove %.16g, not %.16g", proven, result.Upper)
		}
	})
}

func TestBudgetAtTheLeastCostKeepsOnlyTheCheapestInputs(t *testing.T) {
	w := [][]float64{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}}
	for _, ch := range []*capacity.Channel{channel(w), sparseForm(w)} {
		for _, alpha := range []float64{0.5, 1, 20, math.Inf(1)} {
			r := solve(t, ch, alpha, limited([]float64{2, 3, 2}, 2))
			encloses(t, "two clean inputs", r, math.Ln2, math.Ln2)
			if allNear(t, "the input", r.Input, []float64{0.5, 0, 0.5}, 1e-9); !math.IsInf(r.Multipliers[0], 1) {
				t.Errorf("the multiplier is %v", r.Multipliers[0])
			}
		}
		// Leakage counts every input that has any weight.
		encloses(t, "leakage", solve(t, ch, math.Inf(1), limited([]float64{2, 3, 2}, 2.001)), math.Log(3), math.Log(3))
	}
}

func TestInfeasibleBudgets(t *testing.T) {
	ch := channel([][]float64{{1, 0}, {0, 1}})
	expectError(t, failure(capacity.Compute(t.Context(), ch, 1, limited([]float64{2, 3}, 1))), capacity.ErrInfeasible, "costs at least 2")
	both := []capacity.Constraint{{Cost: []float64{0, 1}, Budget: 0.4}, {Cost: []float64{1, 0}, Budget: 0.4}}
	expectError(t, failure(capacity.Compute(t.Context(), ch, 1, &capacity.Options{Constraints: both})), capacity.ErrInfeasible, "all 2 constraints")
	// Only the even input meets these three, and no two of them make an equality.
	var thirds []capacity.Constraint
	for _, cost := range [][]float64{{3, 0, 0}, {0, 3, 0}, {0, 0, 3}} {
		thirds = append(thirds, capacity.Constraint{Cost: cost, Budget: 1})
	}
	expectError(t, failure(capacity.Compute(t.Context(), generated(t, "random:3,3,1"), 1, &capacity.Options{Constraints: thirds})), capacity.ErrInfeasible, "only exactly")
}

// The first channel is noiseless, so by symmetry inputs of equal cost get equal weight.
func TestConstraintsAtSmallOrders(t *testing.T) {
	for _, spec := range []string{"deletion:7,7", "band:262,528,3,1", "scatter:300,166,4,1"} {
		ch := generated(t, spec)
		n, _ := ch.Dims()
		cost := make([]float64, n)
		for x := n / 4; x < n; x++ {
			cost[x] = 1
		}
		r := solve(t, ch, 0.01, limited(cost, 0.1))
		if spec == "deletion:7,7" {
			want := newOracle(rowsOf(ch), 0.01).sibson(slices.Concat(slices.Repeat([]float64{0.9 / 32}, 32), slices.Repeat([]float64{0.1 / 96}, 96)))
			encloses(t, spec, r, want-1e-14, want+1e-14)
		}
	}
}
