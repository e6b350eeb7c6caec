package derive

import (
	"math"
	"slices"
	"testing"
)

func TestTheCorrectionsFitAsCloselyAsTheKernelsAssume(t *testing.T) {
	for name, c := range map[string]struct {
		coefficients []float64
		exact        func(f float64) float64
		within       float64
	}{
		"log₂": {Log2Correction(7), func(f float64) float64 { return math.Log2(1+f) - f }, 2.5e-6},
		"exp₂": {Exp2Correction(5), func(f float64) float64 { return math.Exp2(f) - 1 - f }, 4e-6},
	} {
		for f := 0.0; f <= 1; f += 0x1p-10 {
			value := 0.0
			for _, coefficient := range slices.Backward(c.coefficients) {
				value = value*f + coefficient
			}
			if miss := math.Abs(value - c.exact(f)); !(miss <= c.within) {
				t.Fatalf("the fit of %s errs by %g at %v", name, miss, f)
			}
		}
	}
}
