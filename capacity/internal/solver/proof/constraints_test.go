package proof

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

func constrained(t *testing.T, alpha float64, inequalities, equalities [][]float64) *Proof {
	set, err := constraints.New(inequalities, equalities)
	if err != nil {
		t.Fatal(err)
	}
	p := new(Proof)
	p.Begin(channel.Facts{Inputs: len(set.Base), Outputs: 2, ColumnMax: []float64{1, 1}}, alpha, set)
	return p
}

func TestWeightsWithinTheirOwnErrorOfABudgetProveNothing(t *testing.T) {
	refused := func(p *Proof, weights ...float64) bool {
		return math.IsInf(p.constraintSlack([]int32{0, 1}, weights, 0, 1), 1)
	}
	p := constrained(t, 1, [][]float64{{-0.5, 0.5}}, nil)
	// The cost less its budget, the product, and the weight as it is added to the background and normalised.
	worst := unit * fixture.WorstCase(func(r round) float64 { return r(r(1, operation)*r(r(1, operation), byKernel), operation) })
	if !refused(p, 1, 1-2*worst) || refused(p, 1, 1-10*worst) {
		t.Errorf("rounding can move each term by %v", worst)
	}
	p.ProveLeakage([]float64{1, 2})
	if p.Lower != 0 {
		t.Errorf("weights that break the constraint prove %v", p.Lower)
	}
	p.facts.Inputs = many
	if !refused(p, 1, 1-1.9*probability.SumError(many)) {
		t.Error("the error of a long sum is left out")
	}
	// Normalising may round a subnormal weight up by half of the least float64, here by a sixth.
	const cost, weight = 0x1p1000, 3 * math.SmallestNonzeroFloat64
	if !refused(constrained(t, 1, [][]float64{{-0.5, cost}}, nil), 2*cost*weight*1.15, weight) {
		t.Error("the rounding of a subnormal weight is left out")
	}
	if underflow(0, 1000) < 500*math.SmallestNonzeroFloat64 {
		t.Error("products that underflow are left out")
	}
}

// Sixteen noiseless inputs miss an equality by a little. The only way to meet it is to mix in an input
// that is pure noise, which loses all that a mixture can.
func TestMissingAnEqualityCostsWhatMeetingItWould(t *testing.T) {
	const n, miss = 16, 0x1p-46
	logN := bm.Log(bm.New(n))
	for _, alpha := range []float64{0.05, 0.5, 1} {
		for _, sign := range []float64{-1, 1} {
			for _, total := range []float64{0.01, 100} {
				p := constrained(t, alpha, nil, [][]float64{{sign * miss, -0.5, 0.5}})
				p.constraints.Reach[0] = 0.5
				share := bm.Div(bm.New(miss), bm.New(0.5+miss))
				loss := bm.Mul(share, logN)
				if alpha != 1 {
					// Each column sum rises from 1/n by that share of n^−α − 1/n.
					rise := bm.Mul(share, bm.Expm1(bm.Mul(bm.New(1-alpha), logN)))
					loss = bm.Div(bm.Log(bm.Add(bm.New(1), rise)), bm.New(1-alpha))
				}
				if got := p.constraintSlack([]int32{0}, []float64{total}, 0, math.Log(n)); got < bm.Float(loss) || got > 2*bm.Float(loss) {
					t.Errorf("α = %v, total %v: the slack is %v for a loss of %v", alpha, total, got, bm.Float(loss))
				}
			}
		}
	}
}

func TestAnEqualityThatSeemsMetStillCostsItsRounding(t *testing.T) {
	p := constrained(t, 2, nil, [][]float64{{-0.5, 0.5}})
	slack := func(value float64) float64 { return p.constraintSlack([]int32{0, 1}, []float64{1, 1}, 0, value) }
	// The costs less the budget may each be wrong by a unit.
	if slack(1) < unit {
		t.Errorf("the slack is %v", slack(1))
	}
	// Unscaled rows can have a negative information, here 2·log 0.99, towards which a mixture falls.
	p.facts.Unscaled = &channel.Unscaled{Least: -0.01}
	if want := unit * -2 * math.Log(0.99); slack(0) < want {
		t.Errorf("the slack on unscaled rows is %v, want %v", slack(0), want)
	}
	if got := p.constraintSlack([]int32{0, 1}, []float64{1, 1 + 1e-11}, 0, 1); !math.IsInf(got, 1) {
		t.Errorf("weights that miss the equality have the slack %v", got)
	}
}

// exactAbove is what Charges.Above must exceed.
func exactAbove(alpha, value, divergence float64, charge *big.Float) *big.Float {
	e, gain := bm.Sub(bm.New(alpha), bm.New(1)), bm.Sub(bm.New(divergence), bm.New(value))
	if alpha != 1 {
		gain = bm.Div(bm.Expm1(bm.Mul(e, gain)), e)
	}
	return bm.Add(bm.New(value), exactExcess(alpha, bm.Sub(gain, charge)))
}

