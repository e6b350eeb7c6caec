package format

import (
	"context"
	"encoding/binary"
	"errors"
	"math/rand/v2"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/shuffle"
	"github.com/alphacap/alphacap/capacity/format/internal/tally"
	"github.com/alphacap/alphacap/kernel"
)

// Counts stands for the observations behind an empirical channel: samples, or
// a table of whole numbers. There are fewer than 2⁵³ of them.
type Counts struct {
	// A shuffle depends on nothing but these sums.
	inputTotals, outputTotals []float64
	total                     float64
}

var errNotCounts = errors.New("--shuffles needs counts that are whole numbers and sum to less than 2^53")

// countsOf returns nil unless every entry of a sparse or row-major grid is a
// whole number. It keeps nothing of the grid.
func countsOf(g *grid.Grid) *Counts {
	inputTotals, outputTotals := make([]float64, g.Rows), make([]float64, g.Cols)
	for e := range g.Entries() {
		if !grid.IsWhole(e.Value) {
			return nil
		}
		inputTotals[e.Row] += e.Value
		outputTotals[e.Col] += e.Value
	}
	return newCounts(inputTotals, outputTotals)
}

// newCounts returns nil if there are too many samples to count exactly.
func newCounts(inputTotals, outputTotals []float64) *Counts {
	c := &Counts{inputTotals, outputTotals, kernel.Sum(inputTotals)}
	if c.total >= shuffle.MaxTotal {
		return nil
	}
	return c
}

// Total is the number of samples.
func (c *Counts) Total() float64 { return c.total }

// Shuffled returns the empirical channel of the same samples after a random
// permutation of their outputs. Every input and output occurs as often as
// before, but any dependence between them is gone.
//
// The seed and the number of the draw decide the result, so draws 0, 1, 2, ...
// of one seed may be made in any order, or concurrently. The time taken follows
// the number of samples or the size of the matrix, whichever is less.
func (c *Counts) Shuffled(ctx context.Context, seed uint64, draw int) (*capacity.Channel, error) {
	// ChaCha8 makes unrelated states of neighbouring seeds; PCG is then faster.
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(draw))
	states := rand.NewChaCha8(key)
	table, err := shuffle.Draw(ctx, rand.New(rand.NewPCG(states.Uint64(), states.Uint64())), c.inputTotals, c.outputTotals, c.total)
	if err != nil {
		return nil, err
	}
	return channelOfCounts(table)
}

func channelOfCounts(c *tally.Counts) (*capacity.Channel, error) {
	return capacity.NewSparse(c.Rows, c.Cols, c.Start, c.Col, c.Value, capacity.NormalizeRows, capacity.NoCopy)
}
