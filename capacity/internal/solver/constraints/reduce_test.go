package constraints_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

func reduce(t *testing.T, list ...constraints.Constraint) *constraints.Reduction {
	t.Helper()
	r, err := constraints.Reduce(list, len(list[0].Cost))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func caps(budgets ...float64) (list []constraints.Constraint) {
	for x, budget := range budgets {
		list = append(list, constraints.Constraint{Cost: make([]float64, len(budgets)), Budget: budget})
		list[x].Cost[x] = 1
	}
	return list
}

func TestAConstraintThatCannotBindNeedsNoVector(t *testing.T) {
	list := []constraints.Constraint{{Cost: make([]float64, 1<<16), Budget: 1}}
	if allocations := testing.AllocsPerRun(5, func() { reduce(t, list...) }); allocations > 2 {
		t.Errorf("%v allocations", allocations)
	}
	if r := reduce(t, list...); r.Rows != nil || r.Set != nil || r.Ties() != nil {
		t.Errorf("it leaves %+v", r)
	}
}

func TestFoldingLowersNoChargeBeyondItsAllowance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		budgets := fixture.Weights(random, 4)
		budgets[0] += 1e-14 * random.Float64()
		list := caps(budgets...)
		r := reduce(t, list...)
		scaled, multipliers := make([]float64, r.Set.Count()), make([]float64, r.Set.Count())
		for i := range scaled {
			scaled[i] = random.NormFloat64()
			multipliers[i] = scaled[i] * r.Set.Scales[i]
		}
		folded := r.FromSet(multipliers)
		if slices.Min(folded) < 0 || len(r.Ties()) != 1 {
			t.Fatalf("the multipliers are %v, with the ties %v", folded, r.Ties())
		}
		for i, again := range r.ToSet(folded) {
			fixture.Near(t, "a multiplier, folded and unfolded", again/r.Set.Scales[i], scaled[i], 1e-10)
		}
		for x := range budgets {
			fall, size := bm.New(0), 0.0
			for i, costs := range r.Set.Costs {
				fall, size = bm.Add(fall, bm.Mul(bm.New(scaled[i]), bm.New(costs[x]))), size+math.Abs(scaled[i]*costs[x])
			}
			for j, c := range list {
				fall = bm.Sub(fall, bm.Mul(bm.New(folded[j]), bm.Sub(bm.New(c.Cost[x]), bm.New(c.Budget))))
			}
			if allowed := r.Set.FoldingShare()*size + r.Set.FoldingLoss(scaled); bm.Float(fall) > allowed {
				t.Fatalf("a charge falls by %v, and %v is allowed", bm.Float(fall), allowed)
			}
		}
	}
}

func TestImpliedConstraintsAreStillChecked(t *testing.T) {
	rows, half := []int32{0, 1, 2}, constraints.Constraint{Cost: []float64{0, 1, 2}, Budget: 0.5, Equal: true}
	for _, implied := range []constraints.Constraint{
		{Cost: []float64{0, 2, 4}, Budget: 1}, {Cost: []float64{0, 2, 4}, Budget: 1 + 1e-12}, {Cost: []float64{2, 1, 0}, Budget: 1.5, Equal: true},
	} {
		whole := reduce(t, half, implied).Set
		restricted, err := whole.Restrict(rows)
		if err != nil {
			t.Fatal(err)
		}
		for _, set := range []*constraints.Set{whole, restricted} {
			if set.Count() != 1 || !set.MeetsImplied(rows, []float64{0.5, 0.5, 0}, 0, 1) || set.MeetsImplied(rows, []float64{0.5, 0.5, 1e-11}, 0, 1) {
				t.Errorf("%+v is not checked", implied)
			}
		}
	}
}

// With shares of all inputs but the last, a corner of the reach can be met if no weight is negative there.
func TestEveryCornerOfTheReachCanBeMet(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for n := 2; n < 20; n++ {
		weights := fixture.Weights(random, n)
		list := caps(weights...)[:n-1]
		for j := range list {
			list[j].Equal = true
		}
		set, total := reduce(t, list...).Set, 0.0
		for j, reach := range set.Reach {
			total += reach / set.Scales[j]
			if !(reach > 0) || reach/set.Scales[j] > weights[j] || total > weights[n-1] {
				t.Fatalf("the reach is %v for the weights %v", set.Reach, weights)
			}
		}
	}
}
