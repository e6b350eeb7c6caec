package channel_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/deletion"
	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/channel/symmetry"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// A described channel is an operator's source with its true rows.
type described struct {
	*operator.Source
	rows       []exactRow
	subtracted float64 // as in a truth
	stale      bool    // see restored
}

func (d described) leaders() (inputs []int) {
	for block := range d.Blocks() {
		inputs = d.Leaders(inputs, block)
	}
	return inputs
}

// listing is the form of some leaders, without its build.
func (d described) listing(inputs []int) form {
	f := form{budget: ample, truth: plainTruth(d.rows, d.Outputs)}
	f.rows, f.subtracted = f.rows[:len(inputs)], d.subtracted
	var members [][]int
	for _, x := range inputs {
		members = append(members, d.Orbit(nil, x))
	}
	f.members = func(row int32) []int { return members[row] }
	if d.Symmetry != nil {
		f.orbits, f.drift = d.Symmetry.Columns(), d.Symmetry.Drift
	}
	return f
}

func (d described) columnMax(t *testing.T, fold *orbits.Fold) []float64 {
	if d.ColumnMax != nil {
		return fold.ColumnMax(d.ColumnMax())
	}
	return fold.ColumnMax(must(orbits.Survey(&sweep.Sweeper{Team: fixture.Team(t)}, d.Source, nil)).Tops)
}

func byRows(d described) form {
	f := d.listing(d.leaders())
	f.build = func(t *testing.T, _ *ranks.Link, alpha float64) channel.Channel {
		checkSource(t, d, alpha)
		fold := orbits.NewFold(d.Source)
		return orbits.ByRows(fold, d.leaders(), d.columnMax(t, fold))
	}
	return f
}

func (d described) multiplied(t *testing.T, inputs []int) channel.Channel {
	var saved []*entropy.Block
	if d.stale {
		saved = slices.Collect(entropies(t, d.Source, false, nil).Sealed)
		unnoticed := entropies(t, d.Source, false, saved).Error()
		for _, b := range saved {
			b.Exact[0] -= unnoticed
		}
	}
	fold := orbits.NewFold(d.Source)
	return orbits.ByProducts(fold, inputs, d.columnMax(t, fold), entropies(t, d.Source, false, saved))
}

func entropies(t *testing.T, source *operator.Source, rough bool, saved []*entropy.Block) *entropy.Table {
	const tolerance = 1e-3
	table := must(entropy.New(source, rough, 1))
	if !rough && source.Operator(operator.Power{Alpha: 1}) != nil {
		table.Keep(saved, tolerance)
	}
	if err := table.Complete(&sweep.Sweeper{Team: fixture.Team(t)}); err != nil {
		t.Error(err)
	}
	return table
}

// byProducts lists those inputs, or else all leaders.
func byProducts(d described, inputs ...int) form {
	if inputs == nil {
		inputs = d.leaders()
	}
	f := d.listing(inputs)
	f.build = func(t *testing.T, _ *ranks.Link, alpha float64) channel.Channel {
		if d.Operator(operator.Power{Alpha: alpha}) == nil {
			return nil
		}
		checkSource(t, d, alpha)
		return d.multiplied(t, inputs)
	}
	return f
}

func shardedOperator(size int, d described) form {
	f := d.listing(d.leaders())
	f.ranks = size
	f.build = func(t *testing.T, link *ranks.Link, alpha float64) channel.Channel {
		if alpha != 1 {
			return nil
		}
		return joined(link, d.Inputs, d.Outputs, func(inputs []int) channel.Channel { return d.multiplied(t, inputs) })
	}
	return f
}

func asOperator(m matrix) described {
	return described{Source: operator.Stored(&m.Source), rows: m.rows}
}

func asComputed(d described) matrix {
	m := matrix{d.Computed(), d.rows}
	m.ColumnMax = make([]float64, d.Outputs)
	for _, row := range d.rows {
		for _, e := range row {
			m.ColumnMax[e.column] = max(m.ColumnMax[e.column], e.near, math.SmallestNonzeroFloat64)
		}
	}
	return m
}

func callerRows(w [][]float64) described {
	functions := operator.Functions{Rows: len(w), Cols: len(w[0]), Row: rowsOf(w)}
	return described{Source: must(operator.FromCaller(context.Background(), functions, rescaled)), rows: exactRows(w, true)}
}

