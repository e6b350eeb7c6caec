package solver

import "github.com/alphacap/alphacap/capacity/internal/sys/memory"

// A Point is an input distribution, with an output and multipliers in nats per unit of cost. Any part may be nil.
type Point struct {
	Inputs                       []int // that the weights are for, or nil for all
	Weights, Output, Multipliers []float64
}

// Input is the one that has weight i.
func (p *Point) Input(i int) int {
	if p.Inputs == nil {
		return i
	}
	return p.Inputs[i]
}

// WritePoint writes what proves the bounds of the last solve, and reuses the memory of p. It leaves the list of inputs alone.
func (s *Solver) WritePoint(p *Point) {
	facts := s.channel.Facts()
	s.WriteInput(memory.Resize(&p.Weights, facts.Inputs))
	s.WriteOutput(memory.Resize(&p.Output, facts.Outputs))
	s.WriteMultipliers(memory.Resize(&p.Multipliers, s.settings.Constraints.Count()))
}
