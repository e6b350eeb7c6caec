package fallback

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// The tests of package kernel hold each twin against the assembly. These need no assembly.

func TestElementaryFunctionsKeepTheirAccuracy(t *testing.T) {
	type function struct {
		compute func(dst, x []float64)
		exact   func(*big.Float) *big.Float
		ulps    float64
	}
	functions := map[string]function{"exp": {Exp, bm.Exp, 1.5}, "expm1": {Expm1, bm.Expm1, 4}, "log": {Log, bm.Log, 1.5}}
	for name, e := range map[string]float64{"root": 0.5, "power 1.5": 1.5, "cube": 3, "power 7": 7, "power −0.3": -0.3} {
		functions[name] = function{func(dst, x []float64) { Pow(dst, x, e) }, func(x *big.Float) *big.Float { return bm.Pow(x, bm.New(e)) }, 1.5}
	}
	r := rand.New(rand.NewPCG(1, 1))
	x, got := make([]float64, 100), make([]float64, 100)
	for i := range x {
		x[i] = math.Ldexp(1+r.Float64(), r.IntN(30)-22)
	}
	for name, f := range functions {
		f.compute(got, x)
		for i := range x {
			ulp := math.Ldexp(1, math.Ilogb(got[i])-52)
			if wrongBy := bm.Float(bm.Sub(bm.New(got[i]), f.exact(bm.New(x[i])))) / ulp; math.Abs(wrongBy) > f.ulps {
				t.Errorf("%s of %v is wrong by %v ULP", name, x[i], wrongBy)
			}
		}
	}
}

// Whole numbers keep every sum exact, at each remainder of the unrolled loops.
func TestSumsAndProductsTakeEveryElement(t *testing.T) {
	for n := 1; n <= 19; n++ {
		// Row i of the matrix is (i+1)·(1, 2, …, n).
		var x, data []float64
		var rows, index []int32
		start := []int{0}
		for i := range n {
			x, rows, start = append(x, float64(i+1)), append(rows, int32(i)), append(start, (i+1)*n)
			for j := range n {
				data, index = append(data, float64((i+1)*(j+1))), append(index, int32(j))
			}
		}
		squares, want := float64(n*(n+1)*(2*n+1)/6), make([]float64, n)
		if Sum(x) != float64(n*(n+1)/2) || Dot(x, x) != squares {
			t.Errorf("%d elements have the sum %v and the product %v", n, Sum(x), Dot(x, x))
		}
		for i := range want {
			want[i] = 1 + squares*x[i]
		}
		for name, add := range map[string]func(dst []float64){
			"DotRows":              func(dst []float64) { DotRows(data, n, dst, rows, x, false) },
			"AccumulateRows":       func(dst []float64) { AccumulateRows(data, n, dst, rows, x, false) },
			"DotSparseRows":        func(dst []float64) { DotSparseRows(start, index, data, dst, rows, x, false) },
			"AccumulateSparseRows": func(dst []float64) { AccumulateSparseRows(start, index, data, dst, rows, x, false) },
		} {
			got := slices.Repeat([]float64{1}, n)
			add(got)
			if !slices.Equal(got, want) {
				t.Errorf("%s of size %d gives %v, want %v", name, n, got, want)
			}
		}
	}
}

func TestZerosAndNaNsAreTreatedAsDocumented(t *testing.T) {
	if low, high := Range([]float64{math.NaN(), 2, -1, math.NaN()}); low != -1 || high != 2 {
		t.Errorf("the range is %v to %v", low, high)
	}
	if got := SumXLogX([]float64{0, 1}) + PowDot([]float64{0, 3}, []float64{0, 2}, -1); got != 1.5 {
		t.Errorf("terms with a zero weight change the sums to %v", got)
	}
	clamped := []float64{-5, 0.5, 5, math.NaN()}
	Clamp(clamped, clamped, 0, 1)
	if !slices.Equal(clamped[:3], []float64{0, 0.5, 1}) || !math.IsNaN(clamped[3]) {
		t.Errorf("clamping gives %v", clamped)
	}
}
