package capacity_test

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/capacity/verify"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// The oracle evaluates the defining formulas in 192 bits, sharing no code with the solvers.

func exactDistribution(weights []float64) []*big.Float {
	total, p := bm.New(0), make([]*big.Float, len(weights))
	for _, w := range weights {
		total = bm.Add(total, bm.New(w))
	}
	for i, w := range weights {
		p[i] = bm.Div(bm.New(w), total)
	}
	return p
}

// logSumExp takes nil for log 0.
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
	sum := bm.New(0)
	for _, l := range logs {
		if l != nil && bm.Float(bm.Sub(l, top)) > -140 {
			sum = bm.Add(sum, bm.Exp(bm.Sub(l, top)))
		}
	}
	return bm.Add(top, bm.Log(sum))
}

func exactLogs(weights []float64) []*big.Float {
	logs := exactDistribution(weights)
	for i, p := range logs {
		if logs[i] = nil; p.Sign() > 0 {
			logs[i] = bm.Log(p)
		}
	}
	return logs
}

// An oracle holds log W. Orders 1 and ∞ are replaced by neighbours that float64 cannot tell from them.
type oracle struct {
	logW     [][]*big.Float
	alpha, e *big.Float
}

func newOracle(w [][]float64, alpha float64) oracle {
	o := oracle{alpha: bm.New(min(alpha, 1e30))}
	if alpha == 1 {
		o.alpha = bm.Add(o.alpha, bm.New(1e-25))
	}
	o.e = bm.Sub(o.alpha, bm.New(1))
	for _, row := range w {
		o.logW = append(o.logW, exactLogs(row))
	}
	return o
}

// logNorms is log Σ_y (Σ_x e^logP_x·W^α)^(1/α).
func (o oracle) logNorms(logP []*big.Float) *big.Float {
	columns := make([]*big.Float, len(o.logW[0]))
	for y := range columns {
		terms := make([]*big.Float, len(logP))
		for x, row := range o.logW {
			if logP[x] != nil && row[y] != nil {
				terms[x] = bm.Add(logP[x], bm.Mul(o.alpha, row[y]))
			}
		}
		if sum := logSumExp(terms); sum != nil {
			columns[y] = bm.Div(sum, o.alpha)
		}
	}
	return logSumExp(columns)
}

func (o oracle) sibson(p []float64) float64 {
	return bm.Float(bm.Div(bm.Mul(o.alpha, o.logNorms(exactLogs(p))), o.e))
}

func (o oracle) conditionalEntropy(p []float64) float64 {
	logs := exactLogs(p)
	for x, l := range logs {
		if l != nil {
			logs[x] = bm.Mul(o.alpha, l)
		}
	}
	return -bm.Float(bm.Div(bm.Mul(o.alpha, o.logNorms(logs)), o.e))
}

// divergences lists D_α(W_x‖q).
func (o oracle) divergences(q []float64) (all []float64) {
	logQ := exactLogs(q)
	for _, row := range o.logW {
		terms, infinite := make([]*big.Float, len(q)), false
		for y, logW := range row {
			if logW != nil && logQ[y] != nil {
				terms[y] = bm.Add(logW, bm.Mul(o.e, bm.Sub(logW, logQ[y])))
			} else if logW != nil && o.e.Sign() > 0 {
				infinite = true
			}
		}
		if sum := logSumExp(terms); infinite || sum == nil {
			all = append(all, math.Inf(1))
		} else {
			all = append(all, bm.Float(bm.Div(sum, o.e)))
		}
	}
	return all
}

// claimOf is what a result says.
func claimOf(r *capacity.Result, constraints []capacity.Constraint) verify.Claim {
	claim := verify.Claim{
		Alpha: r.Alpha, Lower: r.Lower, Upper: r.Upper, Capacity: r.Capacity, Augustin: r.Information == capacity.InformationAugustin,
		Input: r.Input, Support: verify.Support(r.Support), Output: r.Output, Multipliers: r.Multipliers, Ties: r.Ties,
	}
	for _, c := range constraints {
		claim.Constraints = append(claim.Constraints, verify.Constraint(c))
	}
	return claim
}

// confirm has the independent checker confirm both bounds.
func confirm(t *testing.T, w [][]float64, r *capacity.Result, constraints ...capacity.Constraint) {
	t.Helper()
	report := must(verify.Capacity(context.Background(), verify.FromRows(w), claimOf(r, constraints), nil))
	if !report.Confirmed() || !(r.Lower <= r.Capacity && r.Capacity <= r.Upper) {
		t.Errorf("α = %v, %v: %.17g ≤ %.17g ≤ %.17g, but the checker finds %+v", r.Alpha, r.Algorithm, r.Lower, r.Capacity, r.Upper, report)
	}
}

