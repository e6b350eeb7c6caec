package constraints_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// The first input spends exactly the budget of every constraint but two, whose large charges cancel. So nothing
// but the allowance for their rounding covers what folding the other multipliers into those two does to it.
func TestFoldingAllowsForTheRoundingOfChargesThatCancel(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for range 200 {
		first, second := []float64{0, -1, 1, 0}, []float64{1, 0, 0, -1}
		list := make([]constraints.Constraint, 3)
		a, b := 0.5+random.Float64(), 0.5+random.Float64()
		for x := range first {
			list[0].Cost, list[1].Cost = append(list[0].Cost, first[x]), append(list[1].Cost, a*second[x])
			list[2].Cost = append(list[2].Cost, -b*(first[x]+second[x]))
		}
		r := reduce(t, list...)
		for i, costs := range r.Set.Costs {
			scaled, multipliers := make([]float64, r.Set.Count()), make([]float64, r.Set.Count())
			scaled[i] = -random.Float64()
			multipliers[i] = scaled[i] * r.Set.Scales[i]
			folded := r.FromSet(multipliers)
			for x, cost := range costs {
				fall := bm.Mul(bm.New(scaled[i]), bm.New(cost))
				for j, c := range list {
					fall = bm.Sub(fall, bm.Mul(bm.New(folded[j]), bm.New(c.Cost[x])))
				}
				if allowed := r.Set.FoldingShare()*math.Abs(scaled[i]*cost) + r.Set.FoldingLoss(scaled); bm.Float(fall) > allowed {
					t.Fatalf("a charge falls by %v, and %v is allowed", bm.Float(fall), allowed)
				}
			}
		}
		// Where the two cancel exactly in float64, their products with the folded multipliers still round.
		scaled := []float64{-1, -1}
		if loss := r.Set.FoldingLoss(scaled); loss < fixture.Unit {
			t.Fatalf("the loss is only %v", loss)
		}
	}
}

func TestAnImpliedInequalityMustBeMetBeyondRounding(t *testing.T) {
	const room = 0x1p-20
	set := reduce(t, constraints.Constraint{Cost: []float64{0, 1, 2}, Budget: 0.5, Equal: true}, constraints.Constraint{Cost: []float64{0, 2, 4}, Budget: 1 + room}).Set
	if set.Count() != 1 {
		t.Fatal("the inequality is not implied")
	}
	if set.MeetsImplied([]int32{0, 1}, []float64{1 - room, 1 + room}, 0, 2) {
		t.Error("weights that spend exactly the budget pass, though writing them out may take them over it")
	}
}
