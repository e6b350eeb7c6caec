package channel_test

import (
	"math"
	"math/big"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	bm "github.com/alphacap/alphacap/internal/bigmath"
	"github.com/alphacap/alphacap/kernel"
)

// checkRoughPasses is for a form with a rough copy. Vectors with a single element show the error of each entry by itself.
func (c *contract) checkRoughPasses() {
	n, m, rough := len(c.rows), c.facts.Outputs, c.raised.Rough
	vectors, weightings := awkwardVectors(c.v.row(c.members(c.rows[0])[0]), m), awkwardWeights(n)
	for k := range 3 {
		vectors, weightings = append(vectors, single(m, k)), append(weightings, single(n, k))
	}
	for k, x := range vectors {
		pass := channel.Pass{Rows: c.rows, X: x, Dots: make([]float64, n), Weights: weightings[k], Sum: make([]float64, m), Rough: true}
		c.ch.Run(pass)
		for i, row := range c.rows {
			c.roughly("a rough product", pass.Dots[i], c.v.dot(int(row), k, x), rough.DotFloor(x))
		}
		c.checkRoughSum("a rough sum", pass.Sum, k, pass.Weights)
	}
	if !c.power.Offsets {
		return
	}
	offsets := make([]float64, n)
	c.ch.Run(channel.Pass{Rows: c.rows, X: make([]float64, m), Dots: offsets, Scoring: channel.Scoring{Factor: 1}, Rough: true})
	for i, row := range c.rows {
		c.roughly("a rough offset", offsets[i], c.v.offset(int(row)), rough.Relative)
	}
}

func single(length, at int) []float64 {
	x := make([]float64, length)
	x[at%length] = 1
	return x
}

func (c *contract) checkRoughSum(what string, sum []float64, number int, weights []float64) {
	for y, want := range c.v.sums(number, slices.Clone(weights)) {
		if want == nil {
			want = bm.New(0)
		}
		c.roughly(what, sum[y], want, c.raised.Rough.Floor[y]*kernel.Sum(weights))
	}
}

// roughly takes the relative error of whichever value is the smaller.
func (c *contract) roughly(what string, got float64, want *big.Float, floor float64) {
	relative := c.raised.Rough.Relative + fixture.Unit*(c.raised.Depth+c.entryUnits)
	c.within(what, got, want, relative*min(math.Abs(got), math.Abs(bm.Float(want)))+floor)
}
