package derived

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/rows"
	"github.com/alphacap/alphacap/capacity/internal/symmetric"
	"github.com/alphacap/alphacap/capacity/internal/team"
	"github.com/alphacap/alphacap/kernel"
)

// An engine multiplies by all the rows of V at once, and can hand some over. It reports a failure to its team.
type engine interface {
	// raise writes the offsets if the power has any, and each row's excess if the facts have.
	raise(t *team.Team, power rows.Power, offsets, excess []float64) (rows.Raised, error)
	// dots takes the squared entries if asked, or something near them.
	dots(dst, x []float64, squared bool)
	sum(dst, weights []float64)
	// cost is the nanoseconds of one product.
	cost() float64
	// measure reports false if it has no rows to give.
	measure(list []int32) (layout, bool)
	fetch(list []int32, l layout) (*matrix.Source, error)
}

// Operated does its passes by an engine's products, and holds the rows in focus if they fit.
type Operated struct {
	engine          engine
	facts           rows.Facts
	team            *team.Team
	budget          float64
	all             []int32
	offsets, excess []float64
	pricer          rows.ListPricer

	held     matrix.Powered
	heldRows []int32
	places   []int32 // for each row its place among those, or absent
	capacity int
	focus    []int32 // the very slice, and below its places
	focused  []int32
	placed   []int32

	whole   []float64 // a vector over all rows
	pass    rows.Pass
	stripes int
}

var _ rows.Squarer = (*Operated)(nil)

const (
	absent = -1
	// Nanoseconds for each row of a pass by products, apart from those.
	rowCost = 3
	// Rows are scored in blocks that stay in the first-level cache.
	visitedRows = 512
)

// Facts implements rows.Channel.
func (o *Operated) Facts() rows.Facts { return o.facts }

// Expand implements rows.Channel.
func (o *Operated) Expand([]float64, int) error { return errOpaque }

// Raise implements rows.Channel.
func (o *Operated) Raise(t *team.Team, power rows.Power, weights, sum []float64) (rows.Raised, error) {
	n := o.facts.Inputs
	o.team, o.budget = t, power.Budget
	for x := range memory.Resize(&o.all, n) {
		o.all[x] = int32(x)
	}
	memory.Fill(memory.Resize(&o.places, n), absent)
	o.offsets, o.excess, o.heldRows, o.focus = nil, nil, nil, nil
	if power.Offsets {
		o.offsets = memory.Make[float64](n)
	}
	if power.Offsets && o.facts.Unscaled != nil {
		o.excess = memory.Make[float64](n)
	}
	raised, err := o.engine.raise(t, power, o.offsets, o.excess)
	if err != nil {
		return raised, err
	}
	o.engine.sum(sum, weights)
	// Until there is a focus, a sample tells the planner what rows would cost.
	o.hold(sample(o.all))
	if o.capacity > 0 {
		raised.Cached += o.budget * min(float64(n)/float64(o.capacity), 1)
	}
	return raised, nil
}

