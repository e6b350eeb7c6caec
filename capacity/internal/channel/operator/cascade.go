package operator

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Cascade feeds the outputs of first to second, which has as many inputs. It has products at α = 1.
func Cascade(first, second *Source) *Source {
	s := &Source{
		Inputs: first.Inputs, Outputs: second.Outputs, Block: first.Block,
		LongestRow: int(min(float64(first.LongestRow)*float64(second.LongestRow), float64(second.Outputs))),
		RowCost:    first.RowCost + float64(first.LongestRow)*second.RowCost,
		// An entry is a sum of products, one for each entry of the first channel's row.
		Rounding: first.Rounding + second.Rounding + float64(first.LongestRow),
		NewReader: func() Reader {
			return &cascadeReader{first: first.NewReader(), second: second.NewReader(), sums: NewAccumulator(second.Outputs)}
		},
	}
	s.setLeast(first.knownLeast() * second.knownLeast())
	near, far := first.plainOperator(), second.plainOperator()
	// Each block needs a whole product of the second channel, so all of those must cost no more than the first's.
	for s.Blocks() > 1 && float64(s.Blocks())*far.Cost > near.Cost {
		s.Block *= 2
	}
	s.Block = min(s.Block, s.Inputs)
	both := &Operator{
		NewProducts: func() Products {
			return &cascade{first, second, near.NewProducts(), far.NewProducts(), memory.Make[float64](first.Outputs)}
		},
		Depth: near.Depth + far.Depth,
		// Each block adds all the rows of the second channel to the sum again.
		SumDepth: near.SumDepth + far.SumDepth + float64(second.Inputs)*float64(s.Blocks()),
		Cost:     near.Cost + float64(s.Blocks())*far.Cost,
		Bytes:    near.Bytes + far.Bytes + 8*float64(first.Outputs),
	}
	s.Raise = func(power Power) *Operator {
		if power.Alpha != 1 {
			return nil // a power of a sum does not factor
		}
		return both
	}
	return s
}

type cascadeReader struct {
	first, second Reader
	sums          *Accumulator
	line          stored.Line
}

func (r *cascadeReader) Read(x int) (stored.Line, error) {
	via, err := r.first.Read(x)
	for j := 0; j < len(via.Values) && err == nil; j++ {
		if via.Values[j] == 0 {
			continue
		}
		var onward stored.Line
		onward, err = r.second.Read(int(via.Column(j)))
		r.sums.AddLine(via.Values[j], &onward)
	}
	r.line.Values, r.line.Columns = r.sums.Drain(r.line.Values[:0], r.line.Columns[:0])
	return r.line, err
}

type cascade struct {
	first, second *Source
	near, far     Products
	between       []float64
}

// byBlocks calls a product on each block of the values, which are for the inputs from the first on.
func byBlocks(s *Source, values []float64, first int, product func(part []float64, from int) error) error {
	for at := 0; at < len(values); at += s.Block {
		if err := product(values[at:min(at+s.Block, len(values))], first+at); err != nil {
			return err
		}
	}
	return nil
}

func (c *cascade) Average(dst, x []float64, from int) error {
	if err := byBlocks(c.second, c.between, 0, func(part []float64, from int) error { return c.far.Average(part, x, from) }); err != nil {
		return err
	}
	return byBlocks(c.first, dst, from, func(part []float64, from int) error { return c.near.Average(part, c.between, from) })
}

func (c *cascade) Spread(sum, p []float64, from int) error {
	clear(c.between)
	if err := byBlocks(c.first, p, from, func(part []float64, from int) error { return c.near.Spread(c.between, part, from) }); err != nil {
		return err
	}
	return byBlocks(c.second, c.between, 0, func(part []float64, from int) error { return c.far.Spread(sum, part, from) })
}
