package family

import (
	"context"
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/kernel"
)

// A sparse recipe has a function that writes the k entries of row i, and may be called concurrently.
type sparse struct {
	n, m, k int
	fill    func(i int, columns []int32, values []float64)
}

func (a arguments) sparse(m, k int, fill func(i int, columns []int32, values []float64)) (recipe, error) {
	return sparse{a.sizes[0], m, k, fill}, nil
}

func (s sparse) weights() (verify.Matrix, error) {
	return verify.ComputedSparse(s.n, s.m, func(i int, add func(int, float64)) error {
		columns, values := make([]int32, s.k), make([]float64, s.k)
		s.fill(i, columns, values)
		for t, value := range values {
			add(int(columns[t]), value)
		}
		return nil
	}), memory.Check("a row", 12*float64(s.k))
}

func (s sparse) channel(ctx context.Context, cluster capacity.Cluster) (*capacity.Channel, error) {
	return ownRows(ctx, cluster, s.n, func(from, to int) (*capacity.Channel, error) {
		n, m, k := to-from, s.m, s.k
		if err := memory.Check("the channel", (12*float64(k)+16)*float64(n)+8*float64(m)); err != nil {
			return nil, err
		}
		start, columns, values := make([]int, n+1), memory.Make[int32](n*k), memory.Make[float64](n*k)
		for i := range n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			start[i+1] = start[i] + k
			s.fill(from+i, columns[start[i]:][:k], values[start[i]:][:k])
		}
		return capacity.NewSparse(n, m, start, columns, values, capacity.NormalizeRows, capacity.NoCopy)
	})
}

func scatter(a arguments) (recipe, error) {
	m, k := a.sizes[1], a.sizes[2]
	return a.sparse(m, k, func(i int, columns []int32, values []float64) {
		for t := range k {
			b := 2 * (int64(i)*int64(k) + int64(t))
			columns[t], values[t] = int32(float64(m)*a.seed.at(b)), a.seed.at(b+1)
		}
		kernel.Log(values, values)
		kernel.Affine(values, values, -1, 0)
	})
}

func band(a arguments) (recipe, error) {
	n, m, k := a.sizes[0], a.sizes[1], a.sizes[2]
	if k > m {
		return nil, fmt.Errorf("%w: a band of %d does not fit in %d columns", ErrSpec, k, m)
	}
	shape := tabulate(k, func(t int) float64 {
		d := (float64(t) - float64(k-1)/2) / (float64(k) / 8)
		return math.Exp(-d * d / 2)
	})
	return a.sparse(m, k, func(i int, columns []int32, values []float64) {
		first := int64(i) * int64(m-k) / int64(max(n-1, 1))
		for t, height := range shape() {
			columns[t], values[t] = int32(first)+int32(t), height*(0.5+a.seed.at(int64(i)*int64(k)+int64(t)))
		}
	})
}
