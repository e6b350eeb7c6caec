package capacity

import (
	"maps"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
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
		inputs = operator.AppendRange(nil, 0, rows)
	}
	if slices.Min(inputs) < 0 || slices.Max(inputs) >= rows {
		return nil, fault.Invalid("%s has a row outside 0 to %d", what, rows-1)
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
	probability.Tilt(p, weights, 1)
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
	// Beyond this share of the inputs, sorting the support would cost more than a pass over them all.
	const sortedShare = 1.0 / 64
	rows := l.ch.source.Rows
	if l.fold != nil && (rows > mostListed || float64(len(p.inputs)) < sortedShare*float64(rows)) {
		l.writeSupport(p)
		return
	}
	clear(memory.Resize(&r.Input, rows))
	spread(p.inputs, p.weights, l.orbit, func(x int, weight float64) { r.Input[x] = weight })
	l.describeInput()
}

// writeSupport is for a point on few of the inputs. It touches no other part of the vectors
// over them all, which then take no memory.
func (l *longSolve) writeSupport(p *point) {
	r, weights := &l.result, map[int]float64{}
	spread(p.inputs, p.weights, l.orbit, func(x int, weight float64) { weights[x] = weight })
	members := slices.Sorted(maps.Keys(weights))
	r.Input = make([]float64, len(members))
	for i, x := range members {
		r.Input[i] = weights[x]
	}
	l.describeInput()
	for i, place := range r.Support.Rows {
		r.Support.Rows[i] = members[place]
	}
	unpack := func(packed []float64) []float64 {
		if l.ch.source.Rows > mostListed {
			return nil
		}
		whole := make([]float64, l.ch.source.Rows)
		for i, x := range members {
			whole[x] = packed[i]
		}
		return whole
	}
	r.Input, r.ArimotoInput = unpack(r.Input), unpack(r.ArimotoInput)
	r.ArimotoUnderflow = r.ArimotoUnderflow && r.ArimotoInput != nil
}
