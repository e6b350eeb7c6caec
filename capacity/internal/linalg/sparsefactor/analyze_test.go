package sparsefactor

import (
	"math"
	"testing"
)

func analyze(t *testing.T, a matrix) Cost {
	t.Helper()
	a.Values = nil // the pattern must do
	cost, ok := new(Factor).Analyze(newTeam(1), a.Sparse, a.cols, unlimited)
	if !ok {
		t.Fatal("Analyze failed")
	}
	return cost
}

// bandCost is for a band of that half-width, counted in tiles.
func bandCost(rows, width float64) float64 {
	panels, beside := rows/height, math.Ceil(width/height)
	return triangleCost(panels, panels*(beside+1), panels*beside*(beside+1)/2, 0).Factorize
}

func TestTheStructureIsFoundInAnyOrder(t *testing.T) {
	for name, c := range map[string]struct {
		a    matrix
		most float64
	}{
		"band":          {line(6000, 57), 1.05 * bandCost(6000, 56)},
		"shallow band":  {band(9000, 3000, 30), 1.2 * bandCost(9000, 90)},
		"ring":          {grid(20, true, 6000), 1.1 * bandCost(6000, 88)},
		"strip":         {grid(3, false, 400, 15), 1.5 * bandCost(6000, 90)},
		"wide stencil":  {grid(5, false, 60, 60), 0.8 * bandCost(3600, 600)},
		"plane":         {grid(1.5, false, 150, 150), 0.45 * bandCost(22500, 302)},
		"torus":         {grid(1.5, true, 100, 100), 0.5 * bandCost(10000, 404)},
		"solid":         {grid(1, false, 20, 20, 20), 0.6 * bandCost(8000, 800)},
		"binary tree":   {tree(20000, func(i int) int { return (i - 1) / 2 }), bandCost(20000, 40)},
		"random tree":   {tree(20000, seeded().IntN), bandCost(20000, 80)}, // cuts stop paying at fronts of about this size,
		"dense rows":    {line(6000, 57).withDenseRows(5), 1.05 * bandCost(6016, 64)},
		"dense columns": {line(6000, 57).withDenseColumns(2), 1.4 * bandCost(6000, 56)},
		"two kinds":     {blockDiagonal(line(30000, 57), grid(1.5, false, 150, 150)), 1.05*bandCost(30000, 56) + 0.45*bandCost(22500, 302)},
	} {
		for order, a := range map[string]matrix{"given": c.a, "shuffled": c.a.shuffled()} {
			if cost := analyze(t, a); cost.Factorize > c.most {
				t.Errorf("%s, %s: a factorisation costs %.3g, want at most %.3g", name, order, cost.Factorize, c.most)
			}
		}
	}
}

func TestEachLimitHolds(t *testing.T) {
	for name, a := range map[string]matrix{"band": line(900, 30), "plane": grid(2, false, 40, 40).shuffled(), "scattered": scattered(2000, 500, 8)} {
		cost := analyze(t, a)
		if _, ok := new(Factor).Analyze(newTeam(1), a.Sparse, a.cols, Cost{2 * cost.SetWeights, 2 * cost.Factorize, 2 * cost.Solve, 2 * cost.Bytes}); !ok {
			t.Errorf("%s is refused at twice its cost", name)
		}
		for field := range 4 {
			limit := unlimited
			*[]*float64{&limit.SetWeights, &limit.Factorize, &limit.Solve, &limit.Bytes}[field] = 1e3
			if got, ok := new(Factor).Analyze(newTeam(1), a.Sparse, a.cols, limit); ok {
				t.Errorf("%s is accepted at %+v under %+v", name, got, limit)
			}
		}
	}
}

func TestScatteredRowsAreRefusedWithoutAnOrder(t *testing.T) {
	var f Factor
	a := scattered(50000, 20000, 8)
	_, ok := f.Analyze(newTeam(1), a.Sparse, a.cols, Cost{1e9, 1e9, 1e9, 1e9})
	if ordered := len(f.analysis.banded) + len(f.analysis.dissected); ok || ordered > 0 {
		t.Errorf("accepted: %v, after ordering %d rows", ok, ordered)
	}
}
