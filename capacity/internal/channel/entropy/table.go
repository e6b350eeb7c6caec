// Package entropy keeps each leader's offset Σ_y W·log W, which at α = 1 is all that a channel's
// products cannot give, and often most of the work.
package entropy

import (
	"math"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/kernel"
)

// A Block has the offsets of the leaders in [From, To), in one of two ways. It never changes.
type Block struct {
	From, To int
	Exact    []float64
	// Levels bound the offsets: each is at most −level·Step.
	Levels []uint16
}

// A Table has the blocks of one rank. They may be read while others are computed.
type Table struct {
	source *operator.Source
	rough  bool
	blocks []atomic.Pointer[Block]
}

// New returns an empty table for one of that many ranks. A rough one takes two bytes a leader.
func New(source *operator.Source, rough bool, ranks int) (*Table, error) {
	const blockBytes = 80
	width := 8.0
	if rough {
		width = 2
	}
	bytes := width*float64(source.LeaderCount())/float64(ranks) + blockBytes*float64(source.Blocks())
	if err := memory.Check("the table of the rows' entropies", bytes); err != nil {
		return nil, err
	}
	return &Table{source, rough, make([]atomic.Pointer[Block], source.Blocks())}, nil
}

// Step is the nats between two levels.
func (t *Table) Step() float64 { return math.Log(float64(max(t.source.Outputs, 2))) / math.MaxUint16 }

// Block is nil until it has been computed or restored.
func (t *Table) Block(block int) *Block { return t.blocks[block].Load() }

// Blocks yields those that are done.
func (t *Table) Blocks(yield func(*Block) bool) {
	for block := range t.blocks {
		if b := t.Block(block); b != nil && !yield(b) {
			return
		}
	}
}

// BlockOf is the number of the block that has input x.
func (t *Table) BlockOf(x int) int { return x / t.source.Block }

// Restore takes a stored block. One that is cut differently, or of the other kind, is left to be computed again.
func (t *Table) Restore(b *Block) {
	block, count := t.BlockOf(b.From), len(b.Exact)
	if t.rough {
		count = len(b.Levels)
	}
	if b.From < 0 || block >= len(t.blocks) {
		return
	}
	if from, to := t.source.Span(block); b.From == from && b.To == to && count == len(t.source.Leaders(nil, block)) {
		t.blocks[block].Store(b)
	}
}

// Complete computes this rank's missing blocks, unless the team stops.
func (t *Table) Complete(s *sweep.Sweeper) error {
	// Looking for the stop costs little beside this many rows.
	const rowsBetweenLooks = 64
	type worker struct {
		reader  operator.Reader
		leaders []int
	}
	workers := make([]worker, s.Team.Workers())
	return s.Run(sweep.Entropies, len(t.blocks), t.source.RowCost*float64(t.source.LeaderCount()), func(i, block int) {
		w := &workers[i]
		if t.Block(block) != nil {
			return
		}
		if w.reader == nil {
			w.reader = t.source.NewReader()
		}
		w.leaders = t.source.Leaders(w.leaders[:0], block)
		b, step := t.newBlock(block, len(w.leaders)), t.Step()
		for k, x := range w.leaders {
			offset, err := t.offset(w.reader, x)
			if err != nil {
				s.Team.Fail(err)
				return
			}
			if k%rowsBetweenLooks == 0 && s.Team.Stopped() {
				return
			}
			if t.rough {
				b.Levels[k] = uint16(min(max(-offset/step, 0), math.MaxUint16))
			} else {
				b.Exact[k] = offset
			}
		}
		t.blocks[block].Store(b)
	})
}

func (t *Table) newBlock(block, leaders int) *Block {
	b := new(Block)
	b.From, b.To = t.source.Span(block)
	if t.rough {
		b.Levels = make([]uint16, leaders)
	} else {
		b.Exact = make([]float64, leaders)
	}
	return b
}

func (t *Table) offset(reader operator.Reader, x int) (float64, error) {
	switch fast, ok := reader.(operator.EntropyReader); {
	case ok && t.rough:
		return fast.OffsetAbove(x), nil
	case ok:
		return fast.Offset(x), nil
	}
	line, err := reader.Read(x)
	return kernel.SumXLogX(line.Values), err
}
