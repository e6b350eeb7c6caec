package family

import (
	"context"
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/kernel"
)

// sparse has k entries in each row.
func (a arguments) sparse(ctx context.Context, m, k int, fill func(i int, columns []int32, values []float64)) (*capacity.Channel, error) {
	return a.ownRows(ctx, func(from, to int) (*capacity.Channel, error) {
		n := to - from
		if err := memory.Check("the channel", (12*float64(k)+16)*float64(n)+8*float64(m)); err != nil {
			return nil, err
		}
		start, columns, values := make([]int, n+1), memory.Make[int32](n*k), memory.Make[float64](n*k)
		for i := range n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			start[i+1] = start[i] + k
			fill(from+i, columns[start[i]:][:k], values[start[i]:][:k])
		}
		return capacity.NewSparse(n, m, start, columns, values, capacity.NormalizeRows, capacity.NoCopy)
	})
}

func scatter(ctx context.Context, a arguments) (*capacity.Channel, error) {
	m, k := a.sizes[1], a.sizes[2]
	return a.sparse(ctx, m, k, func(i int, columns []int32, values []float64) {
		for t := range k {
			b := 2 * (int64(i)*int64(k) + int64(t))
			columns[t], values[t] = int32(float64(m)*a.seed.at(b)), a.seed.at(b+1)
		}
		kernel.Log(values, values)
		kernel.Affine(values, values, -1, 0)
	})
}

func band(ctx context.Context, a arguments) (*capacity.Channel, error) {
	n, m, k := a.sizes[0], a.sizes[1], a.sizes[2]
	if k > m {
		return nil, fmt.Errorf("%w: a band of %d does not fit in %d columns", ErrSpec, k, m)
	}
	var shape []float64
	return a.sparse(ctx, m, k, func(i int, columns []int32, values []float64) {
		first := int64(i) * int64(m-k) / int64(max(n-1, 1))
		for t := range k {
			if t == len(shape) {
				d := (float64(t) - float64(k-1)/2) / (float64(k) / 8)
				shape = append(shape, math.Exp(-d*d/2))
			}
			columns[t], values[t] = int32(first)+int32(t), shape[t]*(0.5+a.seed.at(int64(i)*int64(k)+int64(t)))
		}
	})
}
