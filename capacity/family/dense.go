package family

import (
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/kernel"
)

func (a arguments) dense(ctx context.Context, m int, fill func(i int, row []float64)) (*capacity.Channel, error) {
	return a.ownRows(ctx, func(from, to int) (*capacity.Channel, error) {
		n := to - from
		if err := memory.Check("the channel", 8*float64(n)*float64(m)); err != nil {
			return nil, err
		}
		data := memory.Make[float64](n * m)
		for i := range n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			fill(from+i, data[i*m:][:m])
		}
		return capacity.NewDense(n, m, data, capacity.NormalizeRows, capacity.NoCopy)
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

func random(ctx context.Context, a arguments) (*capacity.Channel, error) {
	return a.dense(ctx, a.sizes[1], func(i int, row []float64) { exponentials(row, a.seed, i) })
}

func gaussian(ctx context.Context, a arguments) (*capacity.Channel, error) {
	n, peak := a.sizes[0], a.reals[0]
	return a.dense(ctx, a.sizes[1], func(i int, row []float64) { bell(row, lin(-peak, peak, n, i), peak+6) })
}

func poisson(ctx context.Context, a arguments) (*capacity.Channel, error) {
	var logFactorials []float64
	return a.dense(ctx, a.sizes[1], func(i int, row []float64) {
		logRate := math.Log(1 + lin(0, a.reals[0], a.sizes[0], i))
		for j := range row {
			if j == len(logFactorials) {
				logFactorial, _ := math.Lgamma(float64(j + 1))
				logFactorials = append(logFactorials, logFactorial)
			}
			row[j] = float64(j)*logRate - logFactorials[j]
		}
		exponentiate(row)
	})
}

func geometric(ctx context.Context, a arguments) (*capacity.Channel, error) {
	return a.dense(ctx, a.sizes[0], func(i int, row []float64) {
		for j := range row {
			row[j] = -a.reals[0] * math.Abs(float64(i-j))
		}
		exponentiate(row)
	})
}

func confusion(ctx context.Context, a arguments) (*capacity.Channel, error) {
	n := a.sizes[0]
	return a.dense(ctx, n, func(i int, row []float64) {
		exponentials(row, a.seed, i)
		kernel.Pow(row, row, 6)
		hit := lin(0.3, 0.95, n, i)
		kernel.Affine(row, row, (1-hit)/kernel.Sum(row), 0)
		row[i] += hit
	})
}

func faint(ctx context.Context, a arguments) (*capacity.Channel, error) {
	n, m := a.sizes[0], a.sizes[1]
	return a.dense(ctx, m, func(i int, row []float64) {
		bell(row, lin(0, 0.05, n, i), 4)
		for j := range row {
			row[j] *= 1 + 0.1*a.seed.at(int64(i)*int64(m)+int64(j))
		}
	})
}
