package confidence

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A table has the counts of each input that are not 0.
type table struct {
	rows []row
	cols int
}

type row struct {
	cells []cell
	total float64
}

type cell struct {
	output int
	count  float64
}

func (r *row) add(output int, count float64) {
	if count > 0 {
		r.cells, r.total = append(r.cells, cell{output, count}), r.total+count
	}
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// countsOf multiplies each row by its number of samples.
func countsOf(ctx context.Context, empirical *capacity.Channel, samples []float64) (*table, error) {
	const (
		// Dividing by a row's sum and multiplying again changes a count by less than this share.
		rounding = 1e-14
		// A cell stands in the table, in a split of it, and in a channel.
		bytesPerCell = 80
	)
	if empirical == nil {
		return nil, fmt.Errorf("%w: the channel is nil", capacity.ErrArgument)
	}
	rows, cols := empirical.Dims()
	if len(samples) != rows || !(sum(samples) < 1<<53) {
		return nil, fmt.Errorf("%w: each of the %d inputs needs its number of samples, with a sum below 2^53", capacity.ErrArgument, rows)
	}
	t, shares := &table{make([]row, rows), cols}, make([]float64, cols)
	cells, checked := 0, 0
	for x := range t.rows {
		if err := cmp.Or(ctx.Err(), empirical.Row(shares, x)); err != nil {
			return nil, err
		}
		for y, share := range shares {
			count := share * samples[x]
			if samples[x] < 1 || math.Abs(count-math.Round(count)) > rounding*count {
				return nil, fmt.Errorf("%w: row %d, column %d has %v of %v samples, but counts must be whole", capacity.ErrArgument, x, y, count, samples[x])
			}
			t.rows[x].add(y, math.Round(count))
		}
		cells += len(t.rows[x].cells)
		if cells > 2*checked {
			checked = cells
			if err := memory.Check("the table of counts", 2*bytesPerCell*float64(cells)); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

// output is the distribution that an input distribution gives.
func (t *table) output(input []float64) []float64 {
	q := make([]float64, t.cols)
	for x, r := range t.rows {
		for _, c := range r.cells {
			q[c.output] += input[x] * c.count / r.total
		}
	}
	return q
}

// information is the mutual information of an input distribution, whose output is q.
func (t *table) information(input, q []float64) (total float64) {
	for x, r := range t.rows {
		divergence, _ := r.moments(func(c cell) float64 { return math.Log(c.count / r.total / q[c.output]) })
		total += input[x] * divergence
	}
	return total
}

// bestInput achieves the table's capacity, near enough: any input gives a valid interval.
func (t *table) bestInput(ctx context.Context, options *Options) ([]float64, error) {
	const (
		// An estimate from n samples is uncertain by more than 1/n.
		shareOfNoise  = 0.1
		maxIterations = 2000
	)
	builder, samples := capacity.NewBuilder(len(t.rows), t.cols), 0.0
	for x, r := range t.rows {
		samples += r.total
		for _, c := range r.cells {
			builder.Add(x, c.output, c.count)
		}
	}
	ch, err := builder.Channel(capacity.NormalizeRows)
	if err != nil {
		return nil, err
	}
	result, err := capacity.Compute(ctx, ch, 1, &capacity.Options{
		Tolerance: max(shareOfNoise/samples, capacity.DefaultTolerance), MaxIterations: maxIterations,
		Workers: options.Workers, MemoryBudget: options.MemoryBudget,
	})
	if result == nil {
		return nil, err
	}
	return result.Input, ctx.Err()
}

// split sends each sample to the first table with a probability, and otherwise
// to the second. Given their sizes the two are independent. An input stays only
// if one of its samples can be left out of the first, and it has one in the second.
func (t *table) split(random *rand.Rand, share float64) (first, second *table) {
	first, second = &table{cols: t.cols}, &table{cols: t.cols}
	for _, r := range t.rows {
		var a, b row
		for _, c := range r.cells {
			taken := binomial(random, c.count, share)
			a.add(c.output, taken)
			b.add(c.output, c.count-taken)
		}
		if a.total >= 2 && b.total >= 1 {
			first.rows, second.rows = append(first.rows, a), append(second.rows, b)
		}
	}
	return first, second
}

func binomial(random *rand.Rand, n, p float64) float64 {
	// Beyond this the exact method's logarithms lose more than the normal limit does.
	const huge = 1e10
	if n > huge {
		return math.Round(n*p + math.Sqrt(n*p*(1-p))*random.NormFloat64())
	}
	return distuv.Binomial{N: n, P: p, Src: random}.Rand()
}

// moments returns the mean and the variance of a score over the samples of a row.
func (r row) moments(score func(cell) float64) (mean, variance float64) {
	squares := 0.0
	for _, c := range r.cells {
		value := score(c)
		mean += c.count / r.total * value
		squares += c.count / r.total * value * value
	}
	return mean, max(squares-mean*mean, 0)
}

func normalize(weights []float64) []float64 {
	total := sum(weights)
	for i := range weights {
		weights[i] /= total
	}
	return weights
}
