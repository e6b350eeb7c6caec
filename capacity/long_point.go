package capacity

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/checkpoint"
	"github.com/alphacap/alphacap/capacity/internal/implicit"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/tilt"
)

// A point is an input and an output as a long solve sees them: under a symmetry, by orbit.
type point struct {
	inputs                       []int // increasing
	weights, output, multipliers []float64
	// unpriced, if not nil, is the output of a start, which proves nothing yet but is the better one to save.
	unpriced []float64
}

// pointOf takes the input that each row of the result stands for.
func pointOf(r *Result, inputs []int) *point {
	p := &point{output: r.Output, multipliers: r.Multipliers}
	for i, weight := range r.Input {
		if weight > 0 {
			p.inputs, p.weights = append(p.inputs, inputs[i]), append(p.weights, weight)
		}
	}
	return p
}

// asResult is the reverse of pointOf.
func (p *point) asResult(alpha float64, inputs []int) *Result {
	r := &Result{Alpha: alpha, Input: make([]float64, len(inputs)), Output: p.output, Multipliers: p.multipliers}
	place := 0
	for i, x := range p.inputs {
		for inputs[place] < x {
			place++
		}
		r.Input[place] = p.weights[i]
	}
	return r
}

// givenStart returns the checkpoint's point if there is one, or else that of the options, or nil.
func (l *longSolve) givenStart(saved *point) (*point, error) {
	o := &l.options
	rows, cols := l.ch.Dims()
	switch r := o.Resume; {
	case saved != nil:
		return saved, nil
	case o.Initial != nil:
		return l.gather("the initial distribution", nil, o.Initial, nil)
	case r == nil:
		return nil, nil
	}
	r := *o.Resume
	if r.Alpha != l.alpha || len(o.Constraints) > 0 && checkWeights("", r.Output, cols) != nil {
		r.Output = nil
	}
	weights, inputs := r.Input, []int(nil)
	if r.Input == nil && rows > mostListed {
		weights, inputs = r.Support.Weights, append([]int{}, r.Support.Rows...)
	}
	p, err := l.gather("the result to resume", inputs, weights, r.Output)
	if err == nil {
		p.multipliers = r.Multipliers
	}
	return p, err
}

// gather checks the weights of some inputs, or given nil of all, and an output that may be nil, and adds them up by orbit.
func (l *longSolve) gather(what string, inputs []int, weights, output []float64) (*point, error) {
	rows, cols := l.ch.Dims()
	count := len(inputs)
	if inputs == nil {
		count = rows
	}
	if err := checkWeights("the input of "+what, weights, count); err != nil {
		return nil, err
	}
	if inputs == nil {
		inputs = implicit.AppendRange(nil, 0, rows)
	}
	if slices.Min(inputs) < 0 || slices.Max(inputs) >= rows {
		return nil, invalid("%s has a row outside 0 to %d", what, rows-1)
	}
	p := new(point)
	if output != nil {
		if err := checkWeights("the output of "+what, output, cols); err != nil {
			return nil, err
		}
		p.output = normalized(output)
	}
	if output != nil && l.fold != nil {
		p.output = l.fold.Gather(p.output)
	}
	totals := map[int]float64{}
	var orbit []int
	for i, weight := range normalized(weights) {
		if leader := inputs[i]; weight > 0 {
			orbit = l.orbit(orbit[:0], leader)
			totals[orbit[0]] += weight
		}
	}
	p.inputs = slices.Sorted(maps.Keys(totals))
	for _, x := range p.inputs {
		p.weights = append(p.weights, totals[x])
	}
	return p, nil
}

func normalized(weights []float64) []float64 {
	p := make([]float64, len(weights))
	tilt.Apply(p, weights, 1)
	return p
}

func (l *longSolve) isSymmetric() bool { return l.fold != nil && l.fold.Source.Symmetry != nil }

func (l *longSolve) orbit(dst []int, x int) []int {
	if l.fold == nil {
		return append(dst, x)
	}
	return l.fold.Source.Orbit(dst, x)
}

func (l *longSolve) wholeOutput(p *point) []float64 {
	if l.fold == nil {
		return p.output
	}
	return l.fold.Scatter(p.output)
}

