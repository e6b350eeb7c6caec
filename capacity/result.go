package capacity

import (
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// A Result is a capacity in nats with its proof. Anyone can check it:
//
//	Lower ≤ I_α(Input) ≤ C_α ≤ max_x D_α(W_x‖Output) ≤ Upper
//
// The bounds allow for rounding, and hold whatever the status. [Constraint] has
// the form that the upper bound takes under constraints.
type Result struct {
	Alpha     float64
	Algorithm Algorithm // what ran
	Method    Method    // and by which route
	// Information is as in the options. [InformationAugustin] has the form that the proof then takes.
	Information Information

	// Capacity is the information that Input achieves. If the solve was canceled
	// before its first pass it is 0, which every input achieves at least.
	Capacity     float64
	Lower, Upper float64

	// The first two are nil for an operator with more than 2^26 inputs, and Support stands for them.
	Input        []float64 // maximises Sibson's information
	ArimotoInput []float64 // its 1/α-tilt, which maximises Arimoto's
	Output       []float64 // the distribution Q that proves Upper
	Multipliers  []float64 // one for each constraint, in nats per unit of cost
	// Ties are the combinations of constraints that leave no room, or nil if there are none. See [Constraint].
	Ties [][]float64

	// Support is the inputs that carry weight. When Auto converges or stalls, it ends by taking
	// the weight off those that the optimum does not use, as far as the tolerance allows. Where
	// many inputs are optimal to within the tolerance, it looks for one with a short support.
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

// A Method is the route that a solve took. It follows from the channel's form and size, the order, the algorithm, the
// constraints and the limits on the solve, and never from its start, checkpoint or callbacks. Later releases may add methods.
type Method int

// The first three are those of [Auto]. The zero Method is none of these.
const (
	MethodShortPath        Method = iota + 1 // Newton steps on all inputs of a small channel; what that cannot finish is listed
	MethodListed                             // passes over a list of all inputs, then Newton steps on a working set
	MethodColumnGeneration                   // listed solves of a few inputs, with a pricing of all between them
	MethodAlternating                        // one of the paper's algorithms, with q substituted away
	MethodLiteral                            // one of them step by step, as [Options.Literal] asks
	MethodClosedForm                         // maximal leakage, for an order above 10^12
)

var methodNames = []string{"unknown", "short path", "listed solve", "column generation", "alternating", "literal form", "closed form"}

// String returns "short path", "listed solve", "column generation", "alternating", "literal form" or "closed form".
func (m Method) String() string { return name(methodNames, m) }

// MarshalText returns the method's name.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads a method's name, in either case.
func (m *Method) UnmarshalText(text []byte) error { return parseName(m, methodNames, text) }

// set returns r, which then shares the slices of the pipeline's result, or nil if there is none.
func (r *Result) set(from *pipeline.Result) *Result {
	if from == nil {
		return nil
	}
	r.Alpha, r.Algorithm, r.Method = from.Alpha, Algorithm(from.Algorithm), Method(from.Route)
	r.Capacity, r.Lower, r.Upper, r.Status, r.Iterations = from.Value, from.Lower, from.Upper, Status(from.Outcome), from.Iterations
	r.Input, r.ArimotoInput, r.Output, r.Multipliers = from.Input, from.ArimotoInput, from.Output, from.Multipliers
	r.Ties = from.Ties
	r.Support, r.ArimotoUnderflow = Support(from.Support), from.ArimotoUnderflow
	r.Information = InformationSibson
	if from.Augustin {
		r.Information = InformationAugustin
	}
	return r
}
