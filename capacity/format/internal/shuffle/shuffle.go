// Package shuffle draws the table of counts that results when the outputs of
// some samples are dealt out to their inputs at random.
package shuffle

import (
	"context"
	"math/rand/v2"

	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// MaxTotal is the greatest number of samples: up to it a float64 counts exactly.
const MaxTotal = 1 << 53

// Draw returns a random table with these row and column sums. They are whole
// numbers, and each list adds up to total.
func Draw(ctx context.Context, random *rand.Rand, rowSums, colSums []float64, total float64) (*tally.Counts, error) {
	// Dealing costs time for each sample; the other way costs about this many
	// times as much for each cell.
	const cellCost = 8
	cells := float64(len(rowSums)) * float64(len(colSums))
	newDealer, size := byCell, 12*min(total, cells)
	if total <= cellCost*cells {
		newDealer, size = bySample, size+4*total
	}
	if err := memory.Check("a shuffled table", size); err != nil {
		return nil, err
	}
	table := tally.NewSummer(len(rowSums), len(colSums), int(min(total, cells)))
	deal := newDealer(random, colSums, total)
	for _, sum := range rowSums {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		deal(table, sum)
		table.EndRow()
	}
	return &table.Counts, nil
}

// A dealer moves n of the outputs that are left to the current row.
type dealer func(table *tally.Summer, n float64)

// bySample draws the outputs one by one, as a Fisher–Yates shuffle does.
func bySample(random *rand.Rand, colSums []float64, total float64) dealer {
	deck := memory.Make[int32](int(total))
	rest := deck
	for col, sum := range colSums {
		memory.Fill(rest[:int(sum)], int32(col))
		rest = rest[int(sum):]
	}
	return func(table *tally.Summer, n float64) {
		// Picking a batch first lets the cache misses of its swaps overlap.
		var picks [64]int
		for left := int(n); left > 0; left -= len(picks) {
			batch := picks[:min(left, len(picks))]
			for i := range batch {
				batch[i] = i + int(random.Uint64N(uint64(len(deck)-i)))
			}
			for i, pick := range batch {
				deck[i], deck[pick] = deck[pick], deck[i]
			}
			for _, col := range deck[:len(batch)] {
				table.Add(col, 1)
			}
			deck = deck[len(batch):]
		}
	}
}

// byCell draws each count from its distribution given the counts before it,
// so its time does not depend on their size.
func byCell(random *rand.Rand, colSums []float64, total float64) dealer {
	left := append([]float64(nil), colSums...)
	return func(table *tally.Summer, n float64) {
		pool := total
		total -= n
		for col := 0; n > 0; col++ {
			count := hypergeometric(random, pool, left[col], n)
			if count > 0 {
				table.Add(int32(col), count)
			}
			pool, left[col], n = pool-left[col], left[col]-count, n-count
		}
	}
}
