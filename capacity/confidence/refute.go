package confidence

import "math"

// This file proves the upper end.
//
// Let the true channel W have capacity C, best input p and output Q*, and let z = log(W(y|x)/Q*(y)) − C.
// z has mean 0 for every input that p uses. So for a stake t, a bet that multiplies its wealth by
//
//	1 − b·z,   with b = t·p(x)/n(x),
//
// for each of the n(x) samples of input x, is fair. Nobody knows W, so nobody can place it. But whatever W is,
// if C is above the bound, then there is a t at which the bet wins 1/risk. And that is unlikely:
//
// Lemma. If E₁…Eₙ are independent, not negative and of mean 1, then the product of 1 − λ + λEᵢ reaches
// 1/risk for some λ in [0, 1] with a probability of at most risk. For the product is a binomial mixture of
// the A(k), the means of all products of k of the Eᵢ. A(k+1) − A(k) is a sum of terms (Eᵢ − 1)·(a product of
// others). Each has mean 0, and at most 0 on the event that A(0)…A(k) are below 1/risk, since a greater Eᵢ
// can only end that event. So A, stopped at 1/risk, has a mean of at most 1, and Markov's inequality applies.
//
// The logarithm of the wealth is bounded below in three steps, with Ŵ for the empirical channel.
//
//  1. log(1 − bz) ≥ b·(1 − exp(γz))/γ, if b ≤ (1 − exp(−γz))/z at the greatest z: compare the derivatives.
//  2. Σₓ p(x)·exp(z + C) ≤ 1 for every y, as it sums a posterior. So adding t·(Σₓ p(x)·Σᵧ Q(y)·exp(z + C) − 1)
//     gains nothing, for any distribution Q, even one that was chosen from the samples.
//  3. The least of that over each z leaves t·Σ p(x)·G(x), where α = 1/(1 − γ) and
//     G(x) = (1 − exp((α − 1)·(D_α(Ŵₓ‖Q) − C)))/(α − 1).
//
// Step 1 needs a limit on b. So choose a total stake T and a stake w(x) for each row, and take the greatest
// t ≤ T with t·p(x) ≤ w(x) for all x. The methods below see to it that t·Σ p(x)·G(x) ≥ log(1/risk).

// A refutation is what all rows share in refuting the capacities above a floor.
type refutation struct {
	needed     float64 // log(1/risk)
	floor      float64
	mostWeight float64 // that p can give to one input
}

// newRefutation uses that C = D(Wₓ‖Q*) ≤ log(1/p(x)), and that no best input gives more than 1 − 1/e to one
// letter. The latter is known of two inputs, and the others can be merged into one by convexity.
func newRefutation(needed, floor float64) refutation {
	return refutation{needed, floor, min(1-1/math.E, math.Exp(-floor))}
}

// A wager has a row win enough for every C above D_α(Ŵₓ‖Q) + margin.
type wager struct {
	excess float64 // α − 1
	margin float64
}

var hopeless = wager{excess: 1, margin: math.Inf(1)}

func (r refutation) wager(stake, total, samples float64) wager {
	gamma := r.curvature(stake, total, samples)
	excess := gamma / (1 - gamma)
	shortfall := excess * r.gain(stake, total)
	if !(gamma < 1 && shortfall < 1) {
		return hopeless
	}
	return wager{excess, -math.Log1p(-shortfall) / excess}
}

// curvature is the least γ for step 1, and is not below 1 if there is none. At the full stake, z is at most
// log(1/p(x)) − C ≤ log(T/w(x)) − floor. If b is less by a factor, z may be greater by that factor's
// logarithm, which is easier still, since exp(z)·(1 − exp(−γz))/z rises with z for γ ≤ 1.
func (r refutation) curvature(stake, total, samples float64) float64 {
	b, greatest := stake/samples, math.Log(total/stake)-r.floor
	switch {
	case greatest <= 0:
		return b
	case b*greatest >= 1:
		return math.Inf(1)
	}
	return -math.Log1p(-b*greatest) / greatest
}

// gain is the G(x) that a row must reach. If t = T, it is enough that all rows reach needed/T. Otherwise
// one row has its full stake, the others together have 1/p(x) − 1 times as much, and it makes up the rest.
// That is no less than needed/T, as no stake exceeds T·mostWeight.
func (r refutation) gain(stake, total float64) float64 {
	common := r.needed / total
	return r.needed/stake - (1/r.mostWeight-1)*common
}

func (w wager) bound(ratios *logRatios) float64 { return ratios.divergence(w.excess) + w.margin }

// logRatios is log(Ŵₓ(y)/Q(y)) for each cell of a row.
type logRatios struct {
	row    row
	values []float64
}

// of reuses the storage of l.
func (l *logRatios) of(r row, q []float64) *logRatios {
	l.row, l.values = r, l.values[:0]
	for _, c := range r.cells {
		l.values = append(l.values, math.Log(c.count/r.total/q[c.output]))
	}
	return l
}

// divergence is Rényi's, of order 1 + excess. It keeps its digits however small that is.
func (l *logRatios) divergence(excess float64) float64 {
	total := 0.0
	for i, c := range l.row.cells {
		total += c.count * math.Expm1(excess*l.values[i])
	}
	return math.Log1p(total/l.row.total) / excess
}
