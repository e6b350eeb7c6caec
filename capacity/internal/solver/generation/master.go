package generation

import (
	"context"
	"maps"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// A master is the restricted master problem: the channel with only some of its inputs.
type master struct {
	*Problem
	core    solver.Solver
	members map[int]member
	anchors []int // without these inputs the constraints might be out of reach

	// Of the last solve: the multipliers in the scale of the constraints, how many members had
	// weight, and how far apart rounding held the bounds.
	multipliers []float64
	support     int
	allowance   float64
}

type member struct {
	weight float64
	idle   int // rounds since it had weight, or was wanted
}

// begin takes the heaviest inputs of the start.
func (m *master) begin(p *Problem, start solver.Point) {
	m.Problem, m.members = p, map[int]member{}
	heaviest := newShortlist(max(startRowsOfOutputs*p.Fold.Columns, leastStartRows))
	for i, x := range start.Inputs {
		heaviest.add(x, start.Weights[i])
	}
	heaviest.trim()
	for _, c := range heaviest.candidates {
		m.members[c.input] = member{weight: c.value}
	}
	for place, x := range p.Inputs {
		if p.Constraints.Needs(int32(place)) {
			m.anchors = append(m.anchors, x)
		}
	}
	for j := range min(len(start.Multipliers), p.Constraints.Count()) {
		m.multipliers = append(m.multipliers, start.Multipliers[j]/p.Constraints.Scales[j])
	}
}

// admit reports whether the input is new.
func (m *master) admit(x int) bool {
	old, known := m.members[x]
	m.members[x] = member{weight: old.weight}
	return !known
}

// solve returns no point if there are no members yet, or the team stops too soon. It drops the members that are of no use.
func (m *master) solve(ctx context.Context, stop solver.StopRule) (bounds solver.Result, p *solver.Point, err error) {
	for _, x := range m.anchors {
		m.admit(x)
	}
	if len(m.members) == 0 {
		return bounds, nil, nil
	}
	inputs := slices.Sorted(maps.Keys(m.members))
	maxima := &orbits.Maxima{}
	if objective.ScalesColumns(m.Alpha) {
		maxima, err = orbits.Survey(m.Sweeper, m.Fold.Source, inputs)
		if maxima.Tops == nil || err != nil {
			return bounds, nil, err
		}
	}
	settings := solver.Settings{
		Alpha: m.Alpha, Stop: stop, Start: m.weights(inputs), StartMultipliers: m.multipliers,
		Workers: m.Sweeper.Team.Workers(), MemoryBudget: m.Budget,
		KeepSupport: true, // the next round starts from it
	}
	settings.Constraints, err = m.constraintsOn(inputs)
	if err != nil {
		return bounds, nil, err
	}
	defer m.core.Release()
	bounds, err = m.core.Solve(ctx, orbits.ByRows(m.Fold, inputs, m.Fold.ColumnMax(maxima.Tops)), settings)
	if err != nil {
		return bounds, nil, err
	}
	p = &solver.Point{Inputs: inputs}
	m.core.WritePoint(p)
	m.multipliers, m.allowance = p.Multipliers, m.core.Allowance()
	m.reweigh(p)
	return bounds, p, nil
}

// weights is nil if there are none yet.
func (m *master) weights(inputs []int) []float64 {
	weights := make([]float64, len(inputs))
	for i, x := range inputs {
		weights[i] = m.members[x].weight
	}
	if total := kernel.Normalize(weights, weights); !(total > 0) {
		return nil
	}
	return weights
}

func (m *master) constraintsOn(inputs []int) (*constraints.Set, error) {
	if m.Constraints == nil {
		return nil, nil
	}
	places := make([]int32, len(inputs))
	for i, x := range inputs {
		places[i], _ = m.place(x)
	}
	return m.Constraints.Restrict(places)
}

// reweigh takes the weights of all members, and drops those that have been idle for too long.
func (m *master) reweigh(p *solver.Point) {
	m.support = 0
	for i, x := range p.Inputs {
		now := member{weight: p.Weights[i]}
		if now.weight < idleShare/float64(len(p.Inputs)) {
			now.idle = m.members[x].idle + 1
		} else {
			m.support++
		}
		m.members[x] = now
		if now.idle > patience {
			delete(m.members, x)
		}
	}
}
