package proof_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// These tests give the proof parts that really err by all they declare, which is far more than float64 does.
const (
	declared = 1e9 // units
	// The allowance is of first order, so a thousandth is left for the second.
	wrongBy = 0.999 * declared * fixture.Unit
)

// symmetric has n rows, each with that entry on the diagonal and the other elsewhere.
func symmetric(n int, diagonal, other float64) (w [][]float64) {
	for x := range n {
		w = append(w, slices.Repeat([]float64{other}, n))
		w[x][x] = diagonal
	}
	return w
}

// symmetricCapacity is that of such rows as they are, which need not sum to 1.
func symmetricCapacity(n int, diagonal, other, order float64) *big.Float {
	both := func(term func(w *big.Float) *big.Float) *big.Float {
		if other == 0 {
			return term(bm.New(diagonal))
		}
		return bm.Add(term(bm.New(diagonal)), bm.Mul(bm.New(float64(n-1)), term(bm.New(other))))
	}
	logN, alpha := bm.Log(bm.New(float64(n))), bm.New(order)
	if order == 1 {
		return both(func(w *big.Float) *big.Float { return bm.Mul(w, bm.Add(bm.Log(w), logN)) })
	}
	// The diagonal is taken out of the powers, which at a huge order would leave the range of big.Float.
	powers := both(func(w *big.Float) *big.Float { return bm.Pow(bm.Div(w, bm.New(diagonal)), alpha) })
	logPowers := bm.Add(bm.Log(powers), bm.Mul(alpha, bm.Log(bm.New(diagonal))))
	return bm.Add(logN, bm.Div(logPowers, bm.Sub(alpha, bm.New(1))))
}

func encloses(t *testing.T, what string, alpha, lower float64, truth *big.Float, upper float64) {
	t.Helper()
	if !(lower <= upper) || bm.New(lower).Cmp(truth) > 0 || bm.New(upper).Cmp(truth) < 0 {
		t.Errorf("%s at α = %v: the bounds are [%.17g, %.17g] on %.17g", what, alpha, lower, upper, truth)
	}
}

// evaluate begins a proof, and scores the uniform input unless there are weights.
func evaluate(t *testing.T, ch channel.Channel, alpha float64, weights ...float64) (*proof.Proof, *objective.Function, *objective.Point) {
	p, f, at := new(proof.Proof), new(objective.Function), &objective.Point{Weights: weights}
	if n := ch.Facts().Inputs; weights == nil {
		at.Weights = slices.Repeat([]float64{1 / float64(n)}, n)
	}
	if err := f.Prepare(fixture.Team(t), ch, objective.WorkingOrder(alpha), 0, at); err != nil {
		t.Fatal(err)
	}
	p.Begin(f.Facts, alpha, nil)
	f.Score(at, nil, nil)
	return p, f, at
}

// bounds are those of one point, without the ones that a proof begins with.
func bounds(p *proof.Proof, f *objective.Function, at *objective.Point) (lower, upper float64) {
	p.Upper = math.Inf(1)
	p.OfferOutput(f, at, nil)
	return p.LowerBound(f, at), p.Upper
}

// An erring channel multiplies its products by 1 + inDots, and its sums by 1 + inSums and 1 − inSums in turn.
type erring struct {
	*stored.Powered
	inDots, inSums float64
}

func (e erring) Raise(t *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	raised, err := e.Powered.Raise(t, power, weights, sum)
	for y := range sum {
		sum[y] *= 1 + e.inSums*float64(1-y%2*2)
	}
	raised.Depth += math.Abs(e.inDots) / wrongBy * declared
	raised.SumDepth += e.inSums / wrongBy * declared
	return raised, err
}

func (e erring) Run(pass channel.Pass) int {
	pass.X = slices.Clone(pass.X)
	for y := range pass.X {
		pass.X[y] *= 1 + e.inDots
	}
	return e.Powered.Run(pass)
}

