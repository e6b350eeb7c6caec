package exponent_test

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/exponent"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

func divergence(p, q float64) float64 { return p*math.Log(p/q) + (1-p)*math.Log((1-p)/(1-q)) }

// At the rate that a share δ of errors leaves a binary symmetric channel, the exponent is D(δ‖ε), on either side of the capacity.
func TestExponentsOfTheSymmetricChannel(t *testing.T) {
	const errors, more, fewer = 0.1, 0.2, 0.05
	ch := &pipeline.Channel{Matrix: *fixture.Channel([][]float64{{1 - errors, errors}, {errors, 1 - errors}}).Source}
	options := pipeline.Options{Tolerance: 1e-9, MaxIterations: 1000, MemoryBudget: 1 << 20}
	found, err := exponent.Search(t.Context(), ch, []float64{divergence(more, 0.5), divergence(fewer, 0.5)}, options)
	if err != nil {
		t.Fatal(err)
	}
	below, above := found[0], found[1]
	fixture.Near(t, "sphere packing", below.SpherePacking.Value, divergence(more, errors), 1e-8)
	fixture.Near(t, "random coding", below.RandomCoding.Value, divergence(more, errors), 1e-8)
	fixture.Near(t, "correct decoding", above.CorrectDecoding.Value, divergence(fewer, errors), 1e-8)
	fixture.Near(t, "the exponents on the wrong side", below.CorrectDecoding.Value+above.SpherePacking.Value, 0, 0)
}
