// Package support finds an input of few rows that is nearly as good as a given one.
//
// Near the optimum the objective is a quadratic whose Hessian is the Gram matrix V·diag(w)·Vᵀ. Where rows are
// nearly alike that is nearly singular, so a few of them can stand for many. What it finds is a guess, for the caller to prove.
package support

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Matrix has passes and Gram matrices.
type Matrix interface {
	channel.Matrix
	channel.Squarer
}

// An Input is weights near the optimum, on rows that fit in memory. Moving them by δ gains
// ReducedCosts·δ − ½·δᵀ·V·diag(Curvature)·Vᵀ·δ, as long as their total and their costs stay as they are.
type Input struct {
	Rows                  []int32
	Weights, ReducedCosts []float64 // the weights sum to 1
	Curvature             []float64
	Costs                 [][]float64 // of every row of V
}

// A Shortener keeps its buffers from one input to the next.
type Shortener struct {
	fit    fit
	budget float64

	rows, places []int32 // the candidates, and their places in the input
	negated      densefactor.Matrix
	// The candidates' costs, less their means and in a scale that makes each a further column of V of weight 1.
	costs [][]float64

	sums, weighted, rowWork []float64
}

// Reserve allocates now what a channel of that size may need, if it has no constraints.
func (s *Shortener) Reserve(inputs, outputs int) {
	candidates := min(inputs, mostReserved)
	s.fit.resize(candidates)
	s.negated.Reserve(candidates)
	memory.ResizeAll(inputs, &s.rows, &s.places)
	memory.Resize(&s.rowWork, inputs)
	memory.ResizeAll(outputs, &s.sums, &s.weighted)
}

const (
	// The Gram matrices of channels that are small enough to reserve for have at most this many rows.
	mostReserved = 300
	// This many rows are searched for a twin. Most rows of a flat support have one.
	twinSearches = 3
	// Twins are this close, in squared distance, beside their distance from the mean row.
	twinDistance = 0.05
	// For each row that can be told apart, a short support has at least the first number of rows, and on a line usually the second.
	leastOfDistinct, usualOfDistinct = 1.5, 3.5
	// A sample with fewer for each than the first number lacks rows in the right places. More than the second are not needed.
	fewestOfDistinct, mostOfDistinct = 10, 30
	// The tails of an input add next to nothing to the distinct rows, and yet need as many candidates as this number would.
	tailRows = 4
	// A change in a cost counts as this many times its square over the cost's variance. Projecting it away loses at most once that.
	costPenalty = 10
)

// IsFlat reports whether some of the rows are so alike that a shorter input is worth seeking. It needs no reduced costs.
func (s *Shortener) IsFlat(v Matrix, in Input) bool {
	k := len(in.Rows)
	if k > len(in.Curvature) {
		return true
	}
	for search := range twinSearches {
		if s.hasTwin(v, in, (2*search+1)*k/(2*twinSearches)) {
			return true
		}
	}
	return false
}

// hasTwin tries the row whose product with row i is nearest to that row's own.
func (s *Shortener) hasTwin(v Matrix, in Input, i int) bool {
	dots, _ := s.multiply(v, in.Rows, in.Rows[i:i+1], unitWeight, in.Curvature)
	twin, least := i, math.Inf(1)
	for j, dot := range dots {
		if j != i && math.Abs(dot-dots[i]) < least {
			twin, least = j, math.Abs(dot-dots[i])
		}
	}
	own, shared, spread := dots[i], dots[twin], dots[i]-kernel.Dot(dots, in.Weights)
	v.Run(channel.Pass{Rows: in.Rows[twin : twin+1], X: in.Curvature, Dots: dots[:1], Squared: true})
	return twin != i && own+dots[0]-2*shared < twinDistance*spread
}

var unitWeight = []float64{1}

// multiply returns the Gram matrix of rows and others, times the weights of the others, and those weights' squared norm.
func (s *Shortener) multiply(v Matrix, rows, others []int32, weights, curvature []float64) (dots []float64, norm float64) {
	sums := memory.Resize(&s.sums, len(curvature))
	v.Run(channel.Pass{Rows: others, Weights: weights, Sum: sums})
	weighted := memory.Resize(&s.weighted, len(curvature))
	kernel.Mul(weighted, sums, curvature)
	v.Run(channel.Pass{Rows: rows, X: weighted, Dots: memory.Grow(&s.rowWork, len(rows))})
	return s.rowWork, kernel.Dot(sums, weighted)
}

