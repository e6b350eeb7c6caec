package pipeline

import (
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/proof"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A Result is that of package capacity.
type Result struct {
	solver.Result
	Alpha                                    float64
	Algorithm                                Algorithm
	Augustin                                 bool // as in the options
	Objective                                Objective
	Route                                    Route
	Input, ArimotoInput, Output, Multipliers []float64
	Ties                                     [][]float64
	Support                                  Support
	ArimotoUnderflow                         bool
	Rate                                     proof.RateBounds // of a rate–distortion problem, whose reproduction is Input
}

// A Support lists the inputs that have weight.
type Support struct {
	Rows    []int
	Weights []float64
}

// AsHint is the result as a start for the next point of a curve.
func (r *Result) AsHint() Resume {
	hint := NewResume(r.Alpha, r.Input, r.Support, r.Output, r.Multipliers)
	hint.IsHint = true
	return hint
}

// write states the best point of the solve, which may still be under way, in the caller's own inputs,
// outputs and constraints. It reuses the memory of r.
func (s *Solver) write(r *Result) {
	if s.plan.Objective == Rate {
		s.writeRate(r)
		return
	}
	var multipliers []float64
	if s.plan.Route == ShortPath {
		s.short.write(r, 0)
	} else {
		best := s.bestPoint(r.Output)
		r.Result, r.Alpha, r.Algorithm, r.Route = s.bounds, s.alpha, s.Options.Algorithm, s.plan.Route
		r.Output, r.Multipliers, multipliers = best.Output, nil, best.Multipliers
		if s.fold != nil {
			r.Output = s.fold.Scatter(best.Output)
		}
		s.writeSupport(&r.Support, &best)
		s.writeInputs(r)
	}
	r.Ties, r.Augustin, r.Objective = nil, s.Options.Augustin, s.plan.Objective
	if s.reduction != nil {
		r.Multipliers, r.Ties = s.reduction.FromSet(multipliers), s.reduction.Ties()
	}
}

// bestPoint is by orbit, and has no list of its inputs if it has them all.
func (s *Solver) bestPoint(roomForOutput []float64) solver.Point {
	if s.search != nil {
		return s.search.Best()
	}
	best := solver.Point{Inputs: s.inputs, Weights: s.weights, Output: roomForOutput}
	s.core.WritePoint(&best)
	s.weights = best.Weights
	return best
}

func (s *Solver) writeSupport(support *Support, best *solver.Point) {
	room := probability.CountPositive(best.Weights)
	if s.Reserve && s.fold == nil {
		room = len(best.Weights)
	}
	memory.Resize(&support.Rows, room)
	memory.Resize(&support.Weights, room)
	support.list(best)
	if s.plan.Orbits {
		support.Rows, support.Weights = s.fold.Source.Spread(support.Rows, support.Weights)
	}
}

// list sets the support to that of a point.
func (s *Support) list(p *solver.Point) {
	s.Rows, s.Weights = s.Rows[:0], s.Weights[:0]
	for i, weight := range p.Weights {
		if weight > 0 {
			s.Rows, s.Weights = append(s.Rows, p.Input(i)), append(s.Weights, weight)
		}
	}
}

// writeInputs completes a result with what follows from its support.
func (s *Solver) writeInputs(r *Result) {
	r.ArimotoUnderflow = false
	if s.fold != nil && s.form.Inputs > MostListed {
		r.Input, r.ArimotoInput = nil, nil
		return
	}
	tilted := memory.Resize(&s.weights, len(r.Support.Rows))
	probability.Tilt(tilted, r.Support.Weights, 1/r.Alpha)
	zero(&r.Input, s.form.Inputs)
	zero(&r.ArimotoInput, s.form.Inputs)
	for i, x := range r.Support.Rows {
		r.Input[x], r.ArimotoInput[x] = r.Support.Weights[i], tilted[i]
	}
	hasOwnTilt := s.stepper != nil && s.stepper.TiltInput && r.Alpha == objective.WorkingOrder(r.Alpha)
	if hasOwnTilt && r.Outcome != solver.Canceled {
		s.stepper.Input(r.ArimotoInput)
	}
	// Weight below the first number is lost in rounding anyway. Below the second, a tilt is inexact.
	const unnoticed, leastNormal = 1e-15, 0x1p-1022
	lost := 0.0
	for _, x := range r.Support.Rows {
		if r.ArimotoInput[x] < leastNormal {
			lost += r.Input[x]
		}
	}
	r.ArimotoUnderflow = lost > unnoticed
}

// zero makes *s n zeros. It does not touch new memory, of which a short support then takes next to none.
func zero(s *[]float64, n int) {
	clear((*s)[:min(cap(*s), n)])
	memory.Resize(s, n)
}
