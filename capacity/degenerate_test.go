package capacity_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func atMost(budget float64, cost ...float64) capacity.Constraint {
	return capacity.Constraint{Cost: cost, Budget: budget}
}

func exactly(budget float64, cost ...float64) capacity.Constraint {
	return capacity.Constraint{Cost: cost, Budget: budget, Equal: true}
}

func scaledCosts(factor float64, cost []float64) (scaled []float64) {
	for _, c := range cost {
		scaled = append(scaled, factor*c)
	}
	return scaled
}

func noiseless(n int) (w [][]float64) {
	for x := range n {
		w = append(w, make([]float64, n))
		w[x][x] = 1
	}
	return w
}

func solveAndConfirm(t *testing.T, w [][]float64, alpha float64, constraints []capacity.Constraint) *capacity.Result {
	t.Helper()
	r := converge(t, channel(w), alpha, &capacity.Options{Constraints: constraints})
	confirm(t, w, r, constraints...)
	return r
}

// shares limits the weight of each of the first inputs.
func shares(n int, equal bool, budgets ...float64) (constraints []capacity.Constraint) {
	for x, budget := range budgets {
		constraints = append(constraints, capacity.Constraint{Cost: noiseless(n)[x], Budget: budget, Equal: equal})
	}
	return constraints
}

func TestConstraintsThatLeaveOneInput(t *testing.T) {
	thirtieths, tenth := slices.Repeat([]float64{1.0 / 30}, 30), 0.1
	for name, c := range map[string]struct {
		constraints []capacity.Constraint
		input       []float64
	}{
		"shares":            {shares(2, true, 0.3, 0.7), []float64{0.3, 0.7}},
		"shares of two":     {shares(3, true, 0.3, 0.7), []float64{0.3, 0.7, 0}},
		"shares just over":  {shares(3, true, 0.1, 0.9), []float64{0.1, 0.9, 0}},
		"caps":              {shares(3, false, 0.25, 0.25, 0.5), []float64{0.25, 0.25, 0.5}},
		"caps just under":   {shares(2, false, 0.3, 0.7), []float64{0.3, 0.7}},
		"thirds":            {[]capacity.Constraint{atMost(1, 3, 0, 0), atMost(1, 0, 3, 0), atMost(1, 0, 0, 3)}, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3}},
		"30 caps":           {shares(30, false, thirtieths...), thirtieths},
		"30 shares":         {shares(30, true, thirtieths...), thirtieths},
		"floors":            {[]capacity.Constraint{atMost(-0.3, -1, 0, 0), atMost(-0.7, 0, -1, 0)}, []float64{0.3, 0.7, 0}},
		"no variance":       {[]capacity.Constraint{exactly(1, 0, 1, 2), exactly(1, 0, 1, 4)}, []float64{0, 1, 0}},
		"a rounded square":  {[]capacity.Constraint{exactly(tenth, 0, tenth, 1), atMost(0.01, 0, tenth*tenth, 1)}, []float64{0, 1, 0}},
		"at the least cost": {[]capacity.Constraint{exactly(0.01, tenth*tenth, 0, 1), atMost(0, 0, 1, 1)}, []float64{1, 0, 0}},
		"a rare input":      {[]capacity.Constraint{atMost(1e-9, 0, 1), atMost(-1e-9, 0, -1)}, []float64{1 - 1e-9, 1e-9}},
	} {
		t.Run(name, func(t *testing.T) {
			n := len(c.input)
			for _, w := range [][][]float64{noiseless(n), randomRows(rand.New(rand.NewPCG(1, 1)), n, 4)} {
				for _, alpha := range []float64{0.05, 1, 2, 100, math.Inf(1)} {
					r, want := solveAndConfirm(t, w, alpha, c.constraints), newOracle(w, alpha).sibson(c.input)
					encloses(t, "the capacity", r, want-1e-15, want+1e-15)
					allNear(t, "the input", r.Input, c.input, 1e-13)
				}
			}
		})
	}
}

func TestRedundantConstraintsChangeNothing(t *testing.T) {
	half := exactly(0.5, 0, 1, 2)
	// On a noiseless channel the weights are as 1, r and r², where 3r² + r = 1.
	ratio := (math.Sqrt(13) - 1) / 6
	want := math.Log(1+ratio+ratio*ratio) - math.Log(ratio)/2
	for _, redundant := range []capacity.Constraint{atMost(1, 0, 2, 4), atMost(1+1e-13, 0, 2, 4), atMost(1+1e-9, 0, 2, 4), atMost(-1.5, 0, -3, -6), exactly(1.5, 2, 1, 0), exactly(1000.15, 1000.1, 1000.2, 1000.3)} {
		for _, constraints := range [][]capacity.Constraint{{half, redundant}, {redundant, half}} {
			near(t, "the capacity", solveAndConfirm(t, noiseless(3), 1, constraints).Capacity, want, 1e-9)
		}
	}
}

