// Package matrixfree is the channel for any engine that can multiply by all its rows at once. It keeps
// only the rows that the solver is working on.
package matrixfree

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// An Engine multiplies by all the rows of V at once, and can hand some over. It reports a failure to its team.
type Engine interface {
	// Raise writes the offsets if the power has any, and each row's excess if the facts have.
	Raise(t *team.Team, power channel.Power, offsets, excess []float64) (channel.Raised, error)
	// Dots takes the squared entries if asked, or something near them.
	Dots(dst, x []float64, squared bool)
	Sum(dst, weights []float64)
	// Cost is the nanoseconds of one product.
	Cost() float64
	// Measure reports false if it has no rows to give.
	Measure(list []int32) (Layout, bool)
	Fetch(list []int32, l Layout) (*stored.Source, error)
}

// Channel does its passes by an engine's products, and holds the rows in focus if they fit.
type Channel struct {
	engine          Engine
	facts           channel.Facts
	team            *team.Team
	budget          float64
	all             []int32
	offsets, excess []float64
	pricer          channel.ListPricer

	held     stored.Powered
	heldRows []int32
	places   []int32 // for each row its place among those, or absent
	capacity int
	focus    []int32 // the very slice, and below its places
	focused  []int32
	placed   []int32

	whole   []float64 // a vector over all rows
	pass    channel.Pass
	stripes int
}

var _ channel.Squarer = (*Channel)(nil)

const (
	absent = -1
	// Nanoseconds for each row of a pass by products, apart from those.
	rowCost = 3
	// Rows are scored in blocks that stay in the first-level cache.
	visitedRows = 512
)

// New returns the channel that has those facts.
func New(engine Engine, facts channel.Facts) *Channel { return &Channel{engine: engine, facts: facts} }

// Facts implements channel.Channel.
func (o *Channel) Facts() channel.Facts { return o.facts }

// Raise implements channel.Channel.
func (o *Channel) Raise(t *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	n := o.facts.Inputs
	o.team, o.budget = t, power.Budget
	memory.Indices(&o.all, n)
	memory.Fill(memory.Resize(&o.places, n), absent)
	o.offsets, o.excess, o.heldRows, o.focus = nil, nil, nil, nil
	if power.Offsets {
		o.offsets = memory.Make[float64](n)
	}
	if power.Offsets && o.facts.Unscaled != nil {
		o.excess = memory.Make[float64](n)
	}
	raised, err := o.engine.Raise(t, power, o.offsets, o.excess)
	if err != nil {
		return raised, err
	}
	o.engine.Sum(sum, weights)
	// Until there is a focus, a sample tells the planner what rows would cost.
	o.hold(Sample(o.all))
	if o.capacity > 0 {
		raised.Cached += o.budget * min(float64(n)/float64(o.capacity), 1)
	}
	return raised, nil
}

// hold fetches the rows if they fit, and sets the capacity to match.
func (o *Channel) hold(list []int32) {
	o.capacity = 0
	l, ok := o.engine.Measure(list)
	if !ok || o.team.Stopped() {
		return
	}
	fitting := int(min(o.budget/l.RowBytes(), math.MaxInt32))
	if fitting < len(list) {
		// Without any rows the costs of the planner have nothing to go by.
		if o.heldRows != nil {
			o.capacity = fitting
		}
		return
	}
	for _, x := range o.heldRows {
		o.places[x] = absent
	}
	o.heldRows = nil
	o.held.Release()
	v, err := o.engine.Fetch(list, l)
	if err == nil {
		v.Excess = Pick(o.excess, list)
		_, err = o.held.Adopt(o.team, v, Pick(o.offsets, list), 0, nil, nil)
	}
	if err != nil {
		o.team.Fail(err)
	}
	if o.team.Stopped() {
		return
	}
	o.heldRows, o.capacity = slices.Clone(list), fitting
	for place, x := range list {
		o.places[x] = int32(place)
	}
}

// Inputs implements channel.Matrix.
func (o *Channel) Inputs() []int32 { return o.all }

// Focus implements channel.Matrix.
func (o *Channel) Focus(list []int32) {
	o.focus = nil
	if !o.InMemory(list) {
		o.hold(list)
	}
	if o.InMemory(list) {
		o.focus, o.capacity = list, max(o.capacity, len(list))
		o.held.Focus(memory.Copy(&o.focused, o.place(list)))
	}
}

