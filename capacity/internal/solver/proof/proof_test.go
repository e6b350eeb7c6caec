package proof_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

func exact(weights []float64) (p []*big.Float) {
	total := bm.New(0)
	for _, w := range weights {
		total = bm.Add(total, bm.New(w))
	}
	for _, w := range weights {
		p = append(p, bm.Div(bm.New(w), total))
	}
	return p
}

// enclosure is I_α(p) and max_x D_α(W_x‖q) in 192 bits, with a neighbour in place of the order 1.
func enclosure(w [][]float64, order float64, p, q []float64) (information, greatest float64) {
	alpha := bm.Add(bm.New(order), bm.New(1e-28))
	e, weights, outputs := bm.Sub(alpha, bm.New(1)), exact(p), exact(q)
	columns, norms := exact(q), bm.New(0)
	for y := range columns {
		columns[y] = bm.New(0)
	}
	for x, row := range w {
		moment := bm.New(0)
		for y, entry := range exact(row) {
			power := bm.Pow(entry, alpha)
			columns[y] = bm.Add(columns[y], bm.Mul(weights[x], power))
			moment = bm.Add(moment, bm.Div(power, bm.Pow(outputs[y], e)))
		}
		greatest = max(greatest, bm.Float(bm.Div(bm.Log(moment), e)))
	}
	for _, column := range columns {
		norms = bm.Add(norms, bm.Pow(column, bm.Div(bm.New(1), alpha)))
	}
	return bm.Float(bm.Div(bm.Mul(alpha, bm.Log(norms)), e)), greatest
}

// check wants the bounds outside the exact enclosure, and by no more than slack.
func check(t *testing.T, w [][]float64, f *objective.Function, p *proof.Proof, slack float64) {
	t.Helper()
	input, output := make([]float64, len(w)), make([]float64, len(w[0]))
	p.WriteInput(input)
	p.WriteOutput(f, output)
	low, high := enclosure(w, f.Alpha, input, output)
	if !(p.Lower <= low && low-p.Lower < slack && high <= p.Upper && p.Upper-high < slack) {
		t.Errorf("α = %v: the bounds are [%.17g, %.17g] around [%.17g, %.17g]", f.Alpha, p.Lower, p.Upper, low, high)
	}
}

func TestAnyPointGivesTrueAndTightBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, alpha := range fixture.Orders {
		w := fixture.Random(r, 6, 9)
		f, at := fixture.Function(t, w, alpha, fixture.Weights(r, 6))
		var p proof.Proof
		p.Begin(f.Facts, alpha, nil)
		f.Score(at, nil, nil)
		p.OfferInput(f, at)
		p.OfferOutput(f, at, nil)
		check(t, w, f, &p, 1e-12)

		some := &objective.Point{Rows: []int32{0, 2, 3}, Weights: fixture.Weights(r, 3), Background: 2}
		p.Begin(f.Facts, alpha, nil)
		f.Evaluate(some)
		lagrangian := p.Lagrangian(f, some, nil)
		pricing := f.Price(some, lagrangian, 0, 0)
		p.OfferMaximum(f, some, &lagrangian, pricing.Maximum)
		p.OfferInput(f, some)
		check(t, w, f, &p, 1e-12)
	}
}

// At a large order the floor on an empty output's sum has a root near 1.
func TestOutputsThatThePointMissesAddNothing(t *testing.T) {
	f, at := fixture.Function(t, [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1000, []float64{0.5, 0.5, 0})
	var p proof.Proof
	p.Begin(f.Facts, f.Alpha, nil)
	f.Score(at, nil, nil)
	if p.OfferInput(f, at); !(at.Value > 0.9 && p.Lower <= math.Ln2 && p.Value <= math.Ln2 && p.Lower > 0.68) {
		t.Errorf("the point's value is %v, the proof's %v, and the bound %v", at.Value, p.Value, p.Lower)
	}
}

func TestFineBoundsAreFarTighterOnTinyCapacities(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for _, alpha := range fixture.Orders {
		w := fixture.Random(r, 4, 8)
		for _, row := range w {
			for y := range row {
				row[y] = (1-1e-6)/8 + 1e-6*row[y]
			}
		}
		f, at := fixture.Function(t, w, alpha, fixture.Weights(r, 4))
		var p proof.Proof
		p.Begin(f.Facts, alpha, nil)
		f.Score(at, nil, nil)
		if err := p.Refine(f, at); err != nil || !p.CanRefine() {
			t.Fatal("no fine bounds: ", err)
		}
		check(t, w, f, &p, 1e-18)
	}
}

func TestAPointThatMayBreakAConstraintProvesNothing(t *testing.T) {
	for share, want := range map[float64]bool{0.25 - 1e-14: true, 0.25: false, 0.3: false} {
		l, err := constraints.New([][]float64{{-0.25, 0.75}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		f, at := fixture.Function(t, [][]float64{{1, 0}, {0, 1}}, 1, []float64{1 - share, share})
		var p proof.Proof
		p.Begin(f.Facts, 1, l)
		f.Score(at, nil, nil)
		if got := p.OfferInput(f, at); got != want || p.HasInput != want {
			t.Errorf("a share of %v was taken: %v", share, got)
		}
	}
}