func TestBoundsHoldIfAPartErrsByAllItDeclares(t *testing.T) {
	const n, diagonal, other = 4, 13.0 / 16, 1.0 / 16
	w := symmetric(n, diagonal, other)
	for _, alpha := range append([]float64{0.96, 1.04}, fixture.Orders...) {
		truth := symmetricCapacity(n, diagonal, other, alpha)
		check := func(what string, ch channel.Channel) {
			lower, upper := bounds(evaluate(t, ch, alpha))
			encloses(t, what, alpha, lower, truth, upper)
		}
		check("sums", erring{fixture.Channel(w), 0, 1000 * wrongBy})
		for _, by := range []float64{-wrongBy, wrongBy} {
			check("products", erring{fixture.Channel(w), by, 0})
			for _, elsewhere := range []float64{-by, by} {
				ch := fixture.Channel(symmetric(n, diagonal*(1+by), other*(1+elsewhere)))
				ch.Rounding += declared
				check("entries", ch)

				p, f, at := evaluate(t, ch, alpha)
				encloses(t, "the first bounds", alpha, p.Lower, truth, p.Upper)
				if err := p.Refine(f, at); err != nil {
					t.Fatal(err)
				}
				encloses(t, "the fine bounds", alpha, p.Lower, truth, p.Upper)
			}
			if alpha == 1 {
				p, f, at := evaluate(t, fixture.Channel(w), alpha)
				at.Mean, at.Best, f.Raised.OffsetError = at.Mean+by, at.Best+by, wrongBy
				lower, upper := bounds(p, f, at)
				encloses(t, "the offsets", alpha, lower, truth, upper)
			}
			p, f, at := evaluate(t, fixture.Channel(w), alpha)
			at.Mean *= (1 + by) / (1 - by)
			at.MeanDepth += declared
			encloses(t, "the mean", alpha, p.LowerBound(f, at), truth, math.Inf(1))
		}
	}
}

// At a large order the floor on the sums gives real mass to outputs that no weight reaches.
func TestLowerBoundsAllowForTheFloor(t *testing.T) {
	for _, n := range []int{3, 400} {
		const alpha = 100
		weights := make([]float64, n)
		weights[0], weights[1] = 0.5, 0.5
		p, f, at := evaluate(t, fixture.Channel(symmetric(n, 1, 0)), alpha, weights...)
		encloses(t, "the usual bound", alpha, p.LowerBound(f, at), bm.Ln2, math.Inf(1))
		if err := p.Refine(f, at); err != nil {
			t.Fatal(err)
		}
		encloses(t, "the fine bound", alpha, p.Lower, bm.Ln2, math.Inf(1))
	}
}

// Two inputs of many share an output, with the least entry there is. It counts in full only at the order 0.
func TestAnOrderBelowTheSmallestAllowsForTinyEntries(t *testing.T) {
	const n, alpha = 32, 1e-300
	for _, sum := range []float64{1, math.MaxFloat64} {
		source := &stored.Source{Rows: n, Cols: n + 1, LongestRow: n + 1, ColumnMax: make([]float64, n+1)}
		for x := range source.Rows {
			weights := make([]float64, source.Cols)
			weights[x] = sum
			if x < 2 {
				weights[n] = math.SmallestNonzeroFloat64
			}
			row := probability.New(weights)
			source.Values = append(source.Values, row.Values...)
			stored.RaiseMaxima(source.ColumnMax, row.Values, nil)
			if sum > 1 {
				source.Subnormal, source.HasSubnormals = append(source.Subnormal, row.Subnormal), true
			}
		}
		lower, upper := bounds(evaluate(t, &stored.Powered{Source: source}, alpha))
		// I_0 is −log of the greatest weight that reaches one output.
		encloses(t, "shared outputs", alpha, lower, bm.Log(bm.New(n/2)), upper)
	}
}

// unscaled stores rows as they are, with an excess that is wrong by that much.
func unscaled(w [][]float64, wrongBy float64) *stored.Powered {
	ch := fixture.Channel(w)
	excess := probability.Excess(w[0]) + wrongBy
	ch.Rounding, ch.Excess = 0, slices.Repeat([]float64{excess}, len(w))
	ch.Unscaled = &channel.Unscaled{Least: excess, Greatest: excess, Error: math.Abs(wrongBy)}
	return ch
}

func TestBoundsHoldOnUnscaledRows(t *testing.T) {
	for _, n := range []int{1, 64} {
		// The last sum is beyond what a caller may give. It lifts the effect on tiny orders above rounding.
		for _, sum := range []float64{0.99, 1, 1 + wrongBy, 1.01, 1.5} {
			for _, alpha := range append([]float64{1e-20, 1e11}, fixture.Orders...) {
				truth, w := symmetricCapacity(n, sum, 0, alpha), symmetric(n, sum, 0)
				for _, by := range []float64{-wrongBy, 0, wrongBy} {
					p, f, at := evaluate(t, unscaled(w, by), alpha)
					encloses(t, "the first bounds", alpha, p.Lower, truth, p.Upper)
					lower, upper := bounds(p, f, at)
					encloses(t, "the uniform input", alpha, lower, truth, upper)
					p.OfferInput(f, at)
					encloses(t, "the input that is kept", alpha, p.Lower, truth, p.Upper)
				}
			}
		}
	}
}

