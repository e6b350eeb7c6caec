package operator

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// ErrMismatch marks products that disagree with the rows.
var ErrMismatch = errors.New("bad operator")

// Beside the first and the last, this many blocks are checked, and this many rows of each.
const spottedBlocks, spottedRows = 2, 14

// spots returns the first and last of n numbers, and some others.
func spots(random *rand.Rand, n, others int) []int {
	list := []int{0, n - 1}
	for range others {
		list = append(list, random.IntN(n))
	}
	slices.Sort(list)
	return slices.Compact(list)
}

type spotCheck struct {
	ctx      context.Context
	source   *Source
	random   *rand.Rand
	reader   Reader
	operator *Operator
}

// SpotCheck reads some rows, and holds the products at α = 1, if there are any, against them.
func SpotCheck(ctx context.Context, source *Source) error {
	const inputVectors, outputVectors = 2, 5
	if err := memory.Check("checking the operator", 8*(inputVectors*float64(source.Block)+outputVectors*float64(source.Outputs))); err != nil {
		return err
	}
	c := &spotCheck{ctx, source, rand.New(rand.NewPCG(1, 2)), source.NewReader(), source.Operator(Power{Alpha: 1})}
	for _, block := range spots(c.random, source.Blocks(), spottedBlocks) {
		if err := c.checkBlock(source.Span(block)); err != nil {
			return err
		}
	}
	return nil
}

func (c *spotCheck) vector(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = 0.5 + c.random.Float64()
	}
	return v
}

// differ allows for the error of the products, and of a sum of that many terms.
func (c *spotCheck) differ(got, want float64, terms int) bool {
	const underflow = 1e-300
	return !(math.Abs(got-want) <= (2*c.operator.Depth+channel.SumDepth(terms))*0x1p-53*want+underflow)
}

func (c *spotCheck) checkBlock(from, to int) error {
	x, wantSum := c.vector(c.source.Outputs), make([]float64, c.source.Outputs)
	weights, wantDots := make([]float64, to-from), map[int]float64{}
	byRows, picked := &byRows{reader: c.reader}, spots(c.random, to-from, spottedRows)
	for _, i := range picked {
		var dot [1]float64
		weights[i] = 0.5 + c.random.Float64()
		if err := errors.Join(byRows.Average(dot[:], x, from+i), c.ctx.Err()); err != nil {
			return err
		}
		if err := byRows.Spread(wantSum, weights[i:i+1], from+i); err != nil {
			return err
		}
		wantDots[i] = dot[0]
	}
	if c.operator == nil {
		return nil
	}
	// What is in dst must not matter, and what is in sum must stay.
	products, dots, sum := c.operator.NewProducts(), c.vector(to-from), slices.Clone(wantSum)
	if err := errors.Join(products.Average(dots, x, from), products.Spread(sum, weights, from)); err != nil {
		return err
	}
	for _, i := range picked {
		if c.differ(dots[i], wantDots[i], len(x)) {
			return fmt.Errorf("%w: Average gives %v for row %d, whose entries give %v", ErrMismatch, dots[i], from+i, wantDots[i])
		}
	}
	for y, want := range wantSum {
		if c.differ(sum[y], 2*want, len(picked)) {
			return fmt.Errorf("%w: Spread, on the block from row %d, leaves %v in column %d, where the rows leave %v", ErrMismatch, from, sum[y], y, 2*want)
		}
	}
	return c.checkWholeBlock(products, x, dots, from)
}

// checkWholeBlock takes the averages of x. It uses what holds for rows that have not been read.
func (c *spotCheck) checkWholeBlock(products Products, x, dots []float64, from int) error {
	weights, sum := c.vector(len(dots)), make([]float64, len(x))
	if err := products.Spread(sum, weights, from); err != nil {
		return err
	}
	if got, want := kernel.Dot(sum, x), kernel.Dot(weights, dots); c.differ(got, want, 2*max(len(x), len(dots))) {
		return fmt.Errorf("%w: on the block from row %d, Spread is not the transpose of Average: they give %v and %v", ErrMismatch, from, got, want)
	}
	memory.Fill(x, 1)
	if err := products.Average(dots, x, from); err != nil {
		return err
	}
	if i := slices.IndexFunc(dots, func(sum float64) bool { return c.differ(sum, 1, 1) }); i >= 0 {
		return fmt.Errorf("%w: by Average, row %d sums to %v", ErrMismatch, from+i, dots[i])
	}
	return nil
}
