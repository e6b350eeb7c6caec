package verify_test

import (
	"errors"
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/verify"
)

// floors asks for at least those weights on the first two of three inputs.
func floors(first, second float64) []verify.Constraint {
	return []verify.Constraint{{Cost: []float64{-1, 0, 0}, Budget: -first}, {Cost: []float64{0, -1, 0}, Budget: -second}}
}

func TestTiesAreNotTakenOnTrust(t *testing.T) {
	for name, c := range map[string]struct {
		second       float64
		tie          []float64
		lower, upper bool
	}{
		"a tie to rounding": {0.7, []float64{1, 1}, true, true},
		"none":              {0.7, []float64{0, 0}, false, false},
		"wrong weights":     {0.7, []float64{1, 1.001}, false, false},
		"some room":         {0.7 - 1e-12, []float64{1, 1}, false, false},
	} {
		claim := verify.Claim{
			Alpha: inf, Upper: 0.7, Input: []float64{0.3 - 1e-15, 0.7, 0}, Output: []float64{1, 1, 0},
			Constraints: floors(0.3, c.second), Multipliers: []float64{0, 0}, Ties: [][]float64{c.tie},
		}
		if r := check(t, identity(3), claim); r.Lower.Confirmed != c.lower || r.Upper.Confirmed != c.upper {
			t.Errorf("%s: %+v", name, r)
		}
		claim.Input[0] = 0.3 - 1e-11
		if r := check(t, identity(3), claim); r.Broken != 0 {
			t.Errorf("%s lets an input miss by more than rounding: %+v", name, r)
		}
	}
}

// In float64 these floors sum to a hair over 1, so the tie is positive on every input.
func TestRoundingInATieRulesOutNoInput(t *testing.T) {
	claim := verify.Claim{
		Alpha: inf, Upper: 0.69, Input: []float64{0.1, 0.9, 0}, Output: []float64{1, 1, 0},
		Constraints: floors(0.1, 0.9), Multipliers: []float64{0, 0}, Ties: [][]float64{{1, 1}},
	}
	if r := check(t, identity(3), claim); r.Upper.Confirmed {
		t.Errorf("a bound below log 2 is confirmed: %+v", r)
	}
}

func TestDamagedTies(t *testing.T) {
	for _, tie := range [][]float64{{1}, {1, -1}, {1, inf}, {math.NaN(), 1}} {
		claim := verify.Claim{Alpha: 1, Input: even(3), Output: even(3), Constraints: floors(0.3, 0.7), Multipliers: []float64{0, 0}, Ties: [][]float64{tie}}
		if _, err := verify.Capacity(t.Context(), identity(3), claim, nil); !errors.Is(err, verify.ErrClaim) {
			t.Errorf("the tie %v gives %v", tie, err)
		}
	}
}
