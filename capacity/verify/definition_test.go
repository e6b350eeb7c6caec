package verify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// A definition evaluates the textbook formulas on logarithms, where nil is log 0.
type definition struct {
	logW     [][]*big.Float
	alpha, e *big.Float
}

func wideLogs(weights []float64, rescaled bool) []*big.Float {
	sum, logs := wide(0), make([]*big.Float, len(weights))
	for _, w := range weights {
		sum.Add(sum, wide(w))
	}
	if !rescaled {
		sum = wide(1)
	}
	for i, w := range weights {
		if w > 0 {
			logs[i] = wideLog(over(wide(w), sum))
		}
	}
	return logs
}

func logSumExp(logs []*big.Float) *big.Float {
	var top *big.Float
	for _, l := range logs {
		if l != nil && (top == nil || l.Cmp(top) > 0) {
			top = l
		}
	}
	if top == nil {
		return nil
	}
	sum := wide(0)
	for _, l := range logs {
		if l != nil && nearest(minus(l, top)) > -wideBits {
			sum.Add(sum, wideExp(minus(l, top)))
		}
	}
	return plus(top, wideLog(sum))
}

// define replaces ∞ by an order that is as good to 300 digits.
func define(w [][]float64, alpha float64, keepRows bool) definition {
	d := definition{alpha: wide(min(alpha, math.MaxFloat64))}
	d.e = minus(d.alpha, wide(1))
	for _, row := range w {
		d.logW = append(d.logW, wideLogs(row, !keepRows))
	}
	return d
}

func (d definition) divergence(x int, logQ []*big.Float) *big.Float {
	var terms []*big.Float
	shannon := wide(0)
	for y, logW := range d.logW[x] {
		switch {
		case logW == nil:
		case logQ[y] != nil:
			terms = append(terms, plus(logW, times(d.e, minus(logW, logQ[y]))))
			shannon.Add(shannon, times(wideExp(logW), minus(logW, logQ[y])))
		case d.e.Sign() >= 0:
			return wide(math.Inf(1))
		}
	}
	switch {
	case terms == nil:
		return wide(math.Inf(1))
	case d.e.Sign() == 0:
		return shannon
	}
	return over(logSumExp(terms), d.e)
}

func (d definition) information(p []float64) *big.Float {
	logP, roots := wideLogs(p, true), make([]*big.Float, len(d.logW[0]))
	for y := range roots {
		var terms []*big.Float
		for x, row := range d.logW {
			if logP[x] != nil && row[y] != nil {
				terms = append(terms, plus(logP[x], times(d.alpha, row[y])))
			}
		}
		if terms != nil {
			roots[y] = over(logSumExp(terms), d.alpha)
		}
	}
	logTotal := logSumExp(roots)
	if d.e.Sign() != 0 {
		return over(times(d.alpha, logTotal), d.e)
	}
	for y, root := range roots {
		if root != nil {
			roots[y] = minus(root, logTotal)
		}
	}
	sum := wide(0)
	for x := range p {
		if logP[x] != nil {
			sum.Add(sum, times(wideExp(logP[x]), d.divergence(x, roots)))
		}
	}
	return sum
}

// holds wants the value inside, and hardly more room than rounding to float64 needs.
func holds(t *testing.T, what string, got Interval, want *big.Float, room float64) {
	t.Helper()
	const ownError = 1e-80
	if wide(got.Low).Cmp(plus(want, wide(ownError))) > 0 || wide(got.High).Cmp(minus(want, wide(ownError))) < 0 {
		t.Fatalf("%s: %v misses %.30g", what, got, want)
	}
	if got.High-got.Low > room+0x1p-51*math.Abs(got.Low) || math.IsInf(got.High, 0) != want.IsInf() {
		t.Fatalf("%s: %v is too wide for %.30g", what, got, want)
	}
}

var everyOrder = []float64{
	5e-324, 1e-40, 0x1p-100, 1e-20, 1e-5, 0.01, 0.5, 1 - 0x1p-23, 1 - 0x1p-24, 1 - 0x1p-53, 1, 1 + 0x1p-52, 1 + 0x1p-24,
	1.001, 2, 65, 66, 1e6, 1e12, 1e20, 0x1p100, 1e40, math.MaxFloat64, math.Inf(1),
}

