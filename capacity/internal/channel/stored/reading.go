package stored

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/fallback"
	"github.com/alphacap/alphacap/kernel"
)

// A reading surveys dense rows on all threads. Of several bad rows it reports the first.
type reading struct {
	*survey
	ctx context.Context
	// take checks row x and returns it rescaled.
	take    func(r *reader, x int) ([]float64, error)
	step    int
	readers []*reader

	failure team.FirstError
}

// A reader is what one thread has found.
type reader struct {
	row, columnMax []float64
	subnormal      []probability.Subnormal
	findings
}

// findings are of some rows, or in the end of all.
type findings struct {
	zeros        float64
	sawSubnormal bool // in a computed row, for which no list of them is kept
	// Of borrowed rows: whether any needs rescaling, and how far from 1 the sum of another is.
	needsRescaling bool
	leftUnscaled   float64
}

// read takes every row, each of which costs about that many nanoseconds an entry.
func (g *reading) read(entryCost float64) (all findings, err error) {
	rows, cols := len(g.sums), len(g.columnMax)
	var workers team.Team
	workers.Reset(g.ctx, 0)
	if err := Reserve(rows, cols, 16*float64(workers.Workers())*float64(cols)); err != nil {
		return all, err
	}
	// Parts are short enough to balance the threads, and long enough that taking one costs nothing.
	const partEntries, longestPart = 1 << 16, 256
	g.readers, g.step = make([]*reader, workers.Workers()), min(max(partEntries/cols, 1), longestPart)
	workers.Run(g, (rows-1)/g.step+1, entryCost*float64(rows)*float64(cols))
	for _, r := range g.readers {
		if r != nil {
			kernel.Max(g.columnMax, g.columnMax, r.columnMax)
			all.add(r.findings)
		}
	}
	return all, cmp.Or(g.failure.Err, workers.Failure(), g.ctx.Err())
}

func (f *findings) add(other findings) {
	f.zeros += other.zeros
	f.sawSubnormal = f.sawSubnormal || other.sawSubnormal
	f.needsRescaling = f.needsRescaling || other.needsRescaling
	f.leftUnscaled = max(f.leftUnscaled, other.leftUnscaled)
}

func (g *reading) Do(worker, part int) {
	end := g.failure.Limit(min((part+1)*g.step, len(g.sums)))
	if cols := len(g.columnMax); g.readers[worker] == nil {
		g.readers[worker] = &reader{row: make([]float64, cols), columnMax: make([]float64, cols)}
	}
	r := g.readers[worker]
	for x := part * g.step; x < end && g.ctx.Err() == nil; x++ {
		row, err := g.take(r, x)
		if err != nil {
			g.failure.Offer(x, err)
			return
		}
		kernel.Max(r.columnMax, r.columnMax, row)
	}
}

// check reads row x once, as the caller gave it, and reports whether rescaling could make an entry subnormal.
func (g *reading) check(r *reader, x int, row []float64) (mayBeSubnormal bool, err error) {
	sum, least, zeros := inspect(row)
	if least < 0 || !probability.Valid(sum) || !g.AllowsSum(sum) {
		if _, err := g.checkRow(x, row, nil); err != nil {
			return false, err
		}
	}
	g.sums[x], r.zeros = sum, r.zeros+zeros
	g.weigh(x, row)
	const safelyNormal = 0x1p-1000
	return !(least/sum > safelyNormal), nil
}

// One call of a kernel covers at most this many elements, as in package kernel, whose sums have the same depth.
const chunkLength = 1 << 12

// inspect returns the sum of a row, its least entry that is not zero, and how many are.
func inspect(row []float64) (sum, least, zeros float64) {
	least = math.MaxFloat64
	for part := range slices.Chunk(row, chunkLength) {
		partSum, partLeast, partZeros := inspectChunk(part)
		sum, least, zeros = sum+partSum, min(least, partLeast), zeros+partZeros
	}
	return sum, least, zeros
}

func inspectGeneric(x []float64) (sum, least, zeros float64) {
	least = math.MaxFloat64
	for _, element := range x {
		if element == 0 {
			zeros++
		} else if element < least {
			least = element
		}
	}
	return fallback.Sum(x), least, zeros
}

// widen converts a row exactly.
func widen(dst []float64, row []float32) {
	const line = 32 // the kernel takes a multiple of this
	whole := len(row) &^ (line - 1)
	for from := 0; from < whole; from += chunkLength {
		to := min(from+chunkLength, whole)
		widenChunk(dst[from:to], row[from:to])
	}
	widenGeneric(dst[whole:], row[whole:])
}

func widenGeneric(dst []float64, x []float32) {
	for i, element := range x {
		dst[i] = float64(element)
	}
}