func TestCapsThatLeaveASliver(t *testing.T) {
	for room := 1e-16; room < 1e-3; room *= 2 {
		for _, alpha := range []float64{0.1, 1, 5} {
			want := newOracle(noiseless(3), alpha).sibson([]float64{0.25, 0.25, 0.5})
			near(t, "the capacity", solveAndConfirm(t, noiseless(3), alpha, shares(3, false, 0.25, 0.25, 0.5+room)).Capacity, want, 1e-9)
			solveAndConfirm(t, noiseless(3), alpha, []capacity.Constraint{exactly(0.5, 0, 1, 2), atMost(1+room, 0, 2, 4)})
		}
	}
}

func TestConstraintsThatJustMissAreInfeasible(t *testing.T) {
	for _, miss := range []float64{1e-13, 1e-9, 0.01} {
		for _, constraints := range [][]capacity.Constraint{
			shares(3, false, 0.25, 0.25, 0.5-miss), shares(3, true, 0.3, 0.7+miss), shares(3, true, 0.25, 0.25, 0.5-miss), shares(3, true, 0.25, 0.25, 0.5+miss),
			{exactly(0.5, 0, 1, 2), atMost(1-miss, 0, 2, 4)}, {exactly(1, 0, 1, 2), exactly(1-miss, 0, 1, 4)}, {atMost(0, 0, 1, 1), atMost(1-miss, 1, 0, 2)},
		} {
			expectError(t, failure(capacity.Compute(t.Context(), channel(noiseless(3)), 1, &capacity.Options{Constraints: constraints})), capacity.ErrInfeasible, "at once")
		}
	}
}

// degenerateConstraints are met by the witness, to rounding. Some are combinations of the
// others, which may also charge for inputs that the witness leaves out.
func degenerateConstraints(r *rand.Rand, n int) (constraints []capacity.Constraint, witness []float64) {
	witness, whole := randomWeights(r, n), r.IntN(2) == 0
	unused := r.IntN(n) * r.IntN(2)
	clear(witness[:unused])
	witness = plainTilt(witness, 1)
	number := func() float64 {
		if whole {
			return float64(r.IntN(4))
		}
		return r.Float64()
	}
	add := func(cost []float64, equal bool, room float64) {
		budget := min(max(meanCost(witness, cost), slices.Min(cost[unused:])), slices.Max(cost[unused:]))
		constraints = append(constraints, capacity.Constraint{Cost: cost, Budget: budget + room, Equal: equal})
	}
	for range 1 + r.IntN(2) {
		closing := slices.Repeat([]float64{number()}, n)
		for range 1 + r.IntN(3) {
			cost, weight := make([]float64, n), 0.5+number()
			for x := range cost {
				cost[x] = number()
				closing[x] -= weight * cost[x]
			}
			add(cost, r.IntN(2) == 0, 0)
		}
		for x := range unused * r.IntN(2) {
			closing[x] += 0.1 * float64(r.IntN(20))
		}
		add(scaledCosts(math.Pow(10, float64(r.IntN(9)-4)), closing), r.IntN(2) == 0, 0)
	}
	for range r.IntN(3) {
		add(randomWeights(r, n), false, 0.1*r.Float64())
	}
	r.Shuffle(len(constraints), func(i, j int) { constraints[i], constraints[j] = constraints[j], constraints[i] })
	return constraints, witness
}

func TestRandomDegenerateConstraints(t *testing.T) {
	trials(t, 200, solveUnderDegenerateConstraints)
	// In these the simplex method meets a pivot that is only the rounding of 0.
	for _, seed := range []uint64{41608, 49862, 51930} {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { solveUnderDegenerateConstraints(t, rand.New(rand.NewPCG(seed, 1))) })
	}
}

func solveUnderDegenerateConstraints(t *testing.T, r *rand.Rand) {
	n, alpha := 1+size(r, 40), randomOrder(r)
	w := randomRows(r, n, 1+size(r, 12))
	constraints, witness := degenerateConstraints(r, n)
	result := solveAndConfirm(t, w, alpha, constraints)
	encloses(t, "the capacity", result, must(capacity.SibsonInformation(t.Context(), channel(w), witness, alpha))-1e-11, math.Inf(1))
}

func TestFourConstraintsAtASmallOrder(t *testing.T) {
	constraints := []capacity.Constraint{
		atMost(5.048030999234184, 1607.2510561669187, 11.616237440922564, 0.00135447572023326, 3858.3710266223457),
		atMost(1.0006286234134345, 0, 1, 1, 2),
		atMost(0.029515766950208702, 1, 0.25, 0, 0.25),
		exactly(-0.7731128922398527, -1.0394621883483457, -1.676082078246081, -0.6568310097404404, -0.46509003439322405),
	}
	solveAndConfirm(t, noiseless(4), 0.23478139488625108, constraints)
	trials(t, 100, func(t *testing.T, r *rand.Rand) {
		nearby := slices.Clone(constraints)
		for j := range nearby {
			nearby[j].Budget *= 1 + 1e-4*r.NormFloat64()
		}
		solveAndConfirm(t, noiseless(4), math.Pow(10, -2*r.Float64()), nearby)
	})
}

