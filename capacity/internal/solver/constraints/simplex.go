package constraints

import (
	"math"
	"slices"
)

const (
	// Above 1, so that a positive optimum moves one equality further than all the others together.
	missPenalty = 2
	// A gain or a pivot below this share of its terms is only the rounding of the costs.
	simplexNoise = 4 * unit
	// What cancels twice over leaves about 1e-32 in the inverse, where there should be 0. No pivot is that small beside its variable.
	leastPivot = 1e-26
	// A few pivots for each row are usual. The limit only ends a cycle.
	mostPivotsPerRow = 1000
)

// A simplex is the revised simplex method for how far an input distribution p can go in a direction:
//
//	maximise   s − missPenalty·Σ_j |miss_j|
//	such that  Σ_x p_x·Costs[j][x] + s·direction[j] ≤ 0, or for an equality = miss_j
//
// It has a row for each constraint and a last one for Σp = 1. Its duals must be right to the
// last bit, and the problems that need them are degenerate, so it works in doubled precision.
type simplex struct {
	set     *Set
	basis   []variable
	inverse [][]doubled // of the basis. Its last column holds the basic variables' values.
	column  []float64   // of the variable that enters
	solved  []doubled   // inverse·column
	duals   []float64
}

// A variable is the weight of an input, the distance s, or a slack: sign times a unit vector in some row.
type variable struct {
	kind  variableKind
	index int // of the input or the row
	sign  float64
}

type variableKind int

const (
	slackVariable variableKind = iota
	weightVariable
	distanceVariable
)

// A vertex is an optimum of the simplex method.
type vertex struct {
	rows    []int32
	weights []float64
	value   float64
	// duals has a weight for each constraint, such that Σ_j duals[j]·Costs[j][x] ≥ −value on every affordable row.
	duals []float64
}

// furthest solves the simplex's problem. The direction is positive for each inequality, and is not 0.
func (s *Set) furthest(direction []float64) vertex {
	lp := newSimplex(s, direction)
	for range mostPivotsPerRow * len(lp.basis) {
		entering, gains := lp.price()
		if !gains {
			break
		}
		lp.load(entering)
		leaving := lp.ratioTest()
		if leaving < 0 {
			break
		}
		lp.pivot(entering, leaving)
	}
	count := s.Count()
	v := vertex{value: lp.duals[count], duals: lp.duals[:count]}
	for i, basic := range lp.basis {
		if basic.kind == weightVariable && lp.value(i) > 0 {
			v.rows, v.weights = append(v.rows, int32(basic.index)), append(v.weights, lp.value(i))
		}
	}
	return v
}

// newSimplex starts from the cheapest input, at the greatest distance that the inequalities allow it.
func newSimplex(s *Set, direction []float64) *simplex {
	size := s.Count() + 1
	lp := &simplex{set: s, column: make([]float64, size), solved: make([]doubled, size), duals: make([]float64, size)}
	for i := range size {
		lp.basis = append(lp.basis, variable{slackVariable, i, 1})
		lp.inverse = append(lp.inverse, make([]doubled, size))
		lp.inverse[i][i].high = 1
	}
	cheapest := variable{kind: weightVariable, index: slices.Index(s.rowScale, slices.Min(s.rowScale))}
	lp.load(cheapest)
	lp.pivot(cheapest, size-1)

	tightest := slices.IndexFunc(direction, func(d float64) bool { return d != 0 })
	for j := range s.Inequalities {
		if lp.value(j)/direction[j] < lp.value(tightest)/direction[tightest] {
			tightest = j
		}
	}
	clear(lp.column)
	copy(lp.column, direction)
	lp.solveColumn()
	lp.pivot(variable{kind: distanceVariable}, tightest)

	for j := s.Inequalities; j < s.Count(); j++ {
		if j != tightest && lp.value(j) < 0 {
			opposite := variable{slackVariable, j, -1}
			lp.load(opposite)
			lp.pivot(opposite, j)
		}
	}
	return lp
}

