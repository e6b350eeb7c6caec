package summary

import "testing"

func tableOf(values [][]float64, lastRow, lastCol string) Table {
	named := func(last int, name string) func(int) string {
		return func(i int) string { return map[int]string{last: name}[i] }
	}
	at := func(row, col int) float64 { return values[row][col] }
	return Table{len(values), len(values[0]), at, named(len(values)-1, lastRow), named(len(values[0])-1, lastCol)}
}

func TestMargins(t *testing.T) {
	for name, c := range map[string]struct {
		values           [][]float64
		lastRow, lastCol string
		row, col         bool
	}{
		"exact sums both ways":     {values: [][]float64{{1, 0, 1}, {0, 1, 1}, {1, 1, 2}}, row: true, col: true},
		"small sums may be chance": {values: [][]float64{{1, 2, 3}, {1, 1, 2}}},
		"larger ones are not":      {values: [][]float64{{1, 3, 4}, {5, 2, 7}, {9, 5, 14}}, col: true},
		"one name serves both":     {values: [][]float64{{1, 3, 4}, {5, 2, 7}, {6, 5.05, 11}}, lastCol: "Total", row: true, col: true},
		"mean":                     {values: [][]float64{{1, 3}, {5, 9}, {3, 6}}, lastRow: "All", row: true},
		"weighted mean":            {values: [][]float64{{10, 90}, {50, 50}, {20, 80}}, lastRow: "All", row: true},
		"merely between":           {values: [][]float64{{10, 90}, {50, 20}, {20, 80}}, lastRow: "All"},
		"one other row":            {values: [][]float64{{1, 3}, {1, 3}}, lastRow: "All"},
	} {
		if row, col := tableOf(c.values, c.lastRow, c.lastCol).Margins(); row.Found != c.row || col.Found != c.col {
			t.Errorf("%s: margin row %+v, margin column %+v", name, row, col)
		}
	}
}

func TestScores(t *testing.T) {
	for last, want := range map[[2]float64]int{{75, 60}: 2, {25, 40}: 2, {60, 75}: 2, {0.3, 0.9}: 2, {70, 60}: -1, {0, 0}: -1} {
		table := tableOf([][]float64{{30, 10, last[0]}, {20, 30, last[1]}}, "", "")
		if row, col := table.Scores(Margin{}, Margin{}); row != -1 || col != want {
			t.Errorf("with %v the scores are row %d and column %d", last, row, col)
		}
	}
}
