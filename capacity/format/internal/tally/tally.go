// Package tally counts pairs of labels.
package tally

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Counts is a table of counts in compressed sparse rows, with columns in order.
type Counts struct {
	Rows, Cols int
	Start      []int
	Col        []int32
	Value      []float64
}

// Tally adds up pairs. It collects them in a batch and merges the batch into
// the Sums row by row, which is several times faster than a hash table.
type Tally struct {
	Inputs, Outputs Labels
	Sums            Counts

	in, out []int32
	counts  []float64 // nil if every count is 1
}

// New returns a tally for pairs that come with counts, or that each count 1.
// A compact one is slower, but there can be many of them.
func New(withCounts, compact bool) *Tally {
	t := &Tally{Inputs: Labels{compact: compact}, Outputs: Labels{compact: compact}}
	if withCounts {
		t.counts = []float64{}
	}
	return t
}

// Add counts a pair that stands on a line.
func (t *Tally) Add(input, output string, count float64, line int) error {
	if err := t.makeRoom(); err != nil {
		return err
	}
	x, err := t.Inputs.Intern(input, line)
	if err != nil {
		return err
	}
	y, err := t.Outputs.Intern(output, line)
	t.in, t.out = append(t.in, x), append(t.out, y)
	if t.counts != nil {
		t.counts = append(t.counts, count)
	}
	return err
}

// Weigh finds how often each spelling occurs.
func (t *Tally) Weigh() error {
	err := t.mergeSpellings()
	t.Inputs.Weights, t.Outputs.Weights, _ = t.Sums.Margins()
	return err
}

func (t *Tally) mergeSpellings() error {
	return t.Merge(Identity(len(t.Inputs.Texts)), Identity(len(t.Outputs.Texts)))
}

// makeRoom makes sure that one more pair can be appended to the batch.
// Batches grow with the sums, so merging takes constant time per pair.
func (t *Tally) makeRoom() error {
	// A file that has outgrown a medium batch is probably long, and a large one
	// saves it merges. Pages that are never written cost nothing.
	const smallBatch, mediumBatch, largeBatch, largestBatch = 1 << 7, 1 << 14, 1 << 22, 1 << 30
	if len(t.in) < cap(t.in) {
		return nil
	}
	size := smallBatch
	if len(t.in) > 0 {
		if err := t.mergeSpellings(); err != nil {
			return err
		}
		size = 4 * min(len(t.Sums.Col), largestBatch/4)
		switch {
		case t.Inputs.compact:
		case cap(t.in) < mediumBatch:
			size = mediumBatch
		default:
			size = max(size, largeBatch)
		}
	}
	if size > cap(t.in) {
		if err := memory.Check("the table of distinct pairs", 20*float64(size)); err != nil {
			return err
		}
		t.in, t.out = memory.Make[int32](size)[:0], memory.Make[int32](size)[:0]
		if t.counts != nil {
			t.counts = memory.Make[float64](size)[:0]
		}
	}
	return nil
}

// Numbering sends each label's number to a row or column. Several may share one.
type Numbering struct {
	Of   []int32
	Size int
}

// Identity keeps n numbers as they are.
func Identity(n int) Numbering {
	of := make([]int32, n)
	for i := range of {
		of[i] = int32(i)
	}
	return Numbering{of, n}
}

// RisingOrder lists the places of some values from the least to the greatest. Equal ones stay in order.
func RisingOrder(values []float64) []int32 {
	order := Identity(len(values)).Of
	slices.SortFunc(order, func(i, j int32) int { return cmp.Or(cmp.Compare(values[i], values[j]), cmp.Compare(i, j)) })
	return order
}

