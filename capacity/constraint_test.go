package capacity_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	bm "github.com/alphacap/alphacap/internal/bigmath"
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

// exactMean is Σ p·(cost − budget), and the same of the magnitudes.
func exactMean(p []float64, c capacity.Constraint) (mean, size float64) {
	sum := bm.New(0)
	for x, weight := range exactDistribution(p) {
		if p[x] > 0 {
			term := bm.Mul(weight, bm.Sub(bm.New(c.Cost[x]), bm.New(c.Budget)))
			sum, size = bm.Add(sum, term), size+math.Abs(bm.Float(term))
		}
	}
	return bm.Float(sum), size
}

// checkConstrainedProof follows the documentation of Constraint.
func checkConstrainedProof(t *testing.T, w [][]float64, constraints []capacity.Constraint, result *capacity.Result) {
	t.Helper()
	o := newOracle(w, result.Alpha)
	if achieved := o.sibson(result.Input); achieved+1e-22 < result.Lower {
		t.Errorf("the input achieves %v, below %v", achieved, result.Lower)
	}
	e, gains := result.Alpha-1, o.divergences(result.Output)
	if e == 0 {
		e = 1e-100
	}
	// This check is in float64, so each row's gain has a doubt.
	for x := range gains {
		gains[x] = math.Expm1(e*(gains[x]-result.Capacity)) / e
		gains[x] -= 1e-15 * (1 + math.Abs(e)) * min(math.Abs(gains[x]), 1e300)
	}
	for j, c := range constraints {
		multiplier := result.Multipliers[j]
		if mean, size := exactMean(result.Input, c); !c.Equal && (mean > 0 || !(multiplier >= 0)) || c.Equal && math.Abs(mean) > 1e-12*(size+math.Abs(c.Budget)) {
			t.Errorf("constraint %d is off by %v, with the multiplier %v", j, mean, multiplier)
		}
		for x, cost := range c.Cost {
			charge := multiplier * (cost - c.Budget)
			gains[x] -= charge + 1e-15*math.Abs(charge)
			if math.IsInf(cost, 1) || math.IsInf(charge, 1) {
				gains[x] = math.Inf(-1)
			}
		}
	}
	if proven := result.Capacity + math.Log1p(e*slices.Max(gains))/e; !(proven <= result.Upper+1e-15) {
		t.Errorf("the multipliers prove %.16g, not %.16g", proven, result.Upper)
	}
}

func meanCost(p, cost []float64) (sum float64) {
	for x := range p {
		sum += p[x] * cost[x]
	}
	return sum
}

// randomConstraints can all be met, because their budgets lie a little above the costs of one input distribution.
func randomConstraints(r *rand.Rand, n int) (constraints []capacity.Constraint) {
	witness := plainTilt(randomWeights(r, n), 30*r.Float64())
	for range 1 + r.IntN(3) {
		cost, scale := randomWeights(r, n), math.Pow(10, 8*r.Float64()-4)
		for x := range cost {
			cost[x] *= scale
		}
		constraints = append(constraints, capacity.Constraint{Cost: cost, Budget: meanCost(witness, cost) * (1 + 0.01*r.Float64())})
	}
	return constraints
}

func TestConstrainedProofsHold(t *testing.T) {
	trials(t, 150, func(t *testing.T, r *rand.Rand) {
		n, alpha := 1+size(r, 200), randomOrder(r)
		w := randomRows(r, n, size(r, 12))
		options := &capacity.Options{Constraints: randomConstraints(r, n)}
		checkConstrainedProof(t, w, options.Constraints, solve(t, channel(w), alpha, options))
	})
}

