package probability

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	bm "github.com/alphacap/alphacap/internal/bigmath"
)

const unit = 0x1p-53

func TestDivideKeepsWithinItsRounding(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, scale := range []float64{1e-300, 1, 1e300} {
		for trial := range 300 {
			// Sums next to 1 are the ones that may be left undivided.
			sum := scale * (1 + float64(trial%20-10)*unit)
			if trial >= 20 {
				sum = scale * (1 + r.Float64())
			}
			first := sum * (0.5 + r.Float64()/2)
			weights := []float64{first, sum - first} // which is exact
			Divide(weights, sum, nil)
			ratio := bm.Div(bm.Mul(bm.New(weights[0]), bm.New(sum)), bm.New(first))
			if units := math.Abs(bm.Float(bm.Sub(ratio, bm.New(1)))) / unit; units > Rounding {
				t.Fatalf("dividing %v by %v is wrong by %v units", first, sum, units)
			}
		}
	}
}

// Each power may be wrong by 1.5 ULP, which is up to 3 units. No real input has all of them at their worst.
func TestPowerRoundingCoversTheStepsOfASubnormalPower(t *testing.T) {
	power, product := bm.Add(bm.New(1), bm.New(3*unit)), bm.Add(bm.New(1), bm.New(unit))
	lifted, halfDrop := power, power
	result := bm.Mul(bm.Mul(bm.Mul(bm.Mul(lifted, halfDrop), product), halfDrop), product)
	if units := math.Round(bm.Float(bm.Sub(result, bm.New(1))) / unit); units > PowerRounding {
		t.Errorf("the worst case is %v units", units)
	}
}

// What the first sum loses is too much for the second to hold exactly, and the rest cancels.
func TestSumErrorCoversWhatASumLoses(t *testing.T) {
	for _, n := range []int{4, 100, 3000} {
		var sum Sum
		exact, size, lost := bm.New(0), 0.0, 0.99*unit
		rest := math.Ldexp(0.99*unit, math.Ilogb(float64(n)*lost))
		terms := slices.Concat([]float64{1}, slices.Repeat([]float64{lost}, n), slices.Repeat([]float64{rest}, n), []float64{-1})
		for _, term := range terms {
			sum.Add(term)
			exact, size = bm.Add(exact, bm.New(term)), size+math.Abs(term)
		}
		wrongBy := math.Abs(bm.Float(bm.Sub(bm.New(sum.Value()), exact)))
		if oneRounding := unit * sum.Value(); wrongBy <= oneRounding || wrongBy > oneRounding+SumError(len(terms))*size {
			t.Errorf("the sum of %d terms is wrong by %v, and one rounding is %v", len(terms), wrongBy, oneRounding)
		}
	}
}

func TestMeansRunFromTheLeastToTheGreatest(t *testing.T) {
	weights, x := []float64{0.25, 0, 0.75}, []float64{1, 1e9, 3}
	for beta, want := range map[float64]float64{
		math.Inf(-1): 1, -1e-9: 2.5 - 0.375e-9, 0: 2.5, 1: math.Log(0.25*math.E + 0.75*math.Exp(3)), 1000: 3 + math.Log(0.75)/1000, math.Inf(1): 3,
	} {
		if got := Mean(weights, slices.Clone(x), beta); math.Abs(got-want) > 1e-15 {
			t.Errorf("the mean at β = %v is %v, want %v", beta, got, want)
		}
	}
}

func TestTiltSurvivesPowersThatUnderflow(t *testing.T) {
	tilted := make([]float64, 3)
	Tilt(tilted, []float64{0x1p-600, 0, 0x1p-601}, 2)
	if math.Abs(tilted[0]-0.8) > 2*unit || tilted[1] != 0 || math.Abs(tilted[2]-0.2) > unit {
		t.Errorf("the tilt is %v", tilted)
	}
}
