package capacity_test

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func TestImplicitChannelsHaveTheRowsOfTheirDefinition(t *testing.T) {
	trials(t, 40, func(t *testing.T, r *rand.Rand) {
		c := anyImplicit(t, r)
		want := rowsOf(channel(c.w))
		for x, row := range rowsOf(c.ch) {
			allNear(t, "a row", row, want[x], 1e-14)
		}
	})
}

func TestImplicitChannelsAgreeWithTheirMatrix(t *testing.T) {
	trials(t, 150, func(t *testing.T, r *rand.Rand) {
		c := anyImplicit(t, r)
		for _, alpha := range []float64{1, randomOrder(r), math.Inf(1)} {
			got := converge(t, c.ch, alpha, general(nil))
			encloses(t, "the matrix", converge(t, channel(c.w), alpha, nil), got.Lower, got.Upper)
			checkProof(t, c.w, got)
			checkSupport(t, got)
		}
	})
}

func TestImplicitProofsHoldWithAnyOptions(t *testing.T) {
	trials(t, 100, func(t *testing.T, r *rand.Rand) {
		c := anyImplicit(t, r)
		got, err := capacity.Compute(t.Context(), c.ch, anyOrder(r), general(anyOptions(r)))
		if got == nil {
			t.Fatal(err)
		}
		checkProof(t, c.w, got)
	})
}

func TestAProductWithAnOperatorGivesRowsAtSmallOrders(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	c := kroneckerOf(storedCase(r, 3, 2), callerCase(t, r, 2, 3))
	checkProof(t, c.w, converge(t, c.ch, 0.05, nil))
	p := randomWeights(r, len(c.w))
	near(t, "Sibson's information", must(capacity.SibsonInformation(t.Context(), c.ch, p, 0.05)), newOracle(c.w, 0.05).sibson(p), 1e-12)
}

func TestImplicitChannelsTakeConstraints(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		c, alpha := anyImplicit(t, r), []float64{1, 0.6, 3}[r.IntN(3)]
		options := &capacity.Options{Constraints: []capacity.Constraint{randomCosts(r, len(c.w))}}
		got := converge(t, c.ch, alpha, options)
		encloses(t, "the matrix", converge(t, channel(c.w), alpha, options), got.Lower, got.Upper)
		confirm(t, c.w, got, options.Constraints...)
	})
}

func TestCostsThatAreEvenOnOrbitsKeepTheSymmetry(t *testing.T) {
	c := deletionCase(7, 4)
	runs := make([]float64, len(c.w))
	for x := range runs {
		runs[x] = float64(1 + bits.OnesCount(uint(x^x>>1)&63))
	}
	rows := 0
	options := &capacity.Options{Constraints: []capacity.Constraint{{Cost: runs, Budget: 1.7}}}
	want := converge(t, channel(c.w), 1, options)
	options.Observer = func(p capacity.Progress) { rows = max(rows, p.Rows) }
	encloses(t, "the orbits", converge(t, c.ch, 1, options), want.Lower, want.Upper)
	// Burnside's lemma: (128 words + 16 palindromes)/4.
	if rows != 36 {
		t.Errorf("the solver worked on %d rows", rows)
	}
}

func TestTallChannelsAgreeWithTheirMatrix(t *testing.T) {
	trials(t, 12, func(t *testing.T, r *rand.Rand) {
		c, alpha := anyTall(t, r), []float64{1, 1, randomOrder(r), math.Inf(1)}[r.IntN(4)]
		options := &capacity.Options{MemoryBudget: tightBudget, Observer: func(p capacity.Progress) {
			if p.Work != capacity.WorkPricing {
				t.Fatalf("the inputs were listed, for a %v", p.Work)
			}
		}}
		got := converge(t, c.ch, alpha, options)
		encloses(t, "the matrix", converge(t, channel(c.w), alpha, nil), got.Lower, got.Upper)
		checkProof(t, c.w, got)
		options.Resume = got
		if again := converge(t, c.ch, alpha, options); again.Iterations > 0 {
			t.Errorf("resuming from the answer took %d rounds", again.Iterations)
		}
	})
}

