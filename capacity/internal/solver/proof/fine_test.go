package proof

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// plainPoint has two outputs and no error but that of its own steps.
func plainPoint(alpha float64) (*Proof, *objective.Function, *objective.Point) {
	f := &objective.Function{Order: objective.NewOrder(alpha)}
	f.SetLeastSum(1)
	return &Proof{alpha: alpha, facts: channel.Facts{Inputs: 1, Outputs: 2}}, f, &objective.Point{Total: 1}
}

func exactExcess(alpha float64, score *big.Float) *big.Float {
	e := bm.Sub(bm.New(alpha), bm.New(1))
	if e.Sign() == 0 {
		return score
	}
	return bm.Div(bm.Log(bm.Add(bm.New(1), bm.Mul(e, score))), e)
}

func TestFineBoundsEncloseTheDivergenceOfAScore(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	for range 20 {
		// The map from a score to its divergence is steep in the first case, and flat in the last.
		for _, c := range []struct{ alpha, score float64 }{{0.3, 0.99999 / 0.7}, {1, 1e-6}, {1.5, 1e-6}, {2.3, 1e200}} {
			for _, depth := range []float64{0, 1e6} {
				score := c.score * (1 - 1e-6*r.Float64())
				p, f, at := plainPoint(c.alpha)
				upper := fineUpper(f, score)
				// The total is too small by all its depth, and writing out the weights moves the mean further.
				const writing = 2 * fixture.KernelUnits
				at.MeanDepth, at.Total = depth, 1-depth*unit
				lower := p.fineLower(f, at, score)
				least := exactExcess(c.alpha, bm.Mul(bm.New(score), bm.New(1-writing*unit)))
				if bm.New(upper).Cmp(exactExcess(c.alpha, bm.New(score))) < 0 || bm.New(lower).Cmp(least) > 0 {
					t.Fatalf("α = %v: the score %v gives [%v, %v] around %v", c.alpha, score, lower, upper, least)
				}
			}
		}
	}
}

// Equal rows (½, ½) carry nothing, though they lie some way from an output that has an error.
func TestFineLowerBoundAllowsForAWrongOutput(t *testing.T) {
	const units = 1e9
	for _, alpha := range []float64{0.05, 0.5, 1, 2, 50} {
		for _, ofSums := range []bool{false, true} {
			p, f, at := plainPoint(alpha)
			wrongBy := units * unit
			if ofSums {
				f.Raised.SumDepth, wrongBy = units, wrongBy/alpha
			} else {
				p.facts.Rounding = units
			}
			if lower := p.fineLower(f, at, alpha*wrongBy*wrongBy/2); lower > 0 {
				t.Errorf("α = %v: an output that is wrong by %v proves %v", alpha, wrongBy, lower)
			}
		}
	}
}

// Entries that were rounded to Q itself give a score of 0, with no terms whose size could bound its error.
func TestFineErrorIsPositiveForARowThatLooksLikeTheOutput(t *testing.T) {
	const units = 1e9
	for _, alpha := range []float64{0.05, 1, 50} {
		p, f, _ := plainPoint(alpha)
		p.facts.Rounding = units
		p.fine = fineScratch{q: []float64{0.5, 0.5}, inverse: []float64{2, 2}, ratios: []float64{0.5, 0.5}, terms: make([]float64, 2)}
		score, errorBound := p.fineScore(f.E)
		if truth := alpha * math.Pow(units*unit, 2) / 2; score+errorBound < truth {
			t.Errorf("α = %v: the score is %v within %v, and may truly be %v", alpha, score, errorBound, truth)
		}
	}
}

// A zero entry adds its output's mass to the score, with that mass's error.
func TestFineErrorCoversTheTermOfAZeroEntry(t *testing.T) {
	p, f, _ := plainPoint(1)
	p.fine = fineScratch{q: []float64{0.5}, inverse: []float64{2}, ratios: []float64{0}, terms: []float64{0}}
	if score, errorBound := p.fineScore(f.E); score != 0.5 || errorBound < 0.5*fixture.KernelUnits*unit {
		t.Errorf("the term is %v within %v", score, errorBound)
	}
}
