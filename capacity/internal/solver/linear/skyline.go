package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/linalg/sparsefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A skyline is L·D·Lᵀ entry by entry, for short sparse rows in their given order. Each row of L
// reaches back to the first row that shares a column with it. On a very narrow band or ring,
// panels of eight rows would be mostly zeros.
type skyline struct {
	v    channel.Matrix
	rows []int32
	// Row i has the entries from start[i] to start[i+1], of which the last is on the diagonal.
	start        []int
	gram, factor []float64 // the factor's diagonal holds 1/D

	firstRow []int32   // with each column
	spread   []float64 // one row of V times the weights; zeros between uses
	scaled   []float64 // one row of L times D
}

const (
	// Beyond this many entries in a row of V or, on average, of L, the panels are faster.
	widestSkyline = 6
	// Nanoseconds for a row, for an entry of L, and for a product of two entries.
	skylineRowCost, skylineEntryCost, skylinePairCost = 5, 1.5, 0.7
)

// analyze finds the shape of L. It fails if that is too wide, or if memory is short.
func (s *skyline) analyze(v channel.Matrix, list []int32, outputs int) (cost sparsefactor.Cost, ok bool) {
	const none = math.MaxInt32
	k := len(list)
	memory.Fill(memory.Resize(&s.firstRow, outputs), none)
	start, pairs, visited := memory.Grow(&s.start, k+1), 0, 0
	start[0] = 0
	for i, x := range list {
		_, columns := v.Row(x)
		first := int32(i)
		for _, y := range columns {
			s.firstRow[y] = min(s.firstRow[y], int32(i))
			first = min(first, s.firstRow[y])
		}
		width := i - int(first) + 1
		start[i+1] = start[i] + width
		pairs, visited = pairs+start[i]-start[first], visited+len(columns)*width
		if columns == nil || start[i+1] > widestSkyline*k || pairs > widestSkyline*widestSkyline*k {
			return cost, false
		}
	}
	bytes := 2*8*float64(start[k]) + 8*float64(outputs)
	if start[k] > cap(s.gram) && memory.Check("the Newton system", bytes) != nil {
		return cost, false
	}
	s.v, s.rows = v, list
	walk := skylineRowCost*float64(k) + skylineEntryCost*float64(start[k])
	return sparsefactor.Cost{
		SetWeights: 2*walk + skylinePairCost*float64(visited),
		Factorize:  walk + skylinePairCost*float64(pairs)/2,
		Solve:      walk,
		Bytes:      bytes,
	}, true
}

// row returns row i of the Gram matrix or the factor, and the column of its first entry.
func (s *skyline) row(data []float64, i int) (entries []float64, first int) {
	entries = data[s.start[i]:s.start[i+1]]
	return entries, i + 1 - len(entries)
}

func (s *skyline) SetWeights(w []float64) {
	memory.Grow(&s.gram, s.start[len(s.rows)])
	clear(memory.Resize(&s.spread, len(w)))
	for i, x := range s.rows {
		values, columns := s.v.Row(x)
		for k, y := range columns {
			s.spread[y] = values[k] * w[y]
		}
		entries, first := s.row(s.gram, i)
		for j := range entries {
			entries[j] = s.dotSpread(s.rows[first+j])
		}
		for _, y := range columns {
			s.spread[y] = 0
		}
	}
}

func (s *skyline) dotSpread(x int32) (dot float64) {
	values, columns := s.v.Row(x)
	for k, y := range columns {
		dot += values[k] * s.spread[y]
	}
	return dot
}

func (s *skyline) Diagonal(dst []float64) {
	for i := range dst {
		dst[i] = s.gram[s.start[i+1]-1]
	}
}

func (s *skyline) Factorize(d []float64) bool {
	memory.Grow(&s.factor, len(s.gram))
	memory.Grow(&s.scaled, len(d))
	for i := range d {
		given, first := s.row(s.gram, i)
		own, _ := s.row(s.factor, i)
		last := len(own) - 1
		pivot := given[last] + d[i]
		for at := range last {
			other, otherFirst := s.row(s.factor, first+at)
			entry := given[at]
			for column := max(first, otherFirst); column < first+at; column++ {
				entry -= s.scaled[column-first] * other[column-otherFirst]
			}
			own[at] = entry * other[len(other)-1]
			if math.Abs(own[at]) < densefactor.LeastEntry {
				own[at], entry = 0, 0
			}
			s.scaled[at] = entry
			pivot -= entry * own[at]
		}
		if !(pivot > 1/math.MaxFloat64 && pivot <= math.MaxFloat64) {
			return false
		}
		own[last] = 1 / pivot
	}
	return true
}

func (s *skyline) Solve(b []float64) {
	for i, rest := range b {
		own, first := s.row(s.factor, i)
		for at, x := range b[first:i] {
			rest -= own[at] * x
		}
		b[i] = rest
	}
	for i := range b {
		b[i] *= s.factor[s.start[i+1]-1]
	}
	for i := len(b) - 1; i > 0; i-- {
		own, first := s.row(s.factor, i)
		x, earlier := b[i], b[first:i]
		for at := range earlier {
			earlier[at] -= own[at] * x
		}
	}
}
