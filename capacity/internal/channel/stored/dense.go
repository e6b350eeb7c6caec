package stored

import (
	"context"
	"unsafe"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

const (
	// From this many entries on, rows are read on all threads.
	sharedFrom = 1 << 17
	// Nanoseconds to check an entry.
	readingCost = 0.6
)

// Dense checks and rescales the rows of data in place. fill, unless it is nil, writes each of them first,
// and data may then be nil. Calls of fill for different rows may run at once.
func Dense(rules Rules, rows, cols int, data []float64, fill func(x int, row []float64)) (source Source, err error) {
	if data == nil {
		data, err = Allocate[float64](rows, cols)
		if err != nil {
			return source, err
		}
	}
	var found findings
	if s := newSurvey(rules, rows, cols); len(data) < sharedFrom {
		source, err = s.addDense(data, fill)
		found.zeros = float64(len(data)) // at most
	} else {
		source, found, err = s.readDense(data, fill)
	}
	if err != nil {
		return source, err
	}
	return sparseIfFaster(source, found.zeros), nil
}

// Allocate returns the entries of a dense channel, if there is room for them.
func Allocate[T float32 | float64](rows, cols int) ([]T, error) {
	if err := Reserve(rows, cols, float64(unsafe.Sizeof(T(0)))*float64(rows)*float64(cols)); err != nil {
		return nil, err
	}
	return memory.Make[T](rows * cols), nil
}

// readDense is addDense on all threads.
func (s *survey) readDense(data []float64, fill func(x int, row []float64)) (Source, findings, error) {
	rows, cols := len(s.sums), len(s.columnMax)
	g := &reading{survey: s, ctx: context.Background()}
	g.take = func(r *reader, x int) ([]float64, error) {
		row := data[x*cols:][:cols]
		if fill != nil {
			fill(x, row)
		}
		mayBeSubnormal, err := g.check(r, x, row)
		if err == nil {
			g.keep(x, s.RescaleRow(row, s.sums[x], nil, mayBeSubnormal))
		}
		return row, err
	}
	found, err := g.read(readingCost)
	return s.source(Source{Rows: rows, Cols: cols, Values: data, LongestRow: cols}, cols, false), found, err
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

// sparseIfFaster drops the zeros of a dense source in memory, which has at most that many, if a pass then takes less time.
func sparseIfFaster(dense Source, zeros float64) Source {
	entries, few := fewEntries(&dense, zeros)
	if !few || Reserve(dense.Rows, dense.Cols, 12*float64(entries)) != nil {
		return dense
	}
	sparse := dense
	sparse.Rows, sparse.LongestRow, sparse.Fill, sparse.Resident, sparse.Subnormal = 0, 0, nil, false, nil
	sparse.Start, sparse.Index, sparse.Values = make([]int, dense.Rows+1), memory.Make[int32](entries)[:0], memory.Make[float64](entries)[:0]
	var room Room
	for x := range dense.Rows {
		row, _ := dense.Read(x, &room) // a row in memory cannot fail
		sparse.AppendRow(&row)
	}
	return sparse
}

// fewEntries counts the non-zeros, unless a pass would be faster on dense rows.
func fewEntries(dense *Source, zeros float64) (entries int, few bool) {
	// In dense entries: a row's overhead, and an entry within and outside a run.
	const rowCost, runCost, scatteredCost = 24, 3, 7
	const fewestEntries = 1024
	left := dense.Rows * dense.Cols
	if left < fewestEntries || runCost*(dense.Entries()-zeros) >= dense.Entries() {
		return 0, false
	}
	var room Room
	for x := range dense.Rows {
		row, _ := dense.Read(x, &room)
		count, first, last := 0, 0, 0
		for y, v := range row.Values {
			if v != 0 {
				count++
				if count == 1 {
					first = y
				}
				last = y
			}
		}
		entries += count
		if last-first < count {
			left -= rowCost + runCost*count
		} else {
			left -= rowCost + scatteredCost*count
		}
		if left <= 0 {
			return 0, false
		}
	}
	return entries, true
}
