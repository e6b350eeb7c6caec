// Package linalg has the operations on sparse rows that its factors and the forms of channel share.
package linalg

import (
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// IsRun reports whether increasing columns are neighbours.
func IsRun(columns []int32) bool {
	return len(columns) > 0 && int(columns[len(columns)-1]-columns[0]) == len(columns)-1
}

// Transpose sets dst to the transpose of a, which has that many columns.
func Transpose(dst *kernel.Sparse, a kernel.Sparse, cols int) {
	TransposeRows(nil, dst, cols, len(a.Start)-1, func(i int) ([]float64, []int32) {
		return a.Values[a.Start[i]:a.Start[i+1]], a.Index[a.Start[i]:a.Start[i+1]]
	})
}

// TransposeRows lists the entries of count rows column by column. Rows without values give only the pattern.
// It ends early if there is a team and that stops.
func TransposeRows(t *team.Team, dst *kernel.Sparse, cols, count int, row func(i int) (values []float64, columns []int32)) {
	// Counted two places ahead, the starts serve as cursors and end up in place.
	start, stored := memory.Resize(&dst.Start, cols+2), 0
	clear(start)
	for i := range count {
		values, columns := row(i)
		stored += len(values)
		for _, y := range columns {
			start[y+2]++
		}
	}
	for y := 1; y < len(start); y++ {
		start[y] += start[y-1]
	}
	index, entries := memory.Resize(&dst.Index, start[cols+1]), memory.Resize(&dst.Values, stored)
	dst.Start = start[:cols+1]
	const pollRows = 1 << 8
	for i := range count {
		if i%pollRows == 0 && t != nil && t.Stopped() {
			return
		}
		values, columns := row(i)
		for k, value := range values {
			entries[start[columns[k]+1]] = value
		}
		for _, y := range columns {
			index[start[y+1]] = int32(i)
			start[y+1]++
		}
	}
}
