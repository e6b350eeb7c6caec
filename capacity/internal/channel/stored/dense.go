package stored

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// Dense checks and rescales the rows of data in place. fill, unless it is nil, writes each of them first,
// and data may then be nil.
func Dense(rules Rules, rows, cols int, data []float64, fill func(x int, row []float64)) (Source, error) {
	if data == nil {
		if err := Reserve(rows, cols, 8*float64(rows)*float64(cols)); err != nil {
			return Source{}, err
		}
		data = memory.Make[float64](rows * cols)
	}
	source, err := newSurvey(rules, rows, cols).addDense(data, fill)
	if err != nil {
		return source, err
	}
	entries, few := fewEntries(data, cols)
	if few && Reserve(rows, cols, 12*float64(entries)) == nil {
		compress(&source, entries)
		relocateSubnormals(&source, source.Subnormal)
	}
	return source, nil
}

func (s *survey) addDense(data []float64, fill func(x int, row []float64)) (Source, error) {
	rows, cols := len(s.sums), len(s.columnMax)
	for x := range rows {
		row := data[x*cols:][:cols]
		if fill != nil {
			fill(x, row)
		}
		s.weigh(x, row)
		if err := s.add(x, row, nil); err != nil {
			return Source{}, err
		}
	}
	return s.source(Source{Rows: rows, Cols: cols, Values: data, LongestRow: cols}, cols, false), nil
}

// A Recycler builds dense channels of one size and under one set of rules, each in the memory of the one before.
type Recycler struct {
	survey *survey
	values []float64
}

// Dense copies data.
func (r *Recycler) Dense(rules Rules, rows, cols int, data []float64) (Source, error) {
	if r.survey == nil {
		if err := Reserve(rows, cols, 8*float64(len(data))); err != nil {
			return Source{}, err
		}
		r.survey = newSurvey(rules, rows, cols)
	}
	clear(r.survey.columnMax)
	r.survey.subnormal = nil
	return r.survey.addDense(memory.Copy(&r.values, data), nil)
}

// fewEntries counts the non-zeros, unless a pass would be faster on dense rows.
func fewEntries(data []float64, cols int) (entries int, few bool) {
	// In dense entries: a row's overhead, and an entry within and outside a run.
	const rowCost, runCost, scatteredCost = 24, 3, 7
	if len(data) < 1024 {
		return 0, false
	}
	left := len(data)
	for from := 0; from < len(data) && left > 0; from += cols {
		count, first, last := 0, 0, 0
		for y, v := range data[from:][:cols] {
			if v != 0 {
				if count++; count == 1 {
					first = y
				}
				last = y
			}
		}
		if entries += count; last-first < count {
			left -= rowCost + runCost*count
		} else {
			left -= rowCost + scatteredCost*count
		}
	}
	return entries, left > 0
}

// relocateSubnormals changes the places of subnormal entries from columns to those in compressed rows.
func relocateSubnormals(source *Source, subnormal [][]probability.Subnormal) {
	for x, list := range subnormal {
		columns := source.Index[source.Start[x]:source.Start[x+1]]
		for i, f := range list {
			at, _ := slices.BinarySearch(columns, f.At)
			list[i].At = int32(at)
		}
	}
}

func compress(source *Source, entries int) {
	dense := source.Values
	source.Start, source.LongestRow = make([]int, source.Rows+1), 0
	source.Index, source.Values = memory.Make[int32](entries)[:0], memory.Make[float64](entries)[:0]
	for x := range source.Rows {
		for y, v := range dense[x*source.Cols:][:source.Cols] {
			if v != 0 {
				source.Index, source.Values = append(source.Index, int32(y)), append(source.Values, v)
			}
		}
		source.Start[x+1] = len(source.Values)
		source.LongestRow = max(source.LongestRow, source.Start[x+1]-source.Start[x])
	}
}
