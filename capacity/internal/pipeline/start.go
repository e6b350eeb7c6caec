package pipeline

import (
	"maps"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// start finds the point that was given, in a checkpoint or else in the options, and the optimum of a
// Kronecker product's factors. Neither is trusted.
func (s *Solver) start() (err error) {
	o, given := &s.Options, &s.given
	if o.Checkpoint != "" {
		*given, err = s.openCheckpoint()
	}
	switch {
	case err != nil:
	case given.Weights != nil:
		o.Initial, o.Resume = nil, Resume{}
	case o.Resume.IsSet:
		*given, err = s.resumed(o.Resume.Point, o.Resume.Alpha, "the input of the result to resume", "the output of the result to resume")
	case o.Initial != nil:
		given.Weights, err = o.Initial, checkInitial(o.Algorithm, o.Initial, s.form.Inputs)
	}
	if err != nil || s.plan.Factors == NoFactors {
		return err
	}
	s.optimum = s.factors.solve(s)
	if s.optimum.Weights == nil {
		return nil
	}
	if given.Weights == nil || o.Resume.IsHint {
		*given, s.optimum = s.optimum, solver.Point{}
	}
	s.form.FactorsSolved = true
	return s.replan()
}

// resumed checks a point of that order. The names are those of its parts in an error.
func (s *Solver) resumed(p solver.Point, alpha float64, inputName, outputName string) (solver.Point, error) {
	count, output := s.form.Inputs, p.Output
	p.Output = nil
	if len(p.Inputs) > 0 {
		count = len(p.Inputs)
		if slices.Min(p.Inputs) < 0 || slices.Max(p.Inputs) >= s.form.Inputs {
			return p, fault.Invalid("%s has a row outside 0 to %d", inputName, s.form.Inputs-1)
		}
	}
	if err := CheckWeights(inputName, p.Weights, count); err != nil || alpha != s.alpha || output == nil {
		return p, err
	}
	err := CheckWeights(outputName, output, s.form.Outputs)
	if err == nil {
		p.Output = output
	} else if s.reduction != nil {
		err = nil // under constraints the output is no more than a hint
	}
	return p, err
}

// checkInitial checks a start for the algorithm.
func checkInitial(algorithm Algorithm, initial []float64, n int) error {
	if err := CheckWeights("the initial distribution", initial, n); err != nil {
		return err
	}
	if algorithm == Auto || n == 1 || probability.CountPositive(initial) > 1 {
		return nil
	}
	only := slices.Index(initial, slices.Max(initial))
	return fault.Invalid("the initial distribution is 0 but at index %d, and from a single input algorithm %s never revives the others", only, AlgorithmNames[algorithm])
}

// onRows states a point in the solver's rows and columns, using the buffers of room.
func (s *Solver) onRows(p *solver.Point, rows int, room *solver.Start) (start solver.Start) {
	if p.Weights == nil {
		return start
	}
	start.Output, start.Multipliers = s.dualOf(p, &room.Output)
	weights := memory.Resize(&room.Input, rows)
	if p.Inputs == nil && rows == s.form.Inputs {
		copy(weights, p.Weights)
	} else {
		clear(weights)
		s.eachAllowed(p, func(row, _ int, weight float64) { weights[row] += weight })
	}
	power := 1.0
	if s.Options.Initial != nil {
		power = s.Options.Algorithm.sibsonPower(s.alpha)
	}
	if slices.Max(weights) > 0 {
		probability.Tilt(weights, weights, power)
		start.Input = weights
	}
	return start
}

// onLeaders states a point by orbit, for column generation.
func (s *Solver) onLeaders(p *solver.Point) (start solver.Point) {
	totals := map[int]float64{}
	s.eachAllowed(p, func(_, leader int, weight float64) { totals[leader] += weight })
	start.Inputs = slices.Sorted(maps.Keys(totals))
	for _, x := range start.Inputs {
		start.Weights = append(start.Weights, totals[x])
	}
	kernel.Normalize(start.Weights, start.Weights)
	start.Output, start.Multipliers = s.dualOf(p, new([]float64))
	return start
}

// eachAllowed visits the inputs that have weight and are not forbidden, each by the leader of its orbit and
// that leader's row. The weights are at most 1, so that their sums are finite.
func (s *Solver) eachAllowed(p *solver.Point, visit func(row, leader int, weight float64)) {
	_, top := kernel.Range(p.Weights)
	isFolded, listsSome := s.plan.Orbits, s.general != nil && s.inputs != nil && len(s.inputs) < s.form.Inputs
	var orbit []int
	for i, weight := range p.Weights {
		leader := p.Input(i)
		if isFolded && weight > 0 {
			orbit = s.fold.Source.Orbit(orbit[:0], leader)
			leader = orbit[0]
		}
		row, allowed := leader, true
		if listsSome {
			row, allowed = slices.BinarySearch(s.inputs, leader)
		}
		if allowed && weight > 0 {
			visit(row, leader, weight/top)
		}
	}
}

// dualOf returns a point's output by orbit, and its multipliers for the constraints that remain.
func (s *Solver) dualOf(p *solver.Point, room *[]float64) (output, multipliers []float64) {
	if p.Output != nil {
		output = memory.Resize(room, len(p.Output))
		probability.Tilt(output, p.Output, 1)
	}
	if p.Output != nil && s.plan.Orbits {
		output = s.fold.Gather(output)
	}
	if s.set() != nil {
		multipliers = s.reduction.ToSet(p.Multipliers)
	}
	return output, multipliers
}