// Candidates is how many of k rows to choose among in budget nanoseconds, if about that many can be told
// apart at the output. It is 0 if a search would be too slow, or could gain too little.
func Candidates(v Matrix, k int, distinct, budget float64) int {
	distinct = max(distinct, 1) // rows that are not rescaled can have a negative capacity
	if !(float64(k) >= leastOfDistinct*distinct) {
		return 0
	}
	const shrinkage = 0.9
	n, fewest := min(k, int(mostOfDistinct*(distinct+tailRows))), min(k, int(fewestOfDistinct*distinct))
	for ; n >= fewest; n = int(shrinkage * float64(n)) {
		if v.GramCost(n)+fitCost(n, min(usualOfDistinct*distinct, float64(n))) < budget {
			return n
		}
	}
	return 0
}

// Fits reports whether there is memory for that many candidates, within a budget in bytes.
func Fits(candidates int, budget float64) bool {
	bytes := 3 * densefactor.Bytes(candidates) // a triangle for the Gram matrix, and a square for its factor
	return candidates <= mostReserved || bytes <= budget && memory.Check("a shorter support", bytes) == nil
}

// Begin starts on an input, with that many candidates and about budget nanoseconds for all that follows.
func (s *Shortener) Begin(v Matrix, in Input, candidates int, budget float64) {
	s.chooseCandidates(in, candidates)
	n, f := len(s.rows), &s.fit
	s.budget, f.gram = budget-v.GramCost(n), s
	v.Focus(s.rows)
	v.Gram(&s.negated, s.rows, in.Curvature)
	s.scaleCosts(in)
	pull, norm := s.multiply(v, s.rows, in.Rows, in.Weights, in.Curvature)
	f.resize(n)
	f.mostActive = n
	if n < len(in.Rows) {
		f.mostActive = n / 2 // a sample that needs more is too coarse
	}
	for c, i := range s.places {
		f.slope[c], f.diagonal[c] = pull[c]+in.ReducedCosts[i], -s.negated.At(c, c)
		for _, costs := range s.costs {
			f.diagonal[c] += costs[c] * costs[c]
		}
	}
	f.begin(norm/2 + kernel.Dot(in.ReducedCosts, in.Weights))
}

// chooseCandidates takes all the rows, or an evenly spaced sample. Half of its places go by the root
// of the weight, so that heavy rows are in it, and half by number, so that the tails are.
func (s *Shortener) chooseCandidates(in Input, count int) {
	k := len(in.Rows)
	shares := memory.Grow(&s.rowWork, k)
	kernel.Pow(shares, in.Weights, 0.5)
	kernel.Affine(shares, shares, float64(count)/2/kernel.Sum(shares), float64(count)/2/float64(k))
	s.rows, s.places = s.rows[:0], s.places[:0]
	carried := 0.0
	for i, share := range shares {
		carried += share
		// On a grid, the rows at the ends are those that no others can stand for.
		isAtAnEnd := i == 0 || i == k-1
		if carried >= 1 || isAtAnEnd || count == k {
			s.rows, s.places = append(s.rows, in.Rows[i]), append(s.places, int32(i))
			carried -= math.Floor(carried)
		}
	}
}

func (s *Shortener) scaleCosts(in Input) {
	for j, scaled := range memory.ResizeTable(&s.costs, len(in.Costs), len(s.rows)) {
		mean, deviation := in.Spending(j)
		for c, x := range s.rows {
			scaled[c] = 0
			if deviation > 0 {
				scaled[c] = (in.Costs[j][x] - mean) * math.Sqrt(costPenalty) / deviation
			}
		}
	}
}

// Spending is the mean and the standard deviation of cost j.
func (in *Input) Spending(j int) (mean, deviation float64) {
	for i, x := range in.Rows {
		mean += in.Weights[i] * in.Costs[j][x]
	}
	variance := 0.0
	for i, x := range in.Rows {
		variance += in.Weights[i] * (in.Costs[j][x] - mean) * (in.Costs[j][x] - mean)
	}
	return mean, math.Sqrt(variance)
}

// column writes one of the candidates' Gram matrix, with the penalties for their costs.
func (s *Shortener) column(dst []float64, c int) {
	for i := range dst {
		dst[i] = -s.negated.At(max(i, c), min(i, c))
	}
	for _, costs := range s.costs {
		kernel.AddScaled(dst, dst, costs[c], costs)
	}
}

// Shorten writes weights for the input's rows, most of them 0, that seem to lose at most loss. It returns how
// many are positive, or 0 if it found none within the budget. It may be called again with a smaller loss.
func (s *Shortener) Shorten(weights []float64, loss float64) int {
	f := &s.fit
	reached := f.reach(loss, s.budget)
	if !reached {
		return 0
	}
	clear(weights)
	for place, c := range f.active {
		weights[s.places[c]] = f.weights[place]
	}
	kernel.Normalize(weights, weights)
	return len(f.active)
}