// randomWeights are ordinary, nearly equal, or from all over the range of float64, and some are zero.
func randomWeights(r *rand.Rand, n, kind int) []float64 {
	w := make([]float64, n)
	for i := range w {
		extreme := []float64{5e-324, math.MaxFloat64, math.Ldexp(r.Float64(), r.IntN(2098)-1074)}[r.IntN(3)]
		w[i] = []float64{r.Float64(), 1 + 1e-9*r.Float64(), extreme}[kind]
		if kind != 1 && r.IntN(5) == 0 {
			w[i] = 0
		}
	}
	if i := r.IntN(n); w[i] == 0 {
		w[i] = 1
	}
	return w
}

func TestBothBoundsAgainstTheirDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 1))
	for _, alpha := range everyOrder {
		for trial := range 15 {
			n, m, kind := 1+r.IntN(4), 1+r.IntN(4), trial%3
			claim := Claim{Alpha: alpha, Input: randomWeights(r, n, kind), Output: randomWeights(r, m, kind)}
			claim.KeepRows = trial >= 9 && (alpha != 1 || kind != 2) // that sum would overflow
			var w [][]float64
			for range n {
				w = append(w, randomWeights(r, m, kind))
			}
			report, err := Capacity(t.Context(), FromRows(w), claim, nil)
			if err != nil {
				t.Fatal(err)
			}
			d, greatest := define(w, alpha, claim.KeepRows), wide(math.Inf(-1))
			for x := range w {
				if divergence := d.divergence(x, wideLogs(claim.Output, true)); divergence.Cmp(greatest) > 0 {
					greatest = divergence
				}
			}
			room := 1e-26
			if math.Abs(alpha-1) < 1e-9 && (claim.KeepRows || kind != 1) {
				room = 1e-20 // for log(s)/e
			}
			t.Logf("%v %+v", w, claim)
			holds(t, "information", report.Lower.Proven, d.information(claim.Input), room)
			holds(t, "divergence", report.Upper.Proven, greatest, room)
		}
	}
}

func TestConstrainedUpperBoundAgainstItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 1))
	for _, alpha := range []float64{1e-30, 0.3, 1 - 0x1p-53, 1, 1 + 0x1p-52, 1.5, 40, 1e4} {
		for range 12 {
			w := [][]float64{randomWeights(r, 3, 0), randomWeights(r, 3, 0), randomWeights(r, 3, 0)}
			claim := Claim{
				Alpha: alpha, Input: []float64{1, 1, 1}, Output: []float64{r.Float64(), r.Float64(), r.Float64()}, Capacity: r.Float64(),
				Constraints: []Constraint{{Cost: []float64{0, 1, 2}, Budget: 2 * r.Float64()}, {Cost: []float64{3, -1, 2}, Budget: r.Float64(), Equal: true}},
				Multipliers: []float64{r.Float64(), r.NormFloat64() / 4},
			}
			d, reference, greatest := define(w, alpha, false), wide(claim.Capacity), wide(math.Inf(-1))
			for x := range w {
				gain := minus(d.divergence(x, wideLogs(claim.Output, true)), reference)
				if alpha != 1 {
					gain = over(minus(wideExp(times(d.e, gain)), wide(1)), d.e)
				}
				for j, c := range claim.Constraints {
					gain = minus(gain, times(wide(claim.Multipliers[j]), minus(wide(c.Cost[x]), wide(c.Budget))))
				}
				if gain.Cmp(greatest) > 0 {
					greatest = gain
				}
			}
			switch inner := plus(wide(1), times(d.e, greatest)); {
			case alpha == 1:
			case inner.Sign() > 0:
				greatest = over(wideLog(inner), d.e)
			default:
				greatest = wide(math.Copysign(math.Inf(1), 1-alpha))
			}
			report, err := Capacity(t.Context(), FromRows(w), claim, nil)
			if err != nil {
				t.Fatal(err)
			}
			holds(t, "the bound", report.Upper.Proven, plus(reference, greatest), 1e-20)
		}
	}
}
