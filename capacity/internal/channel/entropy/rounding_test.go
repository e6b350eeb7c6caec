package entropy

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
)

// A row on half of the outputs moves some of its mass to the other half. A probe misses that if its product
// with the change is within the error of the products, and that product's density at 0 is known.
func TestUnnoticedCoversTheLargestChangeThatProbesMayMiss(t *testing.T) {
	const productError, probes = 1e-14, 8
	chance := math.Pow(0x1p-64, 1.0/probes) // for each probe
	// For a unit of mass: that of the difference of two uniform numbers, and the normal one for many.
	for outputs, density := range map[int]float64{2: 1, 1 << 20: math.Sqrt(12 * (1 << 20) / (8 * math.Pi))} {
		moved := 2 * productError * density / chance
		change := -moved*math.Log(moved) - (1-moved)*math.Log1p(-moved)
		if got := unnoticed(probes, outputs, productError); got < change {
			t.Errorf("on %d outputs the entropy may change by %v, not %v", outputs, change, got)
		}
		if got := unnoticed(probes, outputs, 1); got < math.Log(float64(outputs)) {
			t.Errorf("products that say nothing of %d outputs leave an error of only %v", outputs, got)
		}
	}
}

func TestASealAllowsForBothErrorsOfAProduct(t *testing.T) {
	const units = 1e4
	for _, rounding := range []float64{0, units} {
		products := &operator.Operator{Depth: units - rounding}
		s := newSealer(&operator.Source{Outputs: 2, Rounding: rounding, Raise: func(operator.Power) *operator.Operator { return products }}, 1e-6)
		if want := unnoticed(s.probes, 2, units*0x1p-53); s.error != want || want > 1e-6 {
			t.Errorf("with a rounding of %v its error is %v, want %v", rounding, s.error, want)
		}
	}
}
