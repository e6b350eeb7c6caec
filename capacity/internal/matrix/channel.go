package matrix

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/rows"
	"github.com/alphacap/alphacap/capacity/internal/team"
	"github.com/alphacap/alphacap/kernel"
)

var (
	_ rows.Channel = (*Powered)(nil)
	_ rows.Squarer = (*Powered)(nil)
)

// Raise implements rows.Channel.
func (v *Powered) Raise(t *team.Team, power rows.Power, weights, sum []float64) (rows.Raised, error) {
	own := Power{Alpha: power.Alpha, Scale: power.Scale}
	if power.Offsets {
		own.Offsets = memory.Resize(&v.offsets, v.Rows)
	}
	if err := v.Prepare(t, v.Source, own, power.Budget, weights, sum); err != nil {
		return rows.Raised{}, err
	}
	raised := rows.Raised{Depth: v.rowDepth()}
	if v.Fill != nil {
		raised.Cached = 8 * float64(v.Capacity()) * float64(v.Cols)
	}
	if v.isWide() {
		raised.Wide = v
	}
	if power.Offsets {
		raised.LargestOffset = largestMagnitude(v.offsets)
	}
	if power.Offsets && power.Alpha != 1 && v.Excess != nil {
		kernel.AddScaled(v.offsets, v.offsets, 1/(power.Alpha-1), v.Excess)
		raised.LargestOffset += largestMagnitude(v.Excess) / math.Abs(power.Alpha-1)
	}
	return raised, nil
}

func largestMagnitude(x []float64) float64 {
	low, high := kernel.Range(x)
	return max(-low, high)
}

// Inputs implements rows.Matrix.
func (v *Powered) Inputs() []int32 { return v.All }

// Row implements rows.Matrix.
func (v *Powered) Row(x int32) (values []float64, columns []int32) {
	if v.IsSparse() {
		columns = v.Index[v.Start[x]:v.Start[x+1]]
	}
	return v.stored(v.place(x)), columns
}

// InMemory implements rows.Matrix.
func (v *Powered) InMemory(list []int32) bool {
	if !v.Streamed() {
		return true
	}
	for _, x := range list {
		if v.place(x) == absent {
			return false
		}
	}
	return true
}

// Score implements rows.Wide.
func (v *Powered) Score(scoring rows.Scoring, dots []float64, list []int32) {
	if scoring == (rows.Scoring{}) {
		return
	}
	// A call of a kernel costs about this many turns of the loop.
	const shortestRun = 16
	first, n := int(list[0]), len(list)
	if n > shortestRun && int(list[n-1]) == first+n-1 {
		kernel.AddScaled(dots, v.offsets[first:first+n], scoring.Factor, dots)
	} else {
		for i, x := range list {
			dots[i] = v.offsets[x] + scoring.Factor*dots[i]
		}
	}
	if scoring.PerExcess != 0 && v.Excess != nil {
		for i, x := range list {
			dots[i] += scoring.PerExcess * v.Excess[x]
		}
	}
}

// Price implements rows.Channel.
func (v *Powered) Price(p *rows.Pricing) {
	merits := memory.Resize(&v.merits, v.Rows)
	v.Run(Pass{Rows: v.All, X: p.X, Dots: merits, Scoring: p.Scoring})
	for i, x := range p.Own {
		p.OwnScores[i] = merits[x]
	}
	if p.Base == nil {
		p.BaseScore = kernel.Sum(merits) / float64(v.Rows)
	} else {
		p.BaseScore = kernel.Dot(p.Base, merits)
	}
	p.Quote = p.Tariff.Rate(merits, merits, v.All)
	threshold := -p.Near * max(p.Quote.Merit, 0)
	offered := memory.Resize(&v.offered, v.Rows)[:0]
	for x, merit := range merits {
		if merit > threshold {
			merits[len(offered)] = merit
			offered = append(offered, int32(x))
		}
	}
	p.Rows, p.Merits = offered, merits[:len(offered)]
}

// Reserve implements rows.Channel.
func (v *Powered) Reserve() {
	memory.Resize(&v.merits, v.Rows)
	memory.Resize(&v.offered, v.Rows)
}