// Input x of this channel gives a 1 with a chance that is least at the first special input and greatest at the second.
func TestMoreInputsThanAnyListGiveOnlyTheSupport(t *testing.T) {
	const inputs, low, high, flip = 1<<26 + 5, 12345, 1<<26 + 2, 0.125
	if testing.Short() {
		t.Skip("it reads 67 million rows")
	}
	chance := func(x int) float64 {
		switch x {
		case low:
			return flip
		case high:
			return 1 - flip
		}
		return 0.25 + float64(x&255)/512
	}
	ch := must(capacity.NewOperator(t.Context(), capacity.Operator{
		Rows: inputs, Cols: 2, Block: 1 << 14,
		Row: func(x int, row []float64) error {
			row[0], row[1] = 1-chance(x), chance(x)
			return nil
		},
		Average: func(dst, values []float64, from int) error {
			for i := range dst {
				dst[i] = (1-chance(from+i))*values[0] + chance(from+i)*values[1]
			}
			return nil
		},
		Spread: func(sum, weights []float64, from int) error {
			for i, weight := range weights {
				sum[0], sum[1] = sum[0]+weight*(1-chance(from+i)), sum[1]+weight*chance(from+i)
			}
			return nil
		},
	}))
	got := converge(t, ch, 1, nil)
	binarySymmetric := math.Ln2 + flip*math.Log(flip) + (1-flip)*math.Log(1-flip)
	encloses(t, "the closed form", got, binarySymmetric, binarySymmetric)
	if got.Input != nil || !slices.Equal(got.Support.Rows, []int{low, high}) {
		t.Errorf("the support is %v, beside %d weights", got.Support, len(got.Input))
	}
}

func TestDeletionChannelsHaveTheirReferenceValues(t *testing.T) {
	for kept, want := range map[[2]int]float64{{12, 8}: 4.1033746771, {16, 12}: 6.477817412} {
		got := converge(t, must(capacity.Deletion(kept[0], kept[1])), 1, nil)
		encloses(t, "the reference", got, (want-1e-9)*math.Ln2, (want+1e-9)*math.Ln2)
	}
}

func TestALargeProductHasTheSumOfTheCapacities(t *testing.T) {
	const uses, low, high = 13, 0.05, 0.6
	want := 0.0
	for i := range uses {
		loss := low + (high-low)*float64(i)/(uses-1)
		want += math.Log1p((1 - loss) * math.Pow(loss, loss/(1-loss)))
	}
	encloses(t, "the closed form", converge(t, generated(t, "zproduct:13,0.05,0.6"), 1, &capacity.Options{Tolerance: 1e-6}), want-1e-13, want+1e-13)
}

func TestImplicitChannelsGiveTheSameBitsForAnyWorkers(t *testing.T) {
	for spec, budget := range map[string]int64{"deletion:15,9": 0, "deletion:17,5": tightBudget, "zproduct:9,0.1,0.5": 0} {
		for _, alpha := range []float64{1, 2} {
			one := converge(t, generated(t, spec), alpha, &capacity.Options{Workers: 1, MemoryBudget: budget, Tolerance: 1e-5})
			three := converge(t, generated(t, spec), alpha, &capacity.Options{Workers: 3, MemoryBudget: budget, Tolerance: 1e-5})
			if !reflect.DeepEqual(one, three) {
				t.Errorf("%s at α = %v: the results differ", spec, alpha)
			}
		}
	}
}

// checkEarlyBounds allows for a solve that ends before it has found the value of its input. It spares
// the oracle the tall channels.
func checkEarlyBounds(t *testing.T, w [][]float64, r *capacity.Result) {
	t.Helper()
	encloses(t, "the matrix", converge(t, channel(w), r.Alpha, nil), r.Lower, r.Upper)
	confirm(t, w, r)
	if len(w) < 1000 {
		valued := *r
		if r.Lower == 0 {
			valued.Capacity = max(newOracle(w, r.Alpha).sibson(r.Input), 0)
		}
		checkProof(t, w, &valued)
	}
}

func TestCancelingAnImplicitSolveKeepsTrueBounds(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		c, options := anyImplicit(t, r), &capacity.Options{}
		if r.IntN(6) == 0 {
			c, options.MemoryBudget = anyTall(t, r), tightBudget
		}
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(int64(size(r, 500) - 1))
		got, err := capacity.Compute(ctx, c.ch, []float64{1, 0.4, 5, math.Inf(1)}[r.IntN(4)], options)
		if got == nil || err != nil && !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		checkEarlyBounds(t, c.w, got)
	})
}

func TestMeasuresAndCurvesTakeImplicitChannels(t *testing.T) {
	c := deletionCase(5, 3)
	p := randomWeights(rand.New(rand.NewPCG(1, 2)), len(c.w))
	near(t, "Sibson's information", must(capacity.SibsonInformation(t.Context(), c.ch, p, 2)), newOracle(c.w, 2).sibson(p), 1e-13)
	for _, r := range must(capacity.Curve(t.Context(), c.ch, []float64{0.5, 0.9, 1, 2}, nil)) {
		checkProof(t, c.w, r)
	}
}

