package channel

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Pricing looks at every input, and returns only a few numbers and the best rows.
type Pricing struct {
	// Each row's score is its dot with X, under the scoring.
	X          []float64
	Scoring    Scoring
	Lagrangian Lagrangian
	// The scores of the rows in Own are written to OwnScores. Scored says that an exact pass has written them already.
	Own       []int32
	OwnScores []float64
	Scored    bool
	// Base is a distribution on all inputs, or nil for the uniform one.
	Base []float64
	// Near asks for the rows whose reduced cost exceeds −Near times the greatest.
	Near float64
	// A form may estimate the rows that are not in Own. It then moves Maximum.Ceiling and BaseScore to the side that keeps
	// a bound true. If the greatest reduced cost is below Target, the ceiling moves by only a fraction of that.
	Target float64

	Maximum   Maximum
	BaseScore float64 // the mean score under Base
	// The rows that were asked for, in increasing order, with their reduced costs. They belong to the
	// channel until its next pricing. A form that cannot hold them all returns the best.
	Rows         []int32
	ReducedCosts []float64
}

// A Lagrangian rates a row by its reduced cost, Slope·(score − Centre) − Σ_j Multipliers[j]·Costs[j][x].
type Lagrangian struct {
	Slope, Centre float64
	Costs         [][]float64
	Multipliers   []float64
	// RelativeError is the relative error that Maximum.Ceiling allows in each term of a reduced cost.
	RelativeError float64
}

// A Maximum is the best that some rows offer.
type Maximum struct {
	ReducedCost float64
	// Ceiling is the greatest Slope·score − Σ_j Multipliers[j]·Costs[j][x], with every term moved up by its error bound.
	Ceiling float64
}

// Rate writes the reduced costs of the listed rows. reducedCosts may be scores.
func (t *Lagrangian) Rate(reducedCosts, scores []float64, rows []int32) Maximum {
	ceiling := math.Inf(-1)
	if len(t.Costs) == 0 {
		low, high := kernel.Range(scores)
		ceiling = max(t.Slope*low, t.Slope*high)
		ceiling += t.RelativeError * math.Abs(ceiling)
		kernel.Affine(reducedCosts, scores, t.Slope, -t.Slope*t.Centre)
	} else {
		for i, x := range rows {
			// Each row has its own error bound, as a huge score may meet a huge penalty.
			gain, penalty := t.Slope*scores[i], 0.0
			size := math.Abs(gain)
			for j, costs := range t.Costs {
				term := t.Multipliers[j] * costs[x]
				penalty += term
				size += math.Abs(term)
			}
			reducedCosts[i] = t.Slope*(scores[i]-t.Centre) - penalty
			// A branch that is seldom taken spares the rows from waiting for one another.
			if own := gain - penalty + t.RelativeError*size; !(own <= ceiling) {
				ceiling = max(ceiling, own)
			}
		}
	}
	_, top := kernel.Range(reducedCosts)
	return Maximum{top, ceiling}
}

// A ListPricer does the pricings of a form that lists all its rows.
type ListPricer struct {
	reducedCosts []float64
	offered      []int32
}

// Reserve allocates now what that many rows need.
func (l *ListPricer) Reserve(rows int) {
	memory.Resize(&l.reducedCosts, rows)
	memory.Resize(&l.offered, rows)
}

// Price takes one pass, unless every row has its score.
func (l *ListPricer) Price(v Matrix, p *Pricing) {
	all := v.Inputs()
	l.Reserve(len(all))
	if p.Scored && len(p.Own) == len(all) {
		copy(l.reducedCosts, p.OwnScores)
	} else {
		v.Run(Pass{Rows: all, X: p.X, Dots: l.reducedCosts, Scoring: p.Scoring})
	}
	l.Report(p, l.reducedCosts, all)
}

// MeanUnderBase is that of the scores of all rows.
func (p *Pricing) MeanUnderBase(scores []float64) float64 {
	if p.Base == nil {
		return kernel.Sum(scores) / float64(len(scores))
	}
	return kernel.Dot(p.Base, scores)
}

// Report writes the results of a pricing from the scores of all rows, which it overwrites with some of them.
func (l *ListPricer) Report(p *Pricing, scores []float64, all []int32) {
	for i, x := range p.Own {
		p.OwnScores[i] = scores[x]
	}
	p.BaseScore = p.MeanUnderBase(scores)
	reducedCosts := scores
	p.Maximum = p.Lagrangian.Rate(reducedCosts, scores, all)
	threshold := -p.Near * max(p.Maximum.ReducedCost, 0)
	offered := memory.Resize(&l.offered, len(all))[:0]
	for x, reducedCost := range reducedCosts {
		if reducedCost > threshold {
			reducedCosts[len(offered)] = reducedCost
			offered = append(offered, int32(x))
		}
	}
	p.Rows, p.ReducedCosts = offered, reducedCosts[:len(offered)]
}
