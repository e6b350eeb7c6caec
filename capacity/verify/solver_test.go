package verify_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

var full = flag.Bool("full", false, "check many more random results")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func claimOf(r *capacity.Result, constraints ...capacity.Constraint) verify.Claim {
	claim := verify.Claim{
		Alpha: r.Alpha, Lower: r.Lower, Upper: r.Upper, Capacity: r.Capacity,
		Input: r.Input, Support: verify.Support(r.Support), Output: r.Output, Multipliers: r.Multipliers, Ties: r.Ties,
	}
	for _, c := range constraints {
		claim.Constraints = append(claim.Constraints, verify.Constraint(c))
	}
	return claim
}

func randomRows(r *rand.Rand, n, m int) [][]float64 {
	kind, w := r.IntN(5), make([][]float64, n)
	for x := range w {
		w[x] = make([]float64, m)
		for y := range w[x] {
			u := r.ExpFloat64()
			w[x][y] = []float64{u, math.Pow(u, 30), 1 + 1e-6*u, math.Floor(u), math.Ldexp(u/64, r.IntN(2098)-1074)}[kind]
		}
		if y := r.IntN(m); w[x][y] == 0 {
			w[x][y] = 1
		}
	}
	return w
}

func randomOrder(r *rand.Rand) float64 {
	extremes := []float64{5e-324, 1e-13, 1e-4, 1 - 0x1p-53, 1 + 0x1p-52, 1 + 1e-9, 1e6, 1e12, 1e13, 1e300, math.Inf(1)}
	return []float64{1, math.Exp(r.NormFloat64()), math.Pow(10, 6*r.Float64()-2), extremes[r.IntN(len(extremes))]}[r.IntN(4)]
}

// randomConstraints are met by some input, and have every special case now and then.
func randomConstraints(r *rand.Rand, n int) (constraints []capacity.Constraint) {
	for range 1 + r.IntN(2) {
		c, scale := capacity.Constraint{Cost: make([]float64, n), Equal: r.IntN(3) == 0}, math.Exp(5*r.NormFloat64())
		opposite := capacity.Constraint{Cost: make([]float64, n)}
		for x := range n {
			c.Cost[x] = scale * float64(r.IntN(5)-1)
			c.Budget += c.Cost[x] / float64(n)
			opposite.Cost[x] = -c.Cost[x]
		}
		switch r.IntN(8) {
		case 0:
			c.Budget = -scale
		case 1:
			c.Cost[r.IntN(n)] = math.Inf(1)
		case 2:
			c.Budget, c.Equal = math.Inf(1), false
		case 3:
			opposite.Budget = -c.Budget
			constraints = append(constraints, opposite)
		}
		constraints = append(constraints, c)
	}
	return constraints
}

func TestRandomResultsOfTheSolver(t *testing.T) {
	trials := 400
	if *full {
		trials = 40000
	}
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range trials {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		n, m, alpha := 1+r.IntN(9), 1+r.IntN(9), randomOrder(r)
		w, policy, options, ctx := randomRows(r, n, m), capacity.NormalizeRows, capacity.Options{MaxIterations: 300}, t.Context()
		switch r.IntN(8) {
		case 0, 1, 2:
			options.Constraints = randomConstraints(r, n)
		case 3:
			options.Algorithm, options.Literal = capacity.Algorithm(1+r.IntN(4)), r.IntN(2) == 0
		case 4:
			options.RelativeTolerance = 1e-6
		}
		switch r.IntN(8) {
		case 0:
			options.MaxIterations = 1 + r.IntN(4)
		case 1:
			ctx = canceled
		case 2:
			ch := must(capacity.FromRows(w, policy))
			for x := range w {
				must(0, ch.Row(w[x], x))
				w[x][r.IntN(m)] += []float64{0, 1e-12, 0.009}[r.IntN(3)]
			}
			policy = capacity.KeepRows
		}
		result, err := capacity.Compute(ctx, must(capacity.FromRows(w, policy)), alpha, &options)
		if errors.Is(err, capacity.ErrInfeasible) {
			continue
		}
		what := fmt.Sprintf("seed %d, %d×%d at α = %v, policy %d, %+v", seed, n, m, alpha, policy, options.Constraints)
		if result == nil {
			t.Fatalf("%s: %v", what, err)
		}
		claim := claimOf(result, options.Constraints...)
		claim.KeepRows = policy == capacity.KeepRows
		if report := must(verify.Capacity(t.Context(), verify.FromRows(w), claim, nil)); !report.Confirmed() {
			t.Errorf("%s: %v %v %v: %+v", what, result.Algorithm, result.Status, result.Multipliers, report)
		}
	}
}

func TestOperatorsOfTheSolver(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, alpha := range []float64{0.3, 1, 2, math.Inf(1)} {
		var channels []*capacity.Channel
		var matrices []verify.Matrix
		for _, size := range [][2]int{{3, 4}, {4, 2}, {2, 3}} {
			w := make([][]float64, size[0])
			for x := range w {
				for range size[1] {
					w[x] = append(w[x], math.Pow(10*r.Float64(), 3))
				}
			}
			channels, matrices = append(channels, must(capacity.FromRows(w, capacity.NormalizeRows))), append(matrices, verify.FromRows(w))
		}
		for ch, matrix := range map[*capacity.Channel]verify.Matrix{
			must(capacity.Kronecker(channels...)): verify.Kronecker(matrices...),
			must(capacity.Cascade(channels...)):   verify.Cascade(matrices...),
		} {
			claim := claimOf(must(capacity.Compute(t.Context(), ch, alpha, nil)))
			claim.Input = nil
			if report := must(verify.Capacity(t.Context(), matrix, claim, nil)); !report.Confirmed() {
				t.Errorf("α = %v: %+v", alpha, report)
			}
		}
	}
}
