package verify

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRoughFunctionsKeepTheirErrors(t *testing.T) {
	r, limit := rand.New(rand.NewPCG(1, 2)), fromFloat64(0x1p-40)
	for range 20_000 {
		x := math.Ldexp(1+r.Float64(), r.IntN(2098)-1074)
		if !exact(x).log().sub(exact(roughLog(x))).within(limit) {
			t.Fatalf("the logarithm of %v is %v", x, roughLog(x))
		}
		y := greatestExponent * (2*r.Float64() - 1)
		if !exact(roughExp(y)).mul(exact(-y).exp()).sub(one).within(limit) {
			t.Fatalf("the exponential of %v is %v", y, roughExp(y))
		}
	}
}

// screened returns the check of one row against an output, and that row.
func screened(t *testing.T, claim Claim, weights []float64) (*capacityCheck, []entry) {
	t.Helper()
	matrix := FromRows([][]float64{weights})
	claim.Input = []float64{1}
	c, err := newCapacityCheck(matrix, &claim)
	if err != nil {
		t.Fatal(err)
	}
	row, err := matrix.newReader()(0)
	if err != nil {
		t.Fatal(err)
	}
	return c, row
}

// aboveDivergence is how far the ceiling of a row lies above its divergence.
func aboveDivergence(t *testing.T, claim Claim, weights []float64) float64 {
	t.Helper()
	c, row := screened(t, claim, weights)
	ceiling := c.roughCeiling(row)
	c.prepare(row)
	return distance(c.divergence(row).outward().High, ceiling)
}

func TestTheCeilingHoldsOverTheWholeRange(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	spread := func(n, bits int) (values []float64) {
		top := r.IntN(2098-bits) - 1074 + bits
		for range n {
			values = append(values, math.Ldexp(1+r.Float64(), top-r.IntN(bits)))
		}
		return values
	}
	for _, alpha := range []float64{1e-9, 0.5, 1 - 0x1p-23, 1, 1 + 0x1p-23, 2, 65, 1e9, math.Inf(1)} {
		for trial := range 600 {
			n, bits := 1+r.IntN(6), []int{2, 60, 2000}[trial%3]
			claim, weights := Claim{Alpha: alpha, Output: spread(n, bits), KeepRows: trial%50 == 0}, spread(n, bits)
			if n > 1 && trial%40 == 0 {
				claim.Output[0] = 0
			}
			if above := aboveDivergence(t, claim, weights); !(above >= 0) {
				t.Fatalf("the ceiling of %v under %+v is %v above its divergence", weights, claim, above)
			}
		}
	}
}

func TestTheCeilingIsTightOnUsualRows(t *testing.T) {
	for _, alpha := range []float64{0.1, 0.7, 1, 2, 30} {
		if above := aboveDivergence(t, Claim{Alpha: alpha, Output: []float64{0.2, 0.3, 0.5}}, []float64{7, 1e-200, 2}); above > 2e-9 {
			t.Errorf("at α = %v the ceiling is %v above the divergence", alpha, above)
		}
	}
}

func TestTheCeilingHoldsWhereEveryAdditionRoundsOneWay(t *testing.T) {
	// Each small weight is just over half a unit in the last place of the sum, which therefore comes out too large.
	weights := slices.Repeat([]float64{0x1.01p-53}, 1<<15)
	output := slices.Repeat([]float64{1}, len(weights))
	weights[0], output[0] = 1, 1e-300
	if above := aboveDivergence(t, Claim{Alpha: 1, Output: output}, weights); above < 0 {
		t.Errorf("the ceiling is %v above the divergence", above)
	}
}

func TestTheCeilingHoldsWhereTheSumOverflows(t *testing.T) {
	if above := aboveDivergence(t, Claim{Alpha: 1, Output: []float64{1, 2}}, []float64{math.MaxFloat64, math.MaxFloat64}); !(above >= 0) {
		t.Errorf("the ceiling is %v above the divergence", above)
	}
}

func TestTheCeilingHoldsWhereEveryTermIsCutOff(t *testing.T) {
	if above := aboveDivergence(t, Claim{Alpha: 0.01, Output: []float64{1e-300, 1}}, []float64{1, 0}); above < 0 {
		t.Errorf("the ceiling is %v above the divergence", above)
	}
}

func TestALongerRowHasNoCeiling(t *testing.T) {
	c, row := screened(t, Claim{Alpha: 1, Output: []float64{1}}, []float64{1})
	if ceiling := c.roughCeiling(slices.Repeat(row, longestScreened+1)); !math.IsInf(ceiling, 1) {
		t.Errorf("the ceiling is %v", ceiling)
	}
}

func TestRowsWithoutWeightStillDecideTheUpperBound(t *testing.T) {
	// Against an even output the divergence rises with the bias. Row 3 wins by far less than a ceiling's error, and row 4 is cheap.
	var rows [][]float64
	for _, bias := range []float64{0.6, 0.9, 0.7, 0.9 + 1e-13, 0.8} {
		rows = append(rows, []float64{bias, 1 - bias})
	}
	cheapLast := []Constraint{{Cost: []float64{1, 1, 1, 1, 0}, Budget: 1}}
	for _, alpha := range []float64{0.5, 1, 2} {
		for want, multiplier := range map[int]float64{3: 0, 4: 0.5} {
			claim := Claim{Alpha: alpha, Input: []float64{1, 0, 0, 0, 0}, Output: []float64{1, 1}, Constraints: cheapLast, Multipliers: []float64{multiplier}}
			report, err := Capacity(t.Context(), FromRows(rows), claim, &Options{Workers: 1})
			if err != nil || report.WorstRow != want {
				t.Errorf("at α = %v the report is %+v, %v; want row %d", alpha, report, err, want)
			}
		}
	}
}
