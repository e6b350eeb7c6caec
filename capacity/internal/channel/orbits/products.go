package orbits

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// ByProducts is ByRows for a source that has products at the orders to come. entropies has the
// blocks of these inputs, unless the products come with offsets.
func ByProducts(fold *Fold, inputs []int, columnMax []float64, entropies *entropy.Table) *matrixfree.Channel {
	p := &products{fold: fold, inputs: inputs, entropies: entropies}
	for at := 0; at < len(inputs); {
		block := inputs[at] / fold.Source.Block
		_, to := fold.Source.Span(block)
		count, _ := slices.BinarySearch(inputs[at:], to)
		p.blocks = append(p.blocks, listedBlock{block, at, at + count})
		at += count
	}
	facts := fold.Facts(len(inputs), columnMax)
	facts.Multiplies = true
	return matrixfree.New(p, facts)
}

// A listedBlock is a block of the source, and the range of the listed inputs that lie in it.
type listedBlock struct{ number, from, to int }

// products is the engine of a source's operator.
type products struct {
	*raisedFold
	fold      *Fold
	inputs    []int
	blocks    []listedBlock
	entropies *entropy.Table
	team      *team.Team
	offsets   []float64

	plain, squared *foldedOperator
	unfolded       []float64   // a vector over all outputs
	partials       [][]float64 // and one for each stripe of a sum
}

// A foldedOperator is an operator with what turns its V into the fold's, and the state of each worker.
type foldedOperator struct {
	*operator.Operator
	factors []float64 // for each output, or nil
	cursors operator.Cursors
}

// Stripes of a sum cost a vector over the outputs each, so there are only enough for this many threads.
const mostSumStripes = 32

func (p *products) Raise(t *team.Team, power channel.Power, offsets, _ []float64) (channel.Raised, error) {
	p.raisedFold, p.team, p.offsets, p.squared = p.fold.raise(power), t, offsets, nil
	p.plain = p.operatorAt(1)
	if p.plain == nil {
		return channel.Raised{}, ErrTruncated
	}
	outputs := float64(p.Source.Outputs)
	// Clearing and adding up the stripes must cost little beside the products.
	stripes := min(len(p.blocks), max(int(min(p.plain.Cost/(16*outputs), mostSumStripes)), 2))
	workers := float64(min(t.Workers(), len(p.blocks)))
	bytes := 8*outputs*float64(stripes+2) + workers*(p.plain.Bytes+8*float64(p.Source.Block))
	if err := memory.Check("the work space of the channel's products", bytes); err != nil {
		return channel.Raised{}, err
	}
	memory.Resize(&p.unfolded, p.Source.Outputs)
	memory.ResizeTable(&p.partials, stripes, p.Source.Outputs)
	if offsets != nil {
		p.writeOffsets()
	}
	raised := p.bounds(max(p.plain.Depth, channel.SumDepth(p.Columns)))
	if p.entropies != nil {
		raised.OffsetError = p.entropies.Error()
	}
	raised.SumDepth += p.plain.SumDepth + float64(p.Source.Inputs)
	return raised, nil
}

// operatorAt is for V to a power, or nil if the source has no such products.
func (p *products) operatorAt(exponent float64) *foldedOperator {
	alpha, scaled := exponent*p.power.Alpha, p.power.Scale != nil
	operator := p.Source.Operator(operator.Power{Alpha: alpha, Scaled: scaled, LeadersOnly: p.orbits != nil})
	if operator == nil {
		return nil
	}
	m := &foldedOperator{Operator: operator, cursors: p.Source.NewCursors(p.team.Workers(), operator)}
	if !scaled && (p.orbits == nil || p.power.Alpha == 1) {
		return m
	}
	m.factors = make([]float64, p.Source.Outputs)
	memory.Fill(m.factors, 1)
	if scaled {
		for y, top := range p.Source.ColumnMax() {
			m.factors[y] = top * p.before[p.column(int32(y))]
		}
		kernel.Pow(m.factors, m.factors, p.power.Alpha)
	}
	for y := 0; y < len(m.factors) && p.orbits != nil; y++ {
		m.factors[y] *= p.after[p.orbits.Of[y]]
	}
	kernel.Pow(m.factors, m.factors, exponent)
	return m
}

