package family

import (
	"context"
	"math"
	"sync"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/kernel"
)

// A dense recipe has a function that writes row i, and may be called concurrently.
type dense struct {
	n, m int
	fill func(i int, row []float64)
}

func (a arguments) dense(m int, fill func(i int, row []float64)) (recipe, error) {
	return dense{a.sizes[0], m, fill}, nil
}

func (d dense) weights() (verify.Matrix, error) {
	return verify.Computed(d.n, d.m, func(i int, row []float64) error {
		d.fill(i, row)
		return nil
	}), nil
}

func (d dense) channel(ctx context.Context, cluster capacity.Cluster) (*capacity.Channel, error) {
	return ownRows(ctx, cluster, d.n, func(from, to int) (*capacity.Channel, error) {
		n, m := to-from, d.m
		if err := memory.Check("the channel", 8*float64(n)*float64(m)); err != nil {
			return nil, err
		}
		data := memory.Make[float64](n * m)
		for i := range n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			d.fill(from+i, data[i*m:][:m])
		}
		return capacity.NewDense(n, m, data, capacity.NormalizeRows, capacity.NoCopy)
	})
}

// tabulate waits for the first row, so that a size that is refused allocates nothing.
func tabulate(n int, f func(int) float64) func() []float64 {
	return sync.OnceValue(func() []float64 {
		table := make([]float64, n)
		for i := range table {
			table[i] = f(i)
		}
		return table
	})
}

// exponentials writes row i of the random family.
func exponentials(row []float64, seed stream, i int) {
	for j := range row {
		row[j] = seed.at(int64(i)*int64(len(row)) + int64(j))
	}
	kernel.Log(row, row)
	kernel.Affine(row, row, -1, 0)
}

// exponentiate turns logarithms into weights, of which the greatest is 1.
func exponentiate(row []float64) {
	_, top := kernel.Range(row)
	kernel.Affine(row, row, 1, -top)
	kernel.Exp(row, row)
}

// bell writes a unit Gaussian around centre, sampled from −reach to reach.
func bell(row []float64, centre, reach float64) {
	for j := range row {
		d := lin(-reach, reach, len(row), j) - centre
		row[j] = -d * d / 2
	}
	exponentiate(row)
}

func random(a arguments) (recipe, error) {
	return a.dense(a.sizes[1], func(i int, row []float64) { exponentials(row, a.seed, i) })
}

func gaussian(a arguments) (recipe, error) {
	n, peak := a.sizes[0], a.reals[0]
	return a.dense(a.sizes[1], func(i int, row []float64) { bell(row, lin(-peak, peak, n, i), peak+6) })
}

func poisson(a arguments) (recipe, error) {
	logFactorials := tabulate(a.sizes[1], func(j int) float64 {
		logFactorial, _ := math.Lgamma(float64(j + 1))
		return logFactorial
	})
	return a.dense(a.sizes[1], func(i int, row []float64) {
		logRate := math.Log(1 + lin(0, a.reals[0], a.sizes[0], i))
		for j, logFactorial := range logFactorials() {
			row[j] = float64(j)*logRate - logFactorial
		}
		exponentiate(row)
	})
}

func geometric(a arguments) (recipe, error) {
	return a.dense(a.sizes[0], func(i int, row []float64) {
		for j := range row {
			row[j] = -a.reals[0] * math.Abs(float64(i-j))
		}
		exponentiate(row)
	})
}

func confusion(a arguments) (recipe, error) {
	n := a.sizes[0]
	return a.dense(n, func(i int, row []float64) {
		exponentials(row, a.seed, i)
		kernel.Pow(row, row, 6)
		hit := lin(0.3, 0.95, n, i)
		kernel.Affine(row, row, (1-hit)/kernel.Sum(row), 0)
		row[i] += hit
	})
}

func faint(a arguments) (recipe, error) {
	n, m := a.sizes[0], a.sizes[1]
	return a.dense(m, func(i int, row []float64) {
		bell(row, lin(0, 0.05, n, i), 4)
		for j := range row {
			row[j] *= 1 + 0.1*a.seed.at(int64(i)*int64(m)+int64(j))
		}
	})
}
