package pipeline

import (
	"time"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/literal"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// Options are those of package capacity, checked and with their defaults filled in.
type Options struct {
	Algorithm                    Algorithm
	Literal, StopOnStep          bool
	Tolerance, RelativeTolerance float64
	MaxIterations                int
	Initial                      []float64
	Resume                       Resume
	Constraints                  []constraints.Constraint
	Augustin                     bool // rather than Sibson's information
	Workers                      int
	MemoryBudget                 int64
	NoShortPath                  bool

	Checkpoint      string
	CheckpointEvery time.Duration
	Observer        Observer
	Meter           Meter
	Warn            func(error)
}

// A Resume is the part of an earlier result that can start a solve. The zero value is none.
type Resume struct {
	solver.Point // in the caller's own inputs and outputs, in any order and of any scale
	Alpha        float64
	// IsHint says that it is the last point of a curve, and not the caller's choice.
	IsSet, IsHint bool
}

// NewResume takes the input, or without one the support.
func NewResume(alpha float64, input []float64, support Support, output, multipliers []float64) Resume {
	r := Resume{Point: solver.Point{Weights: input, Output: output, Multipliers: multipliers}, Alpha: alpha, IsSet: true}
	if input == nil && len(support.Rows) > 0 {
		r.Inputs, r.Weights = support.Rows, support.Weights
	}
	return r
}

// An Observer is told of each iteration.
type Observer interface {
	Observe(alpha float64, i solver.Iteration)
}

// A Meter is told the share of a sweep that is done, and the time left or 0.
type Meter interface {
	Measure(task sweep.Task, done float64, left time.Duration)
}

// An Algorithm has the numbers of capacity.Algorithm.
type Algorithm int

// The algorithms.
const (
	Auto Algorithm = iota
	S1
	S2
	A1
	A2
)

// AlgorithmNames has the name of each.
var AlgorithmNames = []string{"auto", "s1", "s2", "a1", "a2"}

func (a Algorithm) variant() literal.Variant {
	return literal.Variant{TiltInput: a == A1 || a == A2, TiltReverse: a == S2 || a == A2}
}

// sibsonPower is the tilt that takes the algorithm's own p to a Sibson input.
func (a Algorithm) sibsonPower(alpha float64) float64 {
	if a.variant().TiltInput {
		return objective.WorkingOrder(alpha)
	}
	return 1
}

func (o *Options) smallProblem(inputs, outputs int, alpha float64) *small.Problem {
	return &small.Problem{
		Inputs: inputs, Outputs: outputs, Alpha: alpha,
		Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, MaxIterations: o.MaxIterations,
	}
}

// CheckWeights refuses anything but n weights that are not all zero.
func CheckWeights(what string, weights []float64, n int) error {
	if len(weights) != n {
		return fault.Invalid("%s has %d entries, but needs %d", what, len(weights), n)
	}
	top := 0.0
	for i, w := range weights {
		if !probability.Valid(w) {
			return fault.Invalid("%s has %v at index %d; entries must be finite and not negative", what, w, i)
		}
		top = max(top, w)
	}
	if top == 0 {
		return fault.Invalid("%s has no positive entry", what)
	}
	return nil
}
