package margin

import "testing"

func TestFind(t *testing.T) {
	for name, c := range map[string]struct {
		values                       [][]float64
		rowNamed, colNamed, row, col bool
	}{
		"exact sums both ways":  {values: [][]float64{{1, 3, 4}, {5, 2, 7}, {6, 5, 11}}, row: true, col: true},
		"one sum may be chance": {values: [][]float64{{1, 3, 4}, {5, 2, 7}, {9, 5, 14}}},
		"large sums are not":    {values: [][]float64{{11, 3, 14}, {5, 22, 27}, {9, 8, 17}}, col: true},
		"one name serves both":  {values: [][]float64{{1, 3, 4}, {5, 2, 7}, {6, 5.05, 11}}, colNamed: true, row: true, col: true},
		"mean":                  {values: [][]float64{{1, 3}, {5, 9}, {3, 6}}, rowNamed: true, row: true},
		"weighted mean":         {values: [][]float64{{10, 90}, {50, 50}, {20, 80}}, rowNamed: true, row: true},
		"merely between":        {values: [][]float64{{10, 90}, {50, 20}, {20, 80}}, rowNamed: true},
		"one other row":         {values: [][]float64{{1, 3}, {1, 3}}, rowNamed: true},
	} {
		at := func(row, col int) float64 { return c.values[row][col] }
		row, col := Find(Table{len(c.values), len(c.values[0]), at, c.rowNamed, c.colNamed})
		if row != c.row || col != c.col {
			t.Errorf("%s: margin row %t, margin column %t", name, row, col)
		}
	}
}
