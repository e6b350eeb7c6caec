package sparsefactor

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/linalg/ordering"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A pattern is the columns of A that go into the sparse factor.
type pattern struct {
	kernel.Sparse
	counts []int32 // of the entries in each column
	dense  []int32 // the columns left out
}

func (p *pattern) rows() int { return len(p.Start) - 1 }

func (p *pattern) cols() int { return len(p.counts) }

func (p *pattern) entries() int { return p.Start[p.rows()] - p.Start[0] }

// row returns the columns of a row, which may be a gap.
func (p *pattern) row(r int32) []int32 {
	if r == ordering.Gap {
		return nil
	}
	return p.Index[p.Start[r]:p.Start[r+1]]
}

func (p *pattern) values(r int32) []float64 {
	if r == ordering.Gap {
		return nil
	}
	return p.Values[p.Start[r]:p.Start[r+1]]
}

// setWhole makes p all of a.
func (p *pattern) setWhole(a kernel.Sparse, cols int) {
	p.Sparse = a
	// Differences first, so that a run takes two steps however long it is.
	counts := memory.Resize(&p.counts, cols+1)
	clear(counts)
	for r := range int32(p.rows()) {
		if row := p.row(r); linalg.IsRun(row) {
			counts[row[0]]++
			counts[row[len(row)-1]+1]--
		}
	}
	for y := range cols {
		counts[y+1] += counts[y]
	}
	for r := range int32(p.rows()) {
		if row := p.row(r); !linalg.IsRun(row) {
			for _, y := range row {
				counts[y]++
			}
		}
	}
	p.counts = counts[:cols]
}

// setRest makes p the pattern of whole without the columns of more than that many entries.
func (p *pattern) setRest(whole *pattern, most int32) {
	entries := whole.entries()
	p.dense = p.dense[:0]
	for y, count := range memory.Copy(&p.counts, whole.counts) {
		if count > most {
			p.dense, p.counts[y] = append(p.dense, int32(y)), 0
			entries -= int(count)
		}
	}
	p.Start, p.Index = append(p.Start[:0], 0), memory.Resize(&p.Index, entries)[:0]
	for r := range int32(whole.rows()) {
		for _, y := range whole.row(r) {
			if p.counts[y] > 0 {
				p.Index = append(p.Index, y)
			}
		}
		p.Start = append(p.Start, len(p.Index))
	}
}

func (p *pattern) longestColumn() (longest int32) {
	for _, count := range p.counts {
		longest = max(longest, count)
	}
	return longest
}

// pairs is the number of products of two entries in the lower triangle of A·Aᵀ.
func (p *pattern) pairs() (pairs float64) {
	for _, count := range p.counts {
		pairs += float64(count) * float64(count+1) / 2
	}
	return pairs
}

const (
	// At most this many rows, or columns, count as dense. The columns cost their number squared.
	mostDense = 128
	// They have this many times the entries of the longest of the others,
	denseRatio = 4
	// and more than fill a few tiles.
	leastDense = 48
)

// denseAbove returns the number of entries beyond which a line is dense. It overwrites lengths.
func denseAbove(lengths []int32) int32 {
	// The longest lines seen so far gather at the front.
	kept, threshold := 0, int32(0)
	trim := func() {
		if kept > mostDense {
			slices.SortFunc(lengths[:kept], func(a, b int32) int { return int(b - a) })
			kept, threshold = mostDense+1, lengths[mostDense]
		}
	}
	for _, length := range lengths {
		if length > threshold {
			lengths[kept] = length
			kept++
		}
		if kept == 2*mostDense {
			trim()
		}
	}
	trim()
	return int32(min(max(denseRatio*int64(threshold), leastDense), noColumn))
}

// A columnSet lists the columns of one panel after another.
type columnSet struct {
	seenIn []int32 // the last panel with each column, counted from one
	panel  int32
	list   []int32
}

func (s *columnSet) reset(cols int) {
	clear(memory.Resize(&s.seenIn, cols))
	s.panel = 0
}

// of returns each column of the rows once, in a list that the caller may overwrite.
func (s *columnSet) of(p *pattern, rows []int32) []int32 {
	s.panel++
	s.list = s.list[:0]
	var low, high int32 // the columns between are in the list
	for _, r := range rows {
		row := p.row(r)
		if !linalg.IsRun(row) {
			s.add(row)
			continue
		}
		first, end := row[0], row[0]+int32(len(row))
		s.add(row[:min(max(low, first), end)-first])
		s.add(row[max(min(high, end), first)-first:])
		low, high = first, end
	}
	return s.list
}

func (s *columnSet) add(columns []int32) {
	seenIn, panel := s.seenIn, s.panel
	for _, y := range columns {
		if seenIn[y] != panel {
			seenIn[y] = panel
			s.list = append(s.list, y)
		}
	}
}