func TestFalseSymmetriesAreRefused(t *testing.T) {
	flip := func(i int) int { return 1 - i }
	both := capacity.Permutation{Input: flip, Output: flip}
	nearly := channel([][]float64{{0.9, 0.1}, {0.1 + 1e-9, 0.9}})
	subnormal := channel([][]float64{{1, 1e-320}, {0, 1}})
	exact := channel([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	for name, err := range map[string]error{
		"a small difference": failure(nearly.WithSymmetry(t.Context(), both)),
		"a subnormal entry":  failure(subnormal.WithSymmetry(t.Context(), both)),
		"the inputs alone":   failure(exact.WithSymmetry(t.Context(), capacity.Permutation{Input: flip, Output: func(y int) int { return y }})),
		"no permutation":     failure(exact.WithSymmetry(t.Context(), capacity.Permutation{Input: func(int) int { return 0 }, Output: flip})),
		"out of range":       failure(exact.WithSymmetry(t.Context(), capacity.Permutation{Input: flip, Output: func(y int) int { return y + 1 }})),
	} {
		if !errors.Is(err, capacity.ErrSymmetry) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestOneWrongEntryAnywhereBreaksASymmetry(t *testing.T) {
	trials(t, 20, func(t *testing.T, r *rand.Rand) {
		w := deletionCase(6, 3).w
		// The first and last rows have one entry, and rescaling would undo a change to that.
		w[1+r.IntN(62)][r.IntN(8)] += 1e-6
		complement := capacity.Permutation{Input: func(x int) int { return 63 - x }, Output: func(y int) int { return 7 - y }}
		if _, err := sparseForm(w).WithSymmetry(t.Context(), complement); !errors.Is(err, capacity.ErrSymmetry) {
			t.Errorf("got %v", err)
		}
	})
}

func TestADifferenceWithinTheToleranceOfASymmetryIsInTheBounds(t *testing.T) {
	flip := func(i int) int { return 1 - i }
	w := [][]float64{{0.9, 0.1}, {0.1 - 4e-13, 0.9}}
	ch := must(channel(w).WithSymmetry(t.Context(), capacity.Permutation{Input: flip, Output: flip}))
	for _, alpha := range []float64{0.2, 1, 7} {
		got, _ := capacity.Compute(t.Context(), ch, alpha, &capacity.Options{Tolerance: 1e-30})
		checkProof(t, w, got)
	}
}

func TestBadOperatorsAreRefused(t *testing.T) {
	w := wholeRows(rand.New(rand.NewPCG(3, 4)), 9, 4)
	good := operatorOf(w, 0)
	other := operatorOf(wholeRows(rand.New(rand.NewPCG(5, 6)), 9, 4), 0)
	build := func(change func(*capacity.Operator)) error {
		op := good
		change(&op)
		return failure(capacity.NewOperator(t.Context(), op))
	}
	expectError(t, build(func(op *capacity.Operator) { op.Average = other.Average }), capacity.ErrOperator, "Average gives")
	expectError(t, build(func(op *capacity.Operator) { op.Spread = other.Spread }), capacity.ErrOperator, "Spread")
	expectError(t, build(func(op *capacity.Operator) { op.Spread = nil }), capacity.ErrArgument, "both products")
	expectError(t, build(func(op *capacity.Operator) { op.Row = nil }), capacity.ErrArgument, "row function")
	expectError(t, build(func(op *capacity.Operator) { op.Cols = 0 }), capacity.ErrArgument, "at least one")
	expectError(t, build(func(op *capacity.Operator) { op.Accuracy = math.NaN() }), capacity.ErrArgument, "Accuracy")
	expectError(t, build(func(op *capacity.Operator) {
		op.Average = func(dst, _ []float64, _ int) error { dst[3] = math.NaN(); return nil }
	}), capacity.ErrOperator, "not finite")
	if err := build(func(op *capacity.Operator) { op.Spread = func(_, _ []float64, _ int) error { panic("no") } }); err == nil {
		t.Error("a panic went unnoticed")
	}
	expectError(t, failure(capacity.Cascade(channel(w), channel(w))), capacity.ErrArgument, "has 4 outputs")
	expectError(t, failure(capacity.Kronecker()), capacity.ErrArgument, "at least one")
	expectError(t, failure(capacity.Kronecker(slices.Repeat([]*capacity.Channel{channel(w)}, 40)...)), capacity.ErrTooLarge, "limits")
	expectError(t, failure(capacity.Deletion(3, 4)), capacity.ErrArgument, "cannot remain")
}

func TestABadRowOfAnOperatorEndsTheSolve(t *testing.T) {
	op := operatorOf(wholeRows(rand.New(rand.NewPCG(3, 4)), 5000, 3), 100)
	goodRow := op.Row
	op.Row = func(x int, row []float64) error {
		if x == 2345 {
			row[1] = -1
			return nil
		}
		return goodRow(x, row)
	}
	ch := must(capacity.NewOperator(t.Context(), op))
	for _, budget := range []int64{0, tightBudget} {
		for _, alpha := range []float64{1, 2} {
			expectError(t, failure(capacity.Compute(t.Context(), ch, alpha, &capacity.Options{MemoryBudget: budget})), capacity.ErrEntry, "row 2345")
		}
	}
}