// place returns where rows in memory are held.
func (o *Channel) place(list []int32) []int32 {
	placed := memory.Grow(&o.placed, len(list))
	for i, x := range list {
		placed[i] = o.places[x]
	}
	// The very slice that is in focus has the faster passes.
	if slices.Equal(placed, o.focused) && o.focus != nil && &o.focus[0] == &list[0] {
		return o.focused
	}
	return placed
}

// InMemory implements channel.Matrix.
func (o *Channel) InMemory(list []int32) bool {
	return !slices.ContainsFunc(list, func(x int32) bool { return o.places[x] == absent })
}

// Capacity implements channel.Matrix.
func (o *Channel) Capacity() int { return o.capacity }

// Row implements channel.Matrix.
func (o *Channel) Row(x int32) ([]float64, []int32) { return o.held.Row(o.places[x]) }

func (o *Channel) productsCost(rows int) float64 { return 2*o.engine.Cost() + rowCost*float64(rows) }

// PassCost implements channel.Matrix.
func (o *Channel) PassCost(rows int) float64 {
	if rows > o.capacity {
		return o.productsCost(rows)
	}
	return min(o.productsCost(rows), o.held.PassCost(rows))
}

// Run implements channel.Matrix.
func (o *Channel) Run(pass channel.Pass) int {
	k := len(pass.Rows)
	if o.InMemory(pass.Rows) && (pass.Squared || o.held.PassCost(k) < o.productsCost(k)) {
		pass.Rows = o.place(pass.Rows)
		return o.held.Run(pass)
	}
	listsAll := k == len(o.all)
	switch {
	case pass.X != nil && listsAll:
		o.engine.Dots(pass.Dots, pass.X, pass.Squared)
	case pass.X != nil:
		o.engine.Dots(memory.Resize(&o.whole, len(o.all)), pass.X, pass.Squared)
		for i, x := range pass.Rows {
			pass.Dots[i] = o.whole[x]
		}
	}
	o.pass, o.stripes = pass, min((k-1)/(8*visitedRows)+1, channel.MaxStripes)
	o.team.Run((*visiting)(o), o.stripes, rowCost*float64(k))
	switch {
	case pass.Weights != nil && listsAll:
		o.engine.Sum(pass.Sum, pass.Weights)
	case pass.Weights != nil:
		clear(memory.Resize(&o.whole, len(o.all)))
		for i, x := range pass.Rows {
			o.whole[x] = pass.Weights[i]
		}
		o.engine.Sum(pass.Sum, o.whole)
	}
	return o.stripes
}

// visiting is the part of a pass between its two products.
type visiting Channel

func (v *visiting) Do(_, stripe int) {
	p := &v.pass
	start, end := team.Cut(len(p.Rows), v.stripes, stripe), team.Cut(len(p.Rows), v.stripes, stripe+1)
	for from := start; from < end; from += visitedRows {
		to := min(from+visitedRows, end)
		if p.X != nil {
			p.Scoring.Apply(p.Dots[from:to], p.Rows[from:to], v.offsets, v.excess)
		}
		if p.Visitor != nil {
			p.Visitor.Visit(from, to)
		}
	}
	if p.Visitor != nil {
		p.Visitor.Finish(stripe, start, end)
	}
}

// Price implements channel.Channel.
func (o *Channel) Price(p *channel.Pricing) { o.pricer.Price(o, p) }

// Reserve implements channel.Channel. A solve of this form allocates anyway.
func (o *Channel) Reserve() {}

// Gram implements channel.Squarer.
func (o *Channel) Gram(target *densefactor.Matrix, list []int32, weights []float64) {
	o.held.Gram(target, o.place(list), weights)
}

// ColumnGram implements channel.Squarer.
func (o *Channel) ColumnGram(target *densefactor.Matrix, list []int32, weights []float64) {
	o.held.ColumnGram(target, o.place(list), weights)
}

// GramCost implements channel.Squarer.
func (o *Channel) GramCost(rows int) float64 { return o.held.GramCost(rows) }

// ColumnGramCost implements channel.Squarer.
func (o *Channel) ColumnGramCost(rows int) float64 { return o.held.ColumnGramCost(rows) }

// ReserveGram implements channel.Squarer.
func (o *Channel) ReserveGram(int) {}