// checkProof allows the bounds no slack beyond the oracle's own.
func checkProof(t *testing.T, w [][]float64, r *capacity.Result) {
	t.Helper()
	confirm(t, w, r)
	o := newOracle(w, r.Alpha)
	achieved := o.sibson(r.Input)
	if !(r.Lower <= achieved+1e-22) || !(math.Abs(r.Capacity-achieved) < 1e-11+r.Capacity-r.Lower) {
		t.Errorf("α = %v, %v: the input achieves %.16g, but Lower is %.16g and Capacity %.16g", r.Alpha, r.Algorithm, achieved, r.Lower, r.Capacity)
	}
	for x, d := range o.divergences(r.Output) {
		if !(d <= r.Upper+1e-22) {
			t.Errorf("α = %v, %v: row %d has divergence %.16g, above Upper = %.16g", r.Alpha, r.Algorithm, x, d, r.Upper)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func channel(w [][]float64) *capacity.Channel {
	return must(capacity.FromRows(w, capacity.NormalizeRows))
}

func generated(t testing.TB, spec string) *capacity.Channel {
	return must(family.New(t.Context(), spec))
}

func rowsOf(ch *capacity.Channel) [][]float64 {
	n, m := ch.Dims()
	w := make([][]float64, n)
	for x := range w {
		w[x] = make([]float64, m)
		must(0, ch.Row(w[x], x))
	}
	return w
}

// solve has a listed solve confirm any result that a small channel's short path may have given.
func solve(t *testing.T, ch *capacity.Channel, alpha float64, options *capacity.Options) *capacity.Result {
	t.Helper()
	r := converge(t, ch, alpha, options)
	if r.Method == capacity.MethodShortPath {
		encloses(t, "a listed solve", converge(t, ch, alpha, general(options)), r.Lower, r.Upper)
	}
	return r
}

func converge(t *testing.T, ch *capacity.Channel, alpha float64, options *capacity.Options) *capacity.Result {
	t.Helper()
	r, err := capacity.Compute(t.Context(), ch, alpha, options)
	if err != nil {
		n, m := ch.Dims()
		if r != nil {
			t.Logf("gap %g after %d iterations", r.Upper-r.Lower, r.Iterations)
		}
		t.Fatalf("%d×%d at α = %v: %v", n, m, alpha, err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

func allNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Errorf("%s is %v, want %v", what, got, want)
			return
		}
	}
}

func encloses(t *testing.T, what string, r *capacity.Result, low, high float64) {
	t.Helper()
	if !(r.Lower <= high && r.Upper >= low) {
		t.Errorf("%s at α = %v: [%.14g, %.14g] misses [%.14g, %.14g]", what, r.Alpha, r.Lower, r.Upper, low, high)
	}
}

func randomWeights(r *rand.Rand, n int) []float64 {
	p := make([]float64, n)
	for i := range p {
		p[i] = 0.05 + r.Float64()
	}
	return p
}

// randomRows mixes kinds that trouble solvers: sparse, spiky, smooth, nearly
// useless, and with repeated rows.
func randomRows(r *rand.Rand, n, m int) [][]float64 {
	kind, density, spread := r.IntN(6), 0.05+r.Float64(), math.Exp(4*r.Float64())
	w := make([][]float64, n)
	for x := range w {
		w[x] = make([]float64, m)
		for y := range w[x] {
			switch u := r.ExpFloat64(); {
			case kind == 0:
				d := (float64(x)/float64(n) - float64(y)/float64(m)) * spread
				w[x][y] = math.Exp(-d * d)
			case kind == 1:
				w[x][y] = 1 + u/(spread*spread)
			case kind == 2:
				w[x][y] = math.Pow(u, spread)
			case r.Float64() < density:
				w[x][y] = u
			}
		}
		if kind > 2 {
			w[x][r.IntN(m)] += r.Float64()
		} else {
			w[x][x*m/n] += 1e-200
		}
		if kind == 5 && r.IntN(2) == 0 {
			copy(w[x], w[r.IntN(x+1)])
		}
	}
	return w
}

// randomOrder covers 0.01 to 10,000, with extra attention near 1.
func randomOrder(r *rand.Rand) float64 {
	switch r.IntN(6) {
	case 0:
		return 1
	case 1:
		return 1 + math.Copysign(math.Pow(10, -1-11*r.Float64()*r.Float64()), r.NormFloat64())
	case 2:
		return math.Exp(r.NormFloat64())
	}
	return math.Pow(10, 6*r.Float64()-2)
}
