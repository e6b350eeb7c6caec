package generation

import (
	"maps"
	"slices"
)

// A pool is the inputs that the solver may use.
type pool map[int]member

type member struct {
	weight float64
	idle   int // rounds since it had weight, or was wanted
}

// start takes the heaviest inputs, up to that many.
func (p pool) start(inputs []int, weights []float64, places int) {
	heaviest := newShortlist(places)
	for i, x := range inputs {
		heaviest.add(x, weights[i])
	}
	heaviest.trim()
	for _, o := range heaviest.offers {
		p[o.input] = member{weight: o.claim}
	}
}

// admit reports how many of the inputs are new.
func (p pool) admit(inputs ...int) (count int) {
	for _, x := range inputs {
		m, known := p[x]
		if !known {
			count++
		}
		p[x] = member{weight: m.weight}
	}
	return count
}

// list returns the inputs in increasing order with their weights, which are nil if there are none yet.
func (p pool) list() (inputs []int, weights []float64) {
	inputs = slices.Sorted(maps.Keys(p))
	total := 0.0
	for _, x := range inputs {
		weights = append(weights, p[x].weight)
		total += p[x].weight
	}
	if total == 0 {
		return inputs, nil
	}
	return inputs, weights
}

// weigh takes the weights of all members, and drops those that have been idle for more than patience rounds.
func (p pool) weigh(inputs []int, weights []float64, patience int) {
	for i, x := range inputs {
		m := member{weight: weights[i]}
		if weights[i] < idleShare/float64(len(inputs)) {
			m.idle = p[x].idle + 1
		}
		if p[x] = m; m.idle > patience {
			delete(p, x)
		}
	}
}
