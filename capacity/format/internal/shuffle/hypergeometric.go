package shuffle

import (
	"math"
	"math/rand/v2"
)

// hypergeometric returns how many marked items are among those drawn, without
// replacement, from a pool. All arguments are whole numbers.
func hypergeometric(random *rand.Rand, pool, marked, drawn float64) float64 {
	// By symmetry, at most half the pool is marked and at most half is drawn.
	// Every count from 0 to the lesser of the two is then possible.
	switch {
	case marked > pool/2:
		return drawn - hypergeometric(random, pool, pool-marked, drawn)
	case drawn > pool/2:
		return marked - hypergeometric(random, pool, marked, pool-drawn)
	case marked == 0 || drawn == 0:
		return 0
	}
	u := urn{marked, drawn, pool - marked - drawn}
	const shortSearch = 20
	if mean := marked * drawn / pool; mean >= shortSearch {
		return u.byRejection(random, pool, mean)
	}
	return u.bySearch(random, pool)
}

// In an urn, P(k) is proportional to 1 / (k! (marked−k)! (drawn−k)! (spare+k)!).
type urn struct{ marked, drawn, spare float64 }

// bySearch inverts the distribution function, starting from 0.
func (u urn) bySearch(random *rand.Rand, pool float64) float64 {
	few, many := min(u.marked, u.drawn), max(u.marked, u.drawn)
	none := math.Exp(logFactorialRatio(pool-many, u.spare) - logFactorialRatio(pool, pool-few))
	for {
		// Rounding may leave a sliver of probability beyond the last count.
		rest := random.Float64()
		for k, p := 0.0, none; p > 0; k++ {
			rest -= p
			if rest < 0 {
				return k
			}
			p *= (u.marked - k) * (u.drawn - k) / ((k + 1) * (u.spare + k + 1))
		}
	}
}

// byRejection is Stadlober's ratio-of-uniforms method.
func (u urn) byRejection(random *rand.Rand, pool, mean float64) float64 {
	variance := mean * (1 - u.marked/pool) * (pool - u.drawn) / (pool - 1)
	width := 2*math.Sqrt(2/math.E*(variance+0.5)) + 3 - 2*math.Sqrt(3/math.E)
	mode := math.Floor((u.marked + 1) * (u.drawn + 1) / (pool + 2))
	for {
		height := 1 - random.Float64()
		k := math.Floor(mean + 0.5 + width*(random.Float64()-0.5)/height)
		if k < 0 || k > min(u.marked, u.drawn) {
			continue
		}
		logRatio := logFactorialRatio(mode, k) + logFactorialRatio(u.marked-mode, u.marked-k) +
			logFactorialRatio(u.drawn-mode, u.drawn-k) + logFactorialRatio(u.spare+mode, u.spare+k)
		if 2*math.Log(height) <= logRatio {
			return k
		}
	}
}

// logFactorialRatio is log(a!/b!). Subtracting two log-gammas would lose every
// digit when a and b are large and close, so Stirling's series is subtracted
// term by term.
func logFactorialRatio(a, b float64) float64 {
	const stirlingFrom = 30
	if min(a, b) < stirlingFrom {
		logA, _ := math.Lgamma(a + 1)
		logB, _ := math.Lgamma(b + 1)
		return logA - logB
	}
	tail := func(n float64) float64 { return (1.0/12 - 1/(360*n*n)) / n }
	return (a-b)*(math.Log(b)-1) + (a+0.5)*math.Log1p((a-b)/b) + tail(a) - tail(b)
}