func TestBoundsHoldAboveTheLargestOrder(t *testing.T) {
	const alpha = 1.5 * objective.LargestOrder
	prove := func(ch *stored.Powered, weights []float64) *proof.Proof {
		p := new(proof.Proof)
		p.Begin(ch.Facts(), alpha, nil)
		p.ProveLeakage(weights)
		return p
	}
	for _, sum := range []float64{0.99, 1.01} {
		p := prove(unscaled(symmetric(1, sum, 0), 0), []float64{1})
		encloses(t, "one unscaled row", alpha, p.Lower, symmetricCapacity(1, sum, 0, alpha), p.Upper)
		p.Begin(unscaled(symmetric(1, sum, 0), 0).Facts(), alpha, nil)
		encloses(t, "its first bounds", alpha, p.Lower, symmetricCapacity(1, sum, 0, alpha), p.Upper)
	}
	const n = 8
	for _, by := range []float64{-wrongBy, wrongBy} {
		ch := fixture.Channel(symmetric(n, 1+by, 0))
		ch.Rounding += declared
		p := prove(ch, slices.Repeat([]float64{1}, n))
		encloses(t, "wrong entries", alpha, p.Lower, bm.Log(bm.New(n)), p.Upper)
	}
	for _, scale := range []float64{1, 1e100} {
		const light = 1e-100
		weights := slices.Repeat([]float64{light * scale}, n)
		weights[0] = scale
		// On the identity I_α = α/(α−1)·log Σ p^(1/α).
		roots := bm.Add(bm.New(1), bm.Mul(bm.New(n-1), bm.Pow(bm.New(light), bm.Div(bm.New(1), bm.New(alpha)))))
		truth := bm.Div(bm.Mul(bm.New(alpha), bm.Log(roots)), bm.New(alpha-1))
		p := prove(fixture.Channel(symmetric(n, 1, 0)), weights)
		encloses(t, "light rows", alpha, p.Lower, truth, p.Upper)
	}
}

// A zero there would put the row's divergence at infinity.
func TestAnOutputThatUnderflowsIsWrittenAsPositive(t *testing.T) {
	p, f, at := evaluate(t, fixture.Channel([][]float64{{1, 0, 0}, {1, math.SmallestNonzeroFloat64, 0}}), 4.1, 1, 1e-100)
	bounds(p, f, at)
	output := make([]float64, 3)
	p.WriteOutput(f, output)
	if output[1] == 0 || output[2] != 0 {
		t.Errorf("the output is %v", output)
	}
}

func TestUniformBoundIsAboveTheLogarithm(t *testing.T) {
	for outputs := 2; outputs < 100; outputs++ {
		encloses(t, "the logarithm", 1, 0, bm.Log(bm.New(float64(outputs))), proof.UniformBound(outputs))
	}
}

// A Prover stands for sums that were added in any order, so it must allow what a Proof does for a depth of their length.
func TestProverAllowsAsMuchAsAProof(t *testing.T) {
	const inputs, outputs = 3e6, 1e6
	for _, alpha := range fixture.Orders {
		ch := fixture.Channel(symmetric(4, 0.997, 0.001))
		ch.Rounding = 2e6
		p, f, at := evaluate(t, ch, alpha)
		f.Raised.Depth, at.MeanDepth, f.Facts.Inputs, f.Facts.Outputs = outputs, inputs, inputs, outputs
		p.Begin(f.Facts, alpha, nil)
		wantLower, wantUpper := p.LowerBound(f, at), p.OutputBound(f, at)

		var prover proof.Prover
		prover.Begin(f.Order, inputs, outputs)
		summary := proof.Summary{Rounding: ch.Rounding, LargestOffset: f.Raised.LargestOffset, Mean: at.Mean, Best: at.Best, LogZ: at.LogZ, LeastSum: f.LeastSum()}
		if _, lower := prover.Lower(&summary); lower != wantLower || prover.Upper(&summary) != wantUpper {
			t.Errorf("α = %v: the bounds are [%v, %v], want [%v, %v]", alpha, lower, prover.Upper(&summary), wantLower, wantUpper)
		}
		summary.LeastSum = f.Floor()
		if _, lower := prover.Lower(&summary); objective.ScalesColumns(alpha) && (lower > 0 || !math.IsInf(prover.Upper(&summary), 1)) {
			t.Errorf("α = %v: sums at the floor prove [%v, %v]", alpha, lower, prover.Upper(&summary))
		}
	}
}