// spread shares the weight of each input evenly among its orbit.
func spread(inputs []int, weights []float64, orbitOf func([]int, int) []int, visit func(x int, weight float64)) {
	var orbit []int
	for i, leader := range inputs {
		if weights[i] == 0 {
			continue
		}
		orbit = orbitOf(orbit[:0], leader)
		for _, x := range orbit {
			visit(x, weights[i]/float64(len(orbit)))
		}
	}
}

// writeResult gives the solver's result the vectors of a point, in the channel's own inputs and outputs.
func (l *longSolve) writeResult(p *point) {
	r := &l.result
	r.Output, r.Multipliers = l.wholeOutput(p), p.multipliers
	if rows := l.ch.source.Rows; rows <= mostListed || l.fold == nil {
		clear(memory.Resize(&r.Input, rows))
		spread(p.inputs, p.weights, l.orbit, func(x int, weight float64) { r.Input[x] = weight })
		l.describeInput()
		return
	}
	type member struct {
		x      int
		weight float64
	}
	var members []member
	spread(p.inputs, p.weights, l.orbit, func(x int, weight float64) { members = append(members, member{x, weight}) })
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.x, b.x) })
	r.Input, r.ArimotoInput, r.ArimotoUnderflow, r.Support = nil, nil, false, Support{}
	for _, m := range members {
		r.Support.Rows, r.Support.Weights = append(r.Support.Rows, m.x), append(r.Support.Weights, m.weight)
	}
}

// openCheckpoint restores what the file has, and returns its point or nil.
func (l *longSolve) openCheckpoint() (*point, error) {
	o := &l.options
	if o.Checkpoint == "" {
		return nil, nil
	}
	fingerprint, err := l.fingerprint()
	if err != nil || l.team.Stopped() {
		return nil, err // without a keeper, the file stays as it is
	}
	rows, cols := l.ch.Dims()
	keeper := &checkpoint.Keeper{
		Path: o.Checkpoint, Every: cmp.Or(o.CheckpointEvery, DefaultCheckpointEvery), Link: l.sweeper.Link, Entropies: l.entropies,
		Header: checkpoint.Header{Inputs: int64(rows), Outputs: int64(cols), Alpha: l.alpha, Fingerprint: fingerprint},
	}
	stored, err := keeper.Load()
	l.keeper = keeper
	if stored == nil || err != nil {
		return nil, err
	}
	p, err := l.restore(stored)
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %v", o.Checkpoint, ErrCheckpoint, err)
	}
	l.latest = func() *point { return p }
	return p, nil
}

func (l *longSolve) fingerprint() (float64, error) {
	if l.shard == nil {
		return checkpoint.Fingerprint(&l.sweeper, l.ch.operator.Source)
	}
	var own *implicit.Source
	if l.shard.source != nil {
		own = implicit.Stored(l.shard.source)
	}
	return checkpoint.ShardFingerprint(&l.sweeper, own, l.shard.from, l.ch.source.Rows)
}

func (l *longSolve) restore(stored *checkpoint.Point) (*point, error) {
	inputs, weights := make([]int, len(stored.Inputs)), stored.Weights
	for i, x := range stored.Inputs {
		if inputs[i] = int(x); x < 0 || x >= int64(l.ch.source.Rows) {
			return nil, fmt.Errorf("it has a row %d", x)
		}
	}
	if stored.ByOrbit && !l.isSymmetric() && l.ch.operator != nil {
		leaders := inputs
		inputs, weights = []int{}, nil
		spread(leaders, stored.Weights, l.ch.operator.Orbit, func(x int, weight float64) {
			inputs, weights = append(inputs, x), append(weights, weight)
		})
	}
	p, err := l.gather("its point", inputs, weights, stored.Output)
	if err == nil {
		p.multipliers = stored.Multipliers
	}
	return p, err
}

// save does nothing without a checkpoint. p may be nil.
func (l *longSolve) save(p *point) error {
	if l.keeper == nil {
		return nil
	}
	if p == nil {
		return l.keeper.Save(nil)
	}
	if p.unpriced != nil {
		p = &point{inputs: p.inputs, weights: p.weights, output: p.unpriced}
	}
	stored := &checkpoint.Point{ByOrbit: l.isSymmetric(), Weights: p.weights, Output: l.wholeOutput(p), Multipliers: p.multipliers}
	for _, x := range p.inputs {
		stored.Inputs = append(stored.Inputs, int64(x))
	}
	return l.keeper.Save(stored)
}
