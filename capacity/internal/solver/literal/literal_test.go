package literal_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/literal"
)

var variants = map[string]literal.Variant{"S1": {}, "S2": {TiltReverse: true}, "A1": {TiltInput: true}, "A2": {TiltInput: true, TiltReverse: true}}

func start(t *testing.T, w [][]float64, alpha float64, variant literal.Variant, input ...float64) *literal.State {
	s, err := literal.New(fixture.Channel(w).Source, alpha, variant, input, func() bool { return false })
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTheReverseChannelIsThatOfThePapersTable(t *testing.T) {
	const alpha = 3
	w, p, q := [][]float64{{0.9, 0.1}, {0.3, 0.7}}, []float64{0.25, 0.75}, make([]float64, 2)
	for name, powers := range map[string][2]float64{"S1": {1, alpha}, "S2": {1.0 / alpha, 1}, "A1": {alpha, alpha}, "A2": {1, 1}} {
		start(t, w, alpha, variants[name], p...).Reverse(q, 0)
		for y := range q {
			odds := math.Pow(p[1]/p[0], powers[0]) * math.Pow(w[1][y]/w[0][y], powers[1])
			fixture.Near(t, name+"'s q", q[y], 1/(1+odds), 1e-14)
		}
	}
}

// The last input is noise, so the capacity is that of the symmetric channel on the others.
func TestEachVariantClimbsThroughSibsonsInformationToTheCapacity(t *testing.T) {
	w, input := [][]float64{{0.9, 0.1}, {0.1, 0.9}, {0.5, 0.5}}, make([]float64, 3)
	for name, variant := range variants {
		for _, alpha := range []float64{0.5, 0.99, 1, 2} {
			s, what, last := start(t, w, alpha, variant, 0.2, 0.5, 0.3), fmt.Sprint(name, " at α = ", alpha), 0.0
			for range 300 {
				s.SibsonInput(input)
				value := s.Objective()
				fixture.Near(t, "the objective of "+what, value, fixture.Information(w, input, alpha), 1e-12)
				if value < last-1e-14 {
					t.Fatalf("%s falls from %v to %v", what, last, value)
				}
				last = value
				s.Advance()
			}
			fixture.Near(t, "the limit of "+what, last, fixture.Information(w, []float64{1, 1, 0}, alpha), 1e-9)
		}
	}
}