// awkwardConstraints has equalities, slivers, costs of any scale, and inputs that are forbidden or all but.
func awkwardConstraints(r *rand.Rand, n int, alpha float64) (constraints []capacity.Constraint) {
	witness := plainTilt(randomWeights(r, n), 3*r.Float64())
	barred := r.IntN(n/3+1) * r.IntN(2)
	clear(witness[:barred])
	witness = plainTilt(witness, 1)
	for j := range 1 + r.IntN(min(3, n-barred-1)) {
		cost, scale := randomWeights(r, n), []float64{1, 1, 1, 1e-300, 1e-20, 1e280}[r.IntN(6)]
		for x := range cost {
			cost[x] *= scale
		}
		mean := meanCost(witness, cost)
		switch kind := r.IntN(4); {
		case kind == 0:
			constraints = append(constraints, capacity.Constraint{Cost: cost, Budget: mean, Equal: true})
		case kind == 1 && j == 0:
			negated := make([]float64, n)
			for x := range cost {
				negated[x] = -cost[x]
			}
			width := mean * math.Pow(10, -2-8*r.Float64())
			return []capacity.Constraint{{Cost: cost, Budget: mean + width}, {Cost: negated, Budget: -mean}}
		default:
			costly := []float64{math.Inf(1), 1e6 * scale, 1e15 * scale, min(1e60*scale, 1e300)}
			if alpha < 8 { // above, a weight too small for float64 would count
				costly = append(costly, 1e300)
			}
			for x := range barred {
				cost[x] = costly[r.IntN(len(costly))]
			}
			constraints = append(constraints, capacity.Constraint{Cost: cost, Budget: mean * (1 + 0.1*r.Float64())})
		}
	}
	return constraints
}

func TestAwkwardConstraintsLeaveNoWideGap(t *testing.T) {
	trials(t, 300, solveUnderAwkwardConstraints)
	rare := map[string]uint64{"a slack limit bars a row": 5267, "a small order": 8912}
	for name, seed := range rare {
		t.Run(name, func(t *testing.T) { solveUnderAwkwardConstraints(t, rand.New(rand.NewPCG(seed, 1))) })
	}
}

func solveUnderAwkwardConstraints(t *testing.T, r *rand.Rand) {
	n, alpha := 2+size(r, 30), randomOrder(r)
	w := randomRows(r, n, 1+size(r, 12))
	options := &capacity.Options{Constraints: awkwardConstraints(r, n, alpha), Tolerance: math.Pow(10, -9-float64(r.IntN(6)))}
	if r.IntN(3) == 0 {
		options.Constraints = randomConstraints(r, n)
	}
	result, err := capacity.Compute(t.Context(), channel(w), alpha, options)
	if result == nil {
		t.Fatal(err)
	}
	checkConstrainedProof(t, w, options.Constraints, result)
	if gap := result.Upper - result.Lower; gap > 1e-9 {
		t.Errorf("α = %v: %v with a gap of %v after %d iterations", alpha, err, gap, result.Iterations)
	}
}

func TestEqualitiesOnTheSymmetricChannel(t *testing.T) {
	w := [][]float64{{0.9, 0.1}, {0.1, 0.9}}
	for _, share := range []float64{0, 1e-9, 0.1, 0.5, 0.8, 1} {
		for _, alpha := range []float64{0.05, 1, 2, 100, math.Inf(1)} {
			want := newOracle(w, alpha).sibson([]float64{1 - share, share})
			equal := capacity.Constraint{Cost: []float64{0, 1}, Budget: share, Equal: true}
			for name, constraints := range map[string][]capacity.Constraint{
				"an equality": {equal}, "it twice": {equal, equal},
				"two opposites": {{Cost: []float64{0, 1}, Budget: share}, {Cost: []float64{0, -1}, Budget: -share}},
			} {
				r := solve(t, channel(w), alpha, &capacity.Options{Constraints: constraints})
				encloses(t, name, r, want-1e-16, want+1e-16)
				near(t, "the share of ones", r.Input[1], share, 1e-14)
			}
		}
	}
	r := solve(t, channel(w), 1, &capacity.Options{Constraints: []capacity.Constraint{{Cost: []float64{0, 1}, Budget: 0.75, Equal: true}}})
	near(t, "the multiplier", r.Multipliers[0], -0.8*math.Log(0.7/0.3), 1e-5)
	beyond := &capacity.Options{Constraints: []capacity.Constraint{{Cost: []float64{0, 1}, Budget: 2, Equal: true}}}
	expectError(t, failure(capacity.Compute(t.Context(), channel(w), 1, beyond)), capacity.ErrInfeasible, "costs at most 1")
}

