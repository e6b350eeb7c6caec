// Package verify checks the bounds of a result, without trusting the solver that found them.
//
// It evaluates the defining formulas on a channel's raw weights, in interval arithmetic with 128 bits that is made
// of integer operations. So nothing overflows or underflows, and nothing rests on a platform's mathematical functions.
// A bound is confirmed only if it lies beyond the whole interval: there is no slack. The package imports only the standard library.
//
// To audit it, read float.go and interval.go for the arithmetic, mean.go and capacity.go for the two bounds, screen.go for the rows
// that float64 rules out, and constraint.go, spending.go and ties.go for constraints. The other two problems are in
// augustin.go and rate.go. The rest reads rows and checks arguments.
package verify

import "errors"

// The kinds of error. Rows, columns and indices in their messages count from 0.
var (
	// ErrChannel marks a matrix that is no channel, or a row function that failed or panicked.
	ErrChannel = errors.New("bad channel")
	// ErrClaim marks a claim that does not fit the channel, or is damaged.
	ErrClaim = errors.New("bad claim")
)

// Options adjust a check. The zero value, like a nil *Options, gives the defaults.
type Options struct {
	// Workers is the most goroutines to use; 0 or less means GOMAXPROCS.
	Workers int
	// Progress, if not nil, is called a few times a second with the share of the work that is done, on the caller's goroutine.
	Progress func(done float64)
}

// A Report says what a claim's distributions prove.
type Report struct {
	Lower, Upper Bound
	// WorstRow is the input that decides the upper bound, or −1 if none does.
	WorstRow int
	// Excess is, for each constraint, the input's mean cost less the budget, rounded to nearest.
	Excess []float64
	// Broken is the first constraint that the input breaks, or −1. Such an input proves only −Inf.
	Broken int
}

// Confirmed reports whether both bounds are.
func (r *Report) Confirmed() bool { return r.Lower.Confirmed && r.Upper.Confirmed }

// A Bound is the verdict on one side. One that is not confirmed may still be true, but this claim does not prove it.
type Bound struct {
	Confirmed bool
	// Proven holds the best bound that the claim's distribution proves. Any lower bound up to
	// Proven.Low is confirmed, and any upper bound from Proven.High.
	Proven Interval
	// Margin is how far the claimed bound is on the safe side of that, in nats. It is negative if it is not confirmed.
	Margin float64
}

// An Interval holds a real number: Low ≤ it ≤ High.
type Interval struct{ Low, High float64 }

func lowerBound(claimed float64, proven Interval) Bound {
	return Bound{claimed <= proven.Low, proven, distance(claimed, proven.Low)}
}

func upperBound(claimed float64, proven Interval) Bound {
	return Bound{proven.High <= claimed, proven, distance(proven.High, claimed)}
}

func distance(from, to float64) float64 {
	if from == to { // even if infinite
		return 0
	}
	return to - from
}
