package capacity

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// NewDense builds a channel from its entries, row after row. A large channel
// that is mostly zeros is stored sparsely.
func NewDense(rows, cols int, data []float64, options ...ChannelOption) (*Channel, error) {
	settings, err := settle(rows, cols, options)
	if err != nil {
		return nil, err
	}
	if len(data)%cols != 0 || len(data)/cols != rows {
		return nil, fault.Invalid("a %d×%d channel needs %d entries, not %d", rows, cols, int64(rows)*int64(cols), len(data))
	}
	if settings.noCopy {
		return buildDense(settings, rows, cols, data, func(int, []float64) {})
	}
	return buildDense(settings, rows, cols, nil, func(x int, row []float64) { copy(row, data[x*cols:]) })
}

// FromRows builds a channel from one slice for each input. It always copies.
func FromRows(rows [][]float64, options ...ChannelOption) (*Channel, error) {
	cols := 0
	for x, row := range rows {
		if cols = len(rows[0]); len(row) != cols {
			return nil, &RowError{Row: x, Col: -1, Err: fault.Invalid("it has %d entries, but row 0 has %d", len(row), cols)}
		}
	}
	settings, err := settle(len(rows), cols, options)
	if err != nil {
		return nil, err
	}
	return buildDense(settings, len(rows), cols, nil, func(x int, row []float64) { copy(row, rows[x]) })
}

// Matrix is the part of gonum's mat.Matrix that [FromMatrix] needs.
type Matrix interface {
	Dims() (rows, cols int)
	At(i, j int) float64
}

// FromMatrix builds a channel from a matrix with one row for each input. It always copies.
func FromMatrix(m Matrix, options ...ChannelOption) (*Channel, error) {
	if m == nil {
		return nil, fault.Invalid("the matrix is nil")
	}
	rows, cols := m.Dims()
	settings, err := settle(rows, cols, options)
	if err != nil {
		return nil, err
	}
	return buildDense(settings, rows, cols, nil, func(x int, row []float64) {
		for y := range row {
			row[y] = m.At(x, y)
		}
	})
}

// buildDense fills and checks each row of data, which it allocates if that is nil.
func buildDense(settings channelSettings, rows, cols int, data []float64, fill func(x int, row []float64)) (*Channel, error) {
	if data == nil {
		if err := reserve(rows, cols, 8*float64(rows)*float64(cols)); err != nil {
			return nil, err
		}
		data = memory.Make[float64](rows * cols)
	}
	s := newSurvey(settings, rows, cols)
	for x := range rows {
		row := data[x*cols:][:cols]
		fill(x, row)
		s.weigh(x, row)
		if err := s.add(x, row, nil); err != nil {
			return nil, err
		}
	}
	source := stored.Source{Rows: rows, Cols: cols, Values: data, LongestRow: cols}
	if entries, ok := fewEntries(data, cols); ok && reserve(rows, cols, 12*float64(entries)) == nil {
		compress(&source, entries)
		relocateSubnormals(&source, s.subnormal)
	}
	return s.channel(source, cols, false), nil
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
func relocateSubnormals(source *stored.Source, subnormal [][]probability.Subnormal) {
	for x, list := range subnormal {
		columns := source.Index[source.Start[x]:source.Start[x+1]]
		for i, f := range list {
			at, _ := slices.BinarySearch(columns, f.At)
			list[i].At = int32(at)
		}
	}
}

func compress(source *stored.Source, entries int) {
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
