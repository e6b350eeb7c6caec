package channel_test

import (
	"context"
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/compact"
	"github.com/alphacap/alphacap/capacity/internal/channel/shards"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// ample is a budget that every channel here fits.
const ample = 1 << 30

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A matrix is a stored source with its true rows.
type matrix struct {
	stored.Source
	rows []exactRow
}

func asStored(m matrix) form {
	f := form{budget: ample, truth: plainTruth(m.rows, m.Cols)}
	f.kept = m.Excess != nil
	f.build = func(*testing.T, *ranks.Link, float64) channel.Channel { return &stored.Powered{Source: &m.Source} }
	return f
}

func dense(rules stored.Rules, w [][]float64) matrix {
	return matrix{must(stored.Dense(rules, len(w), len(w[0]), slices.Concat(w...), nil)), exactRows(w, !rules.Keep)}
}

func borrowed(rules stored.Rules, w [][]float64) matrix {
	return someRows(must(stored.Borrowed(rules, len(w), len(w[0]), slices.Concat(w...))), w)
}

func borrowed32(rules stored.Rules, w [][]float64) matrix {
	var data []float32
	for _, row := range w {
		for y, weight := range row {
			data, row[y] = append(data, float32(weight)), float64(float32(weight))
		}
	}
	return someRows(must(stored.Borrowed32(rules, len(w), len(w[0]), data)), w)
}

// someRows has only the first rows checked, of a source that must be large not to be copied.
func someRows(source stored.Source, w [][]float64) matrix {
	return matrix{source, exactRows(w[:5], true)}
}

func asCompact(m matrix) form {
	f := asStored(m)
	f.build = func(*testing.T, *ranks.Link, float64) channel.Channel {
		c := new(compact.Channel)
		c.Source = &m.Source
		return c
	}
	return f
}

func rowsOf(w [][]float64) func(int, []float64) error {
	return func(x int, row []float64) error {
		copy(row, w[x])
		return nil
	}
}

func computed(rules stored.Rules, w [][]float64) matrix {
	return matrix{must(stored.Computed(context.Background(), rules, len(w), len(w[0]), rowsOf(w))), exactRows(w, !rules.Keep)}
}

// sparse gives each weight in that many equal parts.
func sparse(rules stored.Rules, w [][]float64, parts int) (m matrix) {
	start := []int{0}
	var columns []int32
	var values []float64
	for _, row := range w {
		shares := make([]float64, len(row))
		for y, weight := range row {
			shares[y] = weight / float64(parts)
			for k := 0; k < parts && weight > 0; k++ {
				columns, values = append(columns, int32(y)), append(values, shares[y])
			}
		}
		exact := exactRows([][]float64{shares}, !rules.Keep)[0]
		if rules.Keep {
			exact = exact.mapped(func(share *big.Float) *big.Float { return bm.Mul(share, bm.New(float64(parts))) })
		}
		start, m.rows = append(start, len(values)), append(m.rows, exact)
	}
	m.Source = must(stored.Sparse(rules, len(w), len(w[0]), start, columns, values))
	return m
}

func selected(m matrix, list ...int32) matrix {
	some := matrix{Source: *must(m.Select(list))}
	for _, x := range list {
		some.rows = append(some.rows, m.rows[x])
	}
	return some
}

// windowed is the least channel whose rows in focus are sorted into windows. Only its first rows are checked.
var windowed = sync.OnceValue(func() form {
	const rows, checked, length, columns = 32, 5, 1 << 14, 1 << 16
	start, index := []int{0}, make([]int32, 0, rows*length)
	for x := range rows {
		for k := range length {
			index = append(index, int32(k*(columns/length)+x%2))
		}
		start = append(start, len(index))
	}
	m := matrix{Source: must(stored.Sparse(rescaled, rows, columns, start, index, slices.Repeat([]float64{1}, len(index))))}
	value := bm.New(1.0 / length)
	for x := range checked {
		var row exactRow
		for _, y := range index[start[x]:start[x+1]] {
			row = append(row, entry{y, value, 1.0 / length})
		}
		m.rows = append(m.rows, row)
	}
	f := asStored(m)
	build := f.build
	f.build = func(t *testing.T, link *ranks.Link, alpha float64) channel.Channel {
		if alpha != 2 {
			return nil // the copy is the same at every order, and this form is by far the largest
		}
		return build(t, link, alpha)
	}
	return f
})

// joined deals n rows to the ranks in turn, from the last rank down, and has each build its own.
func joined(link *ranks.Link, n, columns int, own func(inputs []int) channel.Channel) channel.Channel {
	var owners []int32
	var inputs []int
	for x := range n {
		owners = append(owners, int32(link.Size()-1-x%link.Size()))
		if int(owners[x]) == link.Rank() {
			inputs = append(inputs, x)
		}
	}
	var part channel.Channel
	if inputs != nil {
		part = own(inputs)
	}
	return must(shards.Join(link, part, owners, columns))
}

func sharded(size int, rules stored.Rules, w [][]float64) form {
	f := asStored(sparse(rules, w, 1))
	f.ranks = size
	f.build = func(_ *testing.T, link *ranks.Link, _ float64) channel.Channel {
		return joined(link, len(w), len(w[0]), func(inputs []int) channel.Channel {
			var mine [][]float64
			for _, x := range inputs {
				mine = append(mine, w[x])
			}
			m := sparse(rules, mine, 1)
			return &stored.Powered{Source: &m.Source}
		})
	}
	return f
}