// unevenConstraints have costs of several kinds, and leave little room around an input with very uneven weights.
func unevenConstraints(r *rand.Rand, n int) (constraints []capacity.Constraint) {
	witness := plainTilt(randomWeights(r, n), 4*r.Float64())
	for range 1 + r.IntN(5) {
		cost, kind := make([]float64, n), r.IntN(4)
		for x := range cost {
			cost[x] = []float64{math.Exp(5 * r.NormFloat64()), float64(r.IntN(3)), math.Pow(float64(r.IntN(5))/4, 2), r.NormFloat64()}[kind]
		}
		budget := min(max(meanCost(witness, cost), slices.Min(cost)), slices.Max(cost))
		c := capacity.Constraint{Cost: cost, Budget: budget, Equal: r.IntN(4) == 0}
		if !c.Equal {
			c.Budget += (budget - slices.Min(cost)) * math.Pow(10, -4*r.Float64())
		}
		constraints = append(constraints, c)
	}
	return constraints
}

func noiselessOrRandom(r *rand.Rand, n int) [][]float64 {
	if r.IntN(3) == 0 {
		return noiseless(n)
	}
	return randomRows(r, n, 1+size(r, 12))
}

func TestSeveralConstraintsConverge(t *testing.T) {
	trials(t, 300, func(t *testing.T, r *rand.Rand) {
		n, alpha := 2+size(r, 20), []float64{randomOrder(r), math.Pow(10, -2*r.Float64())}[r.IntN(2)]
		solveAndConfirm(t, noiselessOrRandom(r, n), alpha, unevenConstraints(r, n))
	})
}

func TestBudgetCurveLeavesACorner(t *testing.T) {
	w := noiseless(6)[:5]
	for x := range w {
		w[x][x], w[x][x+1] = 0.5, 0.5
	}
	options := &capacity.Options{Constraints: []capacity.Constraint{exactly(0.016, 0, 1, 4, 9, 16)}}
	second := must(capacity.BudgetCurve(t.Context(), channel(w), 0.02, 0, []float64{0, 0.016}, options))[1]
	near(t, "the capacity", second.Capacity, 0.006613217, 2e-9)
	confirm(t, w, second, options.Constraints...)
}

func TestNoStartCausesAStall(t *testing.T) {
	trials(t, 200, func(t *testing.T, r *rand.Rand) {
		n, alpha := 2+size(r, 40), []float64{randomOrder(r), math.Pow(10, -3*r.Float64())}[r.IntN(2)]
		w, options := noiselessOrRandom(r, n), capacity.Options{}
		if r.IntN(3) > 0 {
			options.Constraints = unevenConstraints(r, n)
		}
		if failure(capacity.Compute(t.Context(), channel(w), alpha, &options)) != nil {
			t.Skip("the cold solve does not converge")
		}
		start := &capacity.Result{Input: plainTilt(randomWeights(r, n), math.Pow(10, 3*r.Float64()))}
		for range options.Constraints {
			start.Multipliers = append(start.Multipliers, math.Exp(10*r.NormFloat64())*float64(r.IntN(2)))
		}
		seen := -1
		options.Resume, options.Observer = start, func(p capacity.Progress) {
			if seen++; p.Iteration != seen {
				t.Fatalf("iteration %d is numbered %d", seen, p.Iteration)
			}
		}
		confirm(t, w, converge(t, channel(w), alpha, &options), options.Constraints...)
	})
}

func TestTiesOnEveryRoute(t *testing.T) {
	const n = 3300
	w := rowsOf(channel(randomRows(rand.New(rand.NewPCG(3, 3)), n, 3)))
	costs := [3][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}
	for x := range n {
		costs[x%3][x] = 1
	}
	for _, constraints := range [][]capacity.Constraint{
		{exactly(0.3, costs[0]...), exactly(0.7, costs[1]...)},
		{atMost(0.1, costs[0]...), atMost(0.2, costs[1]...), atMost(0.7, costs[2]...)},
	} {
		for _, alpha := range []float64{0.5, 1, 3} {
			listed := solveAndConfirm(t, w, alpha, constraints)
			generated := converge(t, must(capacity.NewOperator(t.Context(), operatorOf(w, 0))), alpha, &capacity.Options{Constraints: constraints, MemoryBudget: 200 << 10})
			confirm(t, w, generated, constraints...)
			encloses(t, "the operator", generated, listed.Lower, listed.Upper)
			if generated.Method != capacity.MethodColumnGeneration {
				t.Errorf("the method is %v", generated.Method)
			}
		}
	}
}