func TestChargesAreAboveTheirExactValue(t *testing.T) {
	r, set := rand.New(rand.NewPCG(4, 1)), constrained(t, 1, [][]float64{{-0.7, 0.3}}, nil).constraints
	for range 20 {
		// The rounding that matters is that of the value, of a huge reduced cost, of the terms, and of a gain near its limit.
		for _, c := range []struct{ alpha, value, gain, multiplier float64 }{{1, 20, 1e-3, 1e-3}, {2.3, 0, 0, 1e100}, {0.3, 0, 0.1, 0.1}, {1, 0, -70, 100}, {0.3, 0, 30, 0}} {
			charges := NoCharges(c.alpha, 2, set)
			charges.Value, charges.Multipliers[0] = c.value*(1+r.Float64()), c.multiplier*(1+r.Float64()/1000)
			divergence := charges.Value + c.gain*(1+r.Float64()/1000)
			want := exactAbove(c.alpha, charges.Value, divergence, bm.Mul(bm.New(charges.Multipliers[0]), bm.New(set.Costs[0][0])))
			if got := charges.Above(0, divergence); bm.New(got).Cmp(want) < 0 {
				t.Fatalf("%+v: the bound is %v on %.20g", c, got, want)
			}
		}
	}
}

// Where a charge cancels the gain exactly, all that is left of the bound is its allowance.
func TestChargesAllowForTheWorstCaseOfTheirTerms(t *testing.T) {
	for _, c := range []struct {
		alpha, divergence float64
		outputs, count    int
	}{{1, 1, 2, 1}, {1, 1, 2, 500}, {2, 100, 2, 1}, {11, 0.125, many, 1}} {
		e, gain := c.alpha-1, c.divergence
		if e != 0 {
			gain = math.Expm1(e*gain) / e
		}
		charges := NoCharges(c.alpha, c.outputs, &constraints.Set{Costs: slices.Repeat([][]float64{{1}}, c.count)})
		charges.Multipliers[0] = gain
		above := charges.Above(0, c.divergence)
		if e != 0 {
			above = math.Expm1(e*above) / e
		}
		fixture.Covers(t, fmt.Sprintf("%+v", c), above/unit/gain, func(r round) float64 {
			computed := r(c.divergence, operation)
			if e != 0 {
				computed = r(r(math.Expm1(r(e*computed, operation)), byMath)/e, operation)
			}
			// The multiplier is moved to another information, at most log(outputs) away.
			exponent := e * math.Log(float64(c.outputs))
			moved := r(r(math.Exp(r(r(exponent, operation), operation)-exponent), byMath)*gain, operation)
			charge := r(moved*r(1, operation), operation)
			return (r(computed, float64(c.count)) - r(charge, float64(c.count))) / gain
		})
	}
}

func TestChargesThatCancelEachOtherLeaveTheirErrors(t *testing.T) {
	charges := NoCharges(1, 2, &constraints.Set{Costs: [][]float64{{1}, {-1}}})
	charges.Multipliers = []float64{1, 1}
	fixture.Covers(t, "two charges", charges.Above(0, 0)/unit, func(r round) float64 {
		return r(r(1, operation), operation) - r(r(1, operation), operation)
	})
}

// The tests of package constraints hold the allowances for a tie against exact charges. These see that each bound has them.
func TestBoundsAllowForATieAmongTheConstraints(t *testing.T) {
	reduction, err := constraints.Reduce([]constraints.Constraint{{Cost: []float64{1, 0}, Budget: 0.25 + 1e-14}, {Cost: []float64{0, 1}, Budget: 0.75}}, 2)
	if err != nil || reduction.Set.Count() != 1 {
		t.Fatal("the caps are not tied: ", err)
	}
	tied, multipliers := reduction.Set, []float64{-1024}
	f, at := fixture.Function(t, [][]float64{{1, 0}, {0, 1}}, 1, []float64{0.25, 0.75})
	f.Score(at, nil, nil)
	bounds := func(set *constraints.Set) (relativeError, upper, charged float64) {
		p, charges := new(Proof), NoCharges(1, 2, set)
		p.Begin(f.Facts, 1, set)
		lagrangian := p.Lagrangian(f, at, multipliers)
		p.OfferMaximum(f, at, &lagrangian, channel.Maximum{})
		charges.Multipliers = multipliers
		return lagrangian.RelativeError, p.Upper, charges.Above(0, multipliers[0]*set.Costs[0][0])
	}
	relativeError, upper, charged := bounds(tied)
	plainError, plainUpper, plainCharged := bounds(&constraints.Set{Costs: tied.Costs})
	share, loss, size := tied.FoldingShare(), tied.FoldingLoss(multipliers), math.Abs(multipliers[0]*tied.Costs[0][0])
	if share == 0 || loss == 0 || relativeError-plainError < 0.99*share || upper-plainUpper < 0.99*loss || charged-plainCharged < 0.99*loss+1.9*share*size {
		t.Errorf("a share of %v and a loss of %v add %v, %v and %v", share, loss, relativeError-plainError, upper-plainUpper, charged-plainCharged)
	}
}

func TestWeightsThatBreakOnlyAnImpliedConstraintProveNothing(t *testing.T) {
	costs := []float64{0, 1, 2}
	reduction, err := constraints.Reduce([]constraints.Constraint{{Cost: costs, Budget: 0.5, Equal: true}, {Cost: costs, Budget: 0.5 + 1e-15}}, 3)
	if err != nil || reduction.Set.Count() != 1 {
		t.Fatal("the inequality is not implied: ", err)
	}
	p, rows := &Proof{alpha: 1, constraints: reduction.Set}, []int32{0, 1, 2}
	// With an endless reach any weights meet the equality that remains.
	p.constraints.Reach[0] = math.MaxFloat64 / 4
	if slack := p.constraintSlack(rows, []float64{0.5, 0.5, 0.01}, 0, 1); !math.IsInf(slack, 1) {
		t.Errorf("the slack is %v", slack)
	}
}
