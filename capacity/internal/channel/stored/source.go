// Package stored is the channels whose rows are stored or computed one by one:
// dense, sparse and computed. It implements package channel for them.
package stored

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Source is a checked channel W. It never changes.
type Source struct {
	Rows, Cols int

	// Dense and sparse sources keep their entries here, row after row.
	Values []float64
	// Sparse sources only: compressed rows, with increasing columns and no zeros.
	Start []int
	Index []int32
	// Subnormal has the exact values of each stored row's subnormal entries, or is nil if no row has any.
	Subnormal [][]probability.Subnormal
	// Computed sources only: writes all of row x, already rescaled, and appends its subnormal entries.
	Fill func(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error)
	// Resident says that Fill only converts a row that is in memory, which takes little time and cannot fail.
	Resident bool

	ColumnMax     []float64
	LongestRow    int // in stored entries
	HasSubnormals bool
	// Rounding bounds the relative error of an entry, in units of 2⁻⁵³.
	Rounding float64
	// WorstRow is the one whose sum as given, WorstSum, was furthest from 1.
	WorstRow int
	WorstSum float64

	// If the rows were left unscaled, Excess has the sum of each, less 1.
	Excess   []float64
	Unscaled *channel.Unscaled
}

// Facts implements channel.Channel.
func (s *Source) Facts() channel.Facts {
	return channel.Facts{
		Inputs: s.Rows, Outputs: s.Cols, Entries: s.Entries(),
		ColumnMax: s.ColumnMax, Rounding: s.Rounding, Subnormal: s.HasSubnormals, Unscaled: s.Unscaled, Plain: s,
	}
}

// IsSparse reports whether rows are stored without their zeros.
func (s *Source) IsSparse() bool { return s.Start != nil }

// IsInMemory reports whether the entries are stored or resident.
func (s *Source) IsInMemory() bool { return s.Fill == nil || s.Resident }

// Entries is the number of values that a pass over all rows reads.
func (s *Source) Entries() float64 {
	if s.IsSparse() {
		return float64(len(s.Values))
	}
	return float64(s.Rows) * float64(s.Cols)
}

// LooksSymmetric reports whether the columns of a dense stored source have the same maximum, and a few rows the same
// norm, as they do if the rows are permutations of one another and so are the columns.
func (s *Source) LooksSymmetric() bool {
	if s.IsSparse() || s.Values == nil {
		return false
	}
	const rounding = 1e-9
	var norms [3]float64
	for i := range norms {
		row, _ := s.Read(i*(s.Rows-1)/(len(norms)-1), nil)
		norms[i] = kernel.Dot(row.Values, row.Values)
	}
	areEven := func(x []float64) bool { return slices.Min(x) >= (1-rounding)*slices.Max(x) }
	return areEven(norms[:]) && areEven(s.ColumnMax)
}

// RowExcess is the sum of row x, less 1.
func (s *Source) RowExcess(x int) float64 {
	if s.Excess == nil {
		return 0
	}
	return s.Excess[x]
}

// A Line is the stored entries of a row of W, which must not be modified.
type Line struct {
	probability.Distribution
	Columns []int32 // nil unless the source is sparse
}

// A Room holds the row that a computed source has last made for one goroutine.
type Room probability.Distribution

// Read returns row x, which is valid until the room is used again.
func (s *Source) Read(x int, room *Room) (row Line, err error) {
	switch {
	case s.Fill != nil:
		room.Subnormal, err = s.Fill(x, memory.Resize(&room.Values, s.Cols), room.Subnormal[:0])
		return Line{Distribution: probability.Distribution(*room)}, err
	case s.IsSparse():
		row.Values, row.Columns = s.Values[s.Start[x]:s.Start[x+1]], s.Index[s.Start[x]:s.Start[x+1]]
	default:
		row.Values = s.Values[x*s.Cols:][:s.Cols]
	}
	if s.Subnormal != nil {
		row.Subnormal = s.Subnormal[x]
	}
	return row, nil
}

// ReadWhole is Read with the row written to dst in full, zeros included.
func (s *Source) ReadWhole(dst []float64, x int, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
	if s.Fill != nil {
		return s.Fill(x, dst, subnormal)
	}
	row, _ := s.Read(x, nil)
	return row.Expand(dst, subnormal), nil
}

// Expand writes all of row x to dst.
func (s *Source) Expand(dst []float64, x int) error {
	_, err := s.ReadWhole(dst, x, nil)
	return err
}

// RaiseMaxima raises each element of top to the row's entry in that column.
func RaiseMaxima(top, values []float64, columns []int32) {
	if columns == nil {
		kernel.Max(top, top, values)
	}
	for k, y := range columns {
		if values[k] > top[y] {
			top[y] = values[k]
		}
	}
}

// AppendRow adds a row, without its zeros, to a sparse source that is being built.
func (s *Source) AppendRow(row *Line) {
	values, index, first := s.Values, s.Index, len(s.Values)
	for y, value := range row.NonZeros {
		values, index = append(values, value), append(index, y)
	}
	s.Start = append(s.Start[:s.Rows], first, len(values))
	s.Values, s.Index, s.LongestRow = values, index, max(s.LongestRow, len(values)-first)
	s.Rows++
	if len(row.Subnormal) == 0 && s.Subnormal == nil {
		return
	}
	s.Subnormal = append(s.Subnormal, make([][]probability.Subnormal, s.Rows-len(s.Subnormal))...)
	for _, entry := range row.Subnormal {
		at, _ := slices.BinarySearch(index[first:], row.Column(int(entry.At)))
		s.Subnormal[s.Rows-1] = append(s.Subnormal[s.Rows-1], probability.Subnormal{At: int32(at), Lifted: entry.Lifted})
	}
}

// Select returns the channel that has only the given rows.
func (s *Source) Select(list []int32) (*Source, error) {
	list = slices.Clone(list)
	sub := &Source{
		Cols: s.Cols, ColumnMax: make([]float64, s.Cols), LongestRow: s.LongestRow,
		HasSubnormals: s.HasSubnormals, Rounding: s.Rounding, Unscaled: s.Unscaled,
	}
	if !s.IsSparse() {
		sub.Rows, sub.Resident = len(list), s.IsInMemory()
		sub.Fill = func(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
			return s.ReadWhole(row, int(list[x]), subnormal)
		}
	}
	var room Room
	for _, x := range list {
		row, err := s.Read(int(x), &room)
		if err != nil {
			return nil, err
		}
		RaiseMaxima(sub.ColumnMax, row.Values, row.Columns)
		if s.IsSparse() {
			sub.AppendRow(&row)
		}
		if s.Excess != nil {
			sub.Excess = append(sub.Excess, s.Excess[x])
		}
	}
	return sub, nil
}
