package confidence

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// upperEnd uses C ≤ max_x D(W_x‖Q), which holds for every Q. It raises each
// empirical divergence by its sampling error, and then looks for a good Q by
// Blahut–Arimoto steps on the raised values. The bias of an empirical
// divergence is upward, so it is left in.
func upperEnd(ctx context.Context, t *table, risk float64, options *Options) (float64, error) {
	const (
		// Further steps gain little, and every step's bound is valid.
		steps = 50
		// Multiplying cannot revive an input, so all start with this share between them.
		revived = 0.01
		// Keeps every output of Q possible.
		leastWeight = 1e-100
	)
	input, err := t.bestInput(ctx, options)
	if err != nil {
		return 0, err
	}
	z := -distuv.UnitNormal.Quantile(risk)
	raise := func(x int) { input[x] = max(input[x], leastWeight) }
	for x := range input {
		raise(x)
	}
	best := slices.Max(t.raisedDivergences(t.output(input), z))
	for x := range input {
		input[x] = (1-revived)*input[x] + revived/float64(len(input))
	}
	for range steps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		raised := t.raisedDivergences(t.output(input), z)
		greatest := slices.Max(raised)
		best = min(best, greatest)
		for x := range input {
			input[x] *= math.Exp(raised[x] - greatest)
			raise(x)
		}
		normalize(input)
	}
	return best, nil
}

// raisedDivergences gives, to second order, the greatest D(W‖q) of any row W
// that lies within z standard errors of each empirical row.
func (t *table) raisedDivergences(q []float64, z float64) []float64 {
	raised := make([]float64, len(t.rows))
	for x, r := range t.rows {
		divergence, variance := r.moments(func(c cell) float64 { return math.Log(c.count / r.total / q[c.output]) })
		raised[x] = divergence + z*math.Sqrt(variance/r.total) + z*z/(2*r.total)
	}
	return raised
}