// inflated products are those of the weights, with a few roundings, and too large by these shares.
type inflated struct {
	w                   [][]float64
	inAverage, inSpread float64
}

func (p inflated) Average(dst, x []float64, from int) error {
	for i := range dst {
		var dot probability.Sum
		for y, weight := range p.w[from+i] {
			dot.Add(weight * x[y])
		}
		dst[i] = dot.Value() * (1 + p.inAverage)
	}
	return nil
}

func (p inflated) Spread(sum, weights []float64, from int) error {
	for y := range sum {
		var column probability.Sum
		for i, weight := range weights {
			column.Add(weight * p.w[from+i][y])
		}
		sum[y] += column.Value() * (1 + p.inSpread)
	}
	return nil
}

// callerProducts has rows whose sums are too large by nearly all of the accuracy, and products that are so again.
func callerProducts(w [][]float64, accuracy float64) described {
	wrongBy := accuracy - 8*fixture.Unit
	for _, row := range w {
		for y := range row {
			row[y] *= 1 + wrongBy
		}
	}
	products := inflated{w, wrongBy, wrongBy}
	functions := operator.Functions{Rows: len(w), Cols: len(w[0]), Row: rowsOf(w), Average: products.Average, Spread: products.Spread, Block: 4, Accuracy: accuracy}
	return described{Source: must(operator.FromCaller(context.Background(), functions, stored.Rules{})), rows: exactRows(w, true)}
}

// An inflatedReader gives the positive weights, too large by a share.
type inflatedReader struct {
	w     [][]float64
	share float64
}

func (r inflatedReader) Read(x int) (line stored.Line, _ error) {
	for y, weight := range r.w[x] {
		if weight > 0 {
			line.Values, line.Columns = append(line.Values, weight*(1+r.share)), append(line.Columns, int32(y))
		}
	}
	return line, nil
}

// erring is a source that errs by all that it declares, and always upwards, so that the errors add up
// in whatever is made of it. Its weights are the true entries.
func erring(w [][]float64, rounding, depth, sumDepth float64) described {
	// Its own arithmetic has a few roundings too.
	const own = 4
	share := func(units float64) float64 { return max(units-own, 0) * fixture.Unit }
	d := described{Source: &operator.Source{Inputs: len(w), Outputs: len(w[0]), Block: (len(w) + 2) / 3, RowCost: 1, Rounding: rounding}, rows: exactRows(w, false)}
	d.LongestRow = len(slices.MaxFunc(d.rows, func(a, b exactRow) int { return len(a) - len(b) }))
	d.NewReader = func() operator.Reader { return inflatedReader{w, share(rounding)} }
	d.Least = func() float64 { return slices.Min(slices.Concat(w...)) }
	products := inflated{w, share(rounding + depth), share(rounding + depth + sumDepth + float64(len(w)))}
	d.Raise = func(power operator.Power) *operator.Operator {
		if power.Alpha != 1 {
			return nil
		}
		// The cost is high, so that rows in focus are used in place of the products.
		return &operator.Operator{NewProducts: func() operator.Products { return products }, Depth: depth + own, SumDepth: sumDepth, Cost: 1e5}
	}
	return d
}

func exactly(w [][]float64) described { return erring(w, 0, 0, 0) }
func exact(n, m int) described        { return exactly(stochastic(random(n, m))) }
func inexact(n, m int) described      { return erring(stochastic(random(n, m)), 1e6, 2e6, 4e6) }

// restored has entropies from a checkpoint, which are wrong by all that their seals can miss.
func restored(d described) described {
	d.stale = true
	return d
}

// plain has exact rows and no products, and each row is a block.
func plain(w [][]float64) described {
	d := exactly(w)
	d.Raise, d.RowCost, d.Block = nil, float64(d.LongestRow), 1
	return d
}

func kronecker(parts ...described) described {
	var sources []*operator.Source
	rows := []exactRow{{newEntry(0, bm.New(1))}}
	for _, part := range parts {
		var longer []exactRow
		for _, outer := range rows {
			for _, inner := range part.rows {
				var row exactRow
				for _, a := range outer {
					for _, b := range inner.mapped(func(value *big.Float) *big.Float { return bm.Mul(a.value, value) }) {
						b.column += a.column * int32(part.Outputs)
						row = append(row, b)
					}
				}
				longer = append(longer, row)
			}
		}
		sources, rows = append(sources, part.Source), longer
	}
	return described{Source: must(operator.Kronecker(sources)), rows: rows}
}

