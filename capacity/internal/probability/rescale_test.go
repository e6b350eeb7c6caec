package probability

import (
	"math"
	"testing"

	bm "github.com/alphacap/alphacap/internal/bigmath"
)

func TestPowersAndLogsKeepWhatDivisionLoses(t *testing.T) {
	const power, greatest = 0.01, math.MaxFloat64
	for _, weights := range [][]float64{{3, 5e-324, 0}, {greatest, greatest, 5e-324, 1e-10, 1}, {5e-324, 15e-324}, {0.5, 0.5, 1e-310}, {1e300, 1e-9}} {
		sum := bm.New(0)
		for _, w := range weights {
			sum = bm.Add(sum, bm.New(w))
		}
		d, powers, logs := New(weights), make([]float64, len(weights)), make([]float64, len(weights))
		d.Power(powers, power)
		d.Logs(logs)
		for i, w := range weights {
			exact := bm.Div(bm.New(w), sum)
			want := bm.Float(bm.Pow(exact, bm.New(power)))
			if (d.Values[i] > 0) != (w > 0) || math.Abs(powers[i]-want) > (PowerRounding+1)*0x1p-53*want {
				t.Errorf("element %d of %v is %v with the power %v, want %v", i, weights, d.Values[i], powers[i], want)
			}
			if w > 0 && math.Abs(logs[i]-bm.Float(bm.Log(exact))) > 1e-12 {
				t.Errorf("element %d of %v has the logarithm %v", i, weights, logs[i])
			}
		}
	}
}

func TestExcessSeesBelowTheLastBit(t *testing.T) {
	if got := Excess([]float64{0.3, 0.7}); got != -0x1p-54 {
		t.Errorf("0.3 + 0.7 − 1 is %v", got)
	}
}