// hold fetches the rows if they fit, and sets the capacity to match.
func (o *Operated) hold(list []int32) {
	o.capacity = 0
	l, ok := o.engine.measure(list)
	if !ok || o.team.Stopped() {
		return
	}
	fitting := int(min(o.budget/l.rowBytes(), math.MaxInt32))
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
	v, err := o.engine.fetch(list, l)
	if err == nil {
		v.Excess = picked(o.excess, list)
		_, err = o.held.Adopt(o.team, v, picked(o.offsets, list), 0, nil, nil)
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

// picked is nil if values is.
func picked[T any](values []T, list []int32) []T {
	if values == nil {
		return nil
	}
	picks := make([]T, len(list))
	for i, x := range list {
		picks[i] = values[x]
	}
	return picks
}

// Inputs implements rows.Matrix.
func (o *Operated) Inputs() []int32 { return o.all }

// Focus implements rows.Matrix.
func (o *Operated) Focus(list []int32) {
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
func (o *Operated) place(list []int32) []int32 {
	if len(o.focus) == len(list) && &o.focus[0] == &list[0] && len(o.focused) == len(list) && o.placedFocus(list) {
		return o.focused
	}
	placed := memory.Grow(&o.placed, len(list))
	for i, x := range list {
		placed[i] = o.places[x]
	}
	return placed
}

// placedFocus reports whether the slice in focus is as it was.
func (o *Operated) placedFocus(list []int32) bool {
	for i, x := range list {
		if o.focused[i] != o.places[x] {
			return false
		}
	}
	return true
}

// InMemory implements rows.Matrix.
func (o *Operated) InMemory(list []int32) bool {
	return !slices.ContainsFunc(list, func(x int32) bool { return o.places[x] == absent })
}

// Capacity implements rows.Matrix.
func (o *Operated) Capacity() int { return o.capacity }

// Row implements rows.Matrix.
func (o *Operated) Row(x int32) ([]float64, []int32) { return o.held.Row(o.places[x]) }

func (o *Operated) productsCost(rows int) float64 { return 2*o.engine.cost() + rowCost*float64(rows) }

// PassCost implements rows.Matrix.
func (o *Operated) PassCost(rows int) float64 {
	if rows > o.capacity {
		return o.productsCost(rows)
	}
	return min(o.productsCost(rows), o.held.PassCost(rows))
}

// Run implements rows.Matrix.
func (o *Operated) Run(pass rows.Pass) int {
	k := len(pass.Rows)
	if o.InMemory(pass.Rows) && (pass.Squared || o.held.PassCost(k) < o.productsCost(k)) {
		pass.Rows = o.place(pass.Rows)
		return o.held.Run(pass)
	}
	listsAll := k == len(o.all)
	switch {
	case pass.X != nil && listsAll:
		o.engine.dots(pass.Dots, pass.X, pass.Squared)
	case pass.X != nil:
		o.engine.dots(memory.Resize(&o.whole, len(o.all)), pass.X, pass.Squared)
		for i, x := range pass.Rows {
			pass.Dots[i] = o.whole[x]
		}
	}
	o.pass, o.stripes = pass, min((k-1)/(8*visitedRows)+1, rows.MaxStripes)
	o.team.Run((*visiting)(o), o.stripes, rowCost*float64(k))
	switch {
	case pass.Weights != nil && listsAll:
		o.engine.sum(pass.Sum, pass.Weights)
	case pass.Weights != nil:
		clear(memory.Resize(&o.whole, len(o.all)))
		for i, x := range pass.Rows {
			o.whole[x] = pass.Weights[i]
		}
		o.engine.sum(pass.Sum, o.whole)
	}
	return o.stripes
}

// visiting is the part of a pass between its two products.
type visiting Operated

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

// Price implements rows.Channel.
func (o *Operated) Price(p *rows.Pricing) { o.pricer.Price(o, p) }

// Reserve implements rows.Channel. A solve of this form allocates anyway.
func (o *Operated) Reserve() {}

// Gram implements rows.Squarer.
func (o *Operated) Gram(target *symmetric.Matrix, list []int32, weights []float64) {
	o.held.Gram(target, o.place(list), weights)
}

// ColumnGram implements rows.Squarer.
func (o *Operated) ColumnGram(target *symmetric.Matrix, list []int32, weights []float64) {
	o.held.ColumnGram(target, o.place(list), weights)
}

// GramCost implements rows.Squarer.
func (o *Operated) GramCost(rows int) float64 { return o.held.GramCost(rows) }

// ColumnGramCost implements rows.Squarer.
func (o *Operated) ColumnGramCost(rows int) float64 { return o.held.ColumnGramCost(rows) }

// ReserveGram implements rows.Squarer.
func (o *Operated) ReserveGram(int) {}

// exponentials multiplies each element of dst by e to its offset.
func exponentials(dst, offsets []float64) {
	var factors [visitedRows]float64
	for from := 0; from < len(dst); from += len(factors) {
		part := dst[from:min(from+len(factors), len(dst))]
		kernel.Exp(factors[:len(part)], offsets[from:][:len(part)])
		kernel.Mul(part, part, factors[:len(part)])
	}
}
