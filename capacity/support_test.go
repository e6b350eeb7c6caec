package capacity_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func checkSupport(t *testing.T, r *capacity.Result) {
	t.Helper()
	listed := make([]float64, len(r.Input))
	for i, x := range r.Support.Rows {
		listed[x] = r.Support.Weights[i]
	}
	if !slices.Equal(listed, r.Input) || !slices.IsSorted(r.Support.Rows) || slices.Min(r.Support.Weights) <= 0 {
		t.Errorf("the support %v is not that of the input", r.Support)
	}
}

// Mixtures of other rows are never needed, so the support is known.
func TestMixturesOfRowsGetNoWeight(t *testing.T) {
	trials(t, 100, func(t *testing.T, r *rand.Rand) {
		pure, alpha := 2+r.IntN(6), randomOrder(r)
		var w [][]float64
		for x := range pure + size(r, 300) {
			row := randomWeights(r, pure)
			if x < pure {
				row = slices.Repeat([]float64{0.01}, pure)
				row[x] = 1
			}
			w = append(w, row)
		}
		for _, options := range eitherPath(nil) {
			result := converge(t, channel(w), alpha, options)
			if checkSupport(t, result); len(result.Support.Rows) != pure || result.Support.Rows[pure-1] != pure-1 {
				t.Errorf("at α = %v the support is %v, want the first %d rows", alpha, result.Support, pure)
			}
		}
	})
}

// With a peak of 5 the continuous optimum has five points. The three inner ones fall between two inputs each.
func TestGaussianChannelHasNoStrays(t *testing.T) {
	r := solve(t, generated(t, "gaussian:1024,1024,5"), 1, nil)
	if checkSupport(t, r); len(r.Support.Rows) != 8 || slices.Min(r.Support.Weights) < 1e-3 {
		t.Errorf("the support is %v", r.Support)
	}
}

func TestArimotoInputHasNoBackground(t *testing.T) {
	ch := generated(t, "gaussian:500,100,3")
	r := solve(t, ch, 10, nil)
	stray := 0.0
	for x, weight := range r.ArimotoInput {
		if r.Input[x] < 1e-6 {
			stray += weight
		}
	}
	near(t, "the Arimoto weight off the support", stray, 0, 0)
	near(t, "Arimoto information", must(capacity.ArimotoInformation(t.Context(), ch, r.ArimotoInput, 10)), r.Capacity, 1e-11)
}

func TestArimotoInputAchievesTheCapacityOrSaysThatItCannot(t *testing.T) {
	check := func(t *testing.T, ch *capacity.Channel, alpha float64) bool {
		r := solve(t, ch, alpha, nil)
		if !r.ArimotoUnderflow {
			near(t, "Arimoto information", must(capacity.ArimotoInformation(t.Context(), ch, r.ArimotoInput, alpha)), r.Capacity, 1e-11)
		} else if smallest := slices.Min(r.Support.Weights) / slices.Max(r.Support.Weights); math.Log(smallest)/alpha > -700 {
			t.Errorf("float64 can hold %v to the power 1/%v", smallest, alpha)
		}
		return r.ArimotoUnderflow
	}
	triangle := make([][]float64, 300)
	for x := range triangle {
		triangle[x] = slices.Concat(slices.Repeat([]float64{1}, x+1), make([]float64, 299-x))
	}
	if !check(t, channel(triangle), 0.01) {
		t.Error("the triangle's Arimoto input is said to fit float64")
	}
	trials(t, 40, func(t *testing.T, r *rand.Rand) {
		check(t, channel(randomRows(r, size(r, 60), size(r, 60))), 0.01+0.05*r.Float64())
	})
}

func TestAResultStartsThePapersAlgorithms(t *testing.T) {
	ch := generated(t, "random:40,6,1")
	first, want := solve(t, ch, 1, nil), solve(t, ch, 3, nil)
	if !slices.ContainsFunc(want.Support.Rows, func(x int) bool { return first.Input[x] == 0 }) {
		t.Fatal("no zero needs reviving")
	}
	for _, algorithm := range paperAlgorithms {
		start := first.Input
		if isArimoto(algorithm) {
			start = first.ArimotoInput
		}
		for _, literal := range []bool{false, true} {
			r := solve(t, ch, 3, &capacity.Options{Algorithm: algorithm, Literal: literal, Initial: start, Tolerance: 1e-6})
			encloses(t, "the capacity", r, want.Lower, want.Upper)
		}
		near(t, "the first objective", must(capacity.NewLiteral(ch, 1, algorithm, start)).Objective(), first.Capacity, 1e-11)
	}
}

func TestRelativeToleranceResolvesTinyCapacities(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		n, m, alpha := 1+size(r, 20), 1+size(r, 20), []float64{0.3, 0.99, 1, 1, 2, 7}[r.IntN(6)]
		w, noise, signal := make([][]float64, n), randomWeights(r, m), math.Pow(10, -3-2.3*r.Float64())
		for x := range w {
			for _, v := range noise {
				w[x] = append(w[x], v*(1+signal*r.NormFloat64()))
			}
		}
		result, err := capacity.Compute(t.Context(), channel(w), alpha, &capacity.Options{RelativeTolerance: 0.01})
		checkProof(t, w, result)
		if gap := result.Upper - result.Lower; err == nil && gap > 0.01*result.Lower || err != nil && gap > 1e-14 {
			t.Errorf("α = %v: [%v, %v] with %v", alpha, result.Lower, result.Upper, err)
		}
	})
	const flip = 0.5 - 0x1p-20
	r := solve(t, channel([][]float64{{1 - flip, flip}, {flip, 1 - flip}}), 1, &capacity.Options{RelativeTolerance: 1e-6})
	near(t, "the capacity of a symmetric channel, over 2δ²", r.Capacity/0x1p-39, 1, 1e-6)
}

func TestEitherToleranceIsEnough(t *testing.T) {
	useless := channel([][]float64{{1, 2}, {1, 2}})
	if _, err := capacity.Compute(t.Context(), useless, 1, &capacity.Options{RelativeTolerance: 0.1}); err != capacity.ErrStalled {
		t.Errorf("a share of nothing gave %v", err)
	}
	solve(t, useless, 1, &capacity.Options{RelativeTolerance: 0.1, Tolerance: 1e-9})
	r := solve(t, generated(t, "gaussian:50,50,4"), 1, &capacity.Options{RelativeTolerance: 0.01, Tolerance: 1e-12, Algorithm: capacity.S1})
	near(t, "the relative gap", (r.Upper-r.Lower)/r.Lower, 0.009, 0.001)
}

func TestATinyCapacityWithManyMoreInputsThanOutputs(t *testing.T) {
	const inputs, bias, alpha = 13, 1e-6, 0.3
	w := make([][]float64, inputs)
	for x := range w {
		shift := bias * math.Cos(math.Pi*float64(x)/(inputs-1))
		w[x] = []float64{0.5 + shift, 0.5 - shift}
	}
	r := solve(t, channel(w), alpha, &capacity.Options{RelativeTolerance: 0.005})
	near(t, "the capacity, over 2αδ²", r.Capacity/(2*alpha*bias*bias), 1, 0.005)
}
