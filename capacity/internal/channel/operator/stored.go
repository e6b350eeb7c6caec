package operator

import (
	"cmp"
	"context"
	"math"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// Without products any block will do, so there are enough for many threads and ranks.
const (
	plainBlocks       = 256
	longestPlainBlock = 1 << 14
)

// PlainBlock is the block of a channel that has no products.
func PlainBlock(inputs int) int { return min((inputs-1)/plainBlocks+1, longestPlainBlock) }

// Stored describes a dense, sparse or computed channel whose rows were rescaled.
func Stored(m *stored.Source) *Source {
	const entryCost = 3
	s := &Source{
		Inputs: m.Rows, Outputs: m.Cols, Block: PlainBlock(m.Rows),
		NewReader:  func() Reader { return &storedReader{source: m} },
		LongestRow: m.LongestRow, RowCost: entryCost * m.Entries() / float64(m.Rows),
		Matrix:   m,
		Rounding: m.Rounding, Subnormal: m.HasSubnormals,
		ColumnMax: func() []float64 { return m.ColumnMax },
	}
	s.Least = sync.OnceValue(s.readLeast)
	return s
}

// StoredBytes is the size of the entries that are in memory.
func (s *Source) StoredBytes() float64 {
	if s.Matrix == nil {
		return 0
	}
	return 8*float64(len(s.Matrix.Values)) + 4*float64(len(s.Matrix.Index))
}

// Computed is the source as a computed channel, but for its columns' maxima.
func (s *Source) Computed() stored.Source {
	readers := sync.Pool{New: func() any { return s.NewReader() }}
	fill := func(x int, dst []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
		reader := readers.Get().(Reader)
		defer readers.Put(reader)
		line, err := reader.Read(x)
		return line.Expand(dst, subnormal), err
	}
	return stored.Source{Rows: s.Inputs, Cols: s.Outputs, Fill: fill, LongestRow: s.Outputs, HasSubnormals: s.Subnormal, Rounding: s.Rounding, WorstSum: 1}
}

type storedReader struct {
	source *stored.Source
	room   stored.Room
}

func (r *storedReader) Read(x int) (stored.Line, error) { return r.source.Read(x, &r.room) }

// readLeast is 0 if a row cannot be read, which is no less true.
func (s *Source) readLeast() float64 {
	least, reader := math.Inf(1), s.NewReader()
	for x := range s.Inputs {
		line, err := reader.Read(x)
		if err != nil {
			return 0
		}
		for _, w := range line.NonZeros {
			least = min(least, w)
		}
	}
	return least
}

// SampleEntries estimates from a few rows how many entries are not zero.
func (s *Source) SampleEntries() (entries float64, err error) {
	const sampledRows = 16
	reader := s.NewReader()
	for i := range sampledRows {
		// The odd divisor keeps the rows off the round numbers, which are seldom typical.
		line, err := reader.Read((2*i + 1) * (s.Inputs / (2*sampledRows + 1)))
		if err != nil {
			return 0, err
		}
		entries += float64(probability.CountPositive(line.Values)) * float64(s.Inputs) / sampledRows
	}
	return entries, nil
}

// Store returns a sparse matrix with the rows of the sources, each on outputs of its own, or nil if they would have
// more entries than that. Rows are rescaled by the rules. Subnormal entries are as rough as their Values.
func Store(ctx context.Context, rules stored.Rules, mostEntries float64, sources ...*Source) (*stored.Source, error) {
	start, columns, values, outputs := []int{0}, []int32{}, []float64{}, 0
	for _, s := range sources {
		reader := s.NewReader()
		for x := range s.Inputs {
			line, err := reader.Read(x)
			if err != nil || ctx.Err() != nil || float64(len(values)) > mostEntries {
				return nil, cmp.Or(err, ctx.Err())
			}
			for y, w := range line.NonZeros {
				values, columns = append(values, w), append(columns, int32(outputs)+y)
			}
			start = append(start, len(values))
		}
		outputs += s.Outputs
	}
	rules.NoCopy = true
	matrix, err := stored.Sparse(rules, len(start)-1, outputs, start, columns, values)
	if err != nil {
		return nil, err
	}
	return &matrix, nil
}

// plainOperator is the source's own at α = 1, or else one that reads the rows.
func (s *Source) plainOperator() *Operator {
	if own := s.Operator(Power{Alpha: 1}); own != nil {
		return own
	}
	cost := s.RowCost * float64(s.Inputs)
	if s.StoredBytes() > 0 {
		cost = s.StoredBytes() / 8
	}
	return &Operator{
		NewProducts: func() Products { return &byRows{reader: s.NewReader()} },
		Depth:       channel.SumDepth(s.LongestRow),
		Cost:        cost, Bytes: 8 * float64(s.Outputs),
	}
}

type byRows struct {
	reader  Reader
	scratch []float64
}

func (b *byRows) Average(dst, x []float64, from int) error {
	for i := range dst {
		line, err := b.reader.Read(from + i)
		if err != nil {
			return err
		}
		dst[i] = kernel.Dot(line.Values, line.Pick(x, &b.scratch))
	}
	return nil
}

func (b *byRows) Spread(sum, p []float64, from int) error {
	for i, weight := range p {
		if weight == 0 {
			continue
		}
		line, err := b.reader.Read(from + i)
		if err != nil {
			return err
		}
		line.AddTo(sum, weight, line.Values)
	}
	return nil
}

// A product of entries that may be below this may have lost digits.
const leastExact = 0x1p-1000

// knownLeast is 0 if nothing is known.
func (s *Source) knownLeast() float64 {
	if s.Least == nil {
		return 0
	}
	return s.Least()
}

// setLeast takes the product of the least entries of a channel's parts.
func (s *Source) setLeast(least float64) {
	s.Least = func() float64 { return least }
	s.Subnormal, s.Truncated = least < leastExact, least < leastExact
}
