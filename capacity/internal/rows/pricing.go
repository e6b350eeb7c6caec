package rows

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Pricing looks at every input, and returns only a few numbers and the best rows.
type Pricing struct {
	// Each row's score is its dot with X, under the scoring.
	X       []float64
	Scoring Scoring
	Tariff  Tariff
	// The scores of the rows in Own are written to OwnScores.
	Own       []int32
	OwnScores []float64
	// Base is a distribution on all inputs, or nil for the uniform one.
	Base []float64
	// Near asks for the rows whose merit exceeds −Near times the greatest.
	Near float64

	Quote     Quote
	BaseScore float64 // the mean score under Base
	// The rows that were asked for, in increasing order, with their merits. They belong to the
	// channel until its next pricing. A form that cannot hold them all returns the best.
	Rows   []int32
	Merits []float64
}

// A Tariff rates a row by its merit, Slope·(score − Centre) − Σ_j Multipliers[j]·Costs[j][x].
type Tariff struct {
	Slope, Centre float64
	Costs         [][]float64
	Multipliers   []float64
	// Doubt is the relative error that Quote.Ceiling allows in each term of a merit.
	Doubt float64
}

// A Quote is the best that some rows offer.
type Quote struct {
	Merit float64
	// Ceiling is the greatest Slope·score − Σ_j Multipliers[j]·Costs[j][x], with every term moved up by its doubt.
	Ceiling float64
}

// Rate writes the merits of the listed rows. merits may be scores.
func (t *Tariff) Rate(merits, scores []float64, rows []int32) Quote {
	ceiling := math.Inf(-1)
	if len(t.Costs) == 0 {
		low, high := kernel.Range(scores)
		ceiling = max(t.Slope*low, t.Slope*high)
		ceiling += t.Doubt * math.Abs(ceiling)
		kernel.Affine(merits, scores, t.Slope, -t.Slope*t.Centre)
	} else {
		for i, x := range rows {
			// Each row has its own doubt, as a huge score may meet a huge penalty.
			gain, penalty := t.Slope*scores[i], 0.0
			size := math.Abs(gain)
			for j, costs := range t.Costs {
				term := t.Multipliers[j] * costs[x]
				penalty += term
				size += math.Abs(term)
			}
			merits[i] = t.Slope*(scores[i]-t.Centre) - penalty
			// A branch that is seldom taken spares the rows from waiting for one another.
			if own := gain - penalty + t.Doubt*size; !(own <= ceiling) {
				ceiling = max(ceiling, own)
			}
		}
	}
	_, top := kernel.Range(merits)
	return Quote{top, ceiling}
}

// A ListPricer does the pricings of a form that lists all its rows.
type ListPricer struct {
	merits  []float64
	offered []int32
}

// Reserve allocates now what that many rows need.
func (l *ListPricer) Reserve(rows int) {
	memory.Resize(&l.merits, rows)
	memory.Resize(&l.offered, rows)
}

// Price takes one pass.
func (l *ListPricer) Price(v Matrix, p *Pricing) {
	all := v.Inputs()
	l.Reserve(len(all))
	merits := l.merits
	v.Run(Pass{Rows: all, X: p.X, Dots: merits, Scoring: p.Scoring})
	for i, x := range p.Own {
		p.OwnScores[i] = merits[x]
	}
	if p.Base == nil {
		p.BaseScore = kernel.Sum(merits) / float64(len(all))
	} else {
		p.BaseScore = kernel.Dot(p.Base, merits)
	}
	p.Quote = p.Tariff.Rate(merits, merits, all)
	threshold := -p.Near * max(p.Quote.Merit, 0)
	offered := l.offered[:0]
	for x, merit := range merits {
		if merit > threshold {
			merits[len(offered)] = merit
			offered = append(offered, int32(x))
		}
	}
	p.Rows, p.Merits = offered, merits[:len(offered)]
}