func TestATightToleranceKeepsTheBestPoint(t *testing.T) {
	w, options := [][]float64{{0.9, 0.1}, {0.1, 0.9}}, limited([]float64{0, 1}, 0.1)
	want := newOracle(w, 2).sibson([]float64{0.9, 0.1})
	for _, options.Tolerance = range []float64{1e-13, 1e-30} {
		r, _ := capacity.Compute(t.Context(), channel(w), 2, options)
		encloses(t, "the capacity", r, want-1e-16, want+1e-16)
		near(t, "the gap", r.Upper-r.Lower, 0, 1e-13)
	}
}

func TestInfiniteCostsAndBudgets(t *testing.T) {
	ch, inf := channel([][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}), math.Inf(1)
	encloses(t, "one input forbidden", solve(t, ch, 1, limited([]float64{0, inf, 1}, 1)), math.Ln2, math.Ln2)
	encloses(t, "no limit", solve(t, ch, 1, limited([]float64{0, inf, 1}, inf)), math.Log(3), math.Log(3))
	for _, costly := range []float64{1e15, 1e100, 1e300, inf} {
		r := solve(t, ch, 1, limited([]float64{0, costly, 1}, 0.25))
		encloses(t, "one input too costly", r, binaryEntropy(0.25), binaryEntropy(0.25)+1e-12)
	}
	expectError(t, failure(capacity.Compute(t.Context(), ch, 1, limited([]float64{inf, inf, inf}, 1))), capacity.ErrInfeasible, "forbidden")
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

func TestBudgetCurveMatchesColdSolves(t *testing.T) {
	trials(t, 20, func(t *testing.T, r *rand.Rand) {
		n, alpha := 2+size(r, 300), randomOrder(r)
		ch, cost := channel(randomRows(r, n, size(r, 60))), randomWeights(r, n)
		low, high := slices.Min(cost), slices.Max(cost)
		budgets := []float64{(low + high) / 2, low, high, 0.9*low + 0.1*high, (low + high) / 2, 0.7*low + 0.3*high}
		options := &capacity.Options{Constraints: []capacity.Constraint{{Cost: cost, Budget: math.Inf(1)}, {Cost: cost, Equal: r.IntN(2) == 0}}}
		for i, result := range must(capacity.BudgetCurve(t.Context(), ch, alpha, 1, budgets, options)) {
			one := &capacity.Options{Constraints: []capacity.Constraint{{Cost: cost, Budget: budgets[i], Equal: options.Constraints[1].Equal}}}
			cold := solve(t, ch, alpha, one)
			encloses(t, "a point", result, cold.Lower, cold.Upper)
		}
		if options.Constraints[1].Budget != 0 {
			t.Error("the caller's constraint has changed")
		}
	})
	ch := channel([][]float64{{1, 0}, {0, 1}})
	expectError(t, failure(capacity.BudgetCurve(t.Context(), ch, 1, 1, []float64{1}, limited([]float64{1, 2}, 0))), capacity.ErrArgument, "constraint 1")
	expectError(t, failure(capacity.BudgetCurve(t.Context(), ch, 1, 0, []float64{2, 0.5}, limited([]float64{1, 2}, 0))), capacity.ErrInfeasible, "budget is 0.5")
	expectError(t, failure(capacity.BudgetCurve(t.Context(), ch, 1, 0, []float64{2, math.NaN()}, limited([]float64{1, 2}, 0))), capacity.ErrArgument, "NaN")
}