// Merge adds the batch to the sums and renumbers both.
func (t *Tally) Merge(rows, cols Numbering) error {
	old := t.Sums
	most := float64(len(old.Col) + len(t.in))
	if err := memory.Check("the table of distinct pairs", 24*most); err != nil {
		return err
	}
	oldNumbers := Identity(old.Rows).Of
	oldStart, oldRows := SortByRow(oldNumbers, oldNumbers, rows)
	start, out := SortByRow(t.in, t.out, rows)
	var counts []float64
	if t.counts != nil {
		_, counts = SortByRow(t.in, t.counts, rows)
	}
	sums := NewSummer(rows.Size, cols.Size, int(min(most, float64(rows.Size)*float64(cols.Size))))
	for row := range rows.Size {
		for _, oldRow := range oldRows[oldStart[row]:oldStart[row+1]] {
			for i := old.Start[oldRow]; i < old.Start[oldRow+1]; i++ {
				sums.Add(cols.Of[old.Col[i]], old.Value[i])
			}
		}
		for i := start[row]; i < start[row+1]; i++ {
			count := 1.0
			if counts != nil {
				count = counts[i]
			}
			sums.Add(cols.Of[out[i]], count)
		}
		sums.EndRow()
	}
	t.Sums, t.in, t.out, t.counts = sums.Counts, t.in[:0], t.out[:0], t.counts[:0]
	return nil
}

// SortByRow is a counting sort of items by the rows of their labels. Row r
// gets sorted[start[r]:start[r+1]].
func SortByRow[T memory.Number](labels []int32, items []T, rows Numbering) (start []int, sorted []T) {
	// Counting two places ahead leaves each row's start in place after the fill.
	start = make([]int, rows.Size+2)
	inOrder, previous := true, int32(0)
	for from := 0; from < len(labels); {
		// Samples often come in runs of one input, and a run touches its counter once.
		end := from + 1
		for end < len(labels) && labels[end] == labels[from] {
			end++
		}
		row := rows.Of[labels[from]]
		start[row+2] += end - from
		inOrder, previous, from = inOrder && row >= previous, row, end
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	if inOrder {
		return start[1:], items
	}
	sorted = memory.Make[T](len(items))
	for i, label := range labels {
		slot := &start[rows.Of[label]+1]
		sorted[*slot] = items[i]
		*slot++
	}
	return start[:rows.Size+1], sorted
}

// Summer builds Counts one row at a time from columns in any order.
type Summer struct {
	Counts
	row []float64
	// used has a bit for each column of the row, and words lists its non-zero words.
	used  []uint64
	words []int32
}

// NewSummer has room for the given number of entries.
func NewSummer(rows, cols, entries int) *Summer {
	return &Summer{
		Counts: Counts{rows, cols, make([]int, 1, rows+1), memory.Make[int32](entries)[:0], memory.Make[float64](entries)[:0]},
		row:    make([]float64, cols),
		used:   make([]uint64, cols/64+1),
	}
}

// Add adds a count to a column of the current row.
func (s *Summer) Add(col int32, count float64) {
	word := &s.used[col>>6]
	if *word == 0 {
		s.words = append(s.words, col>>6)
	}
	*word |= 1 << (col & 63)
	s.row[col] += count
}

// EndRow finishes the current row.
func (s *Summer) EndRow() {
	slices.Sort(s.words)
	cols, values := s.Col, s.Value
	for _, w := range s.words {
		for word := s.used[w]; word != 0; word &= word - 1 {
			col := w<<6 + int32(bits.TrailingZeros64(word))
			cols, values = append(cols, col), append(values, s.row[col])
			s.row[col] = 0
		}
		s.used[w] = 0
	}
	s.Col, s.Value, s.words, s.Start = cols, values, s.words[:0], append(s.Start, len(cols))
}

// Margins returns the sums of the rows and of the columns, and whether every
// count is a whole number.
func (c *Counts) Margins() (rowSums, colSums []float64, whole bool) {
	rowSums, colSums, whole = make([]float64, c.Rows), make([]float64, c.Cols), true
	for row := range rowSums {
		sum := 0.0
		for i := c.Start[row]; i < c.Start[row+1]; i++ {
			sum += c.Value[i]
			colSums[c.Col[i]] += c.Value[i]
			whole = whole && grid.IsWhole(c.Value[i])
		}
		rowSums[row] = sum
	}
	return rowSums, colSums, whole
}
