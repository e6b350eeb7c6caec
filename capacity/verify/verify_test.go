package verify_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity/verify"
)

var inf = math.Inf(1)

func even(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func identity(n int) verify.Matrix {
	return verify.ComputedSparse(n, n, func(x int, add func(int, float64)) error {
		add(x, 1)
		return nil
	})
}

func check(t *testing.T, m verify.Matrix, claim verify.Claim) *verify.Report {
	t.Helper()
	report, err := verify.Capacity(t.Context(), m, claim, nil)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// math.Ln2 rounds down to float64, and log 2 is below the next one.
func TestNoSlack(t *testing.T) {
	below, above := math.Ln2, math.Nextafter(math.Ln2, 1)
	for _, alpha := range []float64{5e-324, 0.5, 1 - 0x1p-53, 1, 2, 1e15, inf} {
		claim := verify.Claim{Alpha: alpha, Lower: below, Upper: above, Input: even(2), Output: even(2)}
		if r := check(t, identity(2), claim); !r.Confirmed() || r.Lower.Margin != 0 || r.Upper.Margin != 0 {
			t.Errorf("α = %v: %+v", alpha, r)
		}
		claim.Lower, claim.Upper = above, below
		if r := check(t, identity(2), claim); r.Lower.Confirmed || r.Upper.Confirmed || r.Lower.Margin != below-above || r.Upper.Margin != below-above {
			t.Errorf("α = %v, crossed: %+v", alpha, r)
		}
		useless := verify.Claim{Alpha: alpha, Upper: inf, Input: []float64{0.1, 0.7}, Output: []float64{1, 0}}
		if r := check(t, verify.FromRows([][]float64{{0.1, 0.3}, {0.1, 0.3}}), useless); !r.Confirmed() {
			t.Errorf("α = %v: 0 ≤ C ≤ ∞ is not confirmed: %+v", alpha, r)
		}
	}
}

func TestEveryFormOfMatrix(t *testing.T) {
	rows := [][]float64{{3, 0, 1}, {0, 2, 6}}
	claim := verify.Claim{Alpha: 1, Input: even(2), Output: []float64{3, 1, 4}}
	// The output is that of the input, and the rows' divergences from it are ½·log 2 and ¼·log 2 + ¾·log 1½.
	greatest := math.Ln2/4 + 0.75*math.Log(1.5)
	for name, m := range map[string]verify.Matrix{
		"rows":      verify.FromRows(rows),
		"dense":     verify.Dense(2, 3, slices.Concat(rows...)),
		"sparse":    verify.Sparse(2, 3, []int{0, 4, 6}, []int32{2, 0, 1, 0, 2, 1}, []float64{1, 1, 0, 2, 6, 2}),
		"computed":  verify.Computed(2, 3, func(x int, row []float64) error { row[x], row[2] = rows[x][x], rows[x][2]; return nil }),
		"cascade":   verify.Cascade(verify.FromRows([][]float64{{3, 0, 1}, {0, 1, 3}}), verify.FromRows([][]float64{{5, 0, 0}, {0, 7, 0}, {0, 0, 9}})),
		"kronecker": verify.Kronecker(identity(1), verify.FromRows(rows)),
	} {
		r := check(t, m, claim)
		if math.Abs(r.Upper.Proven.High-greatest) > 1e-15 || math.Abs(r.Lower.Proven.Low-(greatest+math.Ln2/2)/2) > 1e-15 || r.WorstRow != 1 {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

// In float64 the first row would be (1, 1), like the second. As it is, they differ by δ = 2⁻⁵⁶, and I = δ²/2.
func TestRepeatsAreAddedExactly(t *testing.T) {
	m := verify.Sparse(2, 2, []int{0, 3, 5}, []int32{0, 1, 0, 0, 1}, []float64{1, 1, 0x1p-54, 1, 1})
	proven := check(t, m, verify.Claim{Alpha: 1, Input: even(2), Output: even(2)}).Lower.Proven
	const want = 0x1p-56 * 0x1p-56 / 2
	if !(proven.Low > 0.9*want && proven.High < 1.1*want) {
		t.Errorf("%v, want %v", proven, want)
	}
}

func TestASupportNeedsNoMemoryForEachInput(t *testing.T) {
	const inputs = 100_000
	m := verify.ComputedSparse(inputs, 2, func(x int, add func(int, float64)) error {
		add(x%2, 1)
		return nil
	})
	claim := verify.Claim{Alpha: 1, Lower: 0.69, Upper: 0.7, Support: verify.Support{Rows: []int{6, inputs - 1}, Weights: even(2)}, Output: even(2)}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r := check(t, m, claim)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; !r.Confirmed() || r.WorstRow != 0 || bytes > inputs {
		t.Errorf("%d bytes, %+v", bytes, r)
	}
}

func TestWhichInputsMeetConstraints(t *testing.T) {
	atMost := func(budget float64, cost ...float64) verify.Constraint {
		return verify.Constraint{Cost: cost, Budget: budget}
	}
	equal := func(budget float64, cost ...float64) verify.Constraint {
		return verify.Constraint{Cost: cost, Budget: budget, Equal: true}
	}
	type list = []verify.Constraint
	exactly, justOver, wellOver := even(3), []float64{1, 1, 1 + 1e-15}, []float64{1, 1, 1 + 1e-12}
	for name, c := range map[string]struct {
		constraints list
		input       []float64
		broken      int
	}{
		"exactly at the budget":       {list{atMost(1, 0, 1, 2)}, exactly, -1},
		"just over it":                {list{atMost(inf, inf, 0, 0), atMost(1, 0, 1, 2)}, justOver, 1},
		"over it by 1e-600":           {list{atMost(0, -1, 1e-300, 1)}, []float64{1, 1e-300, 1}, 0},
		"a forbidden input":           {list{atMost(1, 0, 0, inf)}, []float64{1, 1, 5e-324}, 0},
		"an unused forbidden input":   {list{atMost(1, 0, 0, inf)}, []float64{1, 1, 0}, -1},
		"an equality to rounding":     {list{equal(1, 0, 1, 2)}, justOver, -1},
		"one with little off centre":  {list{equal(1, 0, 1, 2)}, []float64{0, 1, 1e-15}, -1},
		"one beyond rounding":         {list{equal(1, 0, 1, 2)}, wellOver, 0},
		"one missed from below":       {list{equal(-1, 0, -1, -2)}, wellOver, 0},
		"one with a huge unused cost": {list{equal(1, 0, 2, 1e100)}, []float64{1, 1.001, 0}, 0},
		"opposite inequalities":       {list{atMost(1, 0, 1, 2), atMost(-3, 0, -3, -6)}, justOver, -1},
		"nearly opposite ones":        {list{atMost(1, 0, 1, 2), atMost(-3, 0, -3, -7)}, justOver, 0},
		"a repeated inequality":       {list{atMost(1, 0, 1, 2), atMost(2, 0, 2, 4)}, justOver, 0},
		"one that an equality forces": {list{atMost(2, 0, 2, 4), equal(1, 0, 1, 2)}, justOver, -1},
	} {
		claim := verify.Claim{Alpha: 1, Constraints: c.constraints, Multipliers: make([]float64, len(c.constraints)), Input: c.input, Output: even(3)}
		if r := check(t, identity(3), claim); r.Broken != c.broken || r.Lower.Confirmed != (c.broken < 0) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestInfiniteMultipliersAreNotTakenOnTrust(t *testing.T) {
	for _, c := range []struct {
		constraints []verify.Constraint
		confirmed   bool
	}{
		{[]verify.Constraint{{Cost: []float64{0, 0, 1}}}, true},
		{[]verify.Constraint{{Cost: []float64{0, 0, -1}, Equal: true}}, true},
		{[]verify.Constraint{{Cost: []float64{0, 0, -1}}}, false},
		{[]verify.Constraint{{Cost: []float64{0, 0, 1}, Budget: 0.5}}, false},
		{[]verify.Constraint{{Cost: []float64{0, 0, inf}, Budget: 1}}, true},
		{[]verify.Constraint{{Cost: []float64{0, 0, inf}, Budget: inf}}, false},
		// The first has nothing to spare only once the second has excluded input 0.
		{[]verify.Constraint{{Cost: []float64{-1, 0, 1}}, {Cost: []float64{1, 0, 0}}}, true},
	} {
		claim := verify.Claim{
			Alpha: 2, Upper: 0.7, Input: []float64{0, 1, 0}, Output: []float64{1, 1, 0},
			Constraints: c.constraints, Multipliers: slices.Repeat([]float64{inf}, len(c.constraints)),
		}
		if r := check(t, identity(3), claim); r.Upper.Confirmed != c.confirmed {
			t.Errorf("%v: %+v", c.constraints, r)
		}
	}
}

// A charge can outweigh a row's divergence altogether, or be lost beside it, and e·(D − I) may be far beyond the range of exp.
func TestConstraintsAtHugeOrders(t *testing.T) {
	for _, alpha := range []float64{1e6, 1e12, 1e25, 1e300, inf} {
		for _, reference := range []float64{-5, 0, math.Log(4)} {
			claim := verify.Claim{
				Alpha: alpha, Input: []float64{1, 0}, Output: []float64{3, 1}, Capacity: reference,
				Constraints: []verify.Constraint{{Cost: []float64{0, 1}, Budget: 0.5}}, Multipliers: []float64{1e-30},
			}
			if got := check(t, identity(2), claim).Upper.Proven.High; math.Abs(got-math.Log(4)) > 1e-15 {
				t.Errorf("α = %v, I = %v: %v", alpha, reference, got)
			}
		}
	}
}

func TestBadMatrices(t *testing.T) {
	rowIs := func(row ...float64) verify.Matrix { return verify.FromRows([][]float64{{1, 1}, row}) }
	for message, m := range map[string]verify.Matrix{
		"not built":                     {},
		"0×2":                           verify.Dense(0, 2, nil),
		"3 weights do not make 2×2":     verify.Dense(2, 2, even(3)),
		"no rows":                       verify.FromRows(nil),
		"function is nil":               verify.Computed(2, 2, nil),
		"2 starts":                      verify.Sparse(2, 2, []int{0, 0}, nil, nil),
		"must rise":                     verify.Sparse(2, 2, []int{0, 2, 1}, []int32{0}, even(1)),
		"row 1: it has an entry in col": verify.Sparse(2, 2, []int{0, 1, 2}, []int32{0, 2}, even(2)),
		"row 1: it has 1 weights":       rowIs(1),
		"row 1: column 1 is -1":         rowIs(1, -1),
		"row 1: column 0 is NaN":        rowIs(math.NaN(), 1),
		"row 1: column 0 is +Inf":       rowIs(inf, 1),
		"row 1: it has no positive":     rowIs(0, 0),
		"row 0: no such row":            verify.Computed(2, 2, func(int, []float64) error { return errors.New("no such row") }),
		"panicked: oops":                verify.Computed(2, 2, func(int, []float64) error { panic("oops") }),
		"ended its goroutine":           verify.Computed(2, 2, func(int, []float64) error { runtime.Goexit(); return nil }),
		"no channels":                   verify.Cascade(),
		"cannot feed":                   verify.Cascade(identity(2), identity(3)),
		"too large":                     verify.Kronecker(identity(1<<20), identity(1<<20)),
		"not built by":                  verify.Kronecker(identity(2), verify.Matrix{}),
		"row 1 of a part: column 1":     verify.Kronecker(identity(1), rowIs(1, -1)),
		"row 1 of a part: it has no":    verify.Cascade(identity(2), rowIs(0, 0)),
		"an entry below":                verify.Cascade(slices.Concat([]verify.Matrix{rowIs(1, 1)}, slices.Repeat([]verify.Matrix{fading}, 130))...),
	} {
		_, err := verify.Capacity(t.Context(), m, verify.Claim{Alpha: 1, Input: even(2), Output: even(2)}, nil)
		if !errors.Is(err, verify.ErrChannel) || !strings.Contains(err.Error(), message) {
			t.Errorf("want %q, got %v", message, err)
		}
	}
}

// Each use of this channel leaves output 0 with 2⁻²⁰⁹⁸ of what it had.
var fading = verify.FromRows([][]float64{{5e-324, math.MaxFloat64}, {0, 1}})

func TestBadClaims(t *testing.T) {
	constrained := func(cost, budget, multiplier float64) func(*verify.Claim) {
		return func(c *verify.Claim) {
			c.Constraints, c.Multipliers = []verify.Constraint{{Cost: []float64{0, cost}, Budget: budget}}, []float64{multiplier}
		}
	}
	supported := func(rows ...int) func(*verify.Claim) {
		return func(c *verify.Claim) { c.Input, c.Support = nil, verify.Support{Rows: rows, Weights: even(2)} }
	}
	for message, damage := range map[string]func(*verify.Claim){
		"α is 0":                  func(c *verify.Claim) { c.Alpha = 0 },
		"bounds are NaN":          func(c *verify.Claim) { c.Lower = math.NaN() },
		"input has 3 weights":     func(c *verify.Claim) { c.Input = even(3) },
		"input has 0 weights":     func(c *verify.Claim) { c.Input = nil },
		"output has -1 at index":  func(c *verify.Claim) { c.Output[1] = -1 },
		"output has no positive":  func(c *verify.Claim) { clear(c.Output) },
		"multipliers is 1":        func(c *verify.Claim) { c.Multipliers = even(1) },
		"capacity is +Inf":        func(c *verify.Claim) { constrained(1, 1, 1)(c); c.Capacity = inf },
		"has 1 costs":             func(c *verify.Claim) { constrained(1, 1, 1)(c); c.Constraints[0].Cost = even(1) },
		"budget +Inf":             func(c *verify.Claim) { constrained(1, inf, 1)(c); c.Constraints[0].Equal = true },
		"budget NaN":              constrained(1, math.NaN(), 1),
		"cost -Inf at index 1":    constrained(-inf, 1, 1),
		"multiplier -1":           constrained(1, 1, -1),
		"multiplier NaN":          constrained(1, 1, math.NaN()),
		"row 0 at index 1":        supported(0, 0),
		"row 2 at index 1":        supported(0, 2),
		"support has 2 weights, ": supported(1),
	} {
		claim := verify.Claim{Alpha: 1, Input: even(2), Output: even(2)}
		damage(&claim)
		_, err := verify.Capacity(t.Context(), identity(2), claim, nil)
		if !errors.Is(err, verify.ErrClaim) || !strings.Contains(err.Error(), message) {
			t.Errorf("want %q, got %v", message, err)
		}
	}
}

func TestNothingOutlivesACheck(t *testing.T) {
	for _, ending := range []string{"cancel", "panic in progress", "panic in a row"} {
		var running atomic.Int32
		var reported atomic.Bool
		endless := verify.Computed(math.MaxInt32, 1, func(_ int, row []float64) error {
			running.Add(1)
			defer running.Add(-1)
			if ending == "panic in a row" && reported.CompareAndSwap(true, false) {
				panic(ending)
			}
			time.Sleep(5 * time.Millisecond)
			row[0] = 1
			return nil
		})
		ctx, cancel := context.WithCancel(t.Context())
		options := &verify.Options{Workers: 4, Progress: func(done float64) {
			reported.Store(true)
			switch {
			case !(done >= 0 && done < 1):
				t.Errorf("progress is %v", done)
			case ending == "cancel":
				cancel()
			case ending == "panic in progress":
				panic(ending)
			}
		}}
		var err error
		var panicked any
		func() {
			defer func() { panicked = recover() }()
			claim := verify.Claim{Alpha: 1, Support: verify.Support{Rows: []int{0}, Weights: even(1)}, Output: even(1)}
			_, err = verify.Capacity(ctx, endless, claim, options)
		}()
		cancel()
		asExpected := map[string]bool{
			"cancel": err == context.Canceled, "panic in progress": panicked == ending, "panic in a row": errors.Is(err, verify.ErrChannel),
		}
		if !asExpected[ending] || running.Load() != 0 {
			t.Errorf("%s: error %v, panic %v, and %d rows are being read", ending, err, panicked, running.Load())
		}
	}
}

// Input 1 is infinitely far from the output. Below α = 1 that is a gain of only 1/(1−α), which a charge can outweigh.
func TestAChargeAgainstAnInfiniteDivergence(t *testing.T) {
	for alpha, want := range map[float64]float64{0.5: 2 * math.Log(4), 1: inf, 2: inf} {
		claim := verify.Claim{
			Alpha: alpha, Support: verify.Support{Rows: []int{0, 1}, Weights: []float64{1, 0}}, Output: []float64{1, 0},
			Constraints: []verify.Constraint{{Cost: []float64{0, 1}, Budget: 0.5}}, Multipliers: []float64{1},
		}
		if got := check(t, identity(2), claim).Upper.Proven.High; got != want && !(math.Abs(got-want) < 1e-15) {
			t.Errorf("α = %v: %v, want %v", alpha, got, want)
		}
	}
}

// The formula would give about the reference, 5, but only for the order that stands in for these.
func TestMultipliersAreLeftOutBeyondTheSteepestRate(t *testing.T) {
	for _, alpha := range []float64{1e31, inf} {
		claim := verify.Claim{
			Alpha: alpha, Input: even(2), Output: even(2), Capacity: 5,
			Constraints: []verify.Constraint{{Cost: []float64{0, 1}, Budget: 0.5}}, Multipliers: []float64{1},
		}
		if got := check(t, identity(2), claim).Upper.Proven; got.Low != math.Ln2 || got.High > math.Nextafter(math.Ln2, 1) {
			t.Errorf("α = %v: %v", alpha, got)
		}
	}
}
