package checkpoint

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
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
	products, cost := source.OnLeaders(), source.RowCost*float64(min(source.Inputs, mostRowsRead))
	if products != nil {
		cost = products.Cost
	}
	sums := make([]float64, source.Blocks())
	err := source.NewCursors(s.Team.Workers(), products).Sweep(s, sweep.Surveying, cost, func(c *operator.Cursor) (err error) {
		if products != nil {
			sums[c.Block], err = multiply(c, probe)
		} else {
			sums[c.Block], err = read(c, probe, first, inputs)
		}
		return err
	})
	var sum probability.Sum
	for _, part := range sums {
		sum.Add(part)
	}
	return sum.Value(), err
}

func multiply(c *operator.Cursor, probe []float64) (float64, error) {
	dots, err := c.Average(probe)
	var sum probability.Sum
	for _, x := range c.Leaders() {
		sum.Add(inputWeight(x) * dots[x-c.From])
	}
	return sum.Value(), err
}

func read(c *operator.Cursor, probe []float64, first, inputs int) (float64, error) {
	var sum probability.Sum
	for _, x := range c.Leaders() {
		if ranks.Uniform(^uint64(first+x)) > mostRowsRead/float64(inputs) {
			continue
		}
		line, err := c.Reader().Read(x)
		if err != nil {
			return 0, err
		}
		sum.Add(inputWeight(first+x) * line.Dot(probe))
	}
	return sum.Value(), nil
}
