package capacity

import "slices"

// A Result is a capacity in nats with its proof. Anyone can check it:
//
//	Lower ≤ I_α(Input) ≤ C_α ≤ max_x D_α(W_x‖Output) ≤ Upper
//
// The bounds allow for rounding, and hold whatever the status. [Constraint] has
// the form that the upper bound takes under constraints.
type Result struct {
	Alpha     float64
	Algorithm Algorithm // what ran

	// Capacity is the information that Input achieves. If the solve was canceled
	// before its first pass it is 0, which every input achieves at least.
	Capacity     float64
	Lower, Upper float64

	// The first two are nil for an operator with more than 2^26 inputs, and Support stands for them.
	Input        []float64 // maximises Sibson's information
	ArimotoInput []float64 // its 1/α-tilt, which maximises Arimoto's
	Output       []float64 // the distribution Q that proves Upper
	Multipliers  []float64 // one for each constraint, in nats per unit of cost

	// Support is the inputs that carry weight. When Auto converges or stalls, it ends by taking
	// the weight off those that the optimum does not use, as far as the tolerance allows.
	Support Support
	// ArimotoUnderflow says that float64 cannot hold the tilt of some weights, as happens at small
	// orders. ArimotoInput may then achieve less than Lower.
	ArimotoUnderflow bool

	Status     Status
	Iterations int
}

// A Support lists the inputs whose weight is not zero.
type Support struct {
	Rows    []int // increasing
	Weights []float64
}

// A Status says why a solve ended.
type Status int

// The zero Status is none of these.
const (
	StatusConverged     Status = iota + 1 // the stop rule was met
	StatusMaxIterations                   // the iteration limit was reached
	StatusStalled                         // the bounds will not close further in float64
	StatusCanceled                        // the context ended
)

var statusNames = []string{"unknown", "converged", "max-iterations", "stalled", "canceled"}

// String returns "converged", "max-iterations", "stalled" or "canceled".
func (s Status) String() string { return name(statusNames, s) }

// MarshalText returns the status's name.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a status's name, in either case.
func (s *Status) UnmarshalText(text []byte) error { return parseName(s, statusNames, text) }

// clone copies the slices too, those of floats into one allocation.
func (r *Result) clone() *Result {
	c := *r
	store := make([]float64, 0, 2*len(r.Input)+len(r.Output)+len(r.Multipliers)+len(r.Support.Weights))
	c.Support.Rows = slices.Clone(r.Support.Rows)
	for _, s := range [...]*[]float64{&c.Input, &c.ArimotoInput, &c.Output, &c.Multipliers, &c.Support.Weights} {
		if n := len(*s); n > 0 {
			*s = append(store, *s...)[:n:n]
			store = store[n:n]
		}
	}
	return &c
}
