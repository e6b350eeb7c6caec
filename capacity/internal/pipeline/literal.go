package pipeline

import (
	"context"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/literal"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// NewLiteral does iteration 0 of one of the paper's algorithms, from its own p, or from the uniform one if that is nil.
func NewLiteral(ctx context.Context, source *stored.Source, alpha float64, algorithm Algorithm, initial []float64) (*literal.State, error) {
	if initial == nil {
		initial = slices.Repeat([]float64{1}, source.Rows)
	}
	if err := checkInitial(algorithm, initial, source.Rows); err != nil {
		return nil, err
	}
	if slices.Contains(initial, 0) {
		sibson := make([]float64, len(initial))
		probability.Tilt(sibson, initial, algorithm.sibsonPower(alpha))
		initial = ownStart(sibson, alpha, algorithm)
	}
	return literal.New(source, objective.WorkingOrder(alpha), algorithm.variant(), initial, func() bool { return ctx.Err() != nil })
}

// ownStart turns a Sibson input into a positive p of the algorithm's own.
func ownStart(sibson []float64, alpha float64, algorithm Algorithm) []float64 {
	// The zeros share a weight that shows in no result, and the tilt must not make new ones.
	const sharedByZeros, leastOwnWeight = 1e-12, 1e-300
	own := make([]float64, len(sibson))
	solver.Revive(own, sibson, sharedByZeros)
	probability.Tilt(own, own, 1/algorithm.sibsonPower(alpha))
	kernel.Clamp(own, own, leastOwnWeight, 1)
	return own
}
