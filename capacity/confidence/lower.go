package confidence

import (
	"context"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
)

// The share of the samples that each split learns from. Faint leaks need much
// to learn from, and plain ones much to test on. Each is used twice, so that
// the result depends less on the seed.
var learningShares = []float64{0.5, 0.25, 0.5, 0.25}

// lowerEnd learns a decoder from some of the samples, and bets on its score
// over the others. It returns the greatest capacity that the winnings refute.
func lowerEnd(ctx context.Context, t *table, risk float64, options *Options) (float64, error) {
	// ChaCha8 makes unrelated streams of neighbouring seeds.
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], options.Seed)
	random := rand.New(rand.NewChaCha8(key))
	var all []evidence
	for _, share := range learningShares {
		learning, testing := t.split(random, share)
		if len(learning.rows) < 2 {
			all = append(all, evidence{})
			continue
		}
		b, err := bestBet(ctx, learning, testing.totals(), risk, options)
		if err != nil {
			return 0, err
		}
		all = append(all, b.settle(testing))
	}
	return greatestRefuted(all, risk, math.Log(float64(len(t.rows)))), nil
}

// evidence is such that exp(gain − stake·C) has a mean of at most 1 when C is
// the true capacity. The zero value says nothing.
type evidence struct{ gain, stake float64 }

// greatestRefuted bisects for the capacity at which the mean of the evidence is
// 1/risk. By Markov's inequality the truth gets that far with a probability of
// at most risk, however the splits depend on each other.
func greatestRefuted(all []evidence, risk, most float64) float64 {
	const halvings = 80 // far below the error of 2^53 samples
	refuted, open := 0.0, most
	for range halvings {
		middle, mean := (refuted+open)/2, 0.0
		for _, e := range all {
			mean += math.Exp(e.gain-e.stake*middle) / float64(len(all))
		}
		if mean >= 1/risk {
			refuted = middle
		} else {
			open = middle
		}
	}
	return refuted
}

// A decoder scores a pair by log((1 − doubt)·W(y|x)/Q(y) + doubt), with the W
// and Q of the samples that it learnt from. That is log(P(x|y)/p(x)) for some
// posterior P, so its true mean under the input p is at most the capacity.
type decoder struct {
	learnt        *table
	input, output []float64
	doubt         float64
}

func (d decoder) score(w, q float64) float64 {
	if q <= 0 {
		return 0 // an output never seen leaves the prior as it is
	}
	return math.Log((1-d.doubt)*w/q + d.doubt)
}

// forecast gives the mean and the variance of an input's score on new samples,
// by scoring each learnt sample as if it had been left out.
func (d decoder) forecast(x int) (mean, variance float64) {
	const cancellation = 1e-12 // what is left of Q(y) below this share is rounding
	r := d.learnt.rows[x]
	return r.moments(func(c cell) float64 {
		w, q := (c.count-1)/(r.total-1), d.output[c.output]
		others := q - d.input[x]*c.count/r.total
		if others < cancellation*q {
			others = 0
		}
		return d.score(w, others+d.input[x]*w)
	})
}

// A bet multiplies a wealth of 1, for each sample of input x, by
//
//	1 + stake·p(x)/n(x)·(score − centre(x))
//
// where n(x) is the number of such samples. The mean of the product is at most
// exp(stake·Σ p(x)·(true mean score(x) − centre(x))), because 1 + u ≤ exp(u).
type bet struct {
	decoder
	centres []float64
	stake   float64
	promise float64 // the lower end that it is forecast to give
}

// newBet sizes the stake for the given numbers of samples, which are all that
// it may know of them.
func newBet(d decoder, samples []float64, risk float64) bet {
	// The most of the wealth that one sample may lose. It must stay below 1.
	const mostLost = 0.75
	b := bet{decoder: d, centres: make([]float64, len(samples)), stake: math.Inf(1)}
	mean, variance := 0.0, 0.0
	for x, p := range d.input {
		if p == 0 {
			continue
		}
		centre, spread := d.forecast(x)
		b.centres[x] = max(centre, 0)
		b.stake = min(b.stake, mostLost*samples[x]/(p*(b.centres[x]-math.Log(d.doubt))))
		mean += p * centre
		variance += p * p * spread / samples[x]
	}
	needed := -math.Log(risk)
	b.stake = min(b.stake, math.Sqrt(2*needed/variance))
	b.promise = mean - b.stake*variance/2 - needed/b.stake
	return b
}

func (b bet) settle(testing *table) evidence {
	e := evidence{stake: b.stake}
	learnt := make([]float64, testing.cols)
	for x, r := range testing.rows {
		p, known := b.input[x], b.learnt.rows[x]
		for _, c := range known.cells {
			learnt[c.output] = c.count / known.total
		}
		e.gain += b.stake * p * b.centres[x]
		for _, c := range r.cells {
			surplus := b.score(learnt[c.output], b.output[c.output]) - b.centres[x]
			e.gain += c.count * math.Log1p(b.stake*p/r.total*surplus)
		}
		for _, c := range known.cells {
			learnt[c.output] = 0
		}
	}
	return e
}

// bestBet tries a few inputs and doubts, and keeps the most promising. The best
// input for the learnt samples may lean on noise, or on inputs with few
// samples, so two that follow the numbers of samples are tried too.
func bestBet(ctx context.Context, learning *table, samples []float64, risk float64, options *Options) (bet, error) {
	// Doubts fall by this factor in their odds, from near 1 for as long as that
	// helps, but not below one sample's worth.
	const firstOdds, oddsStep = 9, 3
	optimal, err := learning.bestInput(ctx, options)
	if err != nil {
		return bet{}, err
	}
	tempered := make([]float64, len(samples))
	for x, n := range samples {
		tempered[x] = optimal[x] * n
	}
	best, total := bet{promise: math.Inf(-1)}, sum(samples)
	for _, input := range [][]float64{normalize(optimal), normalize(tempered), normalize(slices.Clone(samples))} {
		output, previous := learning.output(input), math.Inf(-1)
		for odds := float64(firstOdds); odds*total >= 1; odds /= oddsStep {
			if err := ctx.Err(); err != nil {
				return bet{}, err
			}
			b := newBet(decoder{learning, input, output, odds / (1 + odds)}, samples, risk)
			if b.promise < previous {
				break
			}
			previous = b.promise
			if b.promise > best.promise {
				best = b
			}
		}
	}
	return best, nil
}

func (t *table) totals() []float64 {
	totals := make([]float64, len(t.rows))
	for x, r := range t.rows {
		totals[x] = r.total
	}
	return totals
}
