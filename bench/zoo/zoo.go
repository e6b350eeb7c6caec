// Package zoo has channels of many kinds from the literature, at any size, to find
// the ones on which the solver is slow. It uses only what the first release exports, so that
// any version can be run on them.
package zoo

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Matrix is weights in compressed rows, with a power for each input that is between 0 and 1.
type Matrix struct {
	Cols   int
	Start  []int
	Index  []int32
	Values []float64
	Power  []float64
}

// Rows is the number of inputs.
func (m *Matrix) Rows() int { return len(m.Start) - 1 }

// Dense returns the weights row after row, or nil if most are zero.
func (m *Matrix) Dense() []float64 {
	if 2*len(m.Values) < m.Rows()*m.Cols {
		return nil
	}
	data := make([]float64, m.Rows()*m.Cols)
	for x := range m.Rows() {
		for k := m.Start[x]; k < m.Start[x+1]; k++ {
			data[x*m.Cols+int(m.Index[k])] += m.Values[k]
		}
	}
	return data
}

// A Species makes a channel of its kind with about that many inputs.
type Species struct {
	Name string
	Make func(inputs int) *Matrix
}

// build calls row for each input. The inputs lie on a line, and the middle one is the cheapest.
func build(rows, cols int, row func(x int, add func(y int, weight float64))) *Matrix {
	m := &Matrix{Cols: cols, Start: []int{0}}
	for x := range rows {
		row(x, func(y int, weight float64) {
			if weight > 0 {
				m.Index, m.Values = append(m.Index, int32(y)), append(m.Values, weight)
			}
		})
		m.Start = append(m.Start, len(m.Values))
		m.Power = append(m.Power, math.Pow(2*float64(x)/float64(rows-1)-1, 2))
	}
	return m
}

// table has an entry for every input and output.
func table(rows, cols int, weight func(x, y float64) float64) *Matrix {
	return build(rows, cols, func(x int, add func(int, float64)) {
		for y := range cols {
			add(y, weight(float64(x), float64(y)))
		}
	})
}

// sampled lists a density at the whole numbers from first to last.
func sampled(first, last int, density func(d float64) float64) (noise []float64) {
	for d := first; d <= last; d++ {
		noise = append(noise, density(float64(d)))
	}
	return noise
}

func gauss(d, sigma float64) float64 { return math.Exp(-d * d / (2 * sigma * sigma)) }

// bell is cut off at seven standard deviations.
func bell(sigma float64) []float64 {
	return sampled(-int(7*sigma), int(7*sigma), func(d float64) float64 { return gauss(d, sigma) })
}

func box(width int) []float64 { return slices.Repeat([]float64{1}, width) }

// additive adds the noise to the input, and sends the sum through place to one of cols outputs.
func additive(rows, cols int, noise []float64, place func(sum int) int) *Matrix {
	return build(rows, cols, func(x int, add func(int, float64)) {
		for d, weight := range noise {
			add(place(x+d), weight)
		}
	})
}

func line(rows int, noise []float64) *Matrix {
	return additive(rows, rows+len(noise)-1, noise, func(sum int) int { return sum })
}

func ring(rows int, noise []float64) *Matrix {
	return additive(rows, rows, noise, func(sum int) int { return sum % rows })
}

// product uses both channels side by side, and averages their powers.
func product(a, b *Matrix) *Matrix {
	n := b.Rows()
	m := build(a.Rows()*n, a.Cols*b.Cols, func(x int, add func(int, float64)) {
		for i := a.Start[x/n]; i < a.Start[x/n+1]; i++ {
			for k := b.Start[x%n]; k < b.Start[x%n+1]; k++ {
				add(int(a.Index[i])*b.Cols+int(b.Index[k]), a.Values[i]*b.Values[k])
			}
		}
	})
	for x := range m.Power {
		m.Power[x] = (a.Power[x/n] + b.Power[x%n]) / 2
	}
	return m
}

func square(a *Matrix) *Matrix { return product(a, a) }

// bitwise sends each bit of the input through a binary channel. The power is the share of ones.
func bitwise(bits int, binary [2][2]float64) *Matrix {
	one := table(2, 2, func(x, y float64) float64 { return binary[int(x)][int(y)] })
	m := one
	for range bits - 1 {
		m = product(m, one)
	}
	for x := range m.Power {
		m.Power[x] = float64(ones(x)) / float64(bits)
	}
	return m
}

// withColumn adds an output that each input reaches with the given share of its weight.
func withColumn(a *Matrix, share func(x int) float64) *Matrix {
	m := build(a.Rows(), a.Cols+1, func(x int, add func(int, float64)) {
		total := 0.0
		for k := a.Start[x]; k < a.Start[x+1]; k++ {
			add(int(a.Index[k]), a.Values[k])
			total += a.Values[k]
		}
		add(a.Cols, total*share(x)/(1-share(x)))
	})
	m.Power = a.Power
	return m
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func shuffled(a *Matrix) *Matrix {
	r := seeded()
	rows, cols := r.Perm(a.Rows()), r.Perm(a.Cols)
	m := build(a.Rows(), a.Cols, func(x int, add func(int, float64)) {
		for k := a.Start[rows[x]]; k < a.Start[rows[x]+1]; k++ {
			add(cols[a.Index[k]], a.Values[k])
		}
	})
	for x, from := range rows {
		m.Power[x] = a.Power[from]
	}
	return m
}

// counted has the counts of that many draws for each input.
func counted(rows, cols, draws int, draw func(r *rand.Rand, x int) int) *Matrix {
	r := seeded()
	return build(rows, cols, func(x int, add func(int, float64)) {
		for range draws {
			add(min(max(draw(r, x), 0), cols-1), 1)
		}
	})
}
