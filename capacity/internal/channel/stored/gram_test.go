package stored

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/internal/tier"
)

// randomPowered is sparse unless the density is 1.
func randomPowered(t testing.TB, rows, cols int, density float64, workers int) (*Powered, []float64) {
	r := rand.New(rand.NewPCG(1, 2))
	source := &Source{Rows: rows, Cols: cols, LongestRow: cols}
	start, index := []int{0}, []int32(nil)
	for range rows {
		for y := range cols {
			if y == 0 || r.Float64() < density {
				source.Values, index = append(source.Values, r.Float64()), append(index, int32(y))
			}
		}
		start = append(start, len(index))
	}
	if density < 1 {
		source.Start, source.Index = start, index
	}
	weights := make([]float64, cols)
	for y := range weights {
		weights[y] = r.Float64()
	}
	v, crew := new(Powered), new(team.Team)
	crew.Reset(t.Context(), workers)
	if err := v.View(crew, source); err != nil {
		t.Fatal(err)
	}
	return v, weights
}

func TestGramAndCholeskySolveTheNewtonSystem(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		density    float64
	}{{1, 1, 1}, {7, 3, 1}, {25, 200, 1}, {101, 5500, 1}, {203, 60, 0.6}, {203, 300, 0.02}, {810, 20, 1}} {
		v, weights := randomPowered(t, c.rows, c.cols, c.density, 2)
		w, x, b := make([][]float64, c.rows), make([]float64, c.rows), make([]float64, c.rows)
		sums, diagonal := make([]float64, c.cols), make([]float64, c.rows)
		for i := range w {
			w[i], x[i], diagonal[i] = make([]float64, c.cols), math.Sin(float64(i+1)), 1+float64(i%3)
			if err := v.Expand(w[i], i); err != nil {
				t.Fatal(err)
			}
			for y, entry := range w[i] {
				sums[y] += entry * x[i] * weights[y]
			}
		}
		for active := range tier.Each {
			for i := range b {
				b[i] = diagonal[i] * x[i]
				for y, entry := range w[i] {
					b[i] += entry * sums[y]
				}
			}
			var gram, factor densefactor.Matrix
			v.Gram(&gram, v.All, weights)
			if factor.SetDifference(diagonal, &gram); !factor.Factor() {
				t.Fatalf("%v, %+v: no factor", active, c)
			}
			factor.Solve(b)
			for i := range x {
				if !(math.Abs(b[i]-x[i]) < 1e-10) {
					t.Fatalf("%v, %+v: element %d is %v, want %v", active, c, i, b[i], x[i])
				}
			}
			diagonal[c.rows-1] -= 1e9
			if factor.SetDifference(diagonal, &gram); factor.Factor() {
				t.Errorf("%v, %+v: factored an indefinite matrix", active, c)
			}
			diagonal[c.rows-1] += 1e9
		}
	}
}

// The peers' benchmark runs this beside dsyrk and dpotrf.
func BenchmarkNewtonSystem(b *testing.B) {
	for _, n := range []int{256, 1024, 2048} {
		v, weights := randomPowered(b, n, n, 1, 0)
		var gram, factor densefactor.Matrix
		v.Gram(&gram, v.All, weights)
		b.Run(fmt.Sprint("op=product/n=", n), func(b *testing.B) {
			for b.Loop() {
				v.Gram(&gram, v.All, weights)
			}
		})
		b.Run(fmt.Sprint("op=cholesky/n=", n), func(b *testing.B) {
			for b.Loop() {
				if factor.SetDifference(weights, &gram); !factor.Factor() {
					b.Fatal("no factor")
				}
			}
		})
	}
}
