package capacity

import (
	"cmp"
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/measure"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// distribution checks n weights and rescales them.
func distribution(what string, weights []float64, n int) (probability.Distribution, error) {
	if err := pipeline.CheckWeights(what, weights, n); err != nil {
		return probability.Distribution{}, err
	}
	return probability.New(weights), nil
}

// Tilt returns p^α/Σp^α. At α = ∞ that is uniform on the greatest entries.
//
// Like every measure it takes a distribution as weights of any scale, and any
// order that is positive or +Inf.
func Tilt(p []float64, alpha float64) ([]float64, error) {
	if err := cmp.Or(checkOrder(alpha), pipeline.CheckWeights("p", p, len(p))); err != nil {
		return nil, err
	}
	tilted := make([]float64, len(p))
	probability.Tilt(tilted, p, alpha)
	return tilted, nil
}

// RenyiEntropy returns H_α(p) = log(Σ p^α)/(1−α), which is Shannon's entropy at α = 1.
func RenyiEntropy(p []float64, alpha float64) (float64, error) {
	exact, err := distribution("p", p, len(p))
	err = cmp.Or(checkOrder(alpha), err)
	if err != nil {
		return 0, err
	}
	return measure.Entropy(exact, alpha), nil
}

// RenyiDivergence returns D_α(p‖q) = log(Σ p^α·q^(1−α))/(α−1), which is the
// Kullback–Leibler divergence at α = 1. It may be +Inf.
func RenyiDivergence(p, q []float64, alpha float64) (float64, error) {
	exactQ, errQ := distribution("q", q, len(p))
	exactP, errP := distribution("p", p, len(p))
	if err := cmp.Or(checkOrder(alpha), errP, errQ); err != nil {
		return 0, err
	}
	return measure.Divergence(exactP, exactQ, alpha), nil
}

// atInput evaluates a measure of a channel at the input p, or the uniform one if p is nil.
func atInput(ctx context.Context, ch *Channel, p []float64, alpha float64, f func(j *measure.Joint, p probability.Distribution) float64) (float64, error) {
	if err := cmp.Or(ch.internal().Check(), checkOrder(alpha)); err != nil {
		return 0, err
	}
	source, err := ch.inner.Plain(ctx, alpha)
	if err != nil {
		return 0, err
	}
	if p == nil {
		p = make([]float64, source.Rows)
		memory.Fill(p, 1)
	}
	input, err := distribution("the input distribution", p, source.Rows)
	if err != nil {
		return 0, err
	}
	joint := measure.New(ctx, source, input)
	if joint.Err != nil {
		return 0, joint.Err
	}
	value := f(joint, input)
	if joint.Err != nil {
		return 0, joint.Err
	}
	if source.Unscaled == nil {
		value = max(value, 0) // rounding aside, it is
	}
	return value, nil
}

// ShannonInformation returns the mutual information between the input p and the
// channel's output. Here and in the other measures of a channel, a nil p is uniform.
func ShannonInformation(ctx context.Context, ch *Channel, p []float64) (float64, error) {
	return SibsonInformation(ctx, ch, p, 1)
}

// SibsonInformation returns I_α(p) = α/(α−1)·log Σ_y (Σ_x p_x·W_xy^α)^(1/α).
func SibsonInformation(ctx context.Context, ch *Channel, p []float64, alpha float64) (float64, error) {
	return atInput(ctx, ch, p, alpha, func(j *measure.Joint, _ probability.Distribution) float64 { return j.Sibson(alpha) })
}

// ArimotoInformation returns H_α(X) − H_α(X|Y), which is Sibson's information at the α-tilt of p.
func ArimotoInformation(ctx context.Context, ch *Channel, p []float64, alpha float64) (float64, error) {
	return atInput(ctx, ch, p, alpha, func(j *measure.Joint, _ probability.Distribution) float64 { return j.Arimoto(alpha) })
}

// ArimotoConditionalEntropy returns H_α(X|Y) = α/(1−α)·log Σ_y (Σ_x (p_x·W_xy)^α)^(1/α).
func ArimotoConditionalEntropy(ctx context.Context, ch *Channel, p []float64, alpha float64) (float64, error) {
	return atInput(ctx, ch, p, alpha, func(j *measure.Joint, p probability.Distribution) float64 {
		return measure.Entropy(p, alpha) - j.Arimoto(alpha)
	})
}

// AugustinInformation returns the Augustin–Csiszár information
// min_Q Σ_x p_x·D_α(W_x‖Q), to about 1e-10. It iterates, and if that takes too
// long it returns an upper bound with [ErrMaxIterations].
func AugustinInformation(ctx context.Context, ch *Channel, p []float64, alpha float64) (float64, error) {
	converged := true
	value, err := atInput(ctx, ch, p, alpha, func(j *measure.Joint, _ probability.Distribution) (value float64) {
		value, converged = j.Augustin(alpha)
		return value
	})
	if err == nil && !converged {
		err = ErrMaxIterations
	}
	return value, err
}

// GallagerE0 returns E₀(ρ, p) = ρ·I_α(p) with α = 1/(1+ρ), for finite ρ ≥ −1.
func GallagerE0(ctx context.Context, ch *Channel, p []float64, rho float64) (float64, error) {
	if !(rho >= -1 && rho <= math.MaxFloat64) {
		return 0, fault.Invalid("ρ is %v; it must be finite and at least −1", rho)
	}
	information, err := SibsonInformation(ctx, ch, p, 1/(1+rho))
	return rho * information, err
}
