package matrixfree_test

import (
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// ramp is an engine whose row x is (x, 1), with the offset −x. It counts its products.
type ramp struct{ products int }

func (*ramp) Raise(_ *team.Team, _ channel.Power, offsets, _ []float64) (channel.Raised, error) {
	for x := range offsets {
		offsets[x] = -float64(x)
	}
	return channel.Raised{}, nil
}

func (r *ramp) Dots(dst, x []float64, _ bool) {
	r.products++
	for i := range dst {
		dst[i] = float64(i)*x[0] + x[1]
	}
}

func (r *ramp) Sum(dst, weights []float64) {
	r.products++
	clear(dst)
	for x, weight := range weights {
		dst[0], dst[1] = dst[0]+weight*float64(x), dst[1]+weight
	}
}

func (*ramp) Cost() float64 { return 1e6 }

func (*ramp) Measure([]int32) (matrixfree.Layout, bool) {
	return matrixfree.Layout{Columns: 2, RowLength: 2}, true
}

func (*ramp) Fetch(list []int32, _ matrixfree.Layout) (*stored.Source, error) {
	v := &stored.Source{Rows: len(list), Cols: 2, LongestRow: 2}
	for _, x := range list {
		v.Values = append(v.Values, float64(x), 1)
	}
	return v, nil
}

func TestPassesAreTheSameByProductsAndByHeldRows(t *testing.T) {
	const inputs, fitting = 10_000, 40 // several stripes, and a last block that is short
	engine := new(ramp)
	ch := matrixfree.New(engine, channel.Facts{Inputs: inputs, Outputs: 2})
	if _, err := ch.Raise(fixture.Team(t), channel.Power{Alpha: 1, Offsets: true, Budget: 16 * fitting}, make([]float64, inputs), make([]float64, 2)); err != nil {
		t.Fatal(err)
	}
	for _, rows := range [][]int32{ch.Inputs(), {3, 77, inputs - 1}, ch.Inputs()[100 : 101+fitting], {5, 77}} {
		ch.Focus(rows)
		before, held := engine.products, len(rows) <= fitting
		pass := channel.Pass{Rows: rows, X: []float64{2, 1}, Dots: make([]float64, len(rows)), Scoring: channel.Scoring{Factor: 3}}
		pass.Weights, pass.Sum = slices.Repeat([]float64{2}, len(rows)), make([]float64, 2)
		ch.Run(pass)
		total := 0.0
		for i, x := range rows {
			fixture.Near(t, "a score", pass.Dots[i], 5*float64(x)+3, 0)
			total += 2 * float64(x)
		}
		if !slices.Equal(pass.Sum, []float64{total, 2 * float64(len(rows))}) || ch.InMemory(rows) != held || (engine.products == before) != held {
			t.Errorf("%d rows sum to %v, by %d products", len(rows), pass.Sum, engine.products-before)
		}
	}
}

func TestASampleIncreasesAndSpansTheList(t *testing.T) {
	var list []int
	for n := 1; n < 700; n++ {
		list = append(list, n)
		sample := matrixfree.Sample(list)
		if len(slices.Compact(slices.Clone(sample))) != min(n, 32) || !slices.IsSorted(sample) || 2*sample[len(sample)-1] < n {
			t.Fatalf("the sample of %d is %v", n, sample)
		}
	}
}
