package family_test

import (
	"errors"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/capacity/verify"
)

// Both bounds can be confirmed, 1e-9 apart, only on the weights of the channel that was solved.
func TestWeightsAreThoseOfTheChannel(t *testing.T) {
	specs := []string{
		"random:9,7,1", "gaussian:9,12,2", "poisson:9,20,8", "geometric:9,0.5", "deletion:6,3",
		"confusion:9,2", "faint:9,7,3", "scatter:9,4,6,4", "band:9,12,4,1", "zproduct:3,0.1,0.6",
	}
	if len(specs) != len(family.Forms()) {
		t.Errorf("%d of %d families are tried", len(specs), len(family.Forms()))
	}
	for _, spec := range specs {
		ch, errChannel := family.New(t.Context(), spec)
		weights, errWeights := family.Weights(spec)
		r, errSolve := capacity.Compute(t.Context(), ch, 1.5, nil)
		if err := errors.Join(errChannel, errWeights, errSolve); err != nil {
			t.Fatal(err)
		}
		report, err := verify.Capacity(t.Context(), weights, verify.Claim{Alpha: 1.5, Lower: r.Lower, Upper: r.Upper, Input: r.Input, Output: r.Output}, nil)
		if err != nil || !report.Confirmed() {
			t.Errorf("%s: %+v, %v", spec, report, err)
		}
	}
	for spec, want := range map[string]error{"nothing:1": family.ErrSpec, "deletion:3,4": family.ErrSpec, "deletion:70,4": capacity.ErrTooLarge} {
		if _, err := family.Weights(spec); !errors.Is(err, want) {
			t.Errorf("%s: %v", spec, err)
		}
	}
}
