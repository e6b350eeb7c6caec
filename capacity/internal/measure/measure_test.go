package measure_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/measure"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

func TestEntropyAndDivergenceHaveTheirClosedForms(t *testing.T) {
	p, even := probability.New([]float64{2, 1, 1, 0}), probability.New([]float64{1, 1, 1, 1})
	for alpha, want := range map[float64]float64{
		0: math.Log(3), 0.5: 2 * math.Log(1+math.Sqrt(0.5)), 1: 1.5 * math.Ln2, 2: math.Log(8.0 / 3), math.Inf(1): math.Ln2,
	} {
		if alpha > 0 {
			fixture.Near(t, fmt.Sprint("the entropy at α = ", alpha), measure.Entropy(p, alpha), want, 1e-14)
		}
		fixture.Near(t, fmt.Sprint("the divergence at α = ", alpha), measure.Divergence(p, even, alpha), math.Log(4)-want, 1e-14)
	}
	if got := measure.Divergence(even, p, 2); !math.IsInf(got, 1) {
		t.Errorf("the divergence from a distribution that lacks an outcome is %v", got)
	}
}

func TestSibsonAndArimotoFollowTheDefinitionOnDenseAndSparseRows(t *testing.T) {
	w, p := [][]float64{{0.5, 0.5, 0}, {0, 0.25, 0.75}, {0.125, 0, 0.875}}, fixture.Weights(rand.New(rand.NewPCG(1, 1)), 3)
	for _, alpha := range fixture.Orders {
		tilted := []float64{math.Pow(p[0], alpha), math.Pow(p[1], alpha), math.Pow(p[2], alpha)}
		for _, j := range []*measure.Joint{measure.New(t.Context(), fixture.Channel(w).Source, probability.New(p)), measure.New(t.Context(), fixture.Sparse(w), probability.New(p))} {
			fixture.Near(t, fmt.Sprint("Sibson's at α = ", alpha), j.Sibson(alpha), fixture.Information(w, p, alpha), 1e-12)
			fixture.Near(t, fmt.Sprint("Arimoto's at α = ", alpha), j.Arimoto(alpha), fixture.Information(w, tilted, alpha), 1e-12)
		}
	}
}

// On a noiseless channel the best output is the input itself, at every order.
func TestAugustinOfTheIdentityIsShannonsEntropy(t *testing.T) {
	j := measure.New(t.Context(), fixture.Sparse([][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}), probability.New([]float64{2, 1, 1}))
	for _, alpha := range fixture.Orders {
		value, converged := j.Augustin(alpha)
		fixture.Near(t, fmt.Sprint("the value at α = ", alpha), value, 1.5*math.Ln2, 1e-11)
		if !converged {
			t.Errorf("it has not converged at α = %v", alpha)
		}
	}
}

func TestACanceledMeasureSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	j := measure.New(ctx, fixture.Sparse([][]float64{{1}}), probability.New([]float64{1}))
	cancel()
	j.Sibson(2)
	if !errors.Is(j.Err, context.Canceled) {
		t.Errorf("the error is %v", j.Err)
	}
}
