package columns

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

const maxGroups = 100_000

// Groups numbers the values of the column of --by as they first appear.
type Groups struct {
	Names []string
	index map[string]int // by spelling and by key
}

// Index returns the number of a cell's group, which may be new.
func (g *Groups) Index(cell []byte) (int, error) {
	if i, ok := g.index[string(cell)]; ok {
		return i, nil
	}
	if g.index == nil {
		g.index = map[string]int{}
	}
	key := Key(string(cell))
	i, ok := g.index[key]
	if !ok {
		if len(g.Names) == maxGroups {
			return 0, fmt.Errorf("the number of groups for --by is %w: the limit is %d", memory.ErrTooLarge, maxGroups)
		}
		i, g.Names = len(g.Names), append(g.Names, table.Label(string(cell)))
	}
	g.index[key], g.index[string(cell)] = i, i
	return i, nil
}

// Order lists the groups: numbers in rising order, and text as it came.
func (g *Groups) Order() (order []int) {
	values, numeric := make([]float64, len(g.Names)), true
	for i, name := range g.Names {
		value, ok := number.Value(name)
		values[i], numeric, order = value, numeric && ok, append(order, i)
	}
	if numeric {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	}
	return order
}
