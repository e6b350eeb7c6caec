package constraints

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/kernel"
)

// findInside returns an input that meets the inequalities, puts the means of the first
// equalities on the sides of 0 that signs gives, and meets the others.
//
// With all signs given that is a game. Otherwise it is the right mixture of two inputs on
// either side of the next equality, which also shows why Reach holds.
func (l *Set) findInside(signs []float64) ([]float64, error) {
	j := l.Inequalities + len(signs)
	if j == len(l.Costs) {
		return l.anchor(signs)
	}
	below, errBelow := l.findInside(append(slices.Clone(signs), -1))
	above, errAbove := l.findInside(append(slices.Clone(signs), 1))
	switch {
	case errBelow == nil && errAbove == nil:
	case errBelow == ErrNoRoom || errAbove == ErrNoRoom:
		return nil, ErrNoRoom
	default:
		return nil, ErrInfeasible
	}
	low, high := l.spendAll(j, below).Mean, l.spendAll(j, above).Mean
	kernel.Affine(below, below, high/(high-low), 0)
	kernel.AddScaled(below, below, -low/(high-low), above)
	return below, nil
}

// anchor plays the game, notes what its solution proves, and mixes in as much of the base
// distribution as leaves half of each margin.
func (l *Set) anchor(signs []float64) ([]float64, error) {
	sides := append(slices.Repeat([]float64{-1}, l.Inequalities), signs...)
	payoffs := make([][]float64, len(sides))
	for j, side := range sides {
		payoffs[j] = make([]float64, len(l.Base))
		kernel.Affine(payoffs[j], l.Costs[j], -side, 0)
		low, _ := kernel.Range(payoffs[j])
		kernel.Affine(payoffs[j], payoffs[j], -1/low, 0)
	}
	p := safestMixture(payoffs)
	for x := range p {
		// Such a row can only have stood in for a slack, and the game may not have seen its full cost.
		if !l.Affordable(int32(x)) {
			p[x] = 0
		}
	}
	share, noRoom := 1.0, false
	for j, side := range sides {
		spend := l.spendAll(j, p)
		margin, errorBound := side*spend.Mean, unclear*spend.Size
		if !(margin >= -errorBound) {
			return nil, ErrInfeasible
		}
		noRoom = noRoom || margin <= errorBound
		if j < l.Inequalities {
			l.Margin = min(l.Margin, margin)
		} else {
			l.Reach[j-l.Inequalities] = min(l.Reach[j-l.Inequalities], margin/2)
		}
		if baseMargin := side*l.baseSpend[j].Mean - unclear*l.baseSpend[j].Size; baseMargin < margin/2 {
			share = min(share, margin/2/(margin-baseMargin))
		}
	}
	if noRoom {
		return nil, ErrNoRoom
	}
	for x, weight := range p {
		l.anchored[x] = l.anchored[x] || weight > 0
	}
	kernel.Affine(p, p, 1-share, 0)
	kernel.AddScaled(p, p, share, l.Base)
	return p, nil
}

// safestMixture finds the distribution p that minimises max_j Σ_x p_x·costs[j][x],
// for costs of at least −1.
//
// This is a matrix game. With A = costs + 2 > 0, the simplex method maximises Σw
// subject to A·w ≤ 1 and w ≥ 0, and p is w rescaled.
func safestMixture(costs [][]float64) []float64 {
	count, n := len(costs), len(costs[0])
	p := make([]float64, n)
	if count == 1 {
		p[slices.Index(costs[0], slices.Min(costs[0]))] = 1
		return p
	}
	// Each weight is measured in a unit that makes the greatest entry of its column 1.
	units := slices.Repeat([]float64{math.Inf(1)}, n)
	for _, row := range costs {
		for x, cost := range row {
			units[x] = min(units[x], 1/(cost+2))
		}
	}
	// Each row of the tableau has the n weights, the slacks and the right side. The last is the objective.
	tableau, basis, last := make([][]float64, count+1), make([]int, count), n+count
	for j := range count {
		row := make([]float64, last+1)
		kernel.Affine(row[:n], costs[j], 1, 2)
		kernel.Mul(row[:n], row[:n], units)
		row[n+j], row[last] = 1, 1
		tableau[j], basis[j] = row, n+j
	}
	tableau[count] = make([]float64, last+1)
	kernel.Affine(tableau[count][:n], units, -1, 0)
	// A few pivots for each row are usual. The limit only ends a cycle.
	const pivotsPerRow = 1000
	for range pivotsPerRow * count {
		if !pivot(tableau, basis) {
			break
		}
	}
	for j, x := range basis {
		if x < n {
			p[x] = max(tableau[j][last], 0) * units[x]
		}
	}
	kernel.Normalize(p, p)
	return p
}

// pivot brings the most promising variable into the basis, if there is one.
func pivot(tableau [][]float64, basis []int) bool {
	// Smaller gains are rounding, and a smaller pivot would magnify that too much.
	const leastGain, leastPivot = 1e-14, 1e-11
	objective := tableau[len(basis)]
	last := len(objective) - 1
	gain, _ := kernel.Range(objective[:last])
	if gain > -leastGain {
		return false
	}
	entering := slices.Index(objective, gain)
	leaving, shortest := -1, math.Inf(1)
	for j, row := range tableau[:len(basis)] {
		if row[entering] > leastPivot && row[last]/row[entering] < shortest {
			leaving, shortest = j, row[last]/row[entering]
		}
	}
	if leaving < 0 {
		return false
	}
	chosen := tableau[leaving]
	kernel.Affine(chosen, chosen, 1/chosen[entering], 0)
	for j, row := range tableau {
		if j != leaving {
			kernel.AddScaled(row, row, -row[entering], chosen)
		}
	}
	basis[leaving] = entering
	return true
}
