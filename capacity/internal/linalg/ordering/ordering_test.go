package ordering

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// shuffledGraph hides the order of a pattern. Row r of the graph is row origin[r] of the pattern.
func shuffledGraph(rows, cols int, columnsOf func(i int) []int) (g *Graph, origin []int) {
	random := rand.New(rand.NewPCG(3, 4))
	origin, renamed := random.Perm(rows), random.Perm(cols)
	a, members := kernel.Sparse{Start: []int{0}}, make([]int32, rows)
	for r, i := range origin {
		var row []int32
		for _, y := range columnsOf(i) {
			row = append(row, int32(renamed[y]))
		}
		slices.Sort(row)
		a.Index = append(a.Index, slices.Compact(row)...)
		a.Start, members[r] = append(a.Start, len(a.Index)), int32(r)
	}
	g, workers := new(Graph), new(team.Team)
	workers.Reset(context.Background(), 1)
	g.Reset(workers, a, cols, members)
	return g, origin
}

// plane has a stencil of two by two, so that one line of rows separates it.
func plane(side int) (*Graph, []int) {
	return shuffledGraph(side*side, (side+1)*(side+1), func(i int) []int {
		peripheral := i + i/side
		return []int{peripheral, peripheral + 1, peripheral + side + 1, peripheral + side + 2}
	})
}

func requireEveryRowOnce(t *testing.T, order []int32, ok bool, rows int) {
	t.Helper()
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(order)), func(r int32) bool { return r == Gap })
	if !ok || len(sorted) != rows || len(slices.Compact(sorted)) != rows {
		t.Fatalf("succeeded: %v, with %d places for %d rows", ok, len(sorted), rows)
	}
}

func TestCuthillMcKeeRecoversABandExactly(t *testing.T) {
	const rows, width = 1000, 57
	g, origin := shuffledGraph(rows, rows+width, func(i int) (columns []int) {
		for k := range width {
			columns = append(columns, i+k)
		}
		return columns
	})
	order, ok := g.CuthillMcKee(nil)
	requireEveryRowOnce(t, order, ok, rows)
	for at := 1; at < rows; at++ {
		if step := origin[order[at]] - origin[order[at-1]]; step*step != 1 {
			t.Fatalf("place %d is %d rows from the one before", at, step)
		}
	}
}

func TestDissectionNearsTheKnownCountOnAPlane(t *testing.T) {
	const side = 127
	// Straight cuts take about 10·side³ multiplications and as many additions, for a factor
	// of 31/4·side²·log₂(side) entries. A band takes four times as long.
	straight := 20*side*side*side + entryFlops*31/4*side*side*math.Log2(side)
	g, _ := plane(side)
	order, ok := g.Dissect(nil, 1.25*straight)
	requireEveryRowOnce(t, order, ok, side*side)
	if _, ok := g.Dissect(nil, straight/4); ok {
		t.Error("an impossible limit was met")
	}
}

func TestLoneAndEmptyRowsAreOrdered(t *testing.T) {
	g, _ := shuffledGraph(300, 100, func(i int) []int { return []int{i / 3}[:min(i%5, 1)] })
	order, ok := g.CuthillMcKee(nil)
	requireEveryRowOnce(t, order, ok, 300)
	order, ok = g.Dissect(order, math.Inf(1))
	requireEveryRowOnce(t, order, ok, 300)
}

func TestOnlyRandomPatternsFillIn(t *testing.T) {
	const rows, separator = 40000, 200
	random := rand.New(rand.NewPCG(5, 6))
	scattered, _ := shuffledGraph(rows, rows/4, func(int) []int {
		return []int{random.IntN(rows / 4), random.IntN(rows / 4), random.IntN(rows / 4), random.IntN(rows / 4)}
	})
	// A tree spreads as fast, yet one row cuts it.
	tree, _ := shuffledGraph(rows, rows, func(i int) []int { return []int{i, i / 16} })
	grid, _ := plane(separator)
	got := []bool{scattered.FillsIn(separator), tree.FillsIn(separator), grid.FillsIn(separator)}
	if !slices.Equal(got, []bool{true, false, false}) {
		t.Errorf("scattered rows, a tree and a plane are tangled: %v", got)
	}
}