func (lp *simplex) value(i int) float64 { return lp.inverse[i][len(lp.basis)-1].high }

// profit is a variable's coefficient in the objective.
func (lp *simplex) profit(v variable) float64 {
	switch {
	case v.kind == distanceVariable:
		return 1
	case v.kind == slackVariable && v.index >= lp.set.Inequalities:
		return -missPenalty
	}
	return 0
}

// price finds the duals, and the variable that gains most, if any does.
func (lp *simplex) price() (best variable, gains bool) {
	for j := range lp.duals {
		var dual doubled
		for i, basic := range lp.basis {
			profit := lp.profit(basic)
			if profit != 0 {
				dual = dual.plusProduct(doubled{high: profit}, lp.inverse[i][j])
			}
		}
		lp.duals[j] = dual.high
	}
	s, bestGain := lp.set, 0.0
	for j, dual := range lp.duals[:s.Count()] {
		slack := variable{slackVariable, j, 1}
		if j >= s.Inequalities && dual > 0 {
			slack.sign = -1
		}
		if gain := lp.profit(slack) - slack.sign*dual; gain > bestGain {
			best, bestGain = slack, gain
		}
	}
	value := lp.duals[s.Count()]
	for x, scale := range s.rowScale {
		gain, size := -value, math.Abs(value)
		for j, costs := range s.Costs {
			term := lp.duals[j] * costs[x]
			gain, size = gain-term, size+math.Abs(term)
		}
		candidate := variable{kind: weightVariable, index: x}
		isBest := gain > simplexNoise*size && gain > bestGain*scale
		if isBest && s.Affordable(int32(x)) && !slices.Contains(lp.basis, candidate) {
			best, bestGain = candidate, gain/scale
		}
	}
	return best, bestGain > 0
}

// load takes the column of a slack or a weight.
func (lp *simplex) load(v variable) {
	clear(lp.column)
	if v.kind == slackVariable {
		lp.column[v.index] = v.sign
	} else {
		for j, costs := range lp.set.Costs {
			lp.column[j] = costs[v.index]
		}
		lp.column[lp.set.Count()] = 1
	}
	lp.solveColumn()
}

func (lp *simplex) solveColumn() {
	for i, row := range lp.inverse {
		lp.solved[i] = doubled{}
		for j, entry := range lp.column {
			lp.solved[i] = lp.solved[i].plusProduct(row[j], doubled{high: entry})
		}
	}
}

// ratioTest returns the row whose variable reaches 0 first, or −1. The distance may have any sign.
func (lp *simplex) ratioTest() int {
	leaving, shortest := -1, math.Inf(1)
	for i, row := range lp.inverse {
		pivot, size := lp.solved[i].high, 0.0
		for j, entry := range lp.column {
			size += math.Abs(row[j].high * entry)
		}
		least := leastPivot
		if lp.basis[i].kind == weightVariable {
			least /= lp.set.rowScale[lp.basis[i].index]
		}
		if lp.basis[i].kind == distanceVariable || !(pivot > max(simplexNoise*size, least)) {
			continue
		}
		ratio := max(lp.value(i), 0) / pivot
		winsTie := leaving >= 0 && ratio == shortest && pivot > lp.solved[leaving].high
		if ratio < shortest || winsTie {
			leaving, shortest = i, ratio
		}
	}
	return leaving
}

// pivot brings the variable that was loaded into the basis.
func (lp *simplex) pivot(entering variable, leaving int) {
	chosen := lp.inverse[leaving]
	for j := range chosen {
		chosen[j] = chosen[j].over(lp.solved[leaving])
	}
	for i, row := range lp.inverse {
		if i == leaving || lp.solved[i].high == 0 {
			continue
		}
		for j := range row {
			row[j] = row[j].plusProduct(lp.solved[i].negated(), chosen[j])
		}
	}
	lp.basis[leaving] = entering
}
