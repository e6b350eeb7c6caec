package stored

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/internal/tier"
)

func TestFocusChangesNoPass(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		density    float64
		windowed   bool
	}{{20_000, 1000, 0.03, false}, {100, 70_000, 0.1, true}} {
		v, x := randomPowered(t, c.rows, c.cols, c.density, 2)
		var rows []int32
		var weights []float64
		for i := 1; i < c.rows; i += 3 {
			rows, weights = append(rows, int32(i)), append(weights, float64(i))
		}
		run := func() []float64 {
			out := make([]float64, len(rows)+c.cols)
			v.Run(Pass{Rows: rows, X: x, Dots: out[:len(rows)], Weights: weights, Sum: out[len(rows):]})
			return out
		}
		want := run()
		if v.Focus(rows); !v.focus.holds(rows) || (v.focus.stripes > 0) != c.windowed {
			t.Fatalf("%+v did not get the copy that it is meant to test", c)
		}
		for active := range tier.Each {
			for i, got := range run() {
				if math.Abs(got-want[i]) > 1e-13*want[i] {
					t.Fatalf("%+v on %v: element %d is %v, want %v", c, active, i, got, want[i])
				}
			}
		}
	}
}