func cascade(first, second described) described {
	d := described{Source: operator.Cascade(first.Source, second.Source)}
	for _, row := range first.rows {
		sums := make([]*big.Float, second.Outputs)
		for _, e := range row {
			second.rows[e.column].addTo(sums, e.value)
		}
		d.rows = append(d.rows, gather(sums))
	}
	return d
}

// deleting counts every choice of the bits to keep.
func deleting(sent, kept int) described {
	var counts [][]float64
	for x := range 1 << sent {
		row := make([]float64, 1<<kept)
		for choice := range uint(1 << sent) {
			if bits.OnesCount(choice) != kept {
				continue
			}
			y := 0
			for place := sent - 1; place >= 0; place-- {
				if choice>>place&1 == 1 {
					y = y<<1 | x>>place&1
				}
			}
			row[y]++
		}
		counts = append(counts, row)
	}
	return described{deletion.New(sent, kept), exactRows(counts, true), math.Log(counts[0][0]), false}
}

func withoutSymmetry(d described) described {
	d.Source = d.WithoutSymmetry()
	return d
}

// rotating declares that turning the inputs and the outputs by one place changes nothing.
func rotating(d described) described {
	var workers team.Team
	workers.Reset(context.Background(), 1)
	turn := symmetry.Generator{Input: func(x int) int { return (x + 1) % d.Inputs }, Output: func(y int) int { return (y + 1) % d.Outputs }}
	d.Symmetry = must(symmetry.New(&workers, d.Source, []symmetry.Generator{turn}))
	return d
}

// checkSource is the contract of an operator itself. Folding it adds terms that could hide one of its own.
func checkSource(t *testing.T, d described, alpha float64) {
	j := judge{t, fmt.Sprint("the source at α = ", alpha)}
	if alpha == 1 {
		checkReader(j, d)
		checkLevels(j, d)
	}
	products := d.Operator(operator.Power{Alpha: alpha})
	if products == nil {
		return
	}
	all := plainTruth(d.rows, d.Outputs)
	v, multiplier := all.raise(alpha, nil), products.NewProducts()
	units := products.Depth + alpha*d.Rounding
	for k, x := range awkwardVectors(v.row(0), d.Outputs) {
		dots, sum, weights := make([]float64, d.Inputs), make([]float64, d.Outputs), awkwardWeights(d.Inputs)[k]
		for block := range d.Blocks() {
			from, to := d.Span(block)
			if multiplier.Average(dots[from:to], x, from) != nil || multiplier.Spread(sum, weights[from:to], from) != nil {
				t.Errorf("%s: a product has failed", j.where)
			}
		}
		for input, dot := range dots {
			j.near("an average", dot, v.dot(input, k, x), units)
		}
		j.allNear("a spread", sum, v.sums(k, weights), units+products.SumDepth+float64(d.Inputs))
	}
}

func checkReader(j judge, d described) {
	reader, row := d.NewReader(), make([]float64, d.Outputs)
	for x, want := range d.rows {
		line := must(reader.Read(x))
		line.Expand(row, nil)
		j.sameRow("an entry", row, want, d.Rounding)
		least := slices.MinFunc(want, func(a, b entry) int { return a.value.Cmp(b.value) }).near
		if len(line.Values) > d.LongestRow || d.Least != nil && d.Least() > least*(1+1e-6)+underflow {
			j.t.Errorf("%s: row %d is longer, or has a smaller entry, than is declared", j.where, x)
		}
	}
}

// checkLevels wants each 16-bit entropy at most the true one, but for what SkimSlack allows, and within a few steps of it.
func checkLevels(j judge, d described) {
	table, all := entropies(j.t, d.Source, true, nil), plainTruth(d.rows, d.Outputs)
	const termUnits, roughness = 8, 2e-4
	v := &raisedTruth{truth: &all, alpha: 1}
	for block := range d.Blocks() {
		for k, x := range d.Leaders(nil, block) {
			want := bm.Float(v.offset(x))
			slack := fixture.Unit * (d.Rounding + channel.SumDepth(d.Outputs) + termUnits) * (1 + math.Abs(want))
			above := -table.Step()*float64(table.Block(block).Levels[k]) - want
			if !(above >= -slack && above <= table.Step()+roughness) {
				j.t.Errorf("%s: the level of row %d lies %v above its offset", j.where, x, above)
			}
		}
	}
}
