package capacity

import (
	"cmp"
	"context"

	"github.com/alphacap/alphacap/capacity/internal/exponent"
)

// Exponents are a channel's error exponents at one rate, all in nats per use.
// With E(ρ) = ρ·C_α at α = 1/(1+ρ), each is the greatest E(ρ) − ρ·Rate over a
// range of ρ.
type Exponents struct {
	Rate            float64
	RandomCoding    Exponent // 0 ≤ ρ ≤ 1
	SpherePacking   Exponent // ρ ≥ 0
	CorrectDecoding Exponent // −1 ≤ ρ ≤ 0
}

// An Exponent is the outcome of one search over ρ.
type Exponent struct {
	// Value is +Inf only when that is proven, and Rho is then +Inf too.
	Value, Rho float64
	// Accuracy is the gap of the solve at Rho, times |Rho|, plus the tolerance of the search.
	// It is +Inf if the context ended before the search did, and Value is then only a lower bound.
	Accuracy float64
	// Truncated says that the value was still rising at the greatest ρ that the
	// solver could handle, or for Augustin's information at the least. It is then a lower bound, and the exponent may be infinite.
	Truncated bool
}

// ErrorExponents finds the exponents at each rate. E(ρ) need not be concave, so
// the search samples a grid, and refines wherever the curvature nearby leaves
// room for a higher value. options.Tolerance applies to the exponents. With
// [InformationAugustin] and constraints, they are those of constant-composition codes.
//
// If the context ends or a solve ends early, it returns the best values so far
// with that error.
func ErrorExponents(ctx context.Context, ch *Channel, rates []float64, options *Options) ([]Exponents, error) {
	o, err := options.forMany(1)
	if err := cmp.Or(ch.internal().Check(), err); err != nil {
		return nil, err
	}
	o.Tolerance, o.RelativeTolerance = cmp.Or(o.Tolerance, DefaultTolerance), 0
	found, err := exponent.Search(ctx, &ch.inner, rates, o)
	if found == nil {
		return nil, err
	}
	all := make([]Exponents, len(rates))
	for i, e := range found {
		all[i] = Exponents{rates[i], Exponent(e.RandomCoding), Exponent(e.SpherePacking), Exponent(e.CorrectDecoding)}
	}
	return all, err
}
