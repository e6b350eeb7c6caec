package stored

import (
	"cmp"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Sparse checks and rescales compressed rows, whose columns may come in any order and may repeat.
func Sparse(rules Rules, rows, cols int, rowStart []int, colIndex []int32, values []float64) (Source, error) {
	if err := checkCompressed(rows, rowStart, len(colIndex), len(values)); err != nil {
		return Source{}, err
	}
	copied := 12 * float64(len(values))
	if rules.NoCopy {
		copied = 0
	}
	if err := Reserve(rows, cols, copied); err != nil {
		return Source{}, err
	}
	if !rules.NoCopy {
		rowStart, colIndex, values = slices.Clone(rowStart), memory.Copy(new([]int32), colIndex), memory.Copy(new([]float64), values)
	}
	s := newSurvey(rules, rows, cols)
	var sorter rowSorter
	var end, longest, terms int
	repeats := false
	for x := range rows {
		from, to := rowStart[x], rowStart[x+1]
		if err := sorter.sort(x, cols, colIndex[from:to], values[from:to]); err != nil {
			return Source{}, err
		}
		s.weigh(x, values[from:to])
		// Rows move down over the zeros and repeats that they lose.
		rowStart[x] = end
		for k := from; k < to; {
			value, count := addRepeats(colIndex[k:to], values[k:to])
			if value != 0 {
				colIndex[end], values[end] = colIndex[k], value
				end++
			}
			k += count
			repeats = repeats || count > 1
		}
		if end == rowStart[x] {
			return Source{}, &fault.RowError{Row: x, Col: -1, Value: 0, Err: fault.ErrRowSum}
		}
		if err := s.add(x, values[rowStart[x]:end], colIndex[rowStart[x]:end]); err != nil {
			return Source{}, err
		}
		longest = max(longest, end-rowStart[x])
		terms = max(terms, to-from)
	}
	rowStart[rows] = end
	source := Source{Rows: rows, Cols: cols, Start: rowStart, Index: colIndex[:end], Values: values[:end], LongestRow: longest}
	return s.source(source, terms, repeats), nil
}

// addRepeats returns the sum and the number of the leading values that share a column.
// A plain sum of a million repeats could be wrong in its tenth digit.
func addRepeats(columns []int32, values []float64) (value float64, count int) {
	if len(columns) == 1 || columns[1] != columns[0] {
		return values[0], 1
	}
	var sum probability.Sum
	for count < len(columns) && columns[count] == columns[0] {
		sum.Add(values[count])
		count++
	}
	return sum.Value(), count
}

func checkCompressed(rows int, rowStart []int, indices, values int) error {
	switch {
	case len(rowStart) != rows+1:
		return fault.Invalid("rowStart has %d elements, but %d rows need %d", len(rowStart), rows, rows+1)
	case indices != values:
		return fault.Invalid("colIndex has %d elements, but values has %d", indices, values)
	case rowStart[0] != 0 || rowStart[rows] != values:
		return fault.Invalid("rowStart runs from %d to %d, not from 0 to the %d values", rowStart[0], rowStart[rows], values)
	}
	for x := range rows {
		if rowStart[x] > rowStart[x+1] {
			return &fault.RowError{Row: x, Col: -1, Err: fault.Invalid("it starts at entry %d but ends at %d", rowStart[x], rowStart[x+1])}
		}
	}
	return nil
}

type entry struct {
	col   int32
	value float64
}

// CheckEntry refuses a column or a value that row x cannot have.
func CheckEntry(x, y, cols int, value float64) error {
	if y < 0 || y >= cols {
		return &fault.RowError{Row: x, Col: -1, Err: fault.Invalid("column %d is outside 0 to %d", y, cols-1)}
	}
	if !probability.Valid(value) {
		return &fault.RowError{Row: x, Col: y, Value: value, Err: fault.ErrEntry}
	}
	return nil
}

type rowSorter []entry

// sort checks the entries of row x, before repeats can hide a bad one, and orders them by column.
func (s *rowSorter) sort(x, cols int, columns []int32, values []float64) error {
	for k, y := range columns {
		if uint(y) >= uint(cols) || !probability.Valid(values[k]) {
			return CheckEntry(x, int(y), cols, values[k])
		}
	}
	if slices.IsSorted(columns) {
		return nil
	}
	*s = (*s)[:0]
	for k, y := range columns {
		*s = append(*s, entry{col: y, value: values[k]})
	}
	slices.SortFunc(*s, func(a, b entry) int { return cmp.Compare(a.col, b.col) })
	for k, e := range *s {
		columns[k], values[k] = e.col, e.value
	}
	return nil
}
