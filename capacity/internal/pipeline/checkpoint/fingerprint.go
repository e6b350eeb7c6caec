package checkpoint

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/kernel"
)

// The fingerprint is Σ_x r(x)·Σ_y W_xy·s(y) over the leaders, for fixed r and s in (−½, ½). Both are part of the format.

func inputWeight(x int) float64  { return ranks.Uniform(2*uint64(x)) - 0.5 }
func outputWeight(y int) float64 { return ranks.Uniform(2*uint64(y)+1) - 0.5 }

// Reading all rows of a channel without products could take as long as the solve. Beyond this many, it is known by that many.
const mostRowsRead = 1 << 16

// Fingerprint is that of a source that all ranks have. It means nothing if the team stops.
func Fingerprint(s *sweep.Sweeper, source *operator.Source) (float64, error) {
	sum, err := share(s, source, 0, source.Inputs)
	return total(s.Link, sum, err)
}

// ShardFingerprint is that of a stored channel with that many inputs, of which this rank has those of own,
// from first on. own may be nil.
func ShardFingerprint(s *sweep.Sweeper, own *stored.Source, first, inputs int) (float64, error) {
	if own == nil {
		return total(s.Link, 0, nil)
	}
	sum, err := share(&sweep.Sweeper{Team: s.Team}, operator.Stored(own), first, inputs)
	return total(s.Link, sum, err)
}

func total(link *ranks.Link, own float64, err error) (float64, error) {
	sum := []float64{own}
	if err == nil {
		err = link.Sum(ranks.About("fingerprint"), sum)
	}
	return sum[0], err
}

func share(s *sweep.Sweeper, source *operator.Source, first, inputs int) (float64, error) {
	probe := make([]float64, source.Outputs)
	for y := range probe {
		probe[y] = outputWeight(y)
	}
	operator := source.Operator(operator.Power{Alpha: 1, LeadersOnly: source.Symmetry != nil})
	readShare, cost := min(mostRowsRead/float64(inputs), 1), source.RowCost*float64(min(source.Inputs, mostRowsRead))
	if operator != nil {
		cost = operator.Cost
	}
	workers := make([]prober, s.Team.Workers())
	sums := make([]float64, source.Blocks())
	err := s.Run(sweep.Surveying, source.Blocks(), cost, func(worker, block int) {
		w := &workers[worker]
		w.source, w.probe, w.leaders = source, probe, source.Leaders(w.leaders[:0], block)
		var err error
		if operator != nil {
			sums[block], err = w.multiply(operator, block)
		} else {
			sums[block], err = w.read(first, readShare)
		}
		if err != nil {
			s.Team.Fail(err)
		}
	})
	var sum probability.Sum
	for _, part := range sums {
		sum.Add(part)
	}
	return sum.Value(), err
}

// A prober is the state of one thread.
type prober struct {
	source        *operator.Source
	probe, values []float64
	leaders       []int
	products      operator.Products
	reader        operator.Reader
}

func (p *prober) multiply(operator *operator.Operator, block int) (float64, error) {
	if p.products == nil {
		p.products, p.values = operator.NewProducts(), make([]float64, p.source.Block)
	}
	from, to := p.source.Span(block)
	err := p.products.Average(p.values[:to-from], p.probe, from)
	var sum probability.Sum
	for _, x := range p.leaders {
		sum.Add(inputWeight(x) * p.values[x-from])
	}
	return sum.Value(), err
}

func (p *prober) read(first int, readShare float64) (float64, error) {
	if p.reader == nil {
		p.reader = p.source.NewReader()
	}
	var sum probability.Sum
	for _, x := range p.leaders {
		if ranks.Uniform(^uint64(first+x)) > readShare {
			continue
		}
		line, err := p.reader.Read(x)
		if err != nil {
			return 0, err
		}
		sum.Add(inputWeight(first+x) * p.dot(&line, x))
	}
	return sum.Value(), nil
}

// dot multiplies row x by the probe. Beside a solve of a few passes, gathering a sparse row's columns would show.
func (p *prober) dot(line *stored.Line, x int) float64 {
	m := p.source.Matrix
	if m == nil || !m.IsSparse() {
		return operator.Dot(line, p.probe, &p.values)
	}
	rows, dots := kernel.Sparse{Start: m.Start, Index: m.Index, Values: m.Values}, memory.Resize(&p.values, 1)
	rows.DotRows(dots, []int32{int32(x)}, p.probe)
	return dots[0]
}
