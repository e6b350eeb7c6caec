// Package capacity computes the capacity of a discrete channel, with proof.
//
// The capacity of order α is C_α = max_p I_α(p), where I_α is Sibson's
// information; Arimoto's information has the same maximum. Order 1 is Shannon's
// capacity, order ½ the cutoff rate, and order ∞ maximal leakage. Everything is
// in nats.
//
// Build a [Channel] with [NewDense], [FromRows], [FromMatrix], [NewSparse],
// [NewBuilder] or [NewComputed], and pass it to [Compute]:
//
//	ch, err := capacity.FromRows([][]float64{{0.8, 0.2}, {0.3, 0.7}})
//	res, err := capacity.Compute(ctx, ch, 1.5, nil)
//
// The true capacity lies in [res.Lower, res.Upper], rounding included, and the
// result holds the two distributions that prove it. A solve that ends early
// returns its bounds so far together with an error.
//
// [NewDistortion] and [RateAtLimit] give a rate–distortion function, with the same kind of proof.
//
// A [Solver] reuses its memory, and [ComputeBatch] and [ComputeFlat] spread many
// small channels over the vector lanes and the cores. [Literal] steps through the
// alternating algorithms of Kamatsuka et al. Package format reads channels from
// files, and package family generates well-known ones.
package capacity