func (p *products) writeOffsets() {
	if p.shift != nil {
		p.Dots(p.offsets, p.shift, false)
	}
	for _, b := range p.blocks {
		c, own, listed := p.plain.cursors.At(0, b.number), p.offsets[b.from:b.to], p.inputs[b.from:b.to]
		if p.plain.Offsets != nil {
			values := c.Values()
			p.plain.Offsets(values, c.From)
			for i, x := range listed {
				own[i] += values[x-c.From]
			}
			continue
		}
		stored := p.entropies.Block(b.number)
		if stored == nil {
			return // the team has stopped
		}
		leaders, k := c.Leaders(), 0
		for i, x := range listed {
			for leaders[k] != x {
				k++
			}
			own[i] += stored.Exact[k]
		}
	}
}

func (p *products) Cost() float64 {
	return p.plain.Cost*float64(len(p.blocks))/float64(p.Source.Blocks()) + float64(p.Source.Outputs+len(p.inputs))
}

func (p *products) Dots(dst, x []float64, squared bool) {
	m := p.plain
	if squared && p.squared == nil {
		p.squared = p.operatorAt(2)
	}
	if squared && p.squared != nil {
		m = p.squared
	}
	if p.orbits != nil {
		for y, column := range p.orbits.Of {
			p.unfolded[y] = x[column]
		}
		x = p.unfolded
	}
	if m.factors != nil {
		kernel.Mul(p.unfolded, x, m.factors)
		x = p.unfolded
	}
	p.team.Run(team.Func(func(worker, part int) {
		b := p.blocks[part]
		c := m.cursors.At(worker, b.number)
		values, err := c.Average(x)
		if err != nil {
			p.team.Fail(err)
		}
		for i, input := range p.inputs[b.from:b.to] {
			dst[b.from+i] = values[input-c.From]
		}
	}), len(p.blocks), p.Cost())
	if squared && m == p.plain {
		// Only a preconditioner asks, so each entry may count as its row's typical one.
		exponentials(dst, p.offsets)
	}
}

func (p *products) Sum(dst, weights []float64) {
	stripes := len(p.partials)
	p.team.Run(team.Func(func(worker, stripe int) {
		clear(p.partials[stripe])
		for part := stripe; part < len(p.blocks) && !p.team.Stopped(); part += stripes {
			b := p.blocks[part]
			c := p.plain.cursors.At(worker, b.number)
			values := c.Values()
			clear(values)
			for i, input := range p.inputs[b.from:b.to] {
				values[input-c.From] = weights[b.from+i]
			}
			if err := c.Spread(p.partials[stripe]); err != nil {
				p.team.Fail(err)
			}
		}
	}), stripes, p.Cost())
	total := p.partials[0]
	for _, partial := range p.partials[1:] {
		kernel.AddScaled(total, total, 1, partial)
	}
	if p.plain.factors != nil {
		kernel.Mul(total, total, p.plain.factors)
	}
	if p.orbits == nil {
		copy(dst, total)
		return
	}
	clear(dst)
	for y, column := range p.orbits.Of {
		dst[column] += total[y]
	}
}

func (p *products) Measure(list []int32) (matrixfree.Layout, bool) {
	if p.Source.LacksRows(p.power.Alpha) {
		return matrixfree.Layout{}, false
	}
	l, err := p.raisedFold.measure(matrixfree.Pick(p.inputs, matrixfree.Sample(list)))
	if err != nil {
		p.team.Fail(err)
	}
	return l, err == nil
}

func (p *products) Fetch(list []int32, l matrixfree.Layout) (*stored.Source, error) {
	return p.store(p.team, matrixfree.Pick(p.inputs, list), l, nil)
}

// exponentials multiplies each element of dst by e to its offset.
func exponentials(dst, offsets []float64) {
	// This many stay in the first-level cache.
	var factors [512]float64
	for from := 0; from < len(dst); from += len(factors) {
		part := dst[from:min(from+len(factors), len(dst))]
		kernel.Exp(factors[:len(part)], offsets[from:][:len(part)])
		kernel.Mul(part, part, factors[:len(part)])
	}
}
