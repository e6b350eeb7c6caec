package confidence

import (
	"context"
	"math"
	"slices"
)

// upperEnd returns a capacity above which the samples refute every channel. refute.go has the proof.
//
// An input with hardly any samples could do almost anything, so it is set aside, and counted as if it
// had an output to itself. That adds 1 to exp(C), and no input can add more.
func upperEnd(ctx context.Context, t *table, risk float64, options *Options) (float64, error) {
	needed := -math.Log(risk)
	// A sample gives less than one nat of evidence, so up to this many say little or nothing.
	tooFew := needed + 1
	sampled := &table{cols: t.cols}
	for _, r := range t.rows {
		if r.total > tooFew {
			sampled.rows = append(sampled.rows, r)
		}
	}
	if len(sampled.rows) < 2 {
		return math.Log(float64(len(t.rows))), nil
	}
	input, err := sampled.bestInput(ctx, options)
	if err != nil {
		return 0, err
	}
	upper := leastRefutation(ctx, sampled, input, needed)
	setAside := float64(len(t.rows) - len(sampled.rows))
	upper += math.Log1p(setAside * math.Exp(-upper))
	return min(upper, math.Log(float64(len(t.rows)))), ctx.Err()
}

// Keeps every output of Q possible.
const leastWeight = 1e-100

// leastRefutation starts from the table's best input. Its capacity is the first floor. A higher floor
// gives a lower bound, but the bound is never below the floor, so it bisects while the two are far apart.
func leastRefutation(ctx context.Context, t *table, input []float64, needed float64) float64 {
	// Closing in further gains a few percent of the margin at most.
	const halvings, closeEnough = 3, 0.25
	for x := range input {
		input[x] = max(input[x], leastWeight)
	}
	floor := t.information(input, t.output(input))
	upper := newRefutation(needed, floor).search(ctx, t, input)
	for i := 0; i < halvings && upper-floor > closeEnough; i++ {
		middle := (floor + upper) / 2
		upper = min(upper, newRefutation(needed, middle).search(ctx, t, input))
		if upper > middle {
			floor = middle
		}
	}
	return upper
}

// search looks for the total stake, the rows' stakes and the Q that give the least bound.
// Every choice gives a valid one, so it may be rough.
func (r refutation) search(ctx context.Context, t *table, input []float64) float64 {
	// Further tries of the total stake, and further steps for each, gain little.
	const tries, steps = 10, 12
	start := t.output(input)
	wagers, bounds := make([]wager, len(t.rows)), make([]float64, len(t.rows))
	var ratios logRatios
	boundAt := func(q []float64) float64 {
		for x, row := range t.rows {
			bounds[x] = wagers[x].bound(ratios.of(row, q))
		}
		return slices.Max(bounds)
	}
	input = revived(input)
	best := math.Log(float64(len(t.rows)))
	try := func(total float64) float64 {
		if ctx.Err() != nil {
			return math.Inf(1)
		}
		q := t.output(input)
		for x, row := range t.rows {
			wagers[x] = r.bestWager(ratios.of(row, q), total)
		}
		least, trial := boundAt(start), slices.Clone(input)
		// These are Blahut–Arimoto steps on the rows' bounds.
		for step := 0; step < steps && ctx.Err() == nil; step++ {
			greatest := boundAt(t.output(trial))
			if math.IsInf(greatest, 1) {
				break
			}
			least = min(least, greatest)
			for x := range trial {
				trial[x] = max(trial[x]*math.Exp(bounds[x]-greatest), leastWeight)
			}
			normalize(trial)
		}
		if least < best {
			best, input = least, trial
		}
		return least
	}
	// The bound is at least needed/total, and no row can stake more than its samples.
	minimize(try, r.needed/best, 2*slices.Max(t.totals())/r.mostWeight, tries)
	return max(best, r.floor)
}

// revived gives every input some weight, because multiplying cannot.
func revived(input []float64) (weights []float64) {
	const share = 0.01
	for _, p := range input {
		weights = append(weights, (1-share)*p+share/float64(len(input)))
	}
	return weights
}

// bestWager chooses a row's stake.
func (r refutation) bestWager(ratios *logRatios, total float64) wager {
	const (
		tries = 10
		// The greatest stake is usually best, and is taken if this share of it is no better.
		nearby = 0.9
		// The best stake is about the root of the samples, and hardly ever less than this share of that.
		leastShare = 0.125
	)
	samples := ratios.row.total
	bound := func(stake float64) float64 { return r.wager(stake, total, samples).bound(ratios) }
	stake := min(total*r.mostWeight, samples)
	if bound(nearby*stake) <= bound(stake) {
		stake = minimize(bound, leastShare*min(stake, math.Sqrt(samples)), stake, tries)
	}
	return r.wager(stake, total, samples)
}

// minimize is a golden-section search on a scale of logarithms. f may be infinite towards the high end.
func minimize(f func(float64) float64, low, high float64, tries int) float64 {
	between := func(from, to float64) float64 { return from * math.Pow(to/from, 2-math.Phi) }
	best := between(low, high)
	least := f(best)
	for range tries - 1 {
		next := between(best, low)
		if high/best > best/low {
			next = between(best, high)
		}
		value := f(next)
		if value < least || value == least && next < best {
			best, next, least = next, best, value
		}
		if next < best {
			low = next
		} else {
			high = next
		}
	}
	return best
}
