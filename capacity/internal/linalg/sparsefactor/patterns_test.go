package sparsefactor

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/alphacap/alphacap/kernel"
)

type matrix struct {
	kernel.Sparse
	cols int
}

type entry struct {
	column int
	value  float64
}

func (m matrix) rows() int { return len(m.Start) - 1 }

func (m matrix) row(i int) (row []entry) {
	for at := m.Start[i]; at < m.Start[i+1]; at++ {
		row = append(row, entry{int(m.Index[at]), m.Values[at]})
	}
	return row
}

func build(rows, cols int, row func(i int) []entry) matrix {
	m := matrix{kernel.Sparse{Start: []int{0}}, cols}
	for i := range rows {
		entries := row(i)
		slices.SortFunc(entries, func(a, b entry) int { return a.column - b.column })
		for _, e := range slices.CompactFunc(entries, func(a, b entry) bool { return a.column == b.column }) {
			m.Index, m.Values = append(m.Index, int32(e.column)), append(m.Values, e.value)
		}
		m.Start = append(m.Start, len(m.Index))
	}
	return m
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// bell falls to e⁻²⁴ at the rim.
func bell(squaredDistance, squaredRadius float64) float64 {
	return math.Exp(-24 * squaredDistance / max(squaredRadius, 4))
}

// band spreads rows of width neighbours evenly over the columns.
func band(rows, cols, width int) matrix {
	radius := float64(width-1) / 2
	return build(rows, cols, func(i int) (row []entry) {
		first := int(int64(i) * int64(cols-width) / int64(max(rows-1, 1)))
		for k := range width {
			row = append(row, entry{first + k, bell((float64(k)-radius)*(float64(k)-radius), radius*radius)})
		}
		return row
	})
}

func line(rows, width int) matrix { return band(rows, rows+width-1, width) }

// grid has a round stencil. Its columns wrap round, or reach beyond the rows.
func grid(radius float64, wrap bool, sides ...int) matrix {
	reach, margin := int(radius), 2*int(radius)
	if wrap {
		margin = 0
	}
	rows, cols := 1, 1
	for _, side := range sides {
		rows, cols = rows*side, cols*(side+margin)
	}
	return build(rows, cols, func(i int) (row []entry) {
		var visit func(axis, rest, column, stride int, squared float64)
		visit = func(axis, rest, column, stride int, squared float64) {
			if squared > radius*radius {
				return
			}
			if axis == len(sides) {
				row = append(row, entry{column, bell(squared, radius*radius)})
				return
			}
			side := sides[axis]
			for step := -reach; step <= reach; step++ {
				at := (rest%side + step + reach) % (side + margin)
				visit(axis+1, rest/side, column+at*stride, stride*(side+margin), squared+float64(step*step))
			}
		}
		visit(0, i, 0, 1, 0)
		return row
	})
}

// tree gives each row a column of its own, and that of its parent.
func tree(rows int, parent func(i int) int) matrix {
	return build(rows, rows, func(i int) []entry {
		if i == 0 {
			return []entry{{0, 1}}
		}
		return []entry{{i, 1}, {parent(i), 0.5}}
	})
}

func scattered(rows, cols, length int) matrix {
	random := seeded()
	return build(rows, cols, func(int) (row []entry) {
		for range length {
			row = append(row, entry{random.IntN(cols), random.Float64()})
		}
		return row
	})
}

// kronecker is a Kronecker power of [[1, 0], [0.3, 0.7]].
func kronecker(power int) matrix {
	return build(1<<power, 1<<power, func(i int) (row []entry) {
		for y := range i + 1 {
			if y&^i == 0 {
				kept, lost := bits.OnesCount(uint(y)), bits.OnesCount(uint(i&^y))
				row = append(row, entry{y, math.Pow(0.7, float64(kept)) * math.Pow(0.3, float64(lost))})
			}
		}
		return row
	})
}

func blockDiagonal(blocks ...matrix) matrix {
	m := matrix{kernel.Sparse{Start: []int{0}}, 0}
	for _, b := range blocks {
		for _, end := range b.Start[1:] {
			m.Start = append(m.Start, len(m.Index)+end)
		}
		for _, y := range b.Index {
			m.Index = append(m.Index, y+int32(m.cols))
		}
		m.Values, m.cols = append(m.Values, b.Values...), m.cols+b.cols
	}
	return m
}

func empty(rows, cols int) matrix { return build(rows, cols, func(int) []entry { return nil }) }

func (m matrix) withDenseColumns(count int) matrix {
	random := seeded()
	return build(m.rows(), m.cols+count, func(i int) []entry {
		row := m.row(i)
		for q := range count {
			row = append(row, entry{m.cols + q, 0.1 + random.Float64()})
		}
		return row
	})
}

func (m matrix) withDenseRows(count int) matrix {
	return m.transposed().withDenseColumns(count).transposed()
}

func (m matrix) transposed() matrix {
	t := matrix{kernel.Sparse{Start: make([]int, m.cols+1), Index: make([]int32, len(m.Index)), Values: make([]float64, len(m.Index))}, m.rows()}
	for _, y := range m.Index {
		t.Start[y+1]++
	}
	for y := range m.cols {
		t.Start[y+1] += t.Start[y]
	}
	next := slices.Clone(t.Start)
	for i := range m.rows() {
		for at := m.Start[i]; at < m.Start[i+1]; at++ {
			y := m.Index[at]
			t.Index[next[y]], t.Values[next[y]] = int32(i), m.Values[at]
			next[y]++
		}
	}
	return t
}

func (m matrix) shuffled() matrix {
	random := seeded()
	rows, columns := random.Perm(m.rows()), random.Perm(m.cols)
	return build(m.rows(), m.cols, func(i int) []entry {
		row := m.row(rows[i])
		for k := range row {
			row[k].column = columns[row[k].column]
		}
		return row
	})
}
