package objective_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// striped cuts each pass into that many stripes, as a larger channel would.
type striped struct {
	channel.Channel
	stripes int
}

func (s striped) Run(pass channel.Pass) int {
	visitor := pass.Visitor
	pass.Visitor = nil
	s.Channel.Run(pass)
	for stripe := 0; stripe < s.stripes && visitor != nil; stripe++ {
		visitor.Finish(stripe, stripe*len(pass.Rows)/s.stripes, (stripe+1)*len(pass.Rows)/s.stripes)
	}
	return s.stripes
}

// After the first weight each stripe's share, or each term within one stripe, is lost in full.
func TestMeanDepthCoversASumThatLosesItsSmallTerms(t *testing.T) {
	for _, c := range []struct{ rows, stripes int }{{channel.MaxStripes, channel.MaxStripes}, {2048, 1}} {
		const lost = 0.99 * fixture.Unit
		weights := slices.Repeat([]float64{lost}, c.rows)
		weights[0] = 1
		f, at := fixture.Function(t, slices.Repeat([][]float64{{1}}, c.rows), 2, weights)
		f.Channel = striped{f.Channel, c.stripes}
		f.Score(at, nil, nil)
		// All rows have the same score, so the weighted sum is that times the exact total.
		shortfall := float64(c.rows-1)*lost - (at.Mean*at.Total/at.Scores[0] - 1)
		if units := shortfall / fixture.Unit; units > at.MeanDepth+4 || units < 10 {
			t.Errorf("%+v: the sum is wrong by %v units, and its depth is %v", c, units, at.MeanDepth)
		}
	}
}

func TestMeanDepthOfAPricingCoversTheBackground(t *testing.T) {
	for _, n := range []int{2, 1000} {
		f, at := fixture.Function(t, slices.Repeat([][]float64{{1}}, n), 2, slices.Repeat([]float64{1}, n))
		at = &objective.Point{Rows: at.Rows[:1], Weights: []float64{1}, Background: 1}
		f.Evaluate(at)
		f.Price(at, f.Lagrangian(at, nil, nil), 0, 0)
		fixture.Covers(t, fmt.Sprint(n, " rows"), at.MeanDepth, func(r fixture.Round) float64 {
			baseScore := r(1, channel.SumDepth(n))
			return r(r(at.Background*baseScore, fixture.OperationUnits), fixture.OperationUnits)
		})
	}
}

func TestBestIsTheGreatestDivergenceWhereverItsRowIs(t *testing.T) {
	const rows, stripes = 37, 4
	for _, alpha := range fixture.Orders {
		for _, best := range []int{0, rows / 2, rows - 1} {
			w := slices.Repeat([][]float64{{0.5, 0.5}}, rows)
			w[best] = []float64{0.9, 0.1}
			f, at := fixture.Function(t, w, alpha, slices.Repeat([]float64{1}, rows))
			f.Channel = striped{f.Channel, stripes}
			f.Score(at, nil, nil)
			if at.Best != at.Scores[best] {
				t.Errorf("α = %v: the best score is %v, but row %d has %v", alpha, at.Best, best, at.Scores[best])
			}
		}
	}
}

// Without a floor, an output that the point misses would give its rows no score at all.
func TestRowsOutsideThePointsOutputsHaveFiniteDivergences(t *testing.T) {
	for _, alpha := range fixture.Orders {
		f, at := fixture.Function(t, [][]float64{{1, 0}, {0, 1}}, alpha, []float64{1, 0})
		f.Score(at, nil, nil)
		q := slices.Clone(f.Sums())
		f.ToOutput(q)
		kernel.Normalize(q, q)
		fixture.Near(t, fmt.Sprint("the divergence at α = ", alpha), f.Divergence(at.Best)+at.LogZ, -math.Log(q[1]), 1e-9)
		// The proof neglects the floor's share unless it is told of it.
		fixture.Near(t, fmt.Sprint("the floor's share at α = ", alpha), f.RaisedShare(at), q[1], 1e-37+1e-12*q[1])
	}
}
