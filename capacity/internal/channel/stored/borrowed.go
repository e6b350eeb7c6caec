package stored

import (
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
)

// Up to this many entries a copy in float64 costs next to nothing, and is the faster to solve.
const alwaysCopied = 1 << 16

// Borrowed checks the rows of data, and returns a source that reads them where they lie and never writes them.
func Borrowed(rules Rules, rows, cols int, data []float64) (Source, error) {
	row := func(x int, _ []float64) []float64 { return data[x*cols:][:cols] }
	return borrow(rules, rows, cols, data, row)
}

// Borrowed32 is Borrowed for entries in float32, which it takes exactly.
func Borrowed32(rules Rules, rows, cols int, data []float32) (Source, error) {
	return borrow(rules, rows, cols, nil, func(x int, room []float64) []float64 {
		widen(room, data[x*cols:][:cols])
		return room
	})
}

// A borrowing reads rows that must not be written.
type borrowing struct {
	reading
	// given returns row x as the caller gave it, for which it may use room.
	given func(x int, room []float64) []float64
}

// borrow takes values for the source's own if there are any and no row needs rescaling. Otherwise the source is resident.
func borrow(rules Rules, rows, cols int, values []float64, given func(x int, room []float64) []float64) (Source, error) {
	if rows*cols <= alwaysCopied {
		return Dense(rules, rows, cols, nil, func(x int, row []float64) { copy(row, given(x, row)) })
	}
	if err := Reserve(rows, cols, 0); err != nil {
		return Source{}, err
	}
	b := &borrowing{reading{survey: newSurvey(rules, rows, cols), ctx: context.Background()}, given}
	b.take = b.takeRow
	found, err := b.read(readingCost)
	if err != nil {
		return Source{}, err
	}
	source := b.source(Source{Rows: rows, Cols: cols, LongestRow: cols}, cols, false)
	source.Rounding += found.leftUnscaled / unitRoundoff
	if values != nil && !found.needsRescaling {
		source.Values = values
	} else {
		source.Fill, source.Resident = b.fill, true
	}
	b.readers = nil
	return sparseIfFaster(source, found.zeros), nil
}

const unitRoundoff = 0x1p-53

// leaves reports whether row x stays as it is. Its sum is then as near 1 as rounding lets anyone tell.
func (b *borrowing) leaves(x int) bool {
	return b.Keep || math.Abs(b.sums[x]-1) <= channel.SumDepth(len(b.columnMax))*unitRoundoff
}

func (b *borrowing) takeRow(r *reader, x int) ([]float64, error) {
	row := b.given(x, r.row)
	mayBeSubnormal, err := b.check(r, x, row)
	if err != nil || b.Keep {
		return row, err
	}
	var subnormal []probability.Subnormal
	if mayBeSubnormal {
		subnormal = probability.FindSubnormals(nil, row, b.sums[x])
		b.keep(x, subnormal)
	}
	if b.leaves(x) {
		r.leftUnscaled = max(r.leftUnscaled, math.Abs(b.sums[x]-1))
		return row, nil
	}
	r.needsRescaling = true
	copyUnlessSame(r.row, row)
	probability.Divide(r.row, b.sums[x], subnormal)
	return r.row, nil
}

// fill is the source's Fill.
func (b *borrowing) fill(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
	var own []probability.Subnormal
	if b.subnormal != nil {
		own = b.subnormal[x]
	}
	copyUnlessSame(row, b.given(x, row))
	if !b.leaves(x) {
		probability.Divide(row, b.sums[x], own)
	}
	return append(subnormal, own...), nil
}

func copyUnlessSame(dst, row []float64) {
	if &dst[0] != &row[0] {
		copy(dst, row)
	}
}
